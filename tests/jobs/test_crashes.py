"""Processes and databases that fail in mid-solve."""

import signal
import sqlite3
from contextlib import closing, suppress

import psutil
import pytest

from cellwright.v1 import jobs_pb2 as pb
from cellwright.v1 import result_pb2 as results
from cellwright_client import UnavailableError
from tests.support.cases import example
from tests.support.harness import eventually, fake_instance, family, living
from tests.support.job_harness import JobHarness, see_progress
from tests.support.postgres import PASSWORD, free_port

pytestmark = pytest.mark.long


def kill(running):
    """kill -9, after which none of its processes may be left."""
    processes = family(running.process.pid)
    running.process.kill()
    eventually(lambda: not living(processes))


def is_frozen(pid):
    """The threads of a process stop one by one."""
    with suppress(psutil.NoSuchProcess):
        threads = [psutil.Process(thread.id) for thread in psutil.Process(pid).threads()]
        return all(thread.status() == psutil.STATUS_STOPPED for thread in threads)
    return False


def freeze(running, database):
    """SIGSTOP. Unlike PostgreSQL, SQLite never takes a lock back, so not within a write there."""
    with closing(sqlite3.connect(":memory:" if "://" in database else database, 30)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        running.process.send_signal(signal.SIGSTOP)
        eventually(lambda: is_frozen(running.process.pid))


def finish(client, job, control, watch, seen, runs):
    """The job ends with one result, which has the first run's plan and bound."""
    eventually(lambda: len(control.runs) == runs, 60)
    control.release()
    events = seen + [news.event for news in watch if news.HasField("event")]
    for name in ("sequence", "elapsed_seconds"):
        values = [getattr(event, name) for event in events]
        assert values == sorted(values)
    assert [e.incumbent.objective for e in events if e.HasField("incumbent")] == [20]
    (result,) = [event.result for event in events if event.HasField("result")]
    assert (result.objective, result.bound, result.gap) == (20, 15, 0.25)
    stored = client.get_job(job.id)
    assert (stored.state, stored.result) == (pb.JOB_STATE_SUCCEEDED, result)
    evaluation = client.evaluate(fake_instance("", period=control.path), result.plan)
    assert (evaluation.feasible, evaluation.objective) == (True, 20)
    assert [run["start"] for run in control.runs] == [None] + [20] * (runs - 1)
    if runs > 1:
        assert control.runs[-1]["seconds"] <= 200 - seen[-1].elapsed_seconds


def test_a_killed_server_goes_on_when_it_is_started_again(harness):
    flags = ("--listen", f"127.0.0.1:{free_port()}", "--max-jobs", 1, "--worker-timeout", 600)
    server = harness.server(*flags)
    client = harness.client(server)
    (job, control), (queued, later) = harness.submit(client), harness.submit(client)
    later.release()
    with client.watch_job(job.id) as watch:
        seen = see_progress(watch)
        seen.append(next(news.event for news in watch if news.event.elapsed_seconds >= 1))
        kill(server)
        harness.server(*flags)
        finish(client, job, control, watch, seen, runs=2)
    assert client.wait_for_job(queued.id).objective == 20
    assert len(later.runs) == 1


def test_a_job_moves_on_from_workers_that_are_killed_frozen_and_stopped(harness):
    client = harness.local_client()
    job, control = harness.submit(client)
    assert "nothing is running" in job.progress.note
    with client.watch_job(job.id) as watch:
        assert "nothing is running" in next(watch).note
        killed = harness.worker()
        seen = see_progress(watch)
        kill(killed)
        # In the tests' process group, the kernel would wake it when the shell behind them leaves.
        frozen = harness.worker("--worker-timeout", 1, own_session=True)
        eventually(lambda: len(control.runs) == 2, 60)

        # As on a machine that is cut off: only its silence tells.
        freeze(frozen, harness.database)
        try:
            stopped = harness.worker()
            eventually(lambda: len(control.runs) == 3, 60)
        finally:
            frozen.process.send_signal(signal.SIGCONT)
        stale = [p for p in family(frozen.process.pid) if p.pid == control.runs[1]["pid"]]
        eventually(lambda: not living(stale))

        processes = family(stopped.process.pid)
        stopped.process.terminate()
        assert stopped.process.wait(60) == 0
        assert "job handed back" in stopped.log.read_text()
        eventually(lambda: not living(processes))
        finish(client, job, control, watch, seen, runs=4)


def test_a_restart_of_postgresql(cluster, tmp_path):
    with JobHarness(tmp_path, cluster.new_database()) as harness:
        server = harness.server("--log-level", "debug")
        client = harness.client(server)
        (job, control), (other, ending) = harness.submit(client), harness.submit(client)
        with client.watch_job(job.id) as watch:
            seen = see_progress(watch)
            solver = psutil.Process(eventually(lambda: ending.runs)[0]["pid"])
            cluster.stop()
            try:
                with pytest.raises(UnavailableError, match=r"job database .* cannot be used"):
                    harness.submit(client, request_id="refused")
                ending.release()  # Its result has to wait for the database.
                eventually(lambda: not living([solver]))
                eventually(lambda: "job database is unavailable" in server.log.read_text())
            finally:
                cluster.start()
            finish(client, job, control, watch, seen, runs=1)
        assert client.wait_for_job(other.id).objective == 20
        assert [found.id for found in client.list_jobs().jobs] == [other.id, job.id]
        assert client.wait_for_job(harness.submit(client, ending)[0].id).objective == 60
        assert PASSWORD not in server.log.read_text()
        assert "Retrying in" not in server.log.read_text()  # DBOS's sleep, which grows to 90 s.


def test_a_job_that_keeps_losing_its_worker_fails_and_one_without_any_is_cancelled(sqlite_harness):
    harness = sqlite_harness
    client = harness.client(harness.server("--max-jobs", 0))
    worker = harness.worker()
    jobs = [harness.submit(client)[0] for _ in range(2)]
    for job in jobs:
        with client.watch_job(job.id) as watch:
            see_progress(watch)
    kill(worker)
    cancelled = client.cancel_job(jobs[0].id)
    assert (cancelled.state, cancelled.result.objective) == (pb.JOB_STATE_CANCELLED, 20)
    eventually(lambda: client.get_job(jobs[1].id).state == pb.JOB_STATE_QUEUED)
    harness.worker("--max-attempts", 1)
    result = client.wait_for_job(jobs[1].id)
    assert (result.objective, result.bound, result.status) == (20, 15, results.STATUS_FEASIBLE)
    failed = client.get_job(jobs[1].id)
    assert failed.state == pb.JOB_STATE_FAILED
    assert "worker was lost" in failed.error


def test_a_fuzzy_job_survives_a_crash(sqlite_harness):
    flags, instance = ("--listen", f"127.0.0.1:{free_port()}"), example("khannan-fuzzy")
    control = sqlite_harness.new_control()
    sqlite_harness.env["HELD_SOLVER"] = control.path
    server = sqlite_harness.server(*flags, solvers="held")
    client = sqlite_harness.client(server)
    job = client.create_job(instance, time_limit_seconds=200)
    best = {}
    for news in client.watch_job(job.id):
        if (event := news.event).HasField("incumbent"):
            assert event.incumbent.objective < best.get(event.level, float("inf"))
            best[event.level] = event.incumbent.objective
            if server.process.poll() is None:
                kill(server)
                control.release()
                sqlite_harness.server(*flags, solvers="held")
    result = event.result
    assert client.get_job(job.id).attempts == 2
    assert result.objective <= best[result.fuzzy.level]
    evaluation = client.evaluate(instance, result.plan, level=result.fuzzy.level)
    assert (evaluation.feasible, evaluation.objective) == (True, result.objective)
