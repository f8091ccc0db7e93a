"""Calls the server's handlers in this process."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

from google.protobuf.message import Message

from cellwright.cli.services.base import Service
from cellwright.server.call import Call, SharedState
from cellwright.server.dispatch import invoke, responses
from cellwright.server.errors import job_errors
from cellwright.solving.engine import Engine
from cellwright.solving.processes.pool import Pool


class LocalService(Service):
    def __init__(self, pool: Pool) -> None:
        self.backend = SharedState(Engine(pool))

    @contextmanager
    def job_database(self, setting: str | None) -> Iterator[None]:
        from cellwright.jobs.database import Database
        from cellwright.jobs.store import JobStore

        with job_errors(), closing(Database(setting)) as database:
            self.backend = replace(self.backend, jobs=JobStore(database))
            yield

    def call(self, method: str, request: Message) -> Any:
        return invoke(Call(self.backend, method), request)

    def stream(self, method: str, request: Message) -> Generator[Any]:
        call = Call(self.backend, method)
        with self._on_interrupt(call.stop.set):
            yield from responses(call, request)
