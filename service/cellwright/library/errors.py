"""Failures as the client's exceptions, so that one `except` serves a script either way."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from grpc import StatusCode

from cellwright.domain.faults import BadInputError, Fault
from cellwright.server.errors import ServiceError
from cellwright.v1.importing_pb2 import ImportQuestion
from cellwright_client import (
    CellwrightError,
    FieldViolation,
    InvalidArgumentError,
    ResourceExhaustedError,
    UnavailableError,
)

E = TypeVar("E", bound=InvalidArgumentError)

_KINDS = {"RESOURCE_EXHAUSTED": ResourceExhaustedError, "UNAVAILABLE": UnavailableError}
"""Beside bad input, those that a handler raises without a server around it."""


class QuestionError(InvalidArgumentError):
    """An export can be read in several ways. Read it again with one choice of each question."""

    questions: Sequence[ImportQuestion] = ()


class ReadWarning(UserWarning):
    """What `read` guessed, assumed or left out."""


def refusal(faults: Iterable[Fault], kind: type[E]) -> E:
    violations = [FieldViolation(*fault) for fault in faults]
    more = f" (and {len(violations) - 1} more)" if len(violations) > 1 else ""
    return kind(StatusCode.INVALID_ARGUMENT, f"{Fault(*violations[0])}{more}", violations)


@contextmanager
def client_errors() -> Iterator[None]:
    try:
        yield
    except BadInputError as error:
        raise refusal(error.faults, InvalidArgumentError) from None
    except ServiceError as error:
        # There is no server's log to hold the traceback of an unforeseen fault, so it is chained.
        kind = _KINDS.get(error.code, CellwrightError)
        raise kind(StatusCode[error.code], error.message) from error.__cause__
