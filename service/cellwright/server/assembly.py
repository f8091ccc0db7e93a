"""Builds a process's backend, with its guards, from its settings."""

from cellwright import metrics
from cellwright.jobs.settings import WorkerSettings
from cellwright.jobs.store import JobStore
from cellwright.server.access import Access
from cellwright.server.admission import Admission
from cellwright.server.call import SharedState
from cellwright.server.settings import Settings
from cellwright.solving.engine import Engine
from cellwright.solving.options import available_cores, available_memory
from cellwright.solving.processes.pool import Pool
from cellwright.v1.result_pb2 import Result

LEAST_MAX_THREADS = 8
"""Exact solvers gain from more threads than a small machine has cores, so callers may ask."""
MEMORY_SHARE = 0.75
"""The default cap on a solve's solvers. The rest is for this process and the system."""


def backend_of(settings: Settings, pool: Pool, access: Access, store: JobStore) -> SharedState:
    threads = _max_threads(settings)
    memory = (settings.max_memory or 0) * 2**20 or int(MEMORY_SHARE * available_memory())
    admission = Admission(
        settings.max_solves, settings.max_watches, threads, settings.max_time_limit
    )
    engine = Engine(pool, min(available_cores(), threads), memory)
    return SharedState(
        engine, (access.tokens.guard, admission.guard), store, _count, metrics.count_call
    )


def worker_settings_of(settings: Settings) -> WorkerSettings:
    return WorkerSettings(
        slots=settings.max_jobs,
        max_threads=_max_threads(settings),
        max_attempts=settings.max_attempts,
        timeout_seconds=settings.worker_timeout,
        retention_days=settings.retention_days,
    )


def _max_threads(settings: Settings) -> int:
    return settings.max_threads or max(available_cores(), LEAST_MAX_THREADS)


def _count(result: Result) -> None:
    metrics.count_result("solve", result)
    metrics.count_failures(result)
