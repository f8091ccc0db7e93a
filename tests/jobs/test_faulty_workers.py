"""A worker that cannot run jobs, for a while or for good."""

import resource
import threading
from contextlib import closing
from http.client import HTTPConnection

import psutil
import pytest
import sqlalchemy as sa

from cellwright.jobs import heartbeats, schema, tuning
from cellwright.jobs.database import Database
from cellwright.jobs.health import WorkerHealth
from cellwright.jobs.reading import get_job
from cellwright.jobs.runner import JobRunner
from cellwright.jobs.settings import WorkerSettings
from cellwright.jobs.store import JobStore
from cellwright.jobs.worker import JobWorker
from cellwright.solving.engine import Engine
from cellwright.solving.processes.pool import Pool
from cellwright.solving.supervision import loading
from cellwright.v1 import jobs_pb2 as pb
from tests.support.fake_job_solver import ENTRY_POINTS, SolverControl
from tests.support.harness import eventually, fake_instance, install_fake_solvers

SETTINGS = WorkerSettings(1, 1, max_attempts=1, timeout_seconds=600, retention_days=None)


class Workshop:
    """One job, and workers in this process that take it when the test says so."""

    def __init__(self, database, pool, folder):
        self.database, self.store, self.engine = database, JobStore(database), Engine(pool, 1)
        self.control, self.defect = SolverControl(folder / "job"), folder / "defect"
        self.control.release()
        self.recent = heartbeats.RecentWorkers(SETTINGS.patience_seconds)
        self.health = WorkerHealth(self.engine, threading.Event())
        self.reactions = []
        self.health.pause = lambda: self.reactions.append("pause")

    def submit(self, solver):
        solve = {"instance": fake_instance("", period=self.control.path)}
        request = pb.CreateJobRequest(solve=solve | {"options": {"solver": solver}})
        self.job_id = self.store.create(Engine(), "", request).id

    def take(self, worker):
        self.arrive(worker)
        parts = (self.database, self.store.queue, self.engine, worker, SETTINGS, self.health)
        runner = JobRunner(
            *parts, self.recent, lambda _: self.reactions.append("aside"), threading.Event()
        )
        runner.run(self.job_id)
        return get_job(self.database, "", self.job_id).job

    def arrive(self, worker):
        heartbeats.send(self.database, worker, 1, 600)

    def outlast_patience(self):
        earlier = schema.refusals.c.since - round(SETTINGS.patience_seconds * 1e6)
        with self.database.transaction() as connection:
            connection.execute(sa.update(schema.refusals).values(since=earlier))


@pytest.fixture
def shop(request, tmp_path, monkeypatch):
    """Its parameter names the solvers that the workers have."""
    monkeypatch.syspath_prepend(install_fake_solvers(tmp_path, *ENTRY_POINTS))
    monkeypatch.setenv("FRAGILE_SOLVER", str(tmp_path / "defect"))
    with (
        closing(Database(str(tmp_path / "jobs.sqlite"))) as database,
        closing(Pool(getattr(request, "param", "fragile").split())) as pool,
    ):
        yield Workshop(database, pool, tmp_path)


def test_a_job_fails_only_once_every_worker_has_long_been_unable_to_run_it(shop):
    shop.defect.write_text("load")
    shop.submit("fragile")
    shop.arrive("other")
    for _ in range(3):
        job = shop.take("broken")
        assert (job.state, job.elapsed_seconds) == (pb.JOB_STATE_QUEUED, 0)
        assert "fragile could not be loaded: ImportError" in job.progress.note
        shop.outlast_patience()  # The other worker is busy, however long.
    assert shop.take("other").state == pb.JOB_STATE_QUEUED  # Its own fault may yet pass.
    shop.outlast_patience()
    shop.recent.see({"restarting"})
    assert shop.take("other").state == pb.JOB_STATE_QUEUED
    shop.recent = heartbeats.RecentWorkers(0)
    job = shop.take("other")
    assert job.state == pb.JOB_STATE_FAILED
    assert job.error == (
        "no worker can run it: fragile could not be loaded: ImportError: a broken installation ✗"
    )
    assert not shop.store.queue.live()


def test_a_worker_that_keeps_being_restarted_ends_the_job_too(shop):
    shop.defect.write_text("load")
    shop.submit("fragile")
    assert shop.take("first life").state == pb.JOB_STATE_QUEUED
    heartbeats.withdraw(shop.database, "first life")
    shop.outlast_patience()
    assert shop.take("second life").state == pb.JOB_STATE_FAILED


