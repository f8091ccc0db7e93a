"""Lots that meet the whole demand of an interval of periods, as Wagner and Whitin's do.

Take a part that is neither bought nor split, loads nothing that has a binding limit, and whose
handling cost is linear or constant in the quantity.

With all its steps fixed, choosing its quantities is a flow problem with linear costs and no upper
limits. That has an optimum without cycles, in which each period's demand comes from one lot, or is
never met, and each lot serves an interval around its own period. So only those quantities need be
offered, and every cost becomes that of a yes or a no.

The exchange may empty a lot, which `forbid_idle_machines` may not allow. But an emptied lot saves
its setups. So the model may waive that rule at the price of the cheapest lot's setups, and is then
a relaxation: it is exact unless its optimum takes the waiver.
"""

import math
from dataclasses import replace

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.plant import Route
from cellwright.domain.shortcuts import Shortcut
from cellwright.formulation.build import STRONG, build
from cellwright.formulation.draft import Draft
from cellwright.formulation.facts import Facts
from cellwright.formulation.scope import Interval, LotChoice, Scope

INTERVAL_LOTS = Shortcut(
    "the model with Wagner–Whitin lots", (FIRST_RELEASE | REAL_PLANT) - {Feature.FROZEN_PERIODS}
)

_LONGEST_HORIZON = 6
"""The number of intervals grows with the cube of the horizon."""


def interval_parts(facts: Facts) -> list[int]:
    """The parts that have a choice of quantities, and for which intervals suffice."""
    problem = facts.problem
    if problem.pins.frozen or len(problem.periods) > _LONGEST_HORIZON:
        return []
    return [p for p in range(len(problem.parts)) if _qualifies(facts, p)]


def _qualifies(facts: Facts, p: int) -> bool:
    part, needs = facts.problem.parts[p], facts.needs[p]
    ranges = [needs.lot_range(t) for t in range(needs.horizon)]
    return (
        part.subcontracting is None
        and p not in facts.problem.max_lots
        and any(least < most for least, most in ranges)
        and all(
            not cost or batch_size == 1 or batch_size >= part.net_demand
            for batch_size, cost in (part.inter_cell, part.intra_cell)
        )
        and not any(
            facts.machine_load_matters(t, option.machine) or facts.worker_load_matters(t, w)
            for route in part.routes
            for t in route.periods
            for operation in route.operations
            for option in operation.options
            for w in option.operators
        )
    )


def build_with_intervals(facts: Facts, parts: list[int], waiver: bool = True) -> Draft:
    """Without the waiver, every solution is a plan, but the best plan may be missing."""
    problem, scope = facts.problem, Scope()
    for p in parts:
        for t in range(len(problem.periods)):
            scope.choices[t, p] = interval_choices(facts, t, p)
    routes = [route for p in parts for route in problem.parts[p].routes]
    price = min(map(_least_setups, routes), default=None) if waiver else None
    return build(facts, replace(STRONG, idle_waiver=price), scope)


def interval_choices(facts: Facts, t: int, p: int) -> list[LotChoice]:
    needs = facts.needs[p]
    reach = [s for s in range(needs.horizon) if needs.carrying(t, s) < math.inf]
    spans = {
        tuple(s for s in range(first, last + 1) if needs.demand[s])
        for first in reach
        for last in reach
        if first <= t <= last
    }
    intervals = tuple(
        Interval(span, sum(needs.demand[s] for s in span)) for span in sorted(spans) if span
    )
    sizes = [interval.quantity for interval in intervals]
    routes = facts.problem.usable_routes(p, t) if intervals else []
    return [LotChoice(route, min(sizes), max(sizes), intervals=intervals) for route in routes]


def _least_setups(route: Route) -> float:
    return sum(min(option.setup_cost for option in step.options) for step in route.operations)
