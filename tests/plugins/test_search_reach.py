"""From any initial floor and any hint, the search reaches a plan that keeps satisfiable pins."""

import dataclasses
import random
from collections import Counter

import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.pins import Pins
from cellwright.domain.plan import CellPlan, Plan
from cellwright_search import SearchSolver
from tests.support.cases import problem_of
from tests.support.random_instances import random_instance, random_pins
from tests.support.recorder import run

NO_HURRY = 200.0
ANY_PLAN = 1e18


def solve(problem, work, **options):
    return run(SearchSolver(), problem, NO_HURRY, work=work, **options)


def known_plan(seed, rng):
    """A problem and a valid plan, drawn so that one layout and groups can often be pinned."""
    sizes = {"parts": (1, 5), "machines": (2, 7), "cells": (1, 4), "periods": (1, 3)}
    shape = {name: rng.randint(*size) for name, size in sizes.items()}
    problem = index_instance(random_instance(seed, real=seed % 2, **shape))
    types = range(len(problem.machines))
    groups = [tuple(rng.sample(types, min(len(types), rng.randint(2, 3)))) for _ in range(2)]
    wishes = Pins(together=tuple(groups[: rng.randint(0, 2)]), one_layout=rng.random() < 0.4)
    for pins in (wishes, Pins()):
        if best := solve(dataclasses.replace(problem, pins=pins), 0.01, target=ANY_PLAN).best:
            return problem, best.plan
    return problem, None


def tightened(problem, plan, rng):
    """The problem with many of its limits drawn in as far as the plan allows."""
    chance = rng.choice([0.0, 0.5, 1.0])

    def limit(record, **limits):
        return record._replace(**{k: v for k, v in limits.items() if rng.random() < chance})

    machines, workers, cells = [], [], []
    for m, machine in enumerate(problem.machines):
        units = [[cell.machines.get(m, 0) for cell in period.cells] for period in plan.periods]
        totals, most = list(map(sum, units)), max(max(row, default=0) for row in units)
        machines.append(
            limit(machine, units=max(totals), min_units=min(totals), max_units_per_cell=most)
        )
    for w, worker in enumerate(problem.workers):
        heads = [
            sum(cell.workers.get(w, 0) for cell in period.cells) + period.floating_workers.get(w, 0)
            for period in plan.periods
        ]
        workers.append(limit(worker, headcount=max(heads)))
    for c, cell in enumerate(problem.cells):
        if entries := [e for period in plan.periods for e in period.cells if e.cell == c]:
            units = [sum(entry.machines.values()) for entry in entries]
            heads = max(sum(entry.workers.values()) for entry in entries)
            cell = limit(cell, min_machines=min(units), max_machines=max(units), max_workers=heads)
        cells.append(cell)
    most_open = max(1, *(len(period.cells) for period in plan.periods))
    return dataclasses.replace(
        problem,
        machines=tuple(machines),
        workers=tuple(workers),
        cells=tuple(cells),
        max_open_cells=most_open if rng.random() < chance else problem.max_open_cells,
    )


def scattered(places, rng):
    """Counts that heed no limit."""
    density = rng.choice([0.2, 0.5, 1.0])
    return {place: rng.choice([1, 1, 2, 3, 40]) for place in places if rng.random() < density}


def with_wild_floor(problem, rng):
    places = range(len(problem.locations))
    machines = [machine._replace(initial=scattered(places, rng)) for machine in problem.machines]
    workers = [
        worker._replace(initial=scattered([None] if worker.floating else places, rng))
        for worker in problem.workers
    ]
    return dataclasses.replace(problem, machines=tuple(machines), workers=tuple(workers))


def wild_hint(problem, plan, rng):
    """The plan's lots in other sizes, on floors that heed no rule."""
    machines, workers = range(len(problem.machines)), range(len(problem.workers))

    def cell(c):
        location = rng.randrange(len(problem.locations))
        return CellPlan(c, location, scattered(machines, rng), scattered(workers, rng))

    def period(known):
        return known._replace(
            cells=tuple(cell(c) for c in range(len(problem.cells)) if rng.random() < 0.8),
            floating_workers=scattered(workers, rng),
            lots=tuple(lot._replace(quantity=rng.randint(1, 30)) for lot in known.lots),
            subcontracted=scattered(range(len(problem.parts)), rng),
        )

    return Plan(tuple(map(period, plan.periods)))


def hard_start(seed):
    """A problem that has a plan, and perhaps a hint; None if no plan is known for the seed."""
    rng = random.Random(seed)
    problem, plan = known_plan(seed, rng)
    if plan is None:
        return None
    problem = with_wild_floor(tightened(problem, plan, rng), rng)
    problem = dataclasses.replace(problem, pins=random_pins(problem, plan, seed))
    if problem.investment_budget is not None:
        costs = evaluate(problem, plan).costs
        outlay = costs.investment + costs.relocation
        problem = dataclasses.replace(problem, investment_budget=outlay)
    assert evaluate(problem, plan).feasible
    return problem, wild_hint(problem, plan, rng) if rng.random() < 0.3 else None


@pytest.mark.long
def test_a_valid_plan_is_reached_from_wild_floors_and_hints():
    pinned = Counter()
    for seed in range(200):
        if start := hard_start(seed):
            problem, hint = start
            assert solve(problem, 3.0, hint=hint, target=ANY_PLAN).best, seed
            pins = dataclasses.asdict(problem.pins)
            pinned.update(kind for kind in pins if pins[kind] != getattr(Pins(), kind))
    assert min(pinned[field.name] for field in dataclasses.fields(Pins)) >= 10


def part(*options):
    operation = {"id": "10", "options": [{"machine": m, "unit_time": 1} for m in options]}
    return {"id": "P", "demand": [10], "routes": [{"id": "R", "operations": [operation]}]}


def lathe_shop(cells, initial):
    lathe = {"id": "Lathe", "units": 1, "min_units": 1, "fixed_cost": [10], "removal_cost": 5}
    return problem_of(
        {
            "periods": ["T"],
            "cells": [{"id": cell} for cell in cells],
            "machines": [lathe],
            "parts": [part("Lathe")],
            "initial": {"machines": [{"machine": "Lathe", "location": "C1", "count": initial}]},
        }
    )


def test_a_surplus_unit_of_a_type_with_a_fixed_count_is_removed():
    # One lathe stays, at 10, and the other is removed, at 5.
    assert solve(lathe_shop(["C1"], initial=2), 0.02).objective == 15


def test_a_unique_machine_moves_to_the_cell_in_which_it_is_pinned():
    pins = Pins(machines=frozenset({(0, 0, 1)}))
    problem = dataclasses.replace(lathe_shop(["C1", "C2"], initial=1), pins=pins)
    # The lathe costs 10, and taking it out of C1 costs 5.
    assert solve(problem, 0.02).objective == 15


@pytest.mark.parametrize("seed", range(3))
def test_a_group_that_fits_no_cell_is_left_out(seed):
    problem = problem_of(
        {
            "periods": ["T"],
            "cells": [{"id": "C", "max_machines": 2}],
            "machines": [{"id": name, "fixed_cost": [10]} for name in "ABCD"],
            "parts": [part("A", "D")],
        }
    )
    problem = dataclasses.replace(problem, pins=Pins(together=((0, 1, 2),)))
    # A would need B and C beside it, so D does the work alone.
    assert solve(problem, 0.02, seed=seed).objective == 10
