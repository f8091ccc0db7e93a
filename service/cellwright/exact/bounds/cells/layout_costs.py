"""What a whole layout of one period earns at given prices, with its cells at their best locations.

Give each leg its level θ, and call the period of its cheapest path its own. In any other period a
layout earns what the leg's cheapest path there undercuts θ by. In its own period it also loses what
that path exceeds θ by, up to the least cost of any other source. So a leg costs at least θ less all
that the layouts earn on it, and a layout earns no more than the profits of its cells.
"""

import math
from collections.abc import Sequence
from itertools import pairwise, permutations

import numpy as np

from cellwright.domain.problem import Problem
from cellwright.exact.bounds import tuning
from cellwright.exact.bounds.arrays import Floats
from cellwright.exact.bounds.cells.dual import Dual
from cellwright.exact.bounds.cells.legs import Leg
from cellwright.exact.bounds.kernels import LayoutMarket
from cellwright.exact.bounds.quick import shortest_moves


class LayoutCosts:
    """For plants whose scarce types are all unique, so that a layout is a partition of them."""

    def __init__(
        self, problem: Problem, legs: Sequence[Leg], scarce: Sequence[int], dual: Dual
    ) -> None:
        index = {m: k for k, m in enumerate(scarce)}
        paths = [path for leg in legs for path in leg.paths]
        self._dual, self._detours = dual, _detours(problem, dual.cells)
        self._leg = np.repeat(np.arange(len(legs)), [len(leg.paths) for leg in legs])
        self._period = np.array([path.period for path in paths])
        self._rates = np.array([(path.crossing, path.carrying) for path in paths]) / dual.scale
        self._elsewhere = np.array([leg.elsewhere for leg in legs]) / dual.scale
        self._ends = np.full((len(paths), tuning.MOST_LEG_MOVES + 1, 2), -1, np.int64)
        for k, path in enumerate(paths):
            moves = [(a, b) for a, b in pairwise(path.machines) if a != b and {a, b} <= {*index}]
            for place, (a, b) in enumerate(moves):
                self._ends[k, place] = index[a], index[b]

    def market(self, point: Floats, t: int) -> LayoutMarket:
        levels, costs, places, pairs = self._dual.quote(point)
        order = np.lexsort((costs, self._leg))
        legs, first = np.unique(self._leg[order], return_index=True)
        own = np.full(len(levels), -1)
        own[legs] = self._period[order[first]]
        others, foreign = self._elsewhere.copy(), self._period != own[self._leg]
        np.minimum.at(others, self._leg[foreign], costs[foreign])
        caps = np.where(own == t, np.maximum(levels, others), levels)
        kept = np.flatnonzero((self._period == t) & (costs < caps[self._leg]))
        legs, first = np.unique(self._leg[kept], return_index=True)
        certain = levels.sum() - np.delete(caps, legs).sum() - places[t].sum()
        return LayoutMarket(
            float(certain),
            caps[legs],
            np.append(first, len(kept)),
            np.column_stack([costs[kept], self._rates[kept]]),
            self._ends[kept],
            np.ascontiguousarray(np.argwhere(pairs[t])),
            pairs[t][pairs[t] != 0],
            self._detours,
            self._dual.types,
            self._dual.room,
        )


def _detours(problem: Problem, cells: int) -> Floats:
    """By placing of the cells, the share by which their distances exceed the shortest.

    The first is no placing, and has the least of all. A placing is left out if another has no
    longer distance.
    """
    none, shortest = np.zeros((1, cells, cells)), shortest_moves(problem)[1]
    if not shortest or math.perm(len(problem.locations), cells) > tuning.MOST_PLACINGS:
        return none
    placings = np.array(list(permutations(range(len(problem.locations)), cells)))
    distances = np.array(problem.distance)[placings[:, :, None], placings[:, None, :]]
    detours = np.unique((distances / shortest - 1) * (1 - np.eye(cells)), axis=0)
    kept = [own for own in detours if (detours <= own).all(axis=(1, 2)).sum() == 1]
    return np.array([np.min(kept, axis=0), *kept] if len(kept) > 1 else kept)
