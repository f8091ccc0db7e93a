import math
from dataclasses import replace

import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.pins import Pins
from cellwright.domain.plan import CellPlan
from cellwright.formulation.backend import Aim, ModelRun
from cellwright.formulation.build import build
from cellwright.formulation.decoding import decode, hint_from
from cellwright.formulation.facts import Facts
from cellwright.formulation.linear import Sum
from tests.formulation.reference import (
    CPSAT,
    SCIP,
    at_most,
    both_backends,
    bound_of,
    close_to,
    pinned,
    plain,
    random_problem,
    solved,
)
from tests.support.brute_force import TooLarge, brute_force
from tests.support.cases import problem_of

TINIEST = [
    {"parts": 1, "machines": 2, "cells": 2, "periods": 1, "off": ["workers"]},
    {"parts": 1, "machines": 1, "cells": 2, "periods": 2, "operations": 1, "off": ["workers"]},
    {"parts": 2, "machines": 2, "cells": 1, "periods": 1, "operations": 1, "on": ["workers"]},
    {"parts": 1, "machines": 1, "cells": 1, "periods": 3, "operations": 1, "off": ["workers"]},
    {"parts": 1, "machines": 1, "cells": 2, "periods": 1, "workers": 1, "on": ["workers"]},
]


def tiny_with_optimum(seed, real):
    """The first problem from this seed on that is small enough to try every plan of."""
    for attempt in range(seed, 10**6, 1000):
        shape = {"demand": 2, "operations": 2, "real": real, **TINIEST[seed % 5]}
        problem = random_problem(attempt, **shape)
        if seed % 2:
            problem, _ = pinned(problem, seed)
        try:
            return problem, brute_force(problem, most_plans=1000)
        except TooLarge:
            continue
    raise TooLarge


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("real", [False, True])
def test_agrees_with_brute_force(seed, real):
    problem, tried = tiny_with_optimum(seed, real)
    for backend in (CPSAT, SCIP):
        optimum, plan = plain(problem, backend)
        counts = [
            count
            for period in (plan.periods if plan else ())
            for held in (period.floating_workers, *(h for cell in period.cells for h in cell[2:]))
            for count in held.values()
        ]
        assert (
            optimum == close_to(tried) if max(counts, default=0) <= 2 else at_most(optimum, tried)
        )


@pytest.mark.parametrize("seed", range(12))
def test_more_room_for_idle_units_and_heads_gains_nothing(seed):
    shape = {"parts": 2, "machines": 2, "periods": 3, "operations": 2, "demand": 3}
    problem = random_problem(seed, on=["unlimited_units", "relocation", "initial"], **shape)
    roomy = Facts(problem)
    roomy.limits.units = [
        m.max_units_per_cell or 5 + most
        for m, most in zip(problem.machines, roomy.limits.units, strict=True)
    ]
    roomy.limits.heads = [5 + most for most in roomy.limits.heads]
    assert bound_of(build(Facts(problem))) == close_to(bound_of(build(roomy)))


@pytest.mark.parametrize("seed", range(6))
def test_a_hint_names_every_decision_of_its_plan(seed):
    problem = random_problem(seed)
    optimum, plan = plain(problem)
    assert plan is not None
    draft = build(Facts(problem))
    for index, value in hint_from(draft, plan).items():
        draft.model.equal(Sum(0, {index: 1}), value)
    first = CPSAT.solve(draft.model, ModelRun(60, aim=Aim.FIRST))
    assert evaluate(problem, decode(draft, first.values)).objective == close_to(optimum)


def shop(machine, *, time=1.0, demand=(1,), cells=({"id": "A"},), **rest):
    option = {"machine": "M", "unit_time": time}
    part = {
        "id": "P",
        "demand": list(demand),
        "routes": [{"id": "R", "operations": [{"options": [option]}]}],
    }
    return problem_of(
        {
            "periods": [f"T{t}" for t in range(len(demand))],
            "cells": list(cells),
            "machines": [{"id": "M", **machine}],
            "parts": [part],
            **rest,
        }
    )


