"""Column generation with cells as columns, in the dual and smoothed.

A round adds the cells that local search finds to a pool, and lets L-BFGS improve the prices for a
smooth maximum over the pool, within a box. The smoothing, which falls from round to round, keeps
the prices central, where those of a linear programme would jump between its degenerate vertices.
Only branch and bound over all cells turns prices into a bound; `dual` has the argument.
Where all machines are unique, `partitions` then raises it.
"""

import math
from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact.bounds import tuning
from cellwright.exact.bounds.arrays import Floats
from cellwright.exact.bounds.cells.dual import Dual
from cellwright.exact.bounds.cells.layout_costs import LayoutCosts
from cellwright.exact.bounds.cells.legs import legs_of
from cellwright.exact.bounds.cells.partitions import Partitions
from cellwright.exact.bounds.kernels import CellPool, Kernels
from cellwright.exact.bounds.places import most_in_a_cell
from cellwright.exact.bounds.quick import QuickBound, shortest_moves
from cellwright.formulation.quantities import lesser

CELL_BOUND = Shortcut("the bound from cells as columns", FIRST_RELEASE | REAL_PLANT)

_BITS = 62
"""A cell is held in one word."""


def _shape(problem: Problem) -> tuple[list[int], int, int]:
    """The types with fewer units than cells, the most open cells, and the most types in one."""
    cells = lesser(len(problem.cells), problem.max_open_cells, len(problem.locations))
    scarce = [m for m, machine in enumerate(problem.machines) if 0 < (machine.units or 0) < cells]
    return scarce, cells, most_in_a_cell(problem, scarce)


