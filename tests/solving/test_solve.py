"""A solve whose plugins behave."""

import json
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from cellwright.domain.faults import BadInputError
from cellwright.solving.options import Options
from cellwright.solving.requests import check_request, solve_request
from cellwright.solving.supervision.supervisor import supervise
from cellwright.solving.supervision.task import Judged, RejectedError, Requirements, Task
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.solve_pb2 import SolveRequest
from tests.support.cases import problem_of
from tests.support.harness import fake_data, fake_instance, fake_plan


def runs(trace):
    lines = trace.read_text().splitlines() if trace.exists() else []
    return [json.loads(line) for line in lines]


def test_objectives_only_fall_and_bounds_only_rise(solve):
    result = solve("exact=improve")
    assert (result.status, result.stop_reason) == (pb.STATUS_OPTIMAL, pb.STOP_REASON_PROVEN)
    assert (result.objective, result.bound, result.gap, result.costs.machine) == (10, 10, 0, 10)
    assert 0 < result.first_plan_seconds < result.solve_seconds
    assert result.solvers[0].peak_memory_bytes > 2**20
    assert [event.sequence for event in solve.events] == list(range(1, len(solve.events) + 1))
    objectives = [e.incumbent.objective for e in solve.events if e.HasField("incumbent")]
    assert objectives == sorted(set(objectives), reverse=True)
    bounds = [getattr(e, e.WhichOneof("event")).bound for e in solve.events]
    assert bounds == sorted(bounds)
    assert solve.events[-1].result == result


def test_a_flood_of_plans_is_skimmed_and_the_last_is_kept(solve):
    assert solve("exact=flood").objective == 10
    assert len(solve.events) < 5_000


def test_numpy_numbers_and_lists_are_accepted(solve):
    assert solve("exact=arrays").status == pb.STATUS_OPTIMAL


def test_the_best_plan_is_passed_around_and_a_proof_stops_everyone(solve):
    result = solve("heuristic=optimum exact=certify")
    assert (result.status, result.warnings) == (pb.STATUS_OPTIMAL, [])


def test_the_gap_limit_is_no_proof(solve):
    result = solve("heuristic=steady exact=halfway", gap=0.5)
    assert (result.status, result.stop_reason) == (pb.STATUS_FEASIBLE, pb.STOP_REASON_GAP_LIMIT)
    assert (result.objective, result.bound, result.gap) == (30, 15, 0.5)


def test_a_proof_of_infeasibility(solve):
    result = solve("heuristic=wait exact=infeasible")
    assert result.status == pb.STATUS_INFEASIBLE
    assert not result.HasField("bound")
    assert "exact proved" in result.reasons[0]


@pytest.mark.parametrize(
    ("options", "reason"),
    [({}, pb.STOP_REASON_EXHAUSTED), ({"work_limit": 2}, pb.STOP_REASON_WORK_LIMIT)],
)
def test_solvers_that_end_by_themselves(solve, tmp_path, options, reason):
    result = solve("heuristic=once", trace=tmp_path / "t", seed=7, **options)
    assert (result.stop_reason, result.objective, result.bound) == (reason, 30, 0)
    (run,) = runs(tmp_path / "t")
    assert (run["threads"], run["seed"], run["alone"]) == (2, 7, True)
    assert run["work"] == options.get("work_limit")


def test_the_threads_of_an_exact_plugin_go_to_another_run_of_the_heuristic(solve, tmp_path):
    trace = tmp_path / "t"
    solve("heuristic=steady exact=quit backup=prove", lambda _: len(runs(trace)) == 3, trace=trace)
    searches = [run for run in runs(trace) if run["solver"] == "heuristic"]
    assert len({run["seed"] for run in searches}) == 2
    assert {(run["threads"], run["alone"]) for run in runs(trace)} == {(1, False)}


def test_one_thread_is_taken_in_turns(solve, tmp_path):
    solve("heuristic=steady exact=quit", lambda _: len(runs(tmp_path / "t")) == 3,
          trace=tmp_path / "t", threads=1)  # fmt: skip
    assert [run["solver"] for run in runs(tmp_path / "t")] == ["heuristic", "exact", "heuristic"]


def test_a_valid_start_is_the_first_incumbent_and_is_never_lost(solve):
    result = solve("heuristic=once", start=fake_plan(2))
    assert (solve.events[0].incumbent.solver, result.objective) == ("start", 20)
    assert solve("exact=certify", start=fake_plan(1)).status == pb.STATUS_OPTIMAL


def test_an_invalid_start_is_a_hint(solve):
    result = solve("heuristic=repair", start=fake_plan(7, quantity=4))
    assert result.objective == 70
    assert "start plan is not valid" in result.warnings[0]


def test_a_plugin_without_pins_is_not_asked_to_keep_them(solve):
    pins = {"machines": [{"machine": "M1", "cell": "C1"}]}
    assert solve("heuristic=once backup=prove", pins=pins).objective == 30
    result = solve("backup=prove", pins=pins, solver="backup")
    assert result.stop_reason == pb.STOP_REASON_SOLVER_FAILURE
    assert "lacks the capability pins" in result.solvers[0].failure


def test_plain_infeasibility_needs_no_solver(engine):
    instance = fake_instance("exact=prove")
    instance.machines[0].units = 0
    result = solve_request(engine, SolveRequest(instance=instance), threading.Event(), print)
    assert (result.status, result.solvers) == (pb.STATUS_INFEASIBLE, [])
    assert "P1" in result.reasons[0]


def test_the_faults_of_options_and_instance_come_together(engine):
    options = {"solver": "exakt", "time_limit_seconds": math.nan, "gap": 5, "threads": -1}
    request = SolveRequest(instance=fake_instance(""), options=options | {"work_limit": 0})
    request.instance.parts[0].demand[0] = -1
    with pytest.raises(BadInputError, match="did you mean 'exact'") as caught:
        check_request(engine, request)
    assert {fault.field for fault in caught.value.faults} == {
        *(f"options.{field}" for field in (*options, "work_limit")),
        "instance.parts[0].demand[0]",
    }


def test_threads_solve_side_by_side(engine):
    def cost(script):
        return engine.solve(problem_of(fake_data(script)), Options()).standing.best.objective

    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(cost, ["exact=prove", "exact=once"] * 6)) == [10, 30] * 6


def test_another_kind_of_task_with_a_maximised_objective(engine_of):
    def judge(data):
        if data["number"] > 7:
            raise RejectedError("too large")
        return Judged(data["number"], data["number"])

    task = Task(
        "count", 7, Requirements(frozenset({"counting"})), judge, trivial_bound=100, maximise=True
    )
    pool = engine_of("counting", "exact").pool
    outcome = supervise(pool, task, Options(), threading.Event(), lambda event: None)
    assert (outcome.standing.best.solution, outcome.standing.bound) == (7, 7)
    assert outcome.stop_reason == pb.STOP_REASON_PROVEN
    assert [report.solver for report in outcome.solvers] == ["counting"]
