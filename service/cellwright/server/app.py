"""The life of a server or a worker: listen, work until told to stop, hand back, leave."""

import asyncio
import gc
import os
import threading
from collections.abc import Callable
from contextlib import AsyncExitStack, closing, suppress
from pathlib import Path

from cellwright.jobs.database import Database
from cellwright.jobs.store import JobStore
from cellwright.jobs.worker import JobWorker
from cellwright.logs import get_logger
from cellwright.server.access import Access
from cellwright.server.assembly import backend_of, worker_settings_of
from cellwright.server.connections import connection_limits
from cellwright.server.errors import job_errors
from cellwright.server.gateway import Gateway
from cellwright.server.grpc_listener import grpc_listener
from cellwright.server.settings import Settings
from cellwright.server.shutdown import on_signals
from cellwright.solving.processes.pool import Pool

log = get_logger(__name__)

HAND_BACK_SECONDS = 15.0
"""With the edges' `DRAIN_SECONDS`, a shutdown stays within its deadline."""
HEALTH_FILE_SECONDS = 2.0
"""Between two touches of --health-file, as its help says."""


def run(settings: Settings, pool: Pool, announce: Callable[[str], None]) -> None:
    """Until SIGINT or SIGTERM. `announce` is given a line for each address, with its real port."""
    access = Access(settings)
    with job_errors(), closing(Database(settings.database)) as database:
        if not asyncio.run(_serve(settings, pool, access, database, announce)):
            # Threads that wait for an unreachable database would delay the exit.
            log.warning("left without handing back; other workers will take the jobs")
            pool.close()
            os._exit(0)


async def _serve(
    settings: Settings,
    pool: Pool,
    access: Access,
    database: Database,
    announce: Callable[[str], None],
) -> bool:
    """Whether the worker closed in time."""
    stopping, loop = asyncio.Event(), asyncio.get_running_loop()

    def stop() -> None:
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(stopping.set)

    on_signals(stop)
    limits = connection_limits(settings)
    store = JobStore(database, settings.max_queued)
    await asyncio.to_thread(lambda: store.queue)
    gateway = Gateway(backend_of(settings, pool, access, store))
    async with AsyncExitStack() as listeners:
        lines, grpc = ["ready for jobs"], None
        if settings.listen is not None:
            listening = grpc_listener(gateway, access, settings.listen, limits)
            grpc = await listeners.enter_async_context(listening)
            lines = [f"listening on {grpc.address}"]
        for name, address in (("http", settings.http_listen), ("metrics", settings.metrics_listen)):
            if address is not None:
                from cellwright.server.http import http_listener  # Only its users pay its import.

                serving = http_listener(
                    gateway,
                    access,
                    address,
                    limits,
                    with_api=name == "http",
                    opened=settings.opened_file,
                )
                lines.append(f"{name} on {await listeners.enter_async_context(serving)}")
        worker = await asyncio.to_thread(
            JobWorker, store, gateway.backend.engine, worker_settings_of(settings)
        )
        # A server stays in service without its worker, as it does without its database.
        if settings.listen is None and settings.http_listen is None:
            gateway.is_sound = lambda: worker.health.sound
        gc.freeze()  # What is here stays, so no collection need go through it, nor the exit.
        try:
            log.info("started", at=lines, database=database.name, solvers=pool.names)
            announce("\n".join(lines))
            await _await_stop(stopping, worker, settings.health_file)
        finally:
            log.info("shutting down")
            if grpc:
                grpc.turn_unhealthy()
            gateway.drain()
            closer = threading.Thread(target=worker.close, daemon=True)
            closer.start()
            await asyncio.to_thread(closer.join, HAND_BACK_SECONDS)
    return not closer.is_alive()


async def _await_stop(stopping: asyncio.Event, worker: JobWorker, health_file: Path | None) -> None:
    while not stopping.is_set():
        if health_file:
            with suppress(OSError):  # Whoever checks the file will say so.
                if not worker.health.sound:
                    health_file.unlink()
                elif worker.database_up:
                    health_file.touch()
        with suppress(TimeoutError):
            await asyncio.wait_for(stopping.wait(), HEALTH_FILE_SECONDS)
    if health_file:
        with suppress(OSError):
            health_file.unlink()
