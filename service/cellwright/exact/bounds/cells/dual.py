"""The bound as a function of its prices, and a smooth version of it over the cells that are known.

Give each leg a level, each scarce type a price for a place in a cell, and each limited capacity a
price on time, with robust margins weighted as in `lagrangian.margins`. Paths pay for their time.
A leg costs at least the lesser of its level and its cheapest path with all moves crossing, less the
gains of the cells. A type stands in no more cells than it has units, and at most C cells are open.
So, for any prices that are not negative,

    cost ≥ Σ levels − Σ price × capacity − Σ price × units − C × (the most profit of any cell),

with the last two terms for each period. `moves` adds prices for the pairs that a cell holds.
"""

import math
from collections.abc import Sequence

import numpy as np

from cellwright.domain.problem import Problem
from cellwright.domain.tolerances import load_tolerance
from cellwright.exact.bounds.arrays import ROUNDING, Floats, within_budgets
from cellwright.exact.bounds.cells.gains import gains_of
from cellwright.exact.bounds.cells.legs import Leg
from cellwright.exact.bounds.cells.moves import MovePrices
from cellwright.exact.bounds.kernels import CellMarket, CellPool, Kernels


class Dual:
    """A point has the levels, by period and type the prices of places and of time, and `moves`'.

    All are in units of `scale`, a leg's usual saving; a price of time is for a type's whole supply.
    """

    def __init__(
        self,
        problem: Problem,
        legs: Sequence[Leg],
        scarce: Sequence[int],
        cells: int,
        room: int,
        certain: float,
    ) -> None:
        """`certain` is what every plan pays beside its legs and its moves."""
        self._certain = (1 - ROUNDING) * certain
        self.cells, self.room, self.types = cells, room, len(scarce)
        horizon, index = len(problem.periods), {m: k for k, m in enumerate(scarce)}
        units = [problem.machines[m].units or 0 for m in scarce]
        bits = {m: 1 << k for m, k in index.items()}
        self.gains, crossing = gains_of(
            legs, horizon, bits, [m for m in bits if units[index[m]] == 1]
        )
        self.scale = float(crossing[crossing > 0].mean()) if crossing.any() else 1.0
        paths = [(leg.part, path) for leg in legs for path in leg.paths]
        self._units, self._crossing = np.array(units, float), crossing / self.scale
        self._cost = np.array([path.cost for _, path in paths]) / self.scale
        self._elsewhere = np.array([leg.elsewhere for leg in legs]) / self.scale
        self._leg = np.repeat(np.arange(len(legs)), [len(leg.paths) for leg in legs])
        self._surcharges = [gains.surcharge / self.scale for gains in self.gains]
        supply = [_supply(problem, m, t) for t in range(horizon) for m in scarce]
        exposures: dict[tuple[int, int], int] = {}
        rows = [
            (k, spot, exposures.setdefault((spot, p), len(exposures)), time / most, overrun / most)
            for k, (p, path) in enumerate(paths)
            for m, time, overrun in path.loads
            if m in index and (most := supply[spot := path.period * len(scarce) + index[m]])
        ]
        table = np.array(rows, float).reshape(-1, 5).T
        self._step_path, self._step_spot, self._exposure = table[:3].astype(np.int64)
        self._time, self._overrun = table[3:]
        self._spot = np.array([spot for spot, _ in exposures], np.int64)
        self._budgets = np.array([problem.machines[m].budget for m in scarce], float).T.ravel()
        self._weights = within_budgets(np.ones(len(exposures)), self._spot, self._budgets)
        self._loads = self._time + self._weights[self._exposure] * self._overrun
        self._flow = np.zeros(len(paths))
        self._moves = MovePrices(problem, scarce, self.scale)
        self.size = len(legs) + 2 * len(supply) + self._moves.size

    def start(self) -> Floats:
        point = np.zeros(self.size)
        point[: len(self._elsewhere)] = self._ceilings(self._cost)
        return point

    def quote(self, point: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The levels that count, the paths' costs, and by period the prices of places and pairs."""
        levels, places, times, moves = self._split(point)
        costs = self._priced(times)
        return np.minimum(levels, self._ceilings(costs)), costs, places, self._moves.pairs(moves)

    def market(self, point: Floats, t: int) -> CellMarket:
        """A pair with a price below 0 is a gain on a leg of its own."""
        levels, places, times, moves = self._split(point)
        values, gains = self._values(levels, self._priced(times), t), self.gains[t]
        live, pairs = values > 0, self._moves.pairs(moves)[t]
        a, b = np.nonzero(pairs < 0)
        return CellMarket(
            np.concatenate([gains.leg[live], len(levels) + np.arange(len(a))]),
            np.concatenate([gains.machines[live], 1 << a | 1 << b]),
            np.concatenate([values[live], -pairs[a, b]]),
            places[t].copy(),
            (pairs + pairs.T).clip(0),
            self.room,
        )

    def profits(
        self, point: Floats, t: int, pool: CellPool, members: Floats, kernels: Kernels
    ) -> Floats:
        levels, places, times, moves = self._split(point)
        values = self._values(levels, self._priced(times), t)
        bills = _bills(members, places[t], self._moves.pairs(moves)[t])
        return np.asarray(kernels.earnings(pool, values) - bills)

    def bound(self, point: Floats, earned: Sequence[float]) -> float:
        """In money, if in each period the cells' profits add up to no more than is earned."""
        levels, places, times, moves = self._split(point)
        paid = np.minimum(levels, self._ceilings(self._priced(times))).sum()
        credit = times.sum() + (places @ self._units).sum() + sum(earned)
        noise = ROUNDING * self.cells * (point.sum() + np.abs(earned).sum())
        value = paid + self._moves.value(moves) - credit - noise
        return float(self._certain + self.scale * value)

    def smoothed(
        self,
        point: Floats,
        pools: Sequence[tuple[CellPool, Floats]],
        warmth: float,
        kernels: Kernels,
    ) -> tuple[float, Floats]:
        """Minus the smooth bound, and its gradient. A pool comes with its cells' machines."""
        levels, places, times, moves = self._split(point)
        pairs = self._moves.pairs(moves)
        together = np.zeros_like(pairs)
        cost, slope = self._priced(times), np.zeros(self.size)
        by_level, by_place, by_time, by_move = self._split(slope)
        ceiling = np.minimum(levels, self._ceilings(cost))
        flow = np.exp((ceiling[self._leg] - cost - self._crossing) / warmth)
        by_level += np.exp((ceiling - levels) / warmth)
        total = by_level + np.exp((ceiling - self._elsewhere) / warmth)
        total += np.bincount(self._leg, flow, len(levels))
        by_level /= total
        flow /= total[self._leg]
        value = (
            (ceiling - warmth * np.log(total)).sum() - times.sum() - (places @ self._units).sum()
        )
        for t, (gains, (pool, members)) in enumerate(zip(self.gains, pools, strict=True)):
            values = self._values(levels, cost, t)
            profits = kernels.earnings(pool, values) - _bills(members, places[t], pairs[t])
            weights = np.exp((profits - profits.max()) / warmth)
            value -= self.cells * (profits.max() + warmth * math.log(weights.sum()))
            weights /= weights.sum()
            taken = kernels.takings(pool, values, weights)
            by_place[t] = self.cells * (weights @ members) - self._units
            together[t] = self.cells * (members.T * weights) @ members
            taken *= self.cells * gains.share
            by_level -= np.bincount(gains.leg, taken, len(levels))
            flow += np.bincount(gains.path, taken, len(flow))
        by_time += np.bincount(self._step_spot, self._loads * flow[self._step_path], len(times)) - 1
        self._flow = flow
        moving, by_move[:] = self._moves.smoothed(moves, together, warmth)
        return -float(value + moving), -slope

    def shift_margins(self, size: float) -> None:
        """Moves the weights of the margins towards the largest overruns at the last point."""
        exposed = self._overrun * self._flow[self._step_path]
        overrun = np.bincount(self._exposure, exposed, len(self._weights))
        largest = np.zeros(len(self._budgets))
        np.maximum.at(largest, self._spot, overrun)
        moved = self._weights + size * overrun / np.where(largest > 0, largest, 1)[self._spot]
        self._weights = within_budgets(moved, self._spot, self._budgets)
        self._loads = self._time + self._weights[self._exposure] * self._overrun

    def _split(self, point: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        legs, spots = len(self._elsewhere), len(self._budgets)
        levels, places, times, moves = np.split(point, [legs, legs + spots, legs + 2 * spots])
        return levels, places.reshape(-1, self.types), times, moves

    def _priced(self, times: Floats) -> Floats:
        paid = self._loads * times[self._step_spot]
        return np.asarray(self._cost + np.bincount(self._step_path, paid, len(self._cost)))

    def _ceilings(self, cost: Floats) -> Floats:
        ceilings: Floats = self._elsewhere.copy()
        np.minimum.at(ceilings, self._leg, cost + self._crossing)
        return ceilings

    def _values(self, levels: Floats, cost: Floats, t: int) -> Floats:
        gains = self.gains[t]
        return np.asarray(
            gains.share * (levels[gains.leg] - cost[gains.path] - self._surcharges[t])
        )


def _bills(members: Floats, places: Floats, pairs: Floats) -> Floats:
    """What each cell pays for its machines and their pairs."""
    return np.asarray(((members @ pairs + places) * members).sum(axis=1))


def _supply(problem: Problem, m: int, t: int) -> float:
    """The most time of all a type's units; 0 if it is not to have a price."""
    limit = problem.machine_limit(m, t)
    return (
        (problem.machines[m].units or 0) * (limit + load_tolerance(limit))
        if limit < math.inf
        else 0
    )
