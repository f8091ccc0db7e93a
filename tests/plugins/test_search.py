"""The search against the evaluator, and against the exact plugins."""

import dataclasses
import math

import numpy as np
import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.pins import Pins
from cellwright.domain.plan import PeriodPlan, Plan
from cellwright.plugin import Limits
from cellwright_search import SearchSolver
from cellwright_search.annealer import Annealer, Loading
from cellwright_search.budget import Budget
from cellwright_search.construction import construct
from cellwright_search.cost_scale import typical_cost
from cellwright_search.draft import PlanDraft
from cellwright_search.kernels.anneal import anneal
from cellwright_search.packing import Packing
from tests.support.cases import (
    example,
    expected,
    needs_shared,
    problem_of,
    real_answers,
    real_case,
    shared_case,
)
from tests.support.random_instances import random_instance, random_pins
from tests.support.recorder import run

NO_HURRY = 200.0


@pytest.fixture(scope="module")
def search():
    solver = SearchSolver()
    solver.prepare(print)
    return solver


def random_problem(seed):
    shape = {"parts": 3 + seed % 4, "machines": 3 + seed % 3, "cells": 2 + seed % 2}
    instance = random_instance(seed, real=seed % 7 > 2, **shape)
    if seed % 5 == 0:  # Unique machines and no workers: the shop then lists paths.
        del instance.workers[:], instance.initial.workers[:]
        for machine in instance.machines:
            machine.units, machine.min_units = 1, min(1, machine.min_units)
    return index_instance(instance)


def walk(problem, seed):
    """The shop's totals and its plan along a hot walk, feasible or not."""
    packing, rng = Packing(problem), np.random.default_rng(seed)
    annealer = Annealer(packing, Budget(Limits(NO_HURRY), 0.0, lambda: False), rng)
    shop, reference = annealer.shop, typical_cost(packing)
    annealer.load(construct(packing, shop, None, rng), reference, Loading.AS_GIVEN)
    for step in range(24 if annealer.operators else 0):
        annealer.penalties.restart(reference, 1.0 if step % 2 else 100.0)
        shop.move_operators["temperature"] = reference * rng.choice([0.3, 3.0])
        shop.controls["focus_end"], shop.controls["saved_cost"] = len(problem.periods), 0.0
        assert anneal(shop.address, 6000, False)
        shop.saved[:] = shop.state
        yield shop.totals.copy(), PlanDraft.saved(shop).plan(packing)


def check_walk(problem, seed):
    feasible_states = 0
    for totals, plan in walk(problem, seed):
        feasible = not totals["overloads"] + totals["misfits"] + totals["breaches"]
        sites = {cell.location for period in plan.periods for cell in period.cells}
        if max(sites, default=0) >= len(problem.locations):  # An open cell has no location.
            assert not feasible
            continue
        verdict = evaluate(problem, plan)
        assert verdict.feasible or not feasible, verdict.violations
        assert feasible or not verdict.feasible or problem.pins.one_layout, totals
        if not totals["misfits"]:  # The evaluator cannot price a step in a closed cell.
            assert totals["cost"] == pytest.approx(verdict.objective, abs=1e-6)
        feasible_states += feasible
    return feasible_states


def test_incremental_cost_and_feasibility_equal_the_evaluators(search):
    feasible_states = [check_walk(random_problem(seed), seed) for seed in range(60)]
    assert 300 < sum(feasible_states) < 24 * 60, "both kinds of state must have been compared"


def test_pins_hold_and_a_plan_that_keeps_them_is_found(search):
    tried = 0
    for seed in range(40):
        problem = random_problem(seed)
        if best := run(search, problem, NO_HURRY, work=0.02).best:
            pinned = dataclasses.replace(problem, pins=random_pins(problem, best.plan, seed))
            check_walk(pinned, seed)
            assert run(search, pinned, NO_HURRY, work=3.0, target=1e18).best, seed
            tried += 1
    assert tried > 20


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("raminfar-1", 997.4), ("khannan", 11706), ("hashemoghli", 270), ("tavakkoli", 2281.95)],
)
def test_reaches_the_optima_of_the_papers(search, name, optimum):
    found = run(search, index_instance(example(name)), NO_HURRY, work=10.0, target=optimum)
    assert found.objective == pytest.approx(optimum)
    assert found.bound == -math.inf


