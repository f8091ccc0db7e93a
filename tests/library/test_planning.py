"""The functions that the client has too, with real solvers."""

import asyncio
import os
import pickle
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import psutil
import pytest
from google.protobuf.json_format import MessageToDict

import cellwright
from cellwright.server.handlers import check
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.savings_pb2 import SavingsResult
from tests.support.cases import example
from tests.support.harness import eventually, runs_of
from tests.support.real_engine import PATIENT

SCIP = {"solver": "scip", "time_limit_seconds": PATIENT}


@pytest.fixture(scope="module")
def hard():
    """Far from a proof when its first plan comes."""
    return example("raminfar-2")


def test_a_solve_is_proven_and_the_evaluator_agrees(plant, result):
    assert type(result) is pb.Result
    assert result.status == pb.STATUS_OPTIMAL
    evaluation = cellwright.evaluate(plant, result.plan)
    assert evaluation.feasible
    assert evaluation.objective == result.objective


def test_dicts_a_start_and_pins_reach_the_solve(plant, result):
    frozen = cellwright.solve(
        MessageToDict(plant), start=MessageToDict(result.plan), pins=Pins(freeze_periods=2)
    )
    assert (frozen.plan, list(frozen.solvers)) == (result.plan, [])


def test_a_study_and_its_report(plant, result, study):
    assert study.proposal_cost == result.objective
    assert study.saving == study.today_cost - study.proposal_cost > 0
    assert f"The proposal saves {study.saving:,.2f}" in cellwright.report(plant, savings=study)
    assert f"This plan costs {result.objective:,.2f}" in cellwright.report(plant, result)


def test_a_grouping_takes_its_keywords_and_tells_its_progress(plant):
    events, visits = [], {"saw": ["a", "b"], "mill": ["c"], "lathe": ["a", "b"]}
    grouping = cellwright.group(visits, method="roc", progress=events.append)
    assert {frozenset(c.parts) for c in grouping.cells} == {frozenset("ab"), frozenset("c")}
    assert events[-1].result == grouping
    assert len(cellwright.group(instance=plant, method="dca", max_cells=1).cells) == 1


def test_progress_comes_on_the_callers_thread_and_ends_with_the_result(plant):
    events, threads = [], set()

    def progress(event):
        events.append(event)
        threads.add(threading.current_thread())

    result = cellwright.solve(plant, progress=progress, **SCIP)
    assert threads == {threading.current_thread()}
    costs = [event.incumbent.objective for event in events if event.HasField("incumbent")]
    assert costs[-1] == result.objective
    assert events[-1].result == result


def test_threads_and_an_event_loop_share_the_warm_solver(plant, result):
    async def in_a_loop():
        return cellwright.solve(plant, **SCIP)

    hosts, handler = psutil.Process().children(), signal.getsignal(signal.SIGINT)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda _: cellwright.solve(plant, **SCIP), range(2)))
    results.append(asyncio.run(in_a_loop()))
    assert [again.objective for again in results] == [result.objective] * 3
    assert set(psutil.Process().children()) <= set(hosts)
    assert signal.getsignal(signal.SIGINT) is handler


def test_an_interrupt_returns_the_best_plan(hard):
    costs = []

    def progress(event):
        if event.HasField("incumbent") and not costs:
            costs.append(event.incumbent.objective)
            signal.raise_signal(signal.SIGINT)

    result = cellwright.solve(hard, progress=progress, **SCIP)
    assert result.stop_reason == pb.STOP_REASON_CANCELLED
    assert cellwright.evaluate(hard, result.plan).objective == result.objective <= costs[0]


def test_an_exception_in_the_callback_stops_the_solve_and_propagates(hard):
    failure, runs, handler = LookupError("mine"), [], signal.getsignal(signal.SIGINT)

    def progress(event):
        if event.HasField("incumbent"):
            runs.extend(runs_of(os.getpid()))
            raise failure

    with pytest.raises(LookupError) as raised:
        cellwright.solve(hard, progress=progress, **SCIP)
    assert raised.value is failure
    assert signal.getsignal(signal.SIGINT) is handler
    assert runs
    eventually(lambda: not set(runs) & set(runs_of(os.getpid())))


def test_bad_input_names_each_field_and_crosses_processes(plant):
    broken = MessageToDict(plant)
    broken["parts"][1]["demand"][0] = -4
    with pytest.raises(cellwright.InvalidArgumentError) as raised:
        cellwright.solve(broken, gap=5)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.code == grpc.StatusCode.INVALID_ARGUMENT
    assert {v.field for v in error.violations} == {"instance.parts[1].demand[0]", "options.gap"}


async def awaited(event): ...


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"time_limit": 3}, "unexpected keyword argument 'time_limit'"),
        ({"threads": "2"}, "threads='2'"),
        ({"progress": True}, "progress must be"),
        ({"progress": awaited}, "progress must be"),
    ],
)
def test_a_slip_in_a_keyword_is_named(plant, keywords, words):
    with pytest.raises(TypeError, match=words):
        cellwright.solve(plant, **keywords)


def test_the_wrong_thing_in_a_messages_place_gets_a_remedy(plant, result):
    with pytest.raises(
        TypeError, match=r"must be an Instance or a dict, not str; .* read it first"
    ):
        cellwright.solve("plant.json")
    with pytest.raises(TypeError, match=r"not Result; pass its \.plan$"):
        cellwright.evaluate(plant, result)
    with pytest.raises(TypeError, match=r"not Result$"):
        cellwright.report(result, plant)
    with pytest.raises(TypeError, match="as savings="):
        cellwright.report(plant, SavingsResult())


def test_an_instance_is_not_taken_for_a_matrix(plant):
    for form in (plant, MessageToDict(plant)):
        with pytest.raises(TypeError, match="instance="):
            cellwright.group(form)


def test_an_unforeseen_fault_keeps_its_cause(plant, result, monkeypatch):
    monkeypatch.setattr(check, "evaluate", lambda *_: 1 / 0)
    with pytest.raises(cellwright.CellwrightError) as raised:
        cellwright.evaluate(plant, result.plan)
    assert raised.value.code == grpc.StatusCode.INTERNAL
    assert isinstance(raised.value.__cause__, ZeroDivisionError)
