"""What a handler is given beside its request."""

import re
import threading
import time
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from google.protobuf.message import Message

from cellwright.solving.engine import Engine
from cellwright.v1.result_pb2 import Result

if TYPE_CHECKING:
    from cellwright.jobs.store import JobStore

REQUEST_ID_HEADER = "x-request-id"
DEADLINE_SLACK_SECONDS, DEADLINE_SLACK_SHARE = 0.1, 0.02
"""A caller hangs up a little before the deadline that it sent, which it had rounded up."""

Guard = Callable[["Call", Message], AbstractContextManager[object]]
"""Entered around each handler, on its thread. It refuses a call by raising `ServiceError`."""


@dataclass(frozen=True, slots=True)
class SharedState:
    """What lives as long as the process and is shared by its calls."""

    engine: Engine
    guards: Sequence[Guard] = ()
    jobs: "JobStore | None" = None
    solved: Callable[[Result], None] = lambda result: None
    """Is told the result of each Solve."""
    ended: Callable[[str, str, float], None] = lambda method, code, seconds: None
    """Is told of each call."""


@dataclass(slots=True, eq=False)
class Call:
    backend: SharedState
    method: str
    metadata: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The caller's headers, with names in lower case."""
    timeout: float | None = None
    """The seconds after which the caller waits no longer."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Set when the caller has gone or asks for the best so far, and at shutdown."""
    draining: bool = False
    """Whether `stop` was set because of a shutdown."""
    owner: str | None = None
    """Whose jobs the caller sees. None, as for a command on the database itself: everyone's."""
    request_id: str = field(init=False)
    began: float = field(init=False, default_factory=time.monotonic)
    abandoned: str = field(init=False, default="")
    """If the caller has gone without its answer, the status that it saw."""

    def __post_init__(self) -> None:
        self.request_id = request_id_of(self.metadata)

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    def abandon(self) -> None:
        soon = (self.seconds + DEADLINE_SLACK_SECONDS) * (1 + DEADLINE_SLACK_SHARE)
        late = self.timeout is not None and soon >= self.timeout
        self.abandoned = "DEADLINE_EXCEEDED" if late else "CANCELLED"


def request_id_of(headers: Mapping[str, str]) -> str:
    given = headers.get(REQUEST_ID_HEADER, "")
    return given if re.fullmatch(r"[A-Za-z0-9_.:-]{1,64}", given) else uuid.uuid4().hex[:16]
