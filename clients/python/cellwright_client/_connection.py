"""A channel to a server, blocking or for asyncio, that calls any RPC of the schema by name."""

import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Self

import grpc
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from cellwright.v1 import service_pb2
from cellwright.v1.jobs_pb2 import WatchJobRequest
from cellwright_client._errors import typed_errors
from cellwright_client._streams import AsyncEvents, Events, Resumption

_SERVICE = service_pb2.DESCRIPTOR.services_by_name["PlannerService"]
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\]):\d+")

Pem = bytes | str | Path
"""The content of a PEM file as bytes, or its path."""


@dataclass(frozen=True, slots=True)
class Tls:
    """`ca` replaces the usual roots. `certificate` and `key` are the client's, for mutual TLS."""

    ca: Pem | None = None
    certificate: Pem | None = None
    key: Pem | None = field(default=None, repr=False)


class Connection:
    """Connects at the first call. `timeout` is in seconds, for calls that do not stream.

    A job's watch that loses its server tries for `reconnect_seconds` to go on where it was.
    """

    _grpc: Any

    def __init__(
        self,
        address: str = "127.0.0.1:50051",
        *,
        token: str | None = None,
        tls: Tls | bool = False,
        timeout: float | None = None,
        reconnect_seconds: float = 60.0,
    ) -> None:
        if token and not re.fullmatch(r"[!-~]+", token):
            raise ValueError("a token must be printable ASCII without spaces")
        self._metadata = (("authorization", f"Bearer {token}"),) if token else ()
        self._timeout, self._reconnect_seconds = timeout, reconnect_seconds
        options = [
            ("grpc.max_receive_message_length", -1),
            ("grpc.keepalive_time_ms", 30_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.max_reconnect_backoff_ms", 2_000),
            # A proxy from the environment would look for the server on its own machine.
            ("grpc.enable_http_proxy", int(not _LOOPBACK.fullmatch(address))),
        ]
        if tls:
            credentials = _credentials(Tls() if tls is True else tls)
            self._channel = self._grpc.secure_channel(address, credentials, options)
        else:
            self._channel = self._grpc.insecure_channel(address, options)

    def _start(self, name: str, request: Message, *, streams: bool) -> Any:
        """The caller says whether the RPC streams: the descriptors of protobuf 4 do not."""
        method = _SERVICE.methods_by_name[name]
        call = (self._channel.unary_stream if streams else self._channel.unary_unary)(
            f"/{_SERVICE.full_name}/{name}",
            request_serializer=type(request).SerializeToString,
            response_deserializer=GetMessageClass(method.output_type).FromString,
        )
        return call(request, metadata=self._metadata, timeout=None if streams else self._timeout)

    def _resumption(self, name: str, request: Message) -> Resumption | None:
        if not isinstance(request, WatchJobRequest):
            return None
        start = partial(self._start, name, streams=True)
        return Resumption(request, start, self._reconnect_seconds)


class BlockingConnection(Connection):
    _grpc = grpc

    def close(self) -> None:
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _unary(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        with typed_errors():
            return pick(self._start(name, request, streams=False))

    def _stream(self, name: str, request: Message) -> Events[Any]:
        call = self._start(name, request, streams=True)
        return Events(call, self._resumption(name, request))

    def _last(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        with self._stream(name, request) as events:
            return pick(deque(events, maxlen=1).pop())


class AsyncConnection(Connection):
    _grpc = grpc.aio

    async def close(self) -> None:
        await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def _unary(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        with typed_errors():
            return pick(await self._start(name, request, streams=False))

    def _stream(self, name: str, request: Message) -> AsyncEvents[Any]:
        call = self._start(name, request, streams=True)
        return AsyncEvents(call, self._resumption(name, request))

    async def _last(self, name: str, request: Message, pick: Callable[[Any], Any]) -> Any:
        async with self._stream(name, request) as events:
            async for event in events:
                last = event
        return pick(last)


def _credentials(tls: Tls) -> grpc.ChannelCredentials:
    if (tls.certificate is None) != (tls.key is None):
        raise ValueError("mutual TLS needs both a certificate and its key")
    return grpc.ssl_channel_credentials(_pem(tls.ca), _pem(tls.key), _pem(tls.certificate))


def _pem(source: Pem | None) -> bytes | None:
    if source is None:
        return None
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    if b"-----BEGIN" not in data:
        raise ValueError(f"{'TLS data' if source is data else source!s} is not in PEM form")
    return data