def test_a_solver_that_crashes_on_everything_costs_the_job_no_attempt(shop):
    shop.defect.write_text("crash")
    shop.submit("fragile")
    for _ in range(2):
        job = shop.take("worker")
        assert (job.state, shop.health.sound) == (pb.JOB_STATE_QUEUED, False)
        assert "signal 6" in job.progress.note
    shop.defect.unlink()
    job = shop.take("worker")
    assert (job.state, job.result.objective) == (pb.JOB_STATE_SUCCEEDED, 20)
    with shop.database.transaction() as connection:
        assert not connection.execute(schema.refusals.select()).all()


@pytest.mark.parametrize("shop", ["hanging"], indirect=True)
@pytest.mark.parametrize(
    ("solver", "reason", "sound"),
    [("hanging", "had not loaded", False), ("exact", "unknown solver 'exact'", True)],
)
def test_a_solver_that_hangs_or_is_absent_leaves_the_job_to_others(
    shop, monkeypatch, solver, reason, sound
):
    monkeypatch.setattr(loading, "SILENT_SECONDS", 0.1)
    shop.submit(solver)
    job = shop.take("worker")
    assert (job.state, job.elapsed_seconds, shop.health.sound) == (pb.JOB_STATE_QUEUED, 0, sound)
    assert reason in job.progress.note


@pytest.mark.parametrize(
    ("shop", "first_pause", "reaction"),
    [
        ("fragile forgetful", 0, "aside"),
        ("fragile forgetful", 600, "pause"),
        ("fragile missing", 0, "pause"),
        ("fragile", 0, "pause"),
    ],
    indirect=["shop"],
)
def test_a_job_is_set_aside_only_for_a_lasting_fault_of_all_that_spares_other_jobs(
    shop, monkeypatch, first_pause, reaction
):
    monkeypatch.setattr(tuning, "LEAST_BACKOFF_SECONDS", first_pause)
    shop.defect.write_text("load")
    shop.submit("fragile")
    shop.arrive("other")
    shop.take("first")
    shop.take("other")
    shop.outlast_patience()
    assert shop.take("first").state == pb.JOB_STATE_QUEUED  # The other has yet to give it up.
    assert shop.reactions == ["pause", reaction, "pause"]


def test_jobs_get_past_one_that_no_worker_can_run_which_keeps_its_place(shop, monkeypatch):
    monkeypatch.setattr(tuning, "HOUSEKEEPING_SECONDS", 0.02)
    monkeypatch.setattr(tuning, "SET_ASIDE_SECONDS", 0.5)
    ids = []
    for solver in ("exact", "exact", "fragile"):
        shop.submit(solver)
        ids.append(shop.job_id)

    def job(number):
        return get_job(shop.database, "", ids[number]).job

    with closing(JobWorker(shop.store, shop.engine, SETTINGS)):
        assert eventually(lambda: job(2).result.objective, 60) == 20
        eventually(lambda: job(0).attempts > 1)
    assert [job(number).state for number in (0, 1)] == [pb.JOB_STATE_QUEUED] * 2
    assert (shop.store.queue.live(), shop.store.queue.taken()) == (set(ids[:2]), {})


@pytest.mark.long
@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux")
def test_a_worker_without_descriptors_shows_it_and_recovers(sqlite_harness, tmp_path):
    harness, health = sqlite_harness, tmp_path / "healthy"
    flags = ("--max-attempts", 1, "--worker-timeout", 600, "--health-file", health)
    worker = harness.worker(*flags, "--metrics-listen", "127.0.0.1:0")
    client, control = harness.local_client(), harness.new_control()
    control.release()
    web = harness.enter_context(closing(HTTPConnection(worker.metrics, timeout=60)))

    def get(path):
        """On one connection, since the worker will have no descriptor for another."""
        web.request("GET", path)
        return web.getresponse().read().decode()

    assert client.wait_for_job(harness.submit(client, control)[0].id).objective == 20
    assert '"SERVING"' in get("/healthz")
    eventually(health.exists)
    process = psutil.Process(worker.process.pid)
    limits = process.rlimit(resource.RLIMIT_NOFILE)
    # The limit is on a descriptor's number. This leaves none, whichever are closed meanwhile.
    process.rlimit(resource.RLIMIT_NOFILE, (3, limits[1]))
    jobs = [harness.submit(client, control)[0] for _ in range(3)]
    eventually(lambda: any(job.attempts > 1 for job in client.list_jobs().jobs), 60)
    assert '"NOT_SERVING"' in get("/healthz")
    assert "Too many open files" in worker.log.read_text()
    eventually(lambda: not health.exists())
    process.rlimit(resource.RLIMIT_NOFILE, limits)
    assert [client.wait_for_job(job.id).objective for job in jobs] == [60] * 3
    eventually(lambda: '"SERVING"' in get("/healthz"), 60)
    assert "cellwright_worker_healthy 1.0" in get("/metrics")
