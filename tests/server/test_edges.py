"""Deadlines, a blocked database, large requests and odd headers, on both ports."""

import gzip
import json
import sqlite3
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import grpc
import pytest

from cellwright.jobs.database import Database
from cellwright.jobs.store import JobStore
from cellwright.server import grpc_reading
from cellwright.server.call import SharedState
from cellwright.server.errors import ServiceError
from cellwright.server.gateway import IMPORT_THREADS, UNARY_THREADS
from cellwright.solving.engine import Engine
from cellwright.solving.processes.pool import Pool
from cellwright.tables import importing
from cellwright.v1.importing_pb2 import TableFile
from cellwright.v1.service_pb2_grpc import PlannerServiceStub
from cellwright.v1.solve_pb2 import SolveRequest
from cellwright_client import Client, ResourceExhaustedError
from tests.support.harness import eventually, fake_data, fake_instance
from tests.support.http_calls import JSON, PREFIX, Http, events
from tests.support.server_thread import serving

ENDLESS = {"instance": fake_data("exact=steady"), "options": {"time_limit_seconds": 200}}
QUICK = {"instance": fake_data("exact=prove")}


@pytest.fixture(scope="module")
def all_ended():
    return []


@pytest.fixture(scope="module")
def ports(fake_solvers, tmp_path_factory, all_ended):
    def note(method, code, _seconds):
        all_ended.append((method, code))

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(fake_solvers)
        with (
            closing(Database(str(tmp_path_factory.mktemp("edges") / "jobs.sqlite"))) as database,
            closing(Pool(["exact"])) as pool,
            serving(SharedState(Engine(pool, 1), jobs=JobStore(database), ended=note)) as ports,
        ):
            yield ports


@pytest.fixture
def ended(all_ended):
    """The method and the code under which each call is counted."""
    all_ended.clear()
    return all_ended


@pytest.fixture
def client(ports):
    with Client(ports.grpc, timeout=60) as connected:
        yield connected


def test_a_call_is_counted_as_its_caller_saw_it_end(ports, client, ended):
    assert client.solve(QUICK["instance"]).objective == 10
    eventually(lambda: ended)
    with grpc.insecure_channel(ports.grpc) as channel:
        solve = PlannerServiceStub(channel).Solve
        next(leaving := solve(SolveRequest(**ENDLESS), timeout=100))
        leaving.cancel()
        eventually(lambda: len(ended) == 2)
        with pytest.raises(grpc.RpcError):
            list(solve(SolveRequest(**ENDLESS), timeout=1))
    eventually(lambda: len(ended) == 3)
    assert [code for _, code in ended] == ["OK", "CANCELLED", "DEADLINE_EXCEEDED"]


def test_a_stream_in_plain_json_keeps_to_connect_timeout_ms(ports, ended):
    def solve(timeout):
        headers = JSON | {"connect-timeout-ms": timeout}
        return Http(ports.http).send("POST", PREFIX + "Solve", json.dumps(ENDLESS), headers)

    answer = solve("300")
    if answer.status == 200:  # Whether it had begun depends on the machine.
        *_, last = events(answer.data.splitlines(keepends=True))
        assert (last["event"], last["data"]["code"]) == ("error", "deadline_exceeded")
    else:
        assert (answer.status, answer.json["code"]) == (504, "deadline_exceeded")
    assert eventually(lambda: ended) == [("Solve", "DEADLINE_EXCEEDED")]
    assert solve("soon").status == 400


def test_a_blocked_database_holds_up_only_the_calls_that_need_it(ports, client):
    store, many = ports.gateway.backend.jobs, UNARY_THREADS + 4
    assert store.queue
    with ThreadPoolExecutor(many) as threads:
        with closing(sqlite3.connect(store.database.name)) as other:
            other.execute("BEGIN IMMEDIATE")
            waiting = [threads.submit(client.create_job, QUICK["instance"]) for _ in range(many)]
            eventually(lambda: len(ports.gateway._calls) == many)
            assert client.validate(QUICK["instance"]).valid
            assert not any(call.done() for call in waiting)
        assert len({call.result().id for call in waiting}) == many


