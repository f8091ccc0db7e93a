"""Where an edge makes its calls, on the event loop. Their work stays off the loop."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from google.protobuf.message import Message

from cellwright.server.call import Call, SharedState
from cellwright.server.dispatch import concern_of, event_of, invoke, report_end, start_stream
from cellwright.server.errors import ServiceError
from cellwright.server.in_flight import InFlight
from cellwright.server.parsing import Unparsed
from cellwright.server.request_size import TooLargeError
from cellwright.solving.messages.mailbox import Mailbox
from cellwright.solving.options import available_memory
from cellwright.v1.check_pb2 import Finding, ValidateInstanceResponse

UNARY_THREADS = 32
"""More than there are cores, so that calls which wait or take long do not hold up short ones."""
IMPORT_THREADS = 2
"""Reading tables takes seconds of the one interpreter, and many times their size in memory. More at
once would end none sooner, and slow every other call."""
DRAIN_SECONDS = 5.0
"""How long an edge waits for its calls at shutdown."""
_IMPORTS = ("ImportTables", "ReadInstance")


class Gateway:
    def __init__(self, backend: SharedState) -> None:
        self.backend = backend
        self.in_flight = InFlight(available_memory())
        self.is_sound: Callable[[], bool] = lambda: True
        """Whether the process can do what it is there for."""
        # Apart, so that a blocked database holds up only the calls that need it.
        self._job_threads = ThreadPoolExecutor(UNARY_THREADS, "job call")
        self._import_threads = ThreadPoolExecutor(IMPORT_THREADS, "import")
        self._other_threads = ThreadPoolExecutor(UNARY_THREADS, "call")
        self._calls: set[Call] = set()
        self._draining = False

    def open(self, method: str, metadata: Mapping[str, str], timeout: float | None = None) -> Call:
        return Call(self.backend, method, metadata, timeout)

    async def unary(self, call: Call, request: Unparsed) -> Any:
        threads = self._threads_for(call.method)
        self._admit(call, request)
        try:
            answering = asyncio.wrap_future(threads.submit(self._answer, call, request))
        except RuntimeError:
            call.abandon()  # It stays queued, for a thread that exists.
            self._release(call)
            raise _no_thread() from None
        try:
            answering.add_done_callback(lambda done: done.exception())  # It is logged already.
            # Shielded, so that a call which is given up in the queue is still counted.
            return await asyncio.shield(answering)
        except asyncio.CancelledError:
            call.abandon()
            raise
        finally:
            self._release(call)

    async def stream(self, call: Call, request: Unparsed) -> AsyncGenerator[Any]:
        """Closing the generator stops the handler."""
        self._admit(call, request)
        loop, arrived = asyncio.get_running_loop(), asyncio.Event()

        def wake() -> None:
            if call.method != "WatchJob":  # From here on, --max-solves bounds it.
                self.in_flight.release(call)
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(arrived.set)

        mailbox: Mailbox[Message] = Mailbox(wake)
        answered = False
        try:
            try:
                start_stream(call, request.parse, mailbox)
            except RuntimeError:
                mailbox.close(_no_thread())
            while True:
                arrived.clear()
                try:
                    response = mailbox.take()
                except EOFError:
                    return
                if response is None:
                    await arrived.wait()
                else:
                    answered = event_of(response)[0] == "result"
                    yield response
        finally:
            if call.method == "WatchJob":  # There may be hundreds, each with its request.
                self.in_flight.release(call)
            if not answered:
                call.abandon()
            self._release(call)

    @property
    def serving(self) -> bool:
        return not self._draining and self.is_sound()

    def drain(self) -> None:
        """Refuse new calls, and ask those under way to end with what they have."""
        self._draining = True
        for call in self._calls:
            call.draining = True
            call.stop.set()

    def _threads_for(self, method: str) -> ThreadPoolExecutor:
        if method in _IMPORTS:
            return self._import_threads
        return self._job_threads if concern_of(method) == "jobs" else self._other_threads

    def _answer(self, call: Call, request: Unparsed) -> Any:
        try:
            return invoke(call, request.parse)
        except TooLargeError as error:
            if call.method != "ValidateInstance":
                raise
            ((field, message),) = error.faults  # It gives an instance's faults in its response.
            finding = Finding(field=field.removeprefix("instance."), message=message)
            return ValidateInstanceResponse(errors=[finding])
        finally:
            self.in_flight.release(call)

    def _admit(self, call: Call, request: Unparsed) -> None:
        try:
            if self._draining:
                raise ServiceError("UNAVAILABLE", "the server is shutting down")
            self.in_flight.hold(call, request.size)
        except ServiceError as error:
            report_end(call, error.code)
            raise
        self._calls.add(call)

    def _release(self, call: Call) -> None:
        call.stop.set()
        self._calls.remove(call)


def _no_thread() -> ServiceError:
    return ServiceError("UNAVAILABLE", "the server cannot start a thread; try again later")
