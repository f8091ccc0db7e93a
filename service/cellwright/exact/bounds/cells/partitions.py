"""Raises the bound of the cells' prices by going through the layouts that they rate best.

The prices allow each of C cells the most profit of any, P. If a layout's cells together have more
than 2 f + (C − 2) P, all but its worst have more than f. So the cells above a floor f are listed,
and each layout that they form is priced exactly, as `layout_costs` says. No layout then earns more
than the best of these, or than that sum. The floor falls from round to round: this is enumeration
by reduced cost, with iterative deepening.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds import tuning
from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.cells.dual import Dual
from cellwright.exact.bounds.cells.layout_costs import LayoutCosts
from cellwright.exact.bounds.kernels import Best, CellMarket, Kernels, LayoutMarket, TreeSearch


class Shortlist(NamedTuple):
    groups: Ints
    """By partition and scarce type, the number of its cell."""
    ceiling: float
    """No plan is cheaper that has another partition in any period."""


class Partitions:
    def __init__(
        self,
        dual: Dual,
        costs: LayoutCosts,
        point: Floats,
        profits: Sequence[float],
        kernels: Kernels,
    ) -> None:
        """`profits` has each period's P."""
        self._dual, self._point, self._kernels = dual, point, kernels
        self._periods = [
            _Period(dual.market(point, t), costs.market(point, t), dual.cells, profit)
            for t, profit in enumerate(profits)
        ]
        self.bound = self._bound()

    def _bound(self) -> float:
        return self._dual.bound(self._point, [period.earned for period in self._periods])

    @property
    def has_best(self) -> bool:
        return all(len(period.layouts.rows) for period in self._periods)

    def rise(self) -> Iterator[float]:
        """Raises the bound while that pays, and yields the work of each step."""
        while (period := max(self._periods, key=lambda each: each.promise)).promise > 0:
            if period.promise * self._dual.scale < tuning.LEAST_RISE * self.bound:
                return
            yield from period.deepen(self._kernels, 1)
            self.bound = max(self.bound, self._bound())
            yield 0.0

    def widen(self, count: int) -> Iterator[float]:
        """Lists further layouts until some period has so many, or has no more within reach."""
        while (period := min(self._periods, key=lambda each: each.slack)).may_widen(count):
            yield from period.deepen(self._kernels, count)

    def shortlist(self) -> Shortlist:
        slack = min(period.slack for period in self._periods)
        rows = [p.layouts.rows[p.layouts.values >= p.earned - slack] for p in self._periods]
        cells = np.unique(np.sort(np.concatenate(rows), axis=1), axis=0)
        groups = (cells[:, :, None] >> np.arange(self._dual.types) & 1).argmax(axis=1)
        return Shortlist(groups, self._bound() + self._dual.scale * slack)


class _Period:
    def __init__(self, cells: CellMarket, layouts: LayoutMarket, count: int, most: float) -> None:
        self._markets, self._count, self._most = (cells, layouts), count, most
        self.layouts = Best(np.zeros((0, count), np.int64), np.zeros(0), count * most)
        self.promise = math.inf
        """By how much the last round lowered `earned`, for its work; 0 if no round can any more."""
        self._floor, self._step, self._work = most, tuning.FIRST_DEEPENING, tuning.WORK_PER_ROUND
        self._is_deepest = False

    @property
    def earned(self) -> float:
        """No layout earns more."""
        return float(self.layouts.values.max(initial=self.layouts.floor))

    @property
    def slack(self) -> float:
        """A layout that is not listed earns so much less."""
        return self.earned - self.layouts.floor

    def may_widen(self, count: int) -> bool:
        return len(self.layouts.rows) < count and not self._is_deepest

    def deepen(self, kernels: Kernels, count: int) -> Iterator[float]:
        """A round that keeps about so many layouts. Yields the work of each step."""
        self._floor -= self._step
        search = kernels.cell_search(self._markets[0], self._floor, tuning.MOST_LISTED_CELLS)
        work = yield from _finish(search, tuning.WORK_PER_GAIN)
        cells, before = search.found, self.earned
        unlisted = 2 * cells.floor + (self._count - 2) * self._most
        search = kernels.partition_search(self._markets[1], cells, unlisted, count)
        work += yield from _finish(search, tuning.WORK_PER_KERNEL_STEP)
        self.layouts, growth, self._work = search.found, work / self._work, work
        self._is_deepest = cells.floor > self._floor or self._step > tuning.LARGEST_DEEPENING
        is_last = self._is_deepest or len(self.layouts.rows) > 0
        self.promise = 0.0 if is_last else (before - self.earned) / work
        self._step *= min(2, math.log(tuning.DEEPENING_GROWTH) / math.log(max(growth, 1.01)))


def _finish(search: TreeSearch, price: float) -> Generator[float, None, float]:
    yield (work := tuning.WORK_PER_ROUND / 2)
    while not search.finished:
        yield (step := price * search.advance(tuning.KERNEL_STEPS))
        work += step
    return work
