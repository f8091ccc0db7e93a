"""Databases that earlier versions left behind."""

import gzip
from pathlib import Path

import pytest

from cellwright.jobs.schema import FORMAT
from cellwright.v1 import jobs_pb2 as pb
from cellwright.v1.result_pb2 import STATUS_OPTIMAL
from tests.support.harness import fake_instance
from tests.support.job_harness import JobHarness


def stored(number, kind):
    return gzip.decompress((Path(__file__).parent / "formats" / f"{number}.{kind}.gz").read_bytes())


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_stored_database_is_opened_and_its_jobs_are_finished(harness, request, number):
    if "://" in harness.database:
        cluster = request.getfixturevalue("cluster")
        cluster.execute(harness.database, stored(number, "pgsql").decode())
    else:
        Path(harness.database).write_bytes(stored(number, "sqlite"))
    finish_stored_jobs(harness, "proving")


@pytest.mark.long
def test_format_1_in_another_schema_gets_a_queue_of_its_own(cluster, tmp_path):
    url = cluster.new_database()
    cluster.execute(url, stored(1, "pgsql").decode())
    cluster.execute(url, "ALTER SCHEMA public RENAME TO live; CREATE SCHEMA first")
    # As a deployment beside it left one of the jobs, in the queue that they shared.
    cluster.execute(
        url, "UPDATE dbos.workflow_status SET status = 'SUCCESS' WHERE status = 'ENQUEUED'"
    )
    with JobHarness(tmp_path, f"{url}?options=-csearch_path%3Dfirst,live") as harness:
        finish_stored_jobs(harness, "cpsat")
    homes = "SELECT schemaname FROM pg_tables WHERE tablename = '{}' ORDER BY 1"
    assert cluster.execute(url, homes.format("cellwright_refusals")).split() == ["live"]
    assert cluster.execute(url, homes.format("workflow_status")).split() == ["dbos", "live_dbos"]


def finish_stored_jobs(harness, today):
    client = harness.client(harness.server("--tokens", "erp:new", solvers=today), token="new")
    jobs = {job.request_id: job.id for job in client.list_jobs().jobs}
    assert list(jobs) == ["queued", "interrupted", "finished"]
    for name, attempts, solver in (
        ("queued", 1, today),
        ("interrupted", 2, today),
        ("finished", 1, "exact"),
    ):
        result = client.wait_for_job(jobs[name])
        assert (result.status, result.objective) == (STATUS_OPTIMAL, 10)
        assert [report.solver for report in result.solvers] == [solver]
        (job,) = client.list_jobs(labels={"was": name}).jobs
        assert (job.state, job.attempts, job.priority) == (pb.JOB_STATE_SUCCEEDED, attempts, 3)
    resumed = client.get_full_job(jobs["interrupted"])
    assert resumed.history[0].objective == 30
    assert resumed.history[0].elapsed_seconds < 1 < resumed.job.result.solve_seconds
    same = {"labels": {"was": "finished"}, "time_limit_seconds": 100, "priority": 3}
    again = client.create_job(fake_instance("exact=prove"), request_id="finished", **same)
    assert again.id == jobs["finished"]
