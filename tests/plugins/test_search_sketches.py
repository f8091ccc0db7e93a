"""The simpler problems on which the search sketches a layout, against the whole one."""

import itertools
import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks import generator
from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.pins import Pins
from cellwright.domain.plan import Lot, Plan, Step
from cellwright.plugin import Limits
from cellwright_search import SearchSolver, levels, starts
from cellwright_search.budget import Budget
from cellwright_search.levels import Levels
from cellwright_search.sketches.aggregate import Aggregate
from cellwright_search.sketches.assignment import AssignmentSearch, AssignmentTables, is_assignment
from tests.formulation.reference import plain
from tests.plugins.test_search_reach import ANY_PLAN, hard_start, solve
from tests.support.cases import example, problem_of
from tests.support.real_engine import made_on
from tests.support.recorder import run

NO_HURRY = 200.0


def assignment_data(seed):
    """Five unique machines in three cells; by chance with areas, places and immovable workers."""
    rng, machines, cells = Random(seed), "vwxyz", "ABC"
    periods = rng.choice([1, 1, 2])
    data = {
        "periods": [f"T{t}" for t in range(periods)],
        "cells": [{"id": c, "min_machines": rng.randint(0, 1), "max_machines": 2} for c in cells],
        "distances": [
            {"origin": a, "destination": b, "distance": rng.randint(1, 9)}
            for a, b in itertools.product(cells, repeat=2)
            if a <= b or seed % 2
        ],
        "machines": [
            {"id": m, "units": 1, "min_units": 1, "removal_cost": rng.randint(0, 40)}
            | {"move_cost": rng.randint(0, 5), "area": rng.randint(1, 4)}
            for m in machines
        ],
        "parts": [
            made_on(
                f"P{p}",
                *rng.sample(machines, 3),
                demand=[rng.randint(1, 9) for _ in range(periods)],
                inter_cell={"cost": 3, "batch_size": 2},
                intra_cell={"cost": 1},
            )
            for p in range(6)
        ],
        "initial": {
            "machines": [
                {"machine": m, "location": rng.choice(cells), "count": 1} for m in machines
            ]
        },
    }
    if rng.random() < 0.4:
        data["floor"] = [{"location": "A", "width": 2, "depth": 2}]
        data["machines"][0]["allowed_locations"] = ["B", "C"]
    if periods == 1 and rng.random() < 0.5:
        dear = {"hiring_cost": [1e6], "firing_cost": [1e6], "transfer_cost": 1e6}
        data["workers"] = [
            {"id": c, "headcount": 1, "capacity": [rng.randint(35, 60)], **dear}
            | {"skills": [{"machine": m, "training_cost": rng.randint(0, 50)} for m in machines]}
            for c in cells
        ]
        data["initial"]["workers"] = [{"worker": c, "location": c, "count": 1} for c in cells]
    return data


def cost_of(tables, sites):
    """By the evaluator; infinite if the assignment breaks a rule."""
    problem, periods = tables.problem, []
    for t, (floor, homes) in enumerate(
        zip(tables.plan(sites).periods, sites.tolist(), strict=True)
    ):
        lots = []
        for p, part in enumerate(problem.parts):
            path = [operation.options[0].machine for operation in part.routes[0].operations]
            steps = (Step(m, homes[m], homes[m] if problem.workers else None) for m in path)
            lots.append(Lot(p, 0, part.demand[t], tuple(steps)))
        periods.append(floor._replace(lots=tuple(lots)))
    verdict = evaluate(problem, Plan(tuple(periods)))
    return verdict.objective if verdict.feasible else math.inf


def searched(tables, seconds):
    budget = Budget(Limits(math.inf, work=seconds), 0.0, lambda: False)
    search = AssignmentSearch(tables, budget, np.random.default_rng(0))
    search.sketch(seconds)
    return search


def test_the_delta_table_keeps_the_evaluators_cost_and_finds_the_best_assignment():
    enumerated = staffed = 0
    for seed in range(24):
        problem = problem_of(assignment_data(seed))
        assert is_assignment(problem)
        tables = AssignmentTables(problem)
        search = searched(tables, 0.02)
        assert tables.is_whole
        if len(problem.periods) == 1 and enumerated < 8:
            layouts = itertools.product(range(3), repeat=5)
            least = min(cost_of(tables, np.array([sites])) for sites in layouts)
            assert search.best_cost == pytest.approx(least), seed
            enumerated += 1
        if search.best_cost < math.inf:
            assert search.best_cost == pytest.approx(cost_of(tables, search.best)), seed
            staffed += bool(problem.workers)
    assert staffed >= 3


def test_a_unit_that_may_be_added_or_a_choice_for_workers_in_cells_is_no_assignment():
    data = assignment_data(0)
    data["machines"][1]["units"] = 2
    assert not is_assignment(problem_of(data))
    data = routed_data(0)
    assert is_assignment(problem_of(data))
    data["workers"] = [{"id": "W", "skills": [{"machine": m} for m in "vwxyz"]}]
    assert not is_assignment(problem_of(data))


