"""Finds the handler of an RPC and runs it, blocking, with its guards and its log lines."""

import re
import threading
from collections.abc import Callable, Generator
from contextlib import ExitStack
from importlib import import_module
from pathlib import PurePosixPath
from typing import Any

from google.protobuf.message import Message
from structlog.contextvars import bound_contextvars

from cellwright.domain.faults import BadInputError
from cellwright.logs import get_logger
from cellwright.server.call import Call
from cellwright.server.errors import ServiceError, code_of, job_errors, unforeseen
from cellwright.solving.messages.mailbox import Mailbox
from cellwright.v1 import service_pb2
from cellwright.v1.jobs_pb2 import WatchJobResponse

log = get_logger(__name__)

SERVICE = service_pb2.DESCRIPTOR.services_by_name["PlannerService"]


Request = Message | Callable[[], Message]
"""A message, or what parses it."""


def concern_of(method: str) -> str:
    """The name of the .proto file that declares its request."""
    return PurePosixPath(SERVICE.methods_by_name[method].input_type.file.name).stem


def handler_of(method: str) -> Callable[..., Any]:
    """`GetJob`, whose request is declared in jobs.proto, is `get_job` in handlers/jobs.py."""
    module = import_module(f"cellwright.server.handlers.{concern_of(method)}")
    handler: Callable[..., Any] = getattr(module, re.sub(r"\B(?=[A-Z])", "_", method).lower())
    return handler


def invoke(call: Call, request: Request, *send: Callable[..., None]) -> Any:
    """Raises nothing but `BadInputError` and `ServiceError`."""
    code = ""
    with bound_contextvars(request_id=call.request_id, method=call.method):
        try:
            if call.abandoned:
                raise ServiceError(call.abandoned, "the caller left before the call began")
            message = request if isinstance(request, Message) else request()
            with ExitStack() as guards:
                for guard in call.backend.guards:
                    guards.enter_context(guard(call, message))
                with job_errors():
                    return handler_of(call.method)(message, call, *send)
        except (BadInputError, ServiceError) as error:
            code = code_of(error)
            raise
        except Exception as error:
            log.exception("call failed")
            failure = unforeseen(error, call.request_id)
            code = failure.code
            raise failure from error
        finally:
            report_end(call, code or call.abandoned or "OK")


def report_end(call: Call, code: str) -> None:
    call.backend.ended(call.method, code, call.seconds)
    facts = {"code": code, "seconds": round(call.seconds, 3), "stopped": call.stop.is_set()}
    log.info("call ended", request_id=call.request_id, method=call.method, **facts)


def event_of(response: Any) -> tuple[str, int]:
    """Of a stream's response: the name of the field that is set, and its sequence number."""
    event: Any = response.event if isinstance(response, WatchJobResponse) else response
    choices = [oneof.name for oneof in event.DESCRIPTOR.oneofs if len(oneof.fields) > 1]
    return (choices and event.WhichOneof(choices[0])) or "state", getattr(event, "sequence", 0)


def start_stream(call: Call, request: Request, mailbox: Mailbox[Any]) -> threading.Thread:
    """Runs a streaming handler on a thread of its own, which closes the mailbox at its end."""

    def work() -> None:
        try:
            invoke(call, request, mailbox.put)
        except BaseException as error:
            mailbox.close(error)
        else:
            mailbox.close()

    thread = threading.Thread(target=work, name=f"{call.method} {call.request_id}", daemon=True)
    thread.start()
    return thread


def responses(call: Call, request: Request) -> Generator[Any]:
    """Those of a streaming handler, for a reader that blocks. Closing it stops the handler."""
    mailbox = Mailbox[Message]()
    handler = start_stream(call, request, mailbox)
    try:
        yield from mailbox
    finally:
        call.stop.set()
        handler.join()
