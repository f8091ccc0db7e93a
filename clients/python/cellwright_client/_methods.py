"""Declares a client's method once, from a function that builds its request.

On a `Client` the method blocks, and on an `AsyncClient` it is awaited. Type checkers see the
builder's parameters on both.
"""

import functools
from collections.abc import Callable, Coroutine, Mapping
from os import PathLike
from typing import Any, Generic, ParamSpec, TypeVar, overload

import grpc
from google.protobuf import json_format
from google.protobuf.message import Message

from cellwright_client._connection import AsyncConnection, BlockingConnection
from cellwright_client._errors import FieldViolation, InvalidArgumentError
from cellwright_client._streams import AsyncEvents, Events

P = ParamSpec("P")
M = TypeVar("M", bound=Message)
R = TypeVar("R")

Json = Mapping[str, Any]
"""A message in its JSON form, as `json.load` returns it."""


def message_of(value: M | Json, kind: type[M], field: str) -> M:
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        wanted = f"{'an' if kind.__name__[0] in 'AEIOU' else 'a'} {kind.__name__} or a dict"
        given = type(value).__name__
        raise TypeError(f"{field} must be {wanted}, not {given}{_remedy(value, kind)}")
    try:
        return json_format.ParseDict(dict(value), kind())
    except json_format.ParseError as error:
        violation = FieldViolation(field, str(error))
        code = grpc.StatusCode.INVALID_ARGUMENT
        raise InvalidArgumentError(code, str(error), [violation]) from None


def _remedy(value: object, kind: type[Message]) -> str:
    """For the usual slips: a file's name, or the message that holds the wanted one."""
    if isinstance(value, str | PathLike):
        return "; if that names a file, read it first"
    fields = value.DESCRIPTOR.fields if isinstance(value, Message) else ()
    held = [f".{field.name}" for field in fields if isinstance(getattr(value, field.name), kind)]
    return f"; pass its {' or '.join(held)}" if held else ""


def _bind(client: Any, how: str, rpc: str, build: Callable[..., Message], *pick: Any) -> Any:
    @functools.wraps(build)
    def method(*args: Any, **kwargs: Any) -> Any:
        return getattr(client, how)(rpc, build(*args, **kwargs), *pick)

    return method


class Unary(Generic[P, R]):
    """Returns what `pick` takes from the response."""

    _how = "_unary"

    def __init__(
        self, rpc: str, build: Callable[P, Message], response: type[M], pick: Callable[[M], R]
    ) -> None:
        self._parts = (rpc, build, pick)

    @overload
    def __get__(self, client: BlockingConnection, owner: object) -> Callable[P, R]: ...
    @overload
    def __get__(
        self, client: AsyncConnection, owner: object
    ) -> Callable[P, Coroutine[Any, Any, R]]: ...
    def __get__(self, client: object, owner: object) -> Any:
        return _bind(client, self._how, *self._parts)


class Last(Unary[P, R]):
    """Waits for a stream to end, and returns what `pick` takes from its last response."""

    _how = "_last"


class Stream(Generic[P, M]):
    """Returns the responses as they come."""

    def __init__(self, rpc: str, build: Callable[P, Message], response: type[M]) -> None:
        self._parts = (rpc, build)

    @overload
    def __get__(self, client: BlockingConnection, owner: object) -> Callable[P, Events[M]]: ...
    @overload
    def __get__(self, client: AsyncConnection, owner: object) -> Callable[P, AsyncEvents[M]]: ...
    def __get__(self, client: object, owner: object) -> Any:
        return _bind(client, "_stream", *self._parts)