def routed_data(seed):
    """With a second unit, a second route or option for each part, and by turns a spare location."""
    data, rng = assignment_data(seed), Random(seed)
    for key in ("workers", "floor", "initial"):
        data.pop(key, None)
    data["machines"][0].pop("allowed_locations", None)
    data["machines"][1] |= {"units": 2, "min_units": 2}
    data["parts"] = data["parts"][:4]
    data["cells"] = [{"id": c, "max_machines": 2} for c in "ABC"]
    for p, part in enumerate(data["parts"]):
        (route,) = part["routes"]
        if p % 2:
            part["routes"] += [made_on("", *rng.sample("vwxyz", 2))["routes"][0] | {"id": "other"}]
        else:
            (option,) = options = route["operations"][1]["options"]
            options.append(option | {"machine": "w" if option["machine"] == "v" else "v"})
            option["unit_cost"] = rng.randint(0, 2)
    if seed % 3 == 0:
        data["locations"] = [*"ABCD"]
        data["distances"] += [{"origin": c, "destination": "D", "distance": 20} for c in "ABCD"]
    return data


@pytest.mark.parametrize("seed", range(6))
def test_rerouting_keeps_the_delta_table_true_and_finds_the_best_floor(seed):
    problem = problem_of(routed_data(seed))
    tables = AssignmentTables(problem)
    search = AssignmentSearch(
        tables, Budget(Limits(math.inf, work=1), 0.0, lambda: False), np.random.default_rng(0)
    )
    memory, optimum = search.memory, plain(problem)[0]
    for _ in range(4):
        floors = [period.cells for period in search.sketch(0.03).periods]
        for t, homes in enumerate(memory.seats["site"]):
            flow = memory.outflow[t] / (2 if memory.symmetric else 1)
            prices = tables.between[:, homes] @ flow.T + tables.between[homes].T @ flow
            prices += memory.within[:, None] * (np.eye(3)[homes].T @ memory.near_flow[t])
            assert memory.prices[t] == pytest.approx(prices)
        fixed = plain(replace(problem, pins=Pins(layouts=tuple(floors))))[0]
        if fixed == pytest.approx(optimum):
            break
    assert fixed == pytest.approx(optimum)


def test_a_line_of_machines_in_any_order_is_straightened():
    """Each machine feeds the next, and the sites lie in a row: every move can be of length 1."""
    count = 25
    order = Random(0).sample(range(count), count)
    data = {
        "periods": ["T"],
        "cells": [{"id": f"C{i}", "max_machines": 1} for i in range(count)],
        "distances": [
            {"origin": f"C{a}", "destination": f"C{b}", "distance": b - a}
            for a, b in itertools.combinations(range(count), 2)
        ],
        "machines": [{"id": f"M{m}", "units": 1, "min_units": 1} for m in range(count)],
        "parts": [made_on("P", *(f"M{m}" for m in order), demand=[1], inter_cell={"cost": 1})],
    }
    found = run(SearchSolver(), problem_of(data), NO_HURRY, work=3.0, target=count - 1)
    assert found.objective == count - 1


def test_the_aggregate_keeps_each_periods_demand_when_it_is_spread_again():
    problem = problem_of(generator.real(12, 8, 3, 4))
    aggregate = Aggregate(problem)
    coarse = run(SearchSolver(), aggregate.problem, NO_HURRY, work=0.05).best.plan
    for t, period in enumerate(aggregate.expanded(coarse).periods):
        assert period.cells == coarse.periods[0].cells
        made = {p: sum(lot.quantity for lot in own) for p, own in period.lots_by_part().items()}
        assert [made.get(p, 0) for p in range(12)] == [part.demand[t] for part in problem.parts]


def test_sketches_of_any_instance_lead_to_valid_plans(monkeypatch):
    monkeypatch.setattr(levels, "COARSE", levels.COARSE._replace(least_size=0))
    monkeypatch.setattr(starts, "REFINEMENT", starts.REFINEMENT._replace(always_above=0))
    sketched = 0
    for seed in range(200, 300):
        if (start := hard_start(seed)) and Levels(start[0]).coarse:
            assert solve(start[0], 3.0, target=ANY_PLAN).best, seed
            solve(start[0], 0.01)
            sketched += 1
    assert sketched > 20


def test_a_large_plant_has_a_plan_after_little_work():
    problem = problem_of(generator.real(200, 40, 6, 8))
    assert Levels(problem).whole.size > starts.REFINEMENT.always_above
    assert solve(problem, 0.5, target=ANY_PLAN).best


def test_the_job_shop_leaves_its_departments_for_cells():
    """Single moves from today's floor all lose, so only a fresh sketch finds the cells."""
    by_families = 1_028_407
    found = solve(index_instance(example("job-shop")), 5.0, target=by_families)
    assert found.objective <= by_families
