"""The parts as flat arrays, for the kernel that plans each of them alone at given prices.

A `first_…` array has one entry more than it has owners: owner i has first[i] up to first[i + 1].
A resource is a machine type or, numbered after those, a worker type.
"""

import math
from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from cellwright.domain.plant import Handling, Option, Part, Route
from cellwright.domain.problem import Problem
from cellwright.exact.bounds.arrays import Flags, Floats, Ints
from cellwright.exact.bounds.places import are_apart
from cellwright.exact.bounds.quick import shortest_moves
from cellwright.formulation.quantities import NetDemand

NONE, NO_MOVE, CROSSING = -1, -2, -3


class Paths(NamedTuple):
    """Parts have routes, routes steps, steps options, and options a choice for each operator."""

    first_route: Ints
    first_step: Ints
    first_option: Ints
    first_choice: Ints
    usable: Flags
    """By route and period."""
    options: Ints
    """Machine type; exposure or `NONE`; the first of its arcs, one from each option before."""
    arcs: Ints
    """A link or `NONE`; `NO_MOVE` within one type; `CROSSING` between two that share no cell."""
    crews: Ints
    """By choice: its worker's resource, its visit to the machine, that to the worker; or `NONE`."""
    choices: Floats
    """Cost per lot and per piece; setup time; machine time, worker time and overrun per piece."""
    moves: Floats
    """By part and period: the cost per lot and per piece within a cell, and then between two."""


class SupplyTable(NamedTuple):
    """By part and period. A cost is infinite where that is barred."""

    demand: Floats
    holding: Floats
    backorder: Floats
    least_made: Floats
    most_made: Floats
    most_bought: Floats
    """By the period of arrival."""


class Tariff(NamedTuple):
    """The prices that a part pays. Each is by period first, but the last by part and period."""

    time: Floats
    """By resource; infinite where it has none."""
    overrun: Floats
    """By exposure, which is a part on a machine type that keeps a robust margin."""
    visit: Floats
    """By visit, which is a part's step on a resource that might be absent."""
    link: Floats
    """By link, which is a part's move between two unique machines, if it stays within a cell."""
    order: Floats


class Use(NamedTuple):
    """What the parts take of each thing in the `Tariff`."""

    time: Floats
    overrun: Floats
    visit: Floats
    link: Floats
    order: Floats