def has_cell_columns(problem: Problem) -> bool:
    """Whether cells must part scarce types, and are few enough to be searched."""
    scarce, _, room = _shape(problem)
    if not 1 < room < len(scarce) <= _BITS or shortest_moves(problem)[1] == math.inf:
        return False
    steps = sum(len(route.operations) for part in problem.parts for route in part.routes)
    few = steps * len(problem.periods) <= tuning.MOST_CELL_STEPS
    return few and math.comb(len(scarce), min(room, len(scarce) // 2)) <= tuning.MOST_CELLS


class CellBounds:
    def __init__(
        self,
        problem: Problem,
        quick: QuickBound,
        kernels: Kernels,
        check: Callable[[], None] = lambda: None,
    ) -> None:
        self._problem, self._quick, self._kernels, self._check = problem, quick, kernels, check
        self.partitions: Partitions | None = None
        """Once `bounds` has ended at the best layout of each period."""

    def bounds(self, standing: Callable[[], float]) -> Iterator[tuple[float, float]]:
        """Yields the best bound and the work of each step, while it may hope to pass `standing`."""
        problem, machines = self._problem, self._problem.machines
        scarce, cells, room = _shape(problem)
        legs = list(legs_of(problem, {m for m in scarce if machines[m].units == 1}, self._check))
        if not math.isfinite(self._quick.value) or not all(
            leg.paths or leg.elsewhere < math.inf for leg in legs
        ):
            return
        dual = Dual(problem, legs, scarce, cells, room, self._quick.certain)
        if not 0 < max(len(gains.leg) for gains in dual.gains) <= tuning.MOST_GAINS:
            return
        generation = _Generation(dual, self._kernels)
        unique = all(machines[m].units == machines[m].min_units == 1 for m in scarce)
        parted = unique and cells <= tuning.MOST_PARTED_CELLS
        least_rise = tuning.PARTITION_RISE if parted else tuning.LEAST_RISE
        yield from _cycles(generation, standing, least_rise)
        if parted and (1 + tuning.PARTITION_HOPE) * generation.estimate() > standing():
            yield from generation.certify(-math.inf)
            partitions = generation.partitions(LayoutCosts(problem, legs, scarce, dual))
            for work in partitions.rise():
                yield max(generation.bound, partitions.bound), work
            self.partitions = partitions if partitions.has_best else None


def _cycles(
    generation: "_Generation", standing: Callable[[], float], least_rise: float
) -> Iterator[tuple[float, float]]:
    before = -math.inf
    for cycle in count():
        work = 0.0
        for step in _cycle(generation, cycle, standing):
            work += step[1]
            yield step
        reached = max(generation.bound, generation.estimate())
        rise, best = reached - before, max(reached, standing())
        if reached + rise <= best or rise <= tuning.CYCLE_DECAY * least_rise * work * best:
            return
        before = reached


def _cycle(
    generation: "_Generation", cycle: int, standing: Callable[[], float]
) -> Iterator[tuple[float, float]]:
    rounds = tuning.FIRST_ROUNDS * tuning.ROUND_GROWTH**cycle
    first, last = tuning.FIRST_WARMTH, tuning.LAST_WARMTH
    for k, warmth in enumerate(np.geomspace(first, last, rounds) / tuning.CELL_COOLING**cycle):
        yield from generation.improve(float(warmth))
        if (rounds - 1 - k) % (rounds // tuning.BOUNDS_PER_CYCLE) == 0:
            yield from generation.certify(max(standing(), generation.bound))


class _Generation:
    def __init__(self, dual: Dual, kernels: Kernels) -> None:
        self._dual, self._kernels = dual, kernels
        self._point, self.bound = dual.start(), -math.inf
        self._bits = 1 << np.arange(dual.types, dtype=np.int64)
        self._cells = [np.zeros(1, np.int64) for _ in dual.gains]
        self._profits = [0.0] * len(dual.gains)
        """By period, the most of any known cell."""
        self._rng = np.random.default_rng(0)

    def estimate(self) -> float:
        """What the bound would be if no other cell were better than those that are known."""
        return self._dual.bound(self._point, [self._dual.cells * most for most in self._profits])

    def improve(self, warmth: float) -> Iterator[tuple[float, float]]:
        from scipy.optimize import Bounds, minimize  # Too slow to load for every solve.

        pools = [self._pool(t) for t in range(len(self._cells))]
        reach = tuning.BOX_WIDTH * warmth
        self._dual.shift_margins(tuning.MARGIN_PACE * math.sqrt(warmth))
        self._point = minimize(
            self._dual.smoothed,
            self._point,
            (pools, warmth, self._kernels),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(np.maximum(0, self._point - reach), self._point + reach),
            options={"maxfun": tuning.DESCENT_STEPS, "maxiter": tuning.DESCENT_STEPS},
        ).x
        steps = tuning.DESCENT_STEPS * sum(len(pool.gains) for pool, _ in pools)
        yield self.bound, tuning.WORK_PER_ROUND + steps * tuning.WORK_PER_KERNEL_STEP
        for t in range(len(self._cells)):
            yield self.bound, self._extend(t) * tuning.WORK_PER_KERNEL_STEP

    def certify(self, needed: float) -> Iterator[tuple[float, float]]:
        """Finds each period's best cell, unless the bound cannot pass what is needed."""
        for t, floor in enumerate(self._profits):
            if self.estimate() <= needed:
                return
            search = self._kernels.cell_search(self._dual.market(self._point, t), floor, 1)
            while not search.finished:
                yield self.bound, search.advance(tuning.KERNEL_STEPS) * tuning.WORK_PER_GAIN
            cells, profits, _ = search.found
            self._profits[t] = float(profits.max(initial=floor))
            self._cells[t] = np.union1d(self._cells[t], cells[:, 0])
        self.bound = max(self.bound, self.estimate())
        yield self.bound, 0.0

    def partitions(self, costs: LayoutCosts) -> Partitions:
        """The present prices must be certified."""
        return Partitions(self._dual, costs, self._point, self._profits, self._kernels)

    def _extend(self, t: int) -> int:
        """Climbs from cells that keep little or much of a known one. Returns the steps taken."""
        market, starts = self._dual.market(self._point, t), tuning.CLIMBS
        known = self._rng.choice(self._cells[t], starts)[:, None] & self._bits > 0
        keys = self._rng.random(known.shape) + known * self._rng.choice(
            tuning.LOYALTIES, (starts, 1)
        )
        seeds = self._bits[np.argsort(-keys)[:, : market.room - 1]].sum(axis=1)
        self._cells[t] = np.union1d(self._cells[t], self._kernels.climb(market, seeds))
        profits = self._dual.profits(self._point, t, *self._pool(t), self._kernels)
        self._profits[t] = max(0.0, float(profits.max()))
        self._cells[t] = np.union1d(self._cells[t][np.argsort(-profits)[: tuning.POOL_SIZE]], [0])
        return tuning.PASSES_PER_CLIMB * starts * market.room * len(market.legs)

    def _pool(self, t: int) -> tuple[CellPool, Floats]:
        cells, gains = self._cells[t], self._dual.gains[t]
        holders, held = np.nonzero(gains.machines & ~cells[:, None] == 0)
        first = np.searchsorted(holders, np.arange(len(cells) + 1))
        members = (cells[:, None] & self._bits > 0).astype(float)
        return CellPool(first, np.ascontiguousarray(held), gains.leg), members
