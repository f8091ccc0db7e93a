"""The max-λ mode, through the real engine."""

from collections import defaultdict

import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.plan_codec import plan_from_message
from cellwright.domain.validation import check_instance
from cellwright.solving.fuzzy.max_lambda import at_level
from cellwright.solving.requests import solve_request
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.solve_pb2 import SolveRequest
from tests.support.cases import example, instance_of
from tests.support.marks import long
from tests.support.real_engine import EXACT, PLUGINS, ask, made_on, options_for, plant


@pytest.fixture
def solve(real_engine):
    def run(instance, solver="cpsat", **fields):
        fields |= {"instance": instance, "options": options_for(solver, work=0.3)}
        return ask(solve_request, real_engine, SolveRequest, **fields)

    return run


def shrinking_capacity(step=0.01, **part):
    """One unit offers 100 − 40 λ, so ⌈40 λ⌉ of 100 pieces are bought at 3, the rest made at 1."""
    machine = {"id": "M1", "units": 1, "capacity": [100], "capacity_low": [60], "operating_cost": 1}
    part = {"demand": [100], "subcontracting": {"unit_cost": [3]}} | part
    return plant([machine], [made_on("P1", "M1", **part)], uncertainty={"fuzzy": {"step": step}})


@pytest.mark.parametrize("solver", ["cpsat", *long("scip", "auto")])
def test_khannan(solve, solver):
    instance = example("khannan-fuzzy")
    result, events = solve(instance, solver)
    assert result.fuzzy == pb.FuzzyResult(level=0.46, cost_low=11360, cost_high=11982, proven=True)
    assert (result.status, result.objective) == (pb.STATUS_OPTIMAL, 11687.6)
    costs = defaultdict(list)
    for event in events:
        assert event.HasField("level")
        if event.HasField("incumbent"):
            problem = index_instance(instance, event.level)
            assert evaluate(problem, plan_from_message(problem, event.incumbent.plan)).feasible
            costs[event.level].append(event.incumbent.objective)
    assert all(seen == sorted(set(seen), reverse=True) for seen in costs.values())
    clock = [event.elapsed_seconds for event in events]
    assert clock == sorted(clock)
    assert {e.incumbent.solver for e in events if 0 < e.level < 1} >= {"start"}


@pytest.mark.parametrize("solver", PLUGINS)
def test_fuzzy_capacity(solve, solver):
    # Z(λ) = 100 + 2 ⌈40 λ⌉ against the line 180 − 80 λ: equal at 0.5, and 142 > 139.2 at 0.51.
    result, _ = solve(shrinking_capacity(), solver)
    assert (result.fuzzy.level, result.fuzzy.cost_low, result.fuzzy.cost_high) == (0.5, 100, 180)
    assert (result.objective, result.plan.periods[0].subcontracted["P1"]) == (140, 20)
    assert result.fuzzy.proven == (solver != "search")
    assert any("not every solve was proven" in w for w in result.warnings) == (solver == "search")


@pytest.mark.parametrize(("step", "level"), [(0.3, 0.3), (0.07, 0.49), (1, 0)])
def test_the_level_is_on_the_grid(solve, step, level):
    assert solve(shrinking_capacity(step))[0].fuzzy.level == level


def test_an_infeasible_high_end_gives_the_last_level_with_a_plan(solve):
    # At most 30 are bought, so 40 λ ≤ 30.
    result, _ = solve(shrinking_capacity(subcontracting={"unit_cost": [3], "max_quantity": 30}))
    assert result.fuzzy == pb.FuzzyResult(
        level=0.75, cost_low=100, high_infeasible=True, proven=True
    )
    assert "the high end is infeasible" in result.warnings[0]


def test_no_plan_at_either_end(solve):
    result, _ = solve(shrinking_capacity(demand=[200], subcontracting={"max_quantity": 1}))
    assert (result.status, result.fuzzy.HasField("level")) == (pb.STATUS_INFEASIBLE, False)
    assert result.reasons[0].startswith("at level 0, ")


