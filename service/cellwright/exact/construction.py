"""Narrow scopes in which a solver finds a first plan for a plant too large for the whole model."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.limits import MAX_WHOLE_NUMBER
from cellwright.domain.plan import PeriodPlan, Plan
from cellwright.domain.plant import Option, Rules
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact.bounds.quick import QuickBound
from cellwright.formulation.facts import Facts
from cellwright.formulation.quantities import lesser
from cellwright.formulation.scope import LotChoice, Scope, StepPlace

CONSTRUCTION = Shortcut("the construction of a first plan", FIRST_RELEASE | REAL_PLANT)

_SLACK_LOAD = 0.5
"""Below this share of its capacity, a machine is chosen for its speed alone."""

_Homes = dict[int, list[int]]
_Paths = dict[tuple[int, int], tuple[int, list[Option]]]


def starting_scopes(facts: Facts, quick: QuickBound, floor: Plan | None = None) -> Iterator[Scope]:
    """Ever wider scopes in which each machine type works at its homes only.

    First lot for lot on one path, then any quantity on that path, then any route and option, with a
    second lot where that is allowed. A type's homes are where `floor` has it or, without that, one
    location that is chosen for its flows.
    """
    problem, periods = facts.problem, range(len(facts.problem.periods))
    paths, loads = _cheap_paths(problem, quick)
    if floor is None:
        homes = [_homes(problem, paths, loads, quick)] * len(periods)
        places = {} if problem.pins.machines else dict.fromkeys(periods, _open_cells(problem))
    else:
        homes = [_homes_in(period) for period in floor.periods]
        places = {t: {c.cell: c.location for c in floor.periods[t].cells} for t in periods}
    for width in range(3):
        scope = Scope(places=dict(places))
        for p, needs in enumerate(facts.needs):
            facts.check()
            for t, demand in enumerate(needs.demand):
                least, most = (1, needs.most_supply(t)) if width else (max(1, demand), demand)
                if width < 2:
                    route, path = paths.get((t, p), (None, []))
                    ways = {} if route is None else {route: [[option] for option in path]}
                else:
                    ways = {
                        r: [list(step.options) for step in needs.part.routes[r].operations]
                        for r in problem.usable_routes(p, t)
                    }
                slots = min(2, problem.max_lots.get(p, 1)) if width == 2 else 1
                scope.choices[t, p] = [
                    LotChoice(r, least, most, spots, slot=slot)
                    for r, steps in ways.items()
                    for spots in [tuple(_at_home(problem, t, homes[t], o) for o in steps)]
                    for slot in range(slots)
                ]
        for t in periods:
            for m, (home, *others) in homes[t].items():
                count = problem.machines[m].min_units
                if count and count == problem.machines[m].units and not others:
                    scope.units[t, m] = {home: count}
        yield scope


def floor_problem(problem: Problem, quick: QuickBound) -> Problem:
    """The floor alone, with the units that the work needs: all its rules and pins, but no lots."""
    _, loads = _cheap_paths(problem, quick)
    machines = [
        machine._replace(
            min_load=0.0,
            min_units=_units_needed(problem, m, loads)
            if any(loads[t, m] for t in range(len(problem.periods)))
            else machine.min_units,
        )
        for m, machine in enumerate(problem.machines)
    ]
    return replace(
        problem,
        machines=tuple(machines),
        workers=(),
        worker_overtime={},
        parts=(),
        rules=Rules(),
        pins=replace(problem.pins, frozen=(), layouts=problem.pins.fixed_layouts, routes={}),
    )


def _homes_in(period: PeriodPlan) -> _Homes:
    homes: _Homes = {}
    for cell in period.cells:
        for m in cell.machines:
            homes.setdefault(m, []).append(cell.location)
    return homes


def _units_needed(problem: Problem, m: int, loads: dict[tuple[int, int], float]) -> int:
    machine = problem.machines[m]
    limits = [problem.machine_limit(m, t) for t in range(len(problem.periods))]
    peak = max(loads[t, m] / limit if limit else 0 for t, limit in enumerate(limits))
    return lesser(max(1, machine.min_units, math.ceil(peak)), machine.units)


def _at_home(
    problem: Problem, t: int, homes: _Homes, options: list[Option]
) -> tuple[StepPlace, ...]:
    anywhere = range(len(problem.locations))
    pinned = problem.pins.layout(0 if problem.pins.one_layout else t) is not None
    return tuple(
        StepPlace(option.machine, location, w)
        for option in options
        for location in (anywhere if pinned else homes.get(option.machine, anywhere))
        for w in option.operators
    )


def _cheap_paths(
    problem: Problem, quick: QuickBound
) -> tuple[_Paths, dict[tuple[int, int], float]]:
    """For each demand, the cheapest route that still has room, on its least loaded options."""
    paths: _Paths = {}
    loads: dict[tuple[int, int], float] = defaultdict(float)
    for t, p, quantity, own, _ in quick.demands:

        def time(option: Option, quantity: int = quantity) -> float:
            unit_time = max(option.operators.values()) + option.time_deviation
            return option.setup_time + unit_time * quantity

        def strain(option: Option, t: int = t) -> float:
            machine = problem.machines[option.machine]
            offered = problem.machine_limit(option.machine, t) * lesser(
                MAX_WHOLE_NUMBER, machine.units
            )
            return (loads[t, option.machine] + time(option)) / offered if offered else math.inf

        ways = {
            r: [
                min(
                    problem.usable_options(step),
                    key=lambda o: (max(_SLACK_LOAD, strain(o)), time(o)),
                )
                for step in problem.parts[p].routes[r].operations
            ]
            for r in own
        }
        if ways:
            route = min(ways, key=lambda r: (max(1, *map(strain, ways[r])), own[r]))
            paths[t, p] = route, ways[route]
            for option in ways[route]:
                loads[t, option.machine] += time(option)
    return paths, loads


def _open_cells(problem: Problem) -> dict[int, int]:
    """The location of each of as many cells as may be open."""
    count = lesser(len(problem.cells), problem.max_open_cells, len(problem.locations))
    cells = sorted(range(len(problem.cells)), key=lambda c: problem.cells[c].optional)[:count]
    placed = {c: problem.locations_of(c)[0] for c in cells if len(problem.locations_of(c)) == 1}
    machines = range(len(problem.machines))
    free = sorted(
        (k for k in range(len(problem.locations)) if k not in placed.values()),
        key=lambda k: sum(problem.room_for(m, k) == 0 for m in machines),
    )
    return placed | dict(zip((c for c in cells if c not in placed), free, strict=False))


def _homes(
    problem: Problem, paths: _Paths, loads: dict[tuple[int, int], float], quick: QuickBound
) -> _Homes:
    """Fill the cells in turn, evenly, each with the types that trade most with it so far."""
    traffic: dict[tuple[int, int], float] = defaultdict(float)
    for t, p, quantity, _, _ in quick.demands:
        for a, b in pairwise(option.machine for option in paths.get((t, p), (0, []))[1]):
            for pair in ((a, b), (b, a)):
                traffic[pair] += problem.parts[p].inter_cell.price(quantity)
    waiting = {}
    for m, machine in enumerate(problem.machines):
        units = _units_needed(problem, m, loads)
        if lesser(units, machine.max_units_per_cell) == units:
            waiting[m] = units

    def fits(m: int, location: int, area: float) -> bool:
        allowed = lesser(waiting[m], problem.room_for(m, location)) == waiting[m]
        return allowed and waiting[m] * problem.areas.get(m, 0.0) <= area

    places = _open_cells(problem)
    welcome = {m: sum(fits(m, k, math.inf) for k in places.values()) for m in waiting}
    choosy = {m for m, count in welcome.items() if count == 1 < len(places)}
    # Cells that few types may enter, such as a vendor's, go first and pass their share on.
    order = sorted(places, key=lambda c: sum(fits(m, places[c], math.inf) for m in waiting))
    homes = {}
    for filled, c in enumerate(order):
        location, share = places[c], sum(waiting.values()) / (len(places) - filled)
        room, held = lesser(MAX_WHOLE_NUMBER, problem.cells[c].max_machines), 0
        area, pull = problem.usable_area(location), dict.fromkeys(waiting, 0.0)
        while fitting := [
            m
            for m, n in waiting.items()
            if (held < share or m in choosy) and held + n <= room and fits(m, location, area)
        ]:
            m = max(fitting, key=lambda k: (k in choosy, pull[k], waiting[k]))
            area -= waiting[m] * problem.areas.get(m, 0.0)
            homes[m], held = [location], held + waiting.pop(m)
            for other in waiting:
                pull[other] += traffic.get((m, other), 0.0)
    return homes
