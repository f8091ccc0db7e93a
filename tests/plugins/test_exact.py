"""The two exact plugins, through the plugin contract."""

import math
from dataclasses import replace

import pytest

from cellwright.domain.indexing import index_instance
from cellwright.domain.pins import Pins
from cellwright.exact.sizing import is_small
from cellwright.exact.strategy import solve_exactly
from cellwright.plugin import Limits
from cellwright_cpsat import CpSatSolver
from cellwright_scip import ScipSolver
from tests.formulation.reference import at_most, close_to, pinned, plain, random_problem
from tests.support.cases import (
    example,
    expected,
    needs_shared,
    problem_of,
    real_answers,
    real_case,
    shared_case,
)
from tests.support.marks import long
from tests.support.random_instances import random_data
from tests.support.recorder import Recorder, run

both = pytest.mark.parametrize("solver", [CpSatSolver(), ScipSolver()], ids=["cpsat", "scip"])
ROOMY = {"off": ["min_load", "forbid_idle", "worker_limits", "optional_cells", "single_units"]}


def proves(recorder, optimum):
    return (recorder.objective, recorder.bound) == (close_to(optimum), close_to(optimum))


def large_problem():
    problem = random_problem(
        2, parts=30, machines=8, cells=4, periods=3, operations=4, on=["options"], **ROOMY
    )
    assert not is_small(problem)
    return problem


@pytest.mark.long
@needs_shared
@both
@pytest.mark.parametrize(
    "name", [name for name in expected() if name.startswith(("mixed/", "chang", "chung"))]
)
def test_proves_the_reference_answers(solver, name):
    recorder = run(solver, index_instance(shared_case(name)), 200)
    assert proves(recorder, expected()[name].get("optimum", math.inf))


def test_closes_a_tie_between_a_plan_and_the_waiver_of_the_idle_rule():
    """The cell must work in T2: making T2's piece there costs a setup, and so does the waiver."""
    step = {"options": [{"machine": "M", "setup_cost": 10}]}
    routes = [{"id": "R", "operations": [step]}]
    data = {
        "periods": ["T1", "T2"],
        "cells": [{"id": "C", "min_machines": 1}],
        "machines": [{"id": "M"}],
        "parts": [{"id": "P", "demand": [5, 1], "holding_cost": [0], "routes": routes}],
        "rules": {"forbid_idle_machines": True},
    }
    assert proves(run(CpSatSolver(), problem_of(data)), 20)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("raminfar-1", 997.4), ("raminfar-2", 148760), ("khannan", 11706), ("tavakkoli", 2281.95)],
)
def test_proves_the_papers_cases(name, optimum):
    assert proves(run(CpSatSolver(), index_instance(example(name)), 200), optimum)


@pytest.mark.long
@needs_shared
@both
@pytest.mark.parametrize("name", real_answers())
def test_proves_the_answers_for_real_plants(solver, name):
    assert proves(run(solver, index_instance(real_case(name)), 200), real_answers()[name])


@pytest.mark.parametrize("seed", [*range(105, 111), *long(*range(111, 125))])
def test_the_plugins_agree_with_and_without_pins(seed):
    problem, known = (
        pinned(random_problem(seed), seed) if seed % 2 else (random_problem(seed), None)
    )
    first, second = (run(solver, problem, 200) for solver in (CpSatSolver(), ScipSolver()))
    assert proves(first, second.objective)
    assert proves(second, first.objective)
    assert known is None or at_most(first.objective, known)


@pytest.mark.parametrize("seed", range(8))
def test_the_plugins_agree_on_numbers_that_lie_on_no_grid(seed):
    def skewed(value):
        if isinstance(value, dict):
            return {k: v if k == "uncertainty" else skewed(v) for k, v in value.items()}
        if isinstance(value, list):
            return [skewed(item) for item in value]
        return value * math.sqrt(1.1 + value % 0.7) if isinstance(value, float) else value

    problem = problem_of(skewed(random_data(seed, parts=2, demand=6, on=["robust", "capacity"])))
    first, second = (run(solver, problem, 200) for solver in (CpSatSolver(), ScipSolver()))
    assert proves(first, second.objective)
    assert proves(second, first.objective)


@both
@pytest.mark.parametrize("excess", [3e-6, 5e-5])
def test_a_load_just_over_a_large_capacity_needs_another_unit(solver, excess):
    capacity = 1000 * math.pi
    step = {"options": [{"machine": "M", "unit_time": (capacity + excess) / 700}]}
    part = {"id": "P", "demand": [700], "routes": [{"id": "R", "operations": [step]}]}
    machine = {"id": "M", "capacity": [capacity], "fixed_cost": [10]}
    data = {"periods": ["T"], "cells": [{"id": "C"}], "machines": [machine], "parts": [part]}
    recorder = run(solver, problem_of(data))
    assert recorder.objective == 20
    assert recorder.bound == close_to(20) if excess > 1e-5 else recorder.bound <= 20


def test_a_fully_frozen_plan_needs_no_solver():
    problem = random_problem(1)
    optimum, plan = plain(problem)
    frozen = replace(problem, pins=Pins(frozen=plan.periods))
    recorder = Recorder(frozen)
    solve_exactly(frozen, Limits(10), recorder, backend=None)
    assert proves(recorder, optimum)


@both
def test_proves_an_incumbent_from_elsewhere_without_a_plan_of_its_own(solver):
    problem = random_problem(1)
    optimum, plan = plain(problem)
    recorder = Recorder(problem)
    recorder.report_plan(plan)
    solver.solve(problem, Limits(200, alone=False), recorder)
    assert proves(recorder, optimum)
    assert recorder.best.plan is plan


@both
def test_a_hint_that_breaks_the_rules_does_no_harm(solver):
    problem = random_problem(1)
    optimum, plan = plain(problem)
    broken = plan._replace(periods=tuple(period._replace(cells=()) for period in plan.periods))
    assert proves(run(solver, problem, 200, hint=broken), optimum)


@both
def test_ends_at_the_gap_that_is_asked_for(solver):
    recorder = run(solver, index_instance(example("raminfar-1")), 200, gap=0.5)
    assert 0.5 * recorder.objective <= recorder.bound < 997


@both
@pytest.mark.parametrize("polls", [0, 50, 400])
def test_returns_when_it_is_stopped(solver, polls):
    class Impatient(Recorder):
        asked = 0

        def stopped(self):
            self.asked += 1
            return self.asked > polls

    recorder = Impatient(large_problem())
    solver.solve(recorder.problem, Limits(1e6), recorder)
    assert recorder.bound < recorder.objective


@both
def test_plans_a_large_problem_whose_pins_forbid_the_homes_that_its_flows_suggest(solver):
    problem = large_problem()
    first = run(solver, problem, 200, target=1e18).best.plan.periods[0]
    homes = [list(cell.machines) for cell in first.cells if len(cell.machines) > 1]
    pins = Pins(apart=(tuple(homes[0][:2]),), together=((homes[0][0], homes[1][0]),))
    assert run(solver, replace(problem, pins=pins), 200, work=2.0, target=1e18).best


@both
def test_plans_and_bounds_a_large_problem_the_same_way_under_a_work_limit(solver):
    first, second = (run(solver, large_problem(), 200, work=0.6) for _ in range(2))
    assert 0 < first.bound <= first.objective < math.inf
    assert (first.best, first.bound) == (second.best, second.bound)
