"""PostgreSQL databases, schemas and roles that are not set up in the usual way."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest

from cellwright.domain.faults import BadInputError
from cellwright.jobs.database import Database
from cellwright.jobs.errors import DatabaseError
from cellwright.jobs.lease import JobLease
from cellwright.jobs.reading import get_job, list_jobs
from cellwright.jobs.store import JobStore
from cellwright.solving.engine import Engine
from cellwright.v1 import jobs_pb2 as pb
from cellwright.v1.result_pb2 import Result
from tests.support.harness import fake_instance
from tests.support.postgres import PASSWORD

pytestmark = pytest.mark.long


@pytest.fixture
def store_at():
    with ExitStack() as stack:
        yield lambda url: JobStore(stack.enter_context(closing(Database(url))))


def submit(store, **labels):
    request = pb.CreateJobRequest(solve={"instance": fake_instance("")}, labels=labels)
    return store.create(Engine(), "", request).id


def test_each_schema_has_its_own_queue(cluster, store_at):
    url = cluster.new_database()
    cluster.execute(url, 'CREATE SCHEMA "Staging"')
    stores = [store_at(url), store_at(f'{url}?options=-csearch_path%3D"Staging"')]
    ids = [submit(store) for store in stores]
    assert [store.queue.live() for store in stores] == [{ids[0]}, {ids[1]}]
    assert [store.database.queue_schema for store in stores] == ["dbos", "Staging_dbos"]


def test_concurrent_calls_succeed_whatever_the_default_isolation(cluster, store_at):
    url = cluster.new_database()
    strict = "SET default_transaction_isolation = 'repeatable read'"
    cluster.execute(url, f"ALTER DATABASE {url.rpartition('/')[2]} {strict}")
    store = store_at(url)
    assert store.queue
    with ThreadPoolExecutor(10) as threads:
        ids = set(threads.map(submit, [store] * 30))
    assert (len(ids), store.queue.live()) == (30, ids)


@pytest.mark.parametrize(
    ("encoding", "error"), [("SQL_ASCII", "ü ✗"), ("LATIN1", r"\N{LATIN SMALL LETTER U WITH")]
)
def test_another_encoding_holds_what_it_can_and_refuses_the_rest(
    cluster, store_at, encoding, error
):
    creating = f"CREATE DATABASE {encoding} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0"
    cluster.execute(cluster.url("postgres"), creating)
    store = store_at(cluster.url(encoding.lower()))
    if encoding == "LATIN1":
        with pytest.raises(BadInputError, match=r"not in UTF-8, and cannot hold a label.*LATIN1"):
            submit(store, plant="Łódź")
    job_id = submit(store, plant=(plant := "Köln" if encoding == "LATIN1" else "Łódź"))
    listed = list_jobs(store.database, "", pb.ListJobsRequest(labels={"plant": plant})).jobs
    assert ([job.id for job in listed], store.queue.live()) == ([job_id], {job_id})
    JobLease(store.database, job_id, "me").finish(pb.JOB_STATE_FAILED, Result(), "ü ✗")
    assert get_job(store.database, "", job_id).job.error.startswith(error)


def test_a_role_is_told_which_right_it_lacks_and_needs_only_its_schema(cluster, store_at):
    admin = cluster.new_database()
    url = f"{admin.replace('tester:', 'planner:')}?options=-csearch_path%3Dplant"
    cluster.execute(admin, f"CREATE ROLE planner LOGIN PASSWORD '{PASSWORD}'; CREATE SCHEMA plant")
    for right, complaint in (
        ("USAGE", "USAGE on a schema"),
        ("CREATE", "CREATE on the schema plant"),
    ):
        with pytest.raises(DatabaseError, match=f"its role needs {complaint}"):
            Database(url)
        cluster.execute(admin, f"GRANT {right} ON SCHEMA plant TO planner")
    store = store_at(url)
    job_id = submit(store)
    assert (store.queue.live(), store.database.queue_schema) == ({job_id}, "plant")

    cluster.execute(admin, "REVOKE CREATE ON SCHEMA plant FROM planner")
    assert store_at(url).queue.live() == {job_id}
    cluster.execute(admin, "REVOKE UPDATE, DELETE ON plant.cellwright_events FROM planner")
    with pytest.raises(
        DatabaseError, match=r"UPDATE, DELETE on the table plant\.cellwright_events"
    ):
        Database(url)