def test_cost_that_falls_is_reported(solve):
    # Under 15 pieces the machine misses its least load, and all are bought: 30 at level 0, 20 at 1.
    machine = {"id": "M1", "min_load": 15, "operating_cost": 1}
    ranges = {"demand": [10], "demand_low": [10], "demand_high": [20]}
    part = made_on("P1", "M1", **ranges, subcontracting={"unit_cost": [3]})
    result, _ = solve(plant([machine], [part], uncertainty={"fuzzy": {}}))
    assert result.fuzzy == pb.FuzzyResult(level=1, cost_low=30, cost_high=20, proven=False)
    assert "cost falls as the level grows" in result.warnings[0]


def oven(low, high, units=1, step=0.1, **part):
    """A unit must work from 40 to 100, a piece takes 1 and costs 1."""
    machine = {"id": "M1", "units": units, "min_load": 40, "capacity": [100], "operating_cost": 1}
    part = made_on("P1", "M1", demand=[low], demand_low=[low], demand_high=[high], **part)
    return plant([machine], [part], uncertainty={"fuzzy": {"step": step}})


@pytest.mark.parametrize("solver", [*EXACT, "auto"])
def test_levels_between_two_infeasible_ends_have_plans(solve, solver):
    instance = oven(30, 130)
    assert not check_instance(instance_of(instance)).infeasibilities
    result, _ = solve(instance, solver)
    assert (result.status, result.objective, result.fuzzy.level) == (pb.STATUS_OPTIMAL, 100, 0.7)


def test_no_level_has_a_plan_if_the_grid_steps_over_those_that_would(solve):
    result, _ = solve(oven(30, 230, step=0.5))
    assert (result.status, result.fuzzy.proven) == (pb.STATUS_INFEASIBLE, True)


def test_a_level_above_the_bisections_is_found(solve):
    # One unit carries 80 to 100 pieces and two carry 160 to 200, so 0.5 has no plan but 0.8 has.
    instance = oven(80, 230, units=2)
    instance["machines"][0]["min_load"] = 80
    result, _ = solve(instance)
    assert (result.fuzzy.level, result.objective) == (0.8, 200)


def test_infeasibility_is_not_claimed_while_levels_are_unchecked(real_engine):
    """Thousands of levels are too low for the least load, and each needs a solve to show it."""
    instance = oven(1, 39_000, step=1e-4)
    instance["machines"][0] |= {"min_load": 40_000, "capacity": [50_000]}
    options = {"solver": "cpsat", "time_limit_seconds": 1}
    result, _ = ask(solve_request, real_engine, SolveRequest, instance=instance, options=options)
    assert result.status == pb.STATUS_UNKNOWN
    assert "not every level was proven" in result.warnings[0]


def test_initial_stock_that_only_the_high_end_uses_up_is_no_proof_for_validation(solve):
    instance = oven(30, 130, initial_inventory=50)
    assert not check_instance(instance_of(instance)).infeasibilities
    assert solve(instance)[0].fuzzy.level == 1


def test_a_stop_keeps_a_plan_and_its_level(solve):
    instance = example("khannan-fuzzy")
    result, _ = solve(instance, until=lambda event: 0 < event.level < 1)
    assert (result.stop_reason, result.fuzzy.proven) == (pb.STOP_REASON_CANCELLED, False)
    problem = index_instance(instance, result.fuzzy.level)
    assert evaluate(problem, plan_from_message(problem, result.plan)).feasible


def test_it_resumes_from_the_plan_of_any_level_and_keeps_frozen_periods(solve):
    first, _ = solve(shrinking_capacity())
    assert solve(shrinking_capacity(), start=first.plan)[0].fuzzy == first.fuzzy
    frozen, _ = solve(shrinking_capacity(), start=first.plan, pins={"freeze_periods": 1})
    assert (frozen.plan, frozen.fuzzy.level, frozen.fuzzy.high_infeasible) == (first.plan, 0.5, 1)


def test_changing_the_level_equals_indexing_again():
    instance = example("khannan-fuzzy")
    assert at_level(instance, index_instance(instance, 0), 0.37) == index_instance(instance, 0.37)
