"""The limits of a server, its metrics, and its shutdown."""

import re
from contextlib import closing

import pytest
from google.protobuf.message_factory import GetMessageClass
from prometheus_client.parser import text_string_to_metric_families

from cellwright.jobs.database import Database
from cellwright.jobs.reading import get_job
from cellwright.server.admission import Admission
from cellwright.server.call import Call, SharedState
from cellwright.server.dispatch import SERVICE
from cellwright.solving.engine import Engine
from cellwright.v1 import jobs_pb2 as pb
from cellwright.v1.solve_pb2 import SolveRequest
from cellwright_client import Client, InvalidArgumentError, ResourceExhaustedError, UnavailableError
from tests.support.cases import ROOT
from tests.support.harness import (
    environment,
    eventually,
    fake_data,
    fake_instance,
    running_server,
)
from tests.support.http_calls import Http

STEADY = fake_instance("exact=steady")


@pytest.fixture(scope="module")
def server(fake_solvers, tmp_path_factory):
    limits = {"SOLVES": 1, "WATCHES": 1, "THREADS": 3, "TIME_LIMIT": 100, "MEMORY": 150}
    env = environment(fake_solvers) | {f"CELLWRIGHT_MAX_{key}": str(n) for key, n in limits.items()}
    flags = ("--solvers", "exact", "--http-listen", "127.0.0.1:0", "--max-attempts", 1)
    with running_server(tmp_path_factory.mktemp("server"), *flags, env=env) as running:
        yield running


def samples(server):
    text = Http(server.http).get("/metrics").text
    return {
        (sample.name.removeprefix("cellwright_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }


@pytest.fixture(autouse=True)
def idle(server):
    eventually(lambda: not any(n for key, n in samples(server).items() if key[0] == "streams"))


def test_every_stream_counts_as_a_solve_and_jobs_go_on(server, client):
    with client.solve_events(STEADY, time_limit_seconds=100) as events:
        next(events)
        for method in SERVICE.methods:
            if method.server_streaming and method.name != "WatchJob":
                with pytest.raises(ResourceExhaustedError, match="--max-solves is 1"):
                    next(client._stream(method.name, GetMessageClass(method.input_type)()))
        assert Http(server.http).call("Solve", {"instance": fake_data("")}).status == 429
        job = client.create_job(fake_instance("exact=prove"))
        assert client.wait_for_job(job.id).objective == 10
    eventually(lambda: not samples(server)["streams", "solves"])
    assert client.solve(fake_instance("exact=prove")).objective == 10


def test_watches_are_limited(client):
    job = client.create_job(STEADY)
    with client.watch_job(job.id) as watch:
        next(watch)
        with pytest.raises(ResourceExhaustedError, match="--max-watches is 1"):
            client.wait_for_job(job.id)
    client.delete_job(job.id)


def test_options_past_a_limit_name_it_in_every_rpc_that_has_them(client):
    options, refused = {"threads": 4, "time_limit_seconds": 101}, set()
    for method in SERVICE.methods:
        prefix = "solve." if method.name == "CreateJob" else ""
        if not prefix and "options" not in method.input_type.fields_by_name:
            continue
        fields = {"solve": {"options": options}} if prefix else {"options": options}
        request = GetMessageClass(method.input_type)(**fields)
        with pytest.raises(InvalidArgumentError) as caught:
            if method.server_streaming:
                next(client._stream(method.name, request))
            client._unary(method.name, request, str)
        threads, seconds = caught.value.violations
        assert threads.field == f"{prefix}options.threads"
        assert "--max-threads is 3" in threads.description
        assert "--max-time-limit is 100" in seconds.description
        refused.add(method.name)
    assert refused >= {"Solve", "CreateJob", "GroupMatrix", "SweepBudget", "DiagnoseInstance"}
    assert "EstimateSavings" in refused


def test_the_memory_cap(server, client):
    failed = samples(server).get(("jobs_ended_total", "failed"), 0)
    with pytest.raises(ResourceExhaustedError, match=r"150 MiB \(--max-memory\)"):
        client.solve(fake_instance("exact=hog"))
    job = client.create_job(fake_instance("exact=hog"))
    client.wait_for_job(job.id)
    assert "memory limit of 150 MiB" in client.get_job(job.id).error
    # A job is counted just after its result is stored.
    eventually(lambda: samples(server).get(("jobs_ended_total", "failed")) == failed + 1)


def test_the_metrics_count_and_are_those_of_the_docs(server, client):
    before = samples(server)
    client.solve(fake_instance("exact=prove"))
    client.wait_for_job(client.create_job(fake_instance("exact=crash")).id)
    jobs = [client.create_job(STEADY) for _ in range(3)]
    eventually(
        lambda: samples(server)["jobs", "running"] == 2 == samples(server)["jobs", "queued"] + 1
    )
    after = samples(server)
    for key in (
        ("calls_total", "OK", "Solve"),
        ("results_total", "solve", "optimal"),
        ("gap_bucket", "solve", "1e-06"),
        ("solve_seconds_count", "job"),
        ("jobs_ended_total", "failed"),
        ("solver_failures_total", "exact"),
    ):
        assert after[key] == before.get(key, 0) + 1, key
    assert after["workers",] == after["database_up",] == 1
    for job in jobs:
        client.delete_job(job.id)
    served = re.findall(r"^# TYPE (cellwright_\w+)", Http(server.http).get("/metrics").text, re.M)
    documented = re.findall(
        r"^\| `(cellwright_\w+)`", (ROOT / "docs/deployment.md").read_text(), re.M
    )
    assert {name for name in served if not name.endswith("_created")} == set(documented)


def test_a_short_longest_limit_is_the_default():
    request = SolveRequest()
    with Admission(1, 1, 1, seconds=0.3).guard(Call(SharedState(Engine()), "Solve"), request):
        assert request.options.time_limit_seconds == 0.3


def test_sigterm_hands_a_job_back_and_tells_its_watchers(fake_solvers, tmp_path):
    flags = ("--solvers", "exact", "--health-file", health := tmp_path / "healthy")
    with (
        running_server(tmp_path, *flags, env=environment(fake_solvers)) as server,
        Client(server.address, reconnect_seconds=0) as client,
    ):
        eventually(health.exists)
        job = client.create_job(fake_instance("exact=parting"))
        with client.watch_job(job.id) as watch:
            next(news for news in watch if news.event.HasField("incumbent"))
            server.process.terminate()
            with pytest.raises(UnavailableError, match="the job goes on"):
                list(watch)
        assert (server.process.wait(60), health.exists()) == (0, False)
    with closing(Database(str(tmp_path / "cellwright" / "jobs.sqlite"))) as database:
        stored = get_job(database, None, job.id).job
    assert (stored.state, stored.progress.objective) == (pb.JOB_STATE_QUEUED, 20)
