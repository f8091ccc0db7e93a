"""A client whose calls go to the server's handlers in this process."""

from collections.abc import Callable, Generator
from contextlib import closing
from inspect import iscoroutinefunction
from typing import Any

from google.protobuf.message import Message

from cellwright.library.backend import new_call
from cellwright.library.errors import client_errors
from cellwright.library.interrupts import stopping_at_interrupt
from cellwright.server.call import Call
from cellwright.server.dispatch import invoke, responses
from cellwright_client import Client


class LocalClient(Client):
    """For one call. It has no channel: only the client's way of building requests is used."""

    request: Any
    """That of the call, with every dict made into its message."""

    def __init__(self, progress: Callable[[Any], object] | None = None) -> None:
        if progress is not None and (not callable(progress) or iscoroutinefunction(progress)):
            raise TypeError(f"progress must be a plain function of one event, not {progress!r}")
        self._progress = progress

    def _unary(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        self.request = request
        with client_errors():
            return pick(invoke(new_call(name), request))

    def _last(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        self.request, call = request, new_call(name)
        with stopping_at_interrupt(call.stop), closing(_events(call, request)) as events:
            for event in events:
                if self._progress is not None:
                    self._progress(event)
        return pick(event)


def _events(call: Call, request: Message) -> Generator[Any]:
    """A generator of its own, so that what the callback raises passes unchanged."""
    with client_errors():
        yield from responses(call, request)
