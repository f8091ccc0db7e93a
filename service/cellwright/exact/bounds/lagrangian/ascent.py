"""Lagrangian relaxation by part: all that ties the parts together is replaced by prices.

Parts pay for time (`resources`), for overruns (`margins`), for visits to a type (`visits`), for
moves within a cell (`links`) and for the limits of orders (`orders`). Each of those modules shows
that no plan pays more than is credited for it. So the cheapest plan of each part alone, plus the
least that the counts of units and heads cost, less the credits, is a bound at any prices.

A move between two machine types costs the least that it could, unless they share no place, or it
has a link and does not pay for it; batches may be fractions. A lot's cost is then concave in its
quantity, so several lots in a period save nothing over one on the path with the cheapest pieces.
Training, least loads, areas, budgets and all pins but those of routes and counts are dropped.

Subgradient steps look for good prices. Their size falls geometrically through a cycle, and each
cycle is longer than the last, so there is a good bound early and a better one later.
"""

import math
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact.bounds import tuning
from cellwright.exact.bounds.arrays import ROUNDING
from cellwright.exact.bounds.kernels import Kernels
from cellwright.exact.bounds.lagrangian.links import LinkPrices
from cellwright.exact.bounds.lagrangian.margins import MarginWeights
from cellwright.exact.bounds.lagrangian.orders import OrderPrices
from cellwright.exact.bounds.lagrangian.resources import ResourcePrices
from cellwright.exact.bounds.lagrangian.tables import PartTables, Tariff, Use
from cellwright.exact.bounds.lagrangian.visits import VisitPrices, lightly_loaded
from cellwright.exact.bounds.partition import has_partition, unique_machines

LAGRANGIAN_BOUND = Shortcut("the Lagrangian relaxation by part", FIRST_RELEASE | REAL_PLANT)


def lagrangian_bounds(
    problem: Problem,
    kernels: Kernels,
    standing: Callable[[], float] = lambda: 0.0,
    check: Callable[[], None] = lambda: None,
) -> Iterator[tuple[float, float]]:
    """Yields the best bound and the work of each step, while it may hope to pass `standing`."""
    relaxation, best, before = _Relaxation(problem, kernels, check), -math.inf, -math.inf
    for cycle in count():
        length = tuning.FIRST_CYCLE * tuning.CYCLE_GROWTH**cycle
        sizes = np.geomspace(tuning.FIRST_STEP, tuning.LAST_STEP, length) / tuning.COOLING**cycle
        for step, size in enumerate(sizes.tolist()):
            bound = relaxation.step(size, certify=step % tuning.STEPS_PER_BOUND == 0)
            if not bound < math.inf:
                return  # Some part has no plan; a solver can say so with more authority.
            best = max(best, bound)
            yield best, relaxation.work
        least = _least_gain(length * relaxation.work)
        if 2 * best - before <= (1 + least) * max(best, standing()):
            return
        before = best


def _least_gain(work: float) -> float:
    """The share by which a cycle of so much work must raise the bound for the next to be run.

    The next takes `CYCLE_GROWTH` times as long, and gains about that many times less.
    """
    return max(tuning.CYCLE_GAIN, tuning.LEAST_RISE * tuning.CYCLE_GROWTH**2 * work)


class _Relaxation:
    def __init__(self, problem: Problem, kernels: Kernels, check: Callable[[], None]) -> None:
        linked = set(unique_machines(problem)[0] if has_partition(problem) else ())
        tables = PartTables(problem, lightly_loaded(problem), linked, check)
        self._plan, self._check = kernels.part_planner(tables.paths, tables.supply), check
        self._resources, self._visits = ResourcePrices(problem), VisitPrices(problem, tables)
        self._margins, self._links = MarginWeights(problem, tables), LinkPrices(problem, tables)
        self._orders = OrderPrices(tables)
        self._certain = sum(sum(cell.fixed_cost) for cell in problem.cells if not cell.optional)
        self._certain += sum(needs.leftover_cost for needs in tables.needs)
        self._pieces = max(1.0, float(tables.supply.demand.sum()))
        carrying = np.minimum(tables.supply.holding, tables.supply.backorder)
        shifting = float((np.where(carrying < math.inf, carrying, 0) * tables.supply.demand).sum())
        self._least_money = max(problem.least_price, tuning.SHIFTED_SHARE * shifting)
        self._money = self._most_money = self._first = 0.0
        """The scale of the steps: the parts' first cost, and later the bound's rise if more."""
        horizon, self._parts = len(problem.periods), len(problem.parts)
        stages = horizon * (len(tables.paths.choices) + self._parts * horizon)
        self._batch = max(1, self._parts * tuning.STAGES_PER_CALL // max(1, stages))
        self.work = tuning.WORK_PER_ASCENT + tuning.WORK_PER_STAGE * stages + self._links.work

    def step(self, size: float, certify: bool) -> float:
        """Returns the bound before the step; -∞ where it takes long, and was not asked for."""
        visit, earnings = self._visits.quote()
        time, counts = self._resources.quote(earnings)
        order, orders = self._orders.quote()
        tariff = Tariff(time, self._margins.quote(time), visit, self._links.quote(), order)
        use, parts = Use(*map(np.zeros_like, tariff)), 0.0
        for first in range(0, self._parts, self._batch):
            self._check()
            parts += self._plan(tariff, use, first, min(self._parts, first + self._batch))
        if parts == math.inf:
            return parts
        links = self._links.most_earned() if certify or not self._links.work else math.inf
        bound = (1 - ROUNDING) * (parts + self._certain) + counts + orders - links
        if not self._money:
            self._money = max(parts, self._least_money)
            self._most_money = tuning.MOST_SCALE_GROWTH * self._money
            self._first = max(bound, 0.0)
        self._money = min(max(self._money, bound - self._first), self._most_money)
        self._margins.step(use.overrun, use.time, size)
        self._resources.step(use.time, self._visits, use.visit, self._money, size)
        self._orders.step(use.order, self._money / self._pieces, size)
        self._links.step(use.link, tuning.LINK_PACE * size)
        return bound