def test_large_requests_are_refused_while_others_fill_the_budget(ports, client, ended):
    large, web, in_flight = {"name": "x" * 100_000}, Http(ports.http), ports.gateway.in_flight
    for _ in range(2):
        assert not client.validate(large).valid
        assert web.call("ValidateInstance", {"instance": large}).status == 200
        assert web.call("Solve", {"instance": large}).status == 400
    in_flight.hold("others", in_flight._most)  # So those have left none behind.
    try:
        with pytest.raises(ResourceExhaustedError, match="busy with large requests"):
            client.validate(large)
        assert web.call("Solve", {"instance": large}).status == 429
        assert ended[-2:] == [(m, "RESOURCE_EXHAUSTED") for m in ("ValidateInstance", "Solve")]
        assert client.validate(fake_instance("")).valid
    finally:
        in_flight.release("others")


def test_a_body_counts_as_it_unpacks_and_a_watch_for_as_long_as_it_lasts(ports, client):
    padded = json.dumps({"id": client.create_job(QUICK["instance"]).id}) + " " * 2**20
    web, in_flight = Http(ports.http), ports.gateway.in_flight
    with web.open("POST", PREFIX + "WatchJob", padded, JSON) as watch:
        next(events(watch))
        with pytest.raises(ServiceError, match="busy with large requests"):
            in_flight.hold("others", in_flight._most)
    eventually(lambda: not in_flight._sizes)
    in_flight.hold("others", in_flight._most)
    try:  # It is cut short, which would show only once all of it is unpacked.
        body, headers = gzip.compress(bytes(2**22))[:-4], JSON | {"content-encoding": "gzip"}
        assert web.send("POST", PREFIX + "GetJob", body, headers).status == 429
    finally:
        in_flight.release("others")


def test_requests_that_arrive_slowly_are_few_and_lock_nobody_out(ports, client, ended, monkeypatch):
    monkeypatch.setattr(grpc_reading, "TURN_SECONDS", 0.05)
    arriving, many = threading.Event(), grpc_reading.SLOW_READS + 3

    def late():
        arriving.wait(60)
        yield b""

    with grpc.insecure_channel(ports.grpc) as channel:
        method = channel.stream_unary(PREFIX + "ValidateInstance")
        calls = [method.future(late(), timeout=60) for _ in range(many)]
        eventually(lambda: sum(call.done() for call in calls) == 3)
        monkeypatch.undo()
        assert client.validate(fake_instance("")).valid
        arriving.set()
        codes = Counter(call.code().name for call in calls)
    assert codes == {"RESOURCE_EXHAUSTED": 3, "OK": grpc_reading.SLOW_READS}
    counted = Counter(code for name, code in ended if name == "ValidateInstance")
    assert counted == codes + Counter(["OK"])


def test_imports_wait_for_each_other_and_hold_up_no_other_call(ports, client, monkeypatch):
    begun, going_on, read = [], threading.Event(), importing.import_tables

    def held(request):
        begun.append(request)
        going_on.wait(60)
        return read(request)

    monkeypatch.setattr(importing, "import_tables", held)
    many, file = IMPORT_THREADS + 2, TableFile(name="a.csv", content=b"Part,Machine\nA,SAW\n")
    with ThreadPoolExecutor(many) as threads:
        calls = [threads.submit(client.import_tables, file) for _ in range(many)]
        eventually(lambda: len(ports.gateway._calls) == many and len(begun) >= IMPORT_THREADS)
        assert client.validate(fake_instance("")).valid
        at_once = len(begun)
        going_on.set()
    assert (at_once, [len(call.result().tables) for call in calls]) == (IMPORT_THREADS, [1] * many)


@pytest.mark.parametrize("method", ["Solve", "ValidateInstance"])
def test_encodings_and_headers_are_taken_alike_by_streams_and_unary_calls(ports, method):
    def post(body, encoding):
        headers = JSON | {"content-encoding": encoding, "x-user": "M\xfcller"}
        return Http(ports.http).send("POST", PREFIX + method, body, headers)

    body = json.dumps(QUICK).encode()
    answer = post(gzip.compress(body), "gzip")
    assert answer.status == 200
    assert ("STATUS_OPTIMAL" if method == "Solve" else '"valid": true') in answer.text
    assert post(body, "gzip").json["code"] == "invalid_argument"
    assert post(body, "compress").json["code"] == "unimplemented"
    assert post(gzip.compress(bytes(2**20)) * 65, "gzip").json["code"] == "resource_exhausted"


def test_an_unknown_rpc_is_told_from_a_missing_job(ports):
    assert Http(ports.http).call("PauseJob", {}).json["code"] == "unimplemented"
    assert Http(ports.http).call("GetJob", {"id": "x"}).json["code"] == "not_found"
