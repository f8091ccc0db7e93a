"""A process's share of the jobs: it runs some, and looks after those of lost workers."""

import threading
import uuid
from collections.abc import Callable
from contextlib import suppress

import sqlalchemy as sa

from cellwright import metrics
from cellwright.jobs import heartbeats, tuning
from cellwright.jobs.errors import DatabaseError
from cellwright.jobs.health import WorkerHealth
from cellwright.jobs.queue import Consumer
from cellwright.jobs.recovery import Recovery
from cellwright.jobs.runner import JobRunner
from cellwright.jobs.schema import UNFINISHED, jobs
from cellwright.jobs.settings import WorkerSettings
from cellwright.jobs.store import JobStore
from cellwright.logs import get_logger
from cellwright.solving.engine import Engine
from cellwright.v1 import jobs_pb2 as pb

log = get_logger(__name__)


class JobWorker:
    """Starts at once."""

    def __init__(self, store: JobStore, engine: Engine, settings: WorkerSettings) -> None:
        self.id = uuid.uuid4().hex
        self.database_up = True
        """Whether the database answered in the last round."""
        self._store, self._database, self._settings = store, store.database, settings
        self._closing, self._closed = threading.Event(), threading.Event()
        self._write_error = ""
        self.health = WorkerHealth(engine, self._closing)
        self._recent = heartbeats.RecentWorkers(settings.patience_seconds)
        self._recovery = Recovery(store.database, store.queue, self.id)
        self._recovery.restore_workflows(set())
        self._send_heartbeat()
        shared = (self.health, self._recent, self._recovery.set_aside, self._closing)
        runner = JobRunner(store.database, store.queue, engine, self.id, settings, *shared)
        self._consumer = Consumer(store.database, self.id, settings.slots, runner.run)
        self.health.pause, self.health.resume = self._consumer.pause, self._consumer.resume
        store.on_created = self._consumer.wake
        share = settings.timeout_seconds / tuning.HEARTBEATS_PER_TIMEOUT
        # Apart, so that one which waits for a lock or a solver does not hold up the others.
        self._threads = [
            _repeat(self._try_heartbeat, min(share, tuning.MOST_HEARTBEAT_SECONDS), self._closed),
            _repeat(self._keep_house, tuning.HOUSEKEEPING_SECONDS, self._closed),
            _repeat(self.health.resume_if_due, tuning.HEALTH_POLL_SECONDS, self._closing),
            _repeat(self.health.retest_if_due, tuning.HEALTH_POLL_SECONDS, self._closing),
        ]

    def close(self) -> None:
        """Hands the running jobs back. It may block while the database is unreachable."""
        self._closing.set()
        self.health.stop_taking()
        self._consumer.wait()
        self._closed.set()
        for thread in self._threads:
            thread.join()
        self._consumer.close()
        # Only now is it certain that this worker takes no more.
        self._consumer.wait()
        with suppress(DatabaseError):  # Others will then find this worker lost.
            self._recovery.put_back_all()
            heartbeats.withdraw(self._database, self.id)

    def _keep_house(self) -> None:
        try:
            if self._write_error:
                raise DatabaseError(self._write_error)
            alive = self._recovery.run_round(self._consumer)
            self._recent.see(alive)
            metrics.WORKERS.set(len(alive))
            self._update_metrics()
            if self._settings.retention_days is not None:
                self._store.expire(self._settings.retention_days)
            if not self.database_up:
                log.info("job database is back")
            self.database_up = True
        except DatabaseError as error:
            if self.database_up:
                log.error("job database is unavailable", error=str(error))
            self.database_up = False
            self._recovery.allow_silence(self._settings.timeout_seconds)
            self._recent.see(self._recent.ids)
        metrics.DATABASE_UP.set(self.database_up)

    def _send_heartbeat(self) -> None:
        heartbeats.send(
            self._database, self.id, self._settings.slots, self._settings.timeout_seconds
        )

    def _try_heartbeat(self) -> None:
        try:
            self._send_heartbeat()
            self._write_error = ""
        except DatabaseError as error:
            self._write_error = str(error)

    def _update_metrics(self) -> None:
        age = self._database.now - sa.func.min(jobs.c.created)
        query = sa.select(jobs.c.state, sa.func.count(), age).where(jobs.c.state.in_(UNFINISHED))
        with self._database.transaction() as connection:
            found = {row[0]: row[1:] for row in connection.execute(query.group_by(jobs.c.state))}
        queued, oldest = found.get(pb.JOB_STATE_QUEUED, (0, 0))
        metrics.JOBS.labels("queued").set(queued)
        metrics.JOBS.labels("running").set(found.get(pb.JOB_STATE_RUNNING, (0, 0))[0])
        metrics.OLDEST_QUEUED.set(oldest / 1e6)


def _repeat(action: Callable[[], None], seconds: float, until: threading.Event) -> threading.Thread:
    """At once and after each pause. No error ends it: the worker would go on without it, unseen."""

    def loop() -> None:
        while True:
            try:
                action()
            except Exception:
                log.exception("a worker's task failed", task=action.__name__)
            if until.wait(seconds):
                return

    thread = threading.Thread(target=loop, name=action.__name__, daemon=True)
    thread.start()
    return thread
