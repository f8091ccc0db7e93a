"""Each demand as a sum of legs, each of which takes the cheapest of a few short paths.

As in the cheapest-source bound, a demand gains nothing by splitting once the layouts are fixed, and
pays setups only for a lot in its own period. A long route is cut into legs. Each leg of a demand
then chooses its period, route and options by itself, which can only be cheaper. It pays an equal
share of its source's least cost, and all that its own options and moves add to that.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from cellwright.domain.plant import Option
from cellwright.domain.problem import Problem
from cellwright.exact.bounds import tuning
from cellwright.exact.bounds.places import are_apart
from cellwright.exact.bounds.quick import (
    least_handling_rate,
    option_cost,
    price_unmade,
    shortest_moves,
    time_rates,
)
from cellwright.formulation.quantities import NetDemand

Steps = Sequence[Sequence[Option]]
_BORDER = -1
"""It stands for no machine type, so no cell gains on the moves to it and from it."""


class LegPath(NamedTuple):
    period: int
    machines: tuple[int, ...]
    """With `_BORDER` between two that share no place."""
    cost: float
    """With the moves over a border between cells, and every other at the least rate."""
    crossing: float
    """What each move between two types adds to that if it leaves the cell."""
    carrying: float
    """The whole cost of such a move, over the shortest distance."""
    loads: tuple[tuple[int, float, float], ...]
    """Machine type, time and overrun, of the steps that no other leg has."""


class Leg(NamedTuple):
    part: int
    paths: list[LegPath]
    elsewhere: float
    """The least cost of any source that is not among the paths."""


def legs_of(problem: Problem, unique: Collection[int], check: Callable[[], None]) -> Iterator[Leg]:
    rates = time_rates(problem)
    for p in range(len(problem.parts)):
        check()
        yield from _PartLegs(problem, p, unique, rates).legs()


class _PartLegs:
    def __init__(
        self,
        problem: Problem,
        p: int,
        unique: Collection[int],
        rates: tuple[list[list[float]], list[list[float]]],
    ) -> None:
        self._problem, self._p, part = problem, p, problem.parts[p]
        self._needs, shortest = NetDemand(problem, part), shortest_moves(problem)
        self._near = least_handling_rate(part, shortest)
        self._far = least_handling_rate(part, (math.inf, shortest[1]))
        self._rates = list(zip(*rates, strict=True))
        self._routes = [problem.usable_routes(p, t) for t in range(len(problem.periods))]
        self._steps = {
            r: [problem.usable_options(step) for step in part.routes[r].operations]
            for r in sorted(set().union(*self._routes))
        }
        # Legs that chose among routes by themselves would lose more than short legs gain.
        hinges = unique if max(map(len, self._routes)) == 1 else ()
        self._cuts = {r: _cuts(steps, hinges) for r, steps in self._steps.items()}

    def legs(self) -> Iterator[Leg]:
        for s, quantity in enumerate(self._needs.demand):
            if not quantity:
                continue
            sources = sorted(
                (self._least(t, r, s) + quantity * carrying, t, r)
                for t, routes in enumerate(self._routes)
                if (carrying := self._needs.carrying(t, s)) < math.inf
                for r in routes
            )
            crossing = quantity * (self._far - self._near)
            sure = (least + crossing * (len(self._steps[r]) - 1) for least, _, r in sources)
            elsewhere = quantity * price_unmade(self._needs, s)
            ceiling = min(elsewhere, tuning.DEAREST_SOURCE * min(sure, default=math.inf))
            kept = [source for source in sources[: tuning.MOST_SOURCES] if source[0] <= ceiling]
            elsewhere = min([elsewhere, *(least for least, _, _ in sources[len(kept) :])])
            count = max((len(self._cuts[r]) for _, _, r in kept), default=1)
            for leg in range(count):
                paths = (self._paths(t, r, s, leg, least / count) for least, t, r in kept)
                yield Leg(self._p, [path for some in paths for path in some], elsewhere / count)

    def _cost(self, option: Option, t: int, s: int) -> float:
        per_lot, per_piece = option_cost(self._problem, option, *self._rates[t])
        return (t == s) * per_lot + self._needs.demand[s] * per_piece

    def _least(self, t: int, r: int, s: int) -> float:
        steps = self._steps[r]
        work = sum(min(self._cost(option, t, s) for option in step) for step in steps)
        return work + self._needs.demand[s] * self._near * _sure_moves(steps)

    def _paths(self, t: int, r: int, s: int, leg: int, share: float) -> Iterator[LegPath]:
        quantity = self._needs.demand[s]
        if leg >= len(self._cuts[r]):
            yield LegPath(t, (), share, 0.0, 0.0, ())
            return
        first, last = self._cuts[r][leg]
        steps, own = self._steps[r][first : last + 1], slice(1 if leg else 0, None)
        least = [min(self._cost(option, t, s) for option in step) for step in steps]
        for options in product(*steps):
            machines = tuple(option.machine for option in options)
            moves = sum(a != b for a, b in pairwise(machines)) - _sure_moves(steps)
            extra = [self._cost(o, t, s) - cost for o, cost in zip(options, least, strict=True)]
            cost = share + sum(extra[own]) + quantity * self._near * moves
            crossing, stops = quantity * (self._far - self._near), self._with_borders(machines)
            cost += crossing * (len(stops) - len(machines))
            loads = tuple(
                (
                    option.machine,
                    (t == s) * option.setup_time + quantity * min(option.operators.values()),
                    quantity * option.time_deviation,
                )
                for option in options[own]
            )
            yield LegPath(t, stops, cost, crossing, quantity * self._far, loads)

    def _with_borders(self, machines: Sequence[int]) -> tuple[int, ...]:
        stops = [*machines[:1]]
        for a, b in pairwise(machines):
            stops += (_BORDER, b) if are_apart(self._problem, a, b) else (b,)
        return tuple(stops)


def _sure_moves(steps: Steps) -> int:
    types = [{option.machine for option in step} for step in steps]
    return sum(a.isdisjoint(b) for a, b in pairwise(types))


def _cuts(steps: Steps, hinges: Collection[int]) -> list[tuple[int, int]]:
    """The first and last step of each leg. A cut at a unique machine that is sure loses nothing."""
    cuts, first = [], 0
    for k in range(1, len(steps) - 1):
        paths = math.prod(map(len, steps[first : k + 2]))
        full = k - first >= tuning.MOST_LEG_MOVES or paths > tuning.MOST_LEG_PATHS
        if full or (len(steps[k]) == 1 and steps[k][0].machine in hinges):
            cuts.append((first, k))
            first = k
    return [*cuts, (first, max(0, len(steps) - 1))]