class PartTables:
    def __init__(
        self,
        problem: Problem,
        visited: Collection[int],
        linked: Collection[int],
        check: Callable[[], None],
    ) -> None:
        self._problem, self._visited, self._linked = problem, visited, linked
        self.visits: dict[tuple[int, int, int], int] = {}
        """By part, resource, and how many of the route's earlier steps may have visited it."""
        self.route_visits: list[list[int]] = []
        self.exposures: dict[tuple[int, int], int] = {}
        """By part and machine type."""
        self.links: dict[tuple[int, int, int, int], int] = {}
        """By part, the two types, and how often the route may have made that move before."""
        self.route_exposures: list[list[int]] = []
        self.route_links: list[list[int]] = []
        self.needs = [NetDemand(problem, part) for part in problem.parts]
        self._firsts: tuple[list[int], ...] = ([0], [0], [0], [0])
        self._options: list[tuple[int, int, int]] = []
        self._arcs: list[int] = []
        self._crews: list[tuple[int, int, int]] = []
        self._choices: list[tuple[float, ...]] = []
        periods, shortest = range(len(problem.periods)), shortest_moves(problem)
        usable, supply, moves = [], [], []
        for p, (part, needs) in enumerate(zip(problem.parts, self.needs, strict=True)):
            check()
            for r, route in enumerate(part.routes):
                if self._add_route(p, route):
                    pinned = [problem.pins.routes.get((t, p), r) for t in periods]
                    usable.append([t in route.periods and pinned[t] == r for t in periods])
            self._firsts[0].append(len(usable))
            for t in periods:
                least, most = needs.lot_range(t)
                supply.append(_supply(needs, t, least, most))
                moves.append(_moves(part, shortest, 1 if p in problem.max_lots else least, most))
        shape = (len(problem.parts), len(periods))
        self.supply = SupplyTable(
            *np.array(supply, float).reshape(*shape, 6).transpose(2, 0, 1).copy()
        )
        routes, steps, options, choices = (np.array(first, np.int64) for first in self._firsts)
        self.paths = Paths(
            *(routes, steps, options, choices),
            usable=np.array(usable, bool).reshape(-1, len(periods)),
            options=np.array(self._options, np.int64).reshape(-1, 3),
            arcs=np.array(self._arcs, np.int64),
            crews=np.array(self._crews, np.int64).reshape(-1, 3),
            choices=np.array(self._choices, float).reshape(-1, 6),
            moves=np.array(moves, float).reshape(*shape, 4),
        )

    def live(self, by_route: list[list[int]], count: int) -> tuple[Ints, Ints]:
        """The periods and the numbers of the exposures, or links, that a usable route has."""
        met = np.zeros((count, len(self._problem.periods)), bool)
        for items, usable in zip(by_route, self.paths.usable, strict=True) if count else ():
            met[items] |= usable
        periods, numbers = np.nonzero(met.T)
        return periods, numbers

    def _add_route(self, p: int, route: Route) -> bool:
        steps = [self._problem.usable_options(operation) for operation in route.operations]
        if not all(steps):
            return False
        self.route_exposures.append([])
        self.route_links.append([])
        self.route_visits.append([])
        made, seen = Counter[tuple[int, int]](), Counter[int]()
        for before, options in zip([[], *steps], steps, strict=False):
            pairs, start = set(), len(self._crews)
            for option in options:
                self._add_option(p, option, seen)
                for a, b in (sorted((option.machine, other.machine)) for other in before):
                    link = NO_MOVE if a == b else NONE
                    if are_apart(self._problem, a, b):
                        link = CROSSING
                    elif a != b and a in self._linked and b in self._linked:
                        link = self.links.setdefault((p, a, b, made[a, b]), len(self.links))
                        self.route_links[-1].append(link)
                        pairs.add((a, b))
                    self._arcs.append(link)
            made.update(pairs)
            seen.update({o.machine for o in options} | {crew[0] for crew in self._crews[start:]})
            self._firsts[2].append(len(self._options))
        self._firsts[1].append(len(self._firsts[2]) - 1)
        return True

    def _add_option(self, p: int, option: Option, seen: Counter[int]) -> None:
        problem, m, exposure = self._problem, option.machine, NONE
        if option.time_deviation and any(problem.machines[m].budget):
            exposure = self.exposures.setdefault((p, m), len(self.exposures))
            self.route_exposures[-1].append(exposure)
        self._options.append((m, exposure, len(self._arcs)))
        rate, setup = problem.machines[m].operating_cost, option.setup_time
        for w, time in option.operators.items():
            if w is not None and problem.workers[w].headcount == 0:
                continue
            fee = 0.0 if w is None else problem.workers[w].skills[m].assignment_cost
            costs = (option.setup_cost + fee + rate * setup, option.unit_cost + rate * time)
            attended = time * problem.attendance.get(m, 1.0)
            self._choices.append((*costs, setup, time, attended, option.time_deviation))
            k = NONE if w is None else len(problem.machines) + w
            self._crews.append((k, self._visit(p, m, seen), self._visit(p, k, seen)))
        self._firsts[3].append(len(self._choices))

    def _visit(self, p: int, resource: int, seen: Counter[int]) -> int:
        if resource not in self._visited:
            return NONE
        visit = self.visits.setdefault((p, resource, seen[resource]), len(self.visits))
        self.route_visits[-1].append(visit)
        return visit


def _supply(needs: NetDemand, t: int, least: int, most: int) -> tuple[float, ...]:
    terms = needs.part.subcontracting
    bought = needs.order_range(t - terms.lead_periods)[1] if terms else 0
    carrying = needs.carrying(t, t + 1), needs.carrying(t + 1, t)
    return needs.demand[t], *carrying, max(1, least), most, bought


def _moves(part: Part, shortest: tuple[float, float], least: int, most: int) -> tuple[float, ...]:
    within = _line(part.intra_cell, shortest[0], least, most)
    return *within, *_line(part.inter_cell, shortest[1], least, most)


def _line(handling: Handling, distance: float, least: int, most: int) -> tuple[float, float]:
    """A cost per lot and one per piece that overstate no lot of `least` to `most` pieces."""
    if distance == math.inf:
        return math.inf, 0.0
    if most <= handling.batch_size:
        return handling.cost * distance, 0.0
    full = most - most % handling.batch_size
    best = full if full >= least else most
    return 0.0, handling.price(best) * distance / best
