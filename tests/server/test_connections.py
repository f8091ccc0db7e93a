"""Connections that are too many, or silent."""

import http.client
import socket
from contextlib import ExitStack, closing, suppress

import uvicorn

from cellwright.server.call import SharedState
from cellwright.solving.engine import Engine
from cellwright_client import Client
from tests.support.harness import fake_instance
from tests.support.http_calls import PREFIX, Http
from tests.support.server_thread import serving

HEAD = f"POST {PREFIX}ValidateInstance HTTP/1.1\r\nhost: localhost\r\n".encode()


def connect(stack, address, data=b""):
    host, port = address.split(":")
    connection = stack.enter_context(socket.create_connection((host, int(port)), timeout=15))
    connection.sendall(data)
    return connection


def until_closed(connection):
    received = b""
    with suppress(ConnectionResetError):
        while chunk := connection.recv(4096):
            received += chunk
    return received


def test_a_connection_is_closed_wherever_it_falls_silent():
    half_body = HEAD + b"content-type: application/json\r\ncontent-length: 9\r\n\r\n{"
    answered = b"GET /healthz HTTP/1.1\r\nhost: localhost\r\n\r\n"
    http2 = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes([0, 0, 0, 4, 0, 0, 0, 0, 0])
    with serving(SharedState(Engine()), idle_seconds=0.5) as ports, ExitStack() as stack:
        web = [connect(stack, ports.http, d) for d in (b"", HEAD, half_body, answered + HEAD)]
        others = [connect(stack, ports.grpc, data) for data in (b"", http2[:9])]
        answers = [until_closed(connection)[9:12] for connection in web]
        assert answers[:3] == [b"", b"", b"408"]
        for connection in others:
            until_closed(connection)


def test_silent_connections_are_capped_and_lock_no_http_caller_out():
    with serving(SharedState(Engine()), most_connections=4) as ports, ExitStack() as stack:
        silent = [connect(stack, ports.http) for _ in range(12)]
        assert Http(ports.http).get("/healthz").status == 200
        assert [until_closed(connection) for connection in silent[:9]] == [b""] * 9

        client = stack.enter_context(Client(ports.grpc, timeout=60))
        assert client.validate(fake_instance("")).valid
        silent = [connect(stack, ports.grpc) for _ in range(6)]
        greeted = 0
        for connection in silent:
            with suppress(ConnectionResetError):
                greeted += bool(connection.recv(1))
        assert greeted == 3
        assert client.validate(fake_instance("")).valid


def test_an_idle_connection_is_kept_for_as_long_as_the_flag_says(monkeypatch):
    given, configure = {}, uvicorn.Config.__init__

    def note(config, *arguments, **keywords):
        configure(config, *arguments, **keywords)
        given["seconds"] = config.timeout_keep_alive

    monkeypatch.setattr(uvicorn.Config, "__init__", note)
    with (
        serving(SharedState(Engine()), idle_seconds=620) as ports,
        closing(http.client.HTTPConnection(ports.http, timeout=60)) as connection,
    ):
        sockets = set()
        for _ in range(2):
            connection.request("GET", "/healthz")
            assert b"SERVING" in connection.getresponse().read()
            sockets.add(connection.sock)
        assert (len(sockets), given["seconds"]) == (1, 620)