@needs_shared
def test_reaches_nine_in_ten_mixed_optima_and_never_claims_infeasibility(search):
    reached = []
    for name, values in expected().items():
        if name.startswith("mixed/"):
            optimum = values.get("optimum")
            problem = index_instance(shared_case(name))
            found = run(
                search, problem, NO_HURRY, work=1.0 if optimum else 0.1, target=optimum or 0
            )
            assert found.bound == -math.inf
            if optimum:
                reached.append(found.objective == pytest.approx(optimum))
    assert sum(reached) >= 0.9 * len(reached)


@needs_shared
def test_reaches_the_optima_of_real_plants(search):
    for name, optimum in real_answers().items():
        if optimum < math.inf:
            problem = index_instance(real_case(name))
            found = run(search, problem, NO_HURRY, work=5.0, target=optimum)
            assert found.objective == pytest.approx(optimum), name


def test_shortcuts_are_off_for_a_feature_that_they_do_not_know(search):
    plain, extended = random_problem(5), random_problem(5)
    vars(extended)["features"] = plain.features | {"a later feature"}
    for problem, on in ((plain, True), (extended, False)):
        tables = Packing(problem).tables
        assert (tables["lists_paths"], tables["screen_chance"] > 0) == (on, on)
    best = run(search, plain, NO_HURRY, work=0.05).objective
    assert (
        run(search, extended, NO_HURRY, work=3.0, target=best).objective <= best + 1e-6 < math.inf
    )


def test_a_seed_and_a_work_limit_repeat_exactly(search):
    problem = index_instance(example("raminfar-2"))

    def trace(seed):
        found = run(search, problem, NO_HURRY, work=0.15, seed=seed)
        return found.best.plan, [objective for _, objective in found.history]

    assert trace(1) == trace(1)
    assert trace(1) != trace(2)


def test_threads_share_one_falling_sequence_of_plans(search):
    problem = index_instance(example("tavakkoli"))
    assert run(search, problem, NO_HURRY, work=5.0, threads=3, target=2281.95).objective < 2282


def test_a_fully_frozen_plan_is_returned_without_a_search(search):
    problem = index_instance(example("khannan"))
    best = run(search, problem, NO_HURRY, work=0.05).best
    frozen = dataclasses.replace(problem, pins=Pins(frozen=best.plan.periods))
    assert run(search, frozen, 1e6).best.plan == best.plan


def test_a_hint_for_other_demand_keeps_its_layout_in_the_first_plan(search):
    instance = example("raminfar-1")
    hint = run(search, index_instance(instance), NO_HURRY, work=5.0, target=997.4).best.plan
    instance.parts[0].demand[2] += 5
    first = run(search, index_instance(instance), NO_HURRY, hint=hint, target=1e18).best.plan
    assert [period.cells for period in first.periods] == [period.cells for period in hint.periods]


def test_an_empty_hint_is_no_harm(search):
    problem = index_instance(example("khannan"))
    empty = Plan((PeriodPlan((), {}, (), {}),) * 2)
    assert run(search, problem, NO_HURRY, work=1.0, hint=empty, target=1e18).best


@pytest.mark.parametrize(
    ("extra", "cost"),
    [
        ({}, 7),
        ({"machines": [{"id": "M", "min_units": 2, "fixed_cost": [3]}]}, 13),
        ({"parts": [{"id": "P", "demand": [4], "subcontracting": {"unit_cost": [2]}}]}, 15),
    ],
)
def test_plants_without_machines_or_routes(search, extra, cost):
    problem = problem_of({"periods": ["T"], "cells": [{"id": "C", "fixed_cost": [7]}], **extra})
    assert run(search, problem, NO_HURRY, work=0.1, target=cost).objective == cost