@both_backends
def test_idle_units_make_a_far_move_short(backend):
    """A and D close. Their four units must go somewhere, and C, far off, needs one.

    With four or more units at B next door, C's is a new one: 4 moves of 1, and 5 units at 1 each.
    """
    far = [{"origin": k, "destination": "C", "distance": 100} for k in "ABD"]
    closed = {"optional": True, "fixed_cost": [1000]}
    problem = shop(
        {"move_cost": 1, "fixed_cost": [1]},
        cells=[
            {"id": "A", **closed},
            {"id": "D", **closed},
            {"id": "B"},
            {"id": "C", "min_machines": 1},
        ],
        distances=far,
        initial={"machines": [{"machine": "M", "location": k, "count": 2} for k in "AD"]},
    )
    assert plain(problem, backend)[0] == close_to(9)


@both_backends
def test_idle_heads_are_moved_where_that_is_cheaper_than_firing(backend):
    """Both crews of two go to the one cell that stays open, at 1 a head."""
    closed = {"optional": True, "fixed_cost": [1000]}
    problem = shop(
        {},
        cells=[{"id": "A", **closed}, {"id": "D", **closed}, {"id": "B"}],
        workers=[
            {"id": "W", "firing_cost": [50], "transfer_cost": 1, "skills": [{"machine": "M"}]}
        ],
        initial={"workers": [{"worker": "W", "location": k, "count": 2} for k in "AD"]},
    )
    assert plain(problem, backend)[0] == close_to(4)


def test_where_no_limit_on_idle_units_is_safe_the_bound_still_holds():
    """Spare units are free, and one at B relays A's to C for 2 in place of 100."""
    problem = shop(
        {"move_cost": 1, "removal_cost": 1},
        cells=[
            {"id": "A", "optional": True, "fixed_cost": [1000]},
            {"id": "B"},
            {"id": "C", "min_machines": 1},
        ],
        distances=[{"origin": "A", "destination": "C", "distance": 100}],
        initial={"machines": [{"machine": "M", "location": "A", "count": 1}]},
    )
    assert Facts(problem).limits.unpriced_moves == {0}
    assert at_most(bound_of(build(Facts(problem))), brute_force(problem))


@both_backends
@pytest.mark.parametrize(("excess", "units"), [(0, 1), (9e-7, 1), (1e-4, 2)])
def test_loads_have_the_evaluators_tolerance(backend, excess, units):
    problem = shop(
        {"capacity": [math.pi], "fixed_cost": [10]}, time=(math.pi + excess) / 7, demand=[7]
    )
    assert plain(problem, backend)[0] == close_to(10 * units)


@both_backends
def test_the_least_order_binds_in_every_period(backend):
    problem = shop({}, demand=[5, 5])
    terms = {"unit_cost": [3], "min_quantity": 2}
    bought = problem_of({"periods": ["1", "2"], "parts": [{"id": "P", "subcontracting": terms}]})
    part = problem.parts[0]._replace(subcontracting=bought.parts[0].subcontracting)
    assert plain(replace(problem, parts=(part,)), backend)[0] == close_to(12)


@pytest.mark.parametrize(
    "pins",
    [
        Pins(machines=frozenset({(0, 0, 0), (0, 0, 1)})),
        Pins(layouts=((CellPlan(0, 0, {}, {}), CellPlan(1, 1, {}, {})),)),
        Pins(layouts=((CellPlan(0, 0, {0: 1}, {}),),)),
        Pins(layouts=((CellPlan(0, 1, {0: 1}, {}), CellPlan(1, 0, {}, {})),)),
    ],
    ids=["one unit in two cells", "no machine", "a cell closed", "a cell off its place"],
)
def test_pins_that_no_plan_keeps_leave_no_solution(pins):
    problem = shop({"units": 1}, cells=[{"id": "A"}, {"id": "B"}])
    assert solved(build(Facts(problem)))[0] == 0
    assert solved(build(Facts(replace(problem, pins=pins))))[0] == math.inf
