"""Prices on the pairs of unique machines that meet or part, since one of the two must then move.

Let y be 1 if a pair shares a cell, and m be 1 if a machine moves into a period. From one period to
the next, or from the initial floor to the first, y rises or falls by at most the two machines' m.
Each of these limits gets a price, and so does the limit on a period's moves. A cell then pays for
each pair that it holds, and a machine moves if its pairs' prices exceed its least cost of moving.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from cellwright.domain.problem import Problem
from cellwright.exact.bounds.arrays import Floats

_PARTS, _MEETS = -1, 1


class MovePrices:
    """The prices are those of the pairs' changes, then by period those of the limits on moves."""

    def __init__(self, problem: Problem, scarce: Sequence[int], scale: float) -> None:
        machines, places = [problem.machines[m] for m in scarce], range(len(problem.locations))
        nearest = min(problem.distance[a][b] for a in places for b in places if a != b)
        costs = [m.install_cost + m.removal_cost + m.move_cost * nearest for m in machines]
        limits = [_most_moves(problem, t, len(scarce)) for t in range(len(problem.periods))]
        self._costs, self._limits = np.array(costs) / scale, np.array(limits, float)
        rows = []
        for t, limit in enumerate(limits):
            held = [
                k
                for k, machine in enumerate(machines)
                if machine.units == machine.min_units == 1 and (costs[k] or limit < len(scarce))
                if t or sum(machine.initial.values()) == 1
            ]
            homes = [{place for place, n in machine.initial.items() if n} for machine in machines]
            for a, b in combinations(held, 2):
                first = _PARTS if homes[a] == homes[b] else _MEETS
                rows += [(t, a, b, change) for change in ((_PARTS, _MEETS) if t else (first,))]
        self._t, self._a, self._b, self._change = np.array(rows, np.int64).reshape(-1, 4).T
        self._shape = (len(limits), len(scarce), len(scarce))
        self._pair = np.ravel_multi_index((self._t, self._a, self._b), self._shape)
        self._ends = [self._t * len(scarce) + end for end in (self._a, self._b)]
        self._initial = ((self._t == 0) & (self._change == _PARTS)).astype(float)
        self.size = len(rows) + len(limits)

    def pairs(self, prices: Floats) -> Floats:
        """By period, what a cell pays for holding two machines; in the upper triangle."""
        signed = self._change * prices[: len(self._pair)]
        paid = np.bincount(self._pair, signed, math.prod(self._shape)).reshape(self._shape)
        return np.asarray(paid - np.concatenate([paid[1:], np.zeros_like(paid[:1])]), float)

    def value(self, prices: Floats) -> float:
        """What the prices add to the bound, beside what the cells pay."""
        return self._certain(prices) - float(self._gains(prices).clip(0).sum())

    def smoothed(self, prices: Floats, together: Floats, warmth: float) -> tuple[float, Floats]:
        """The same with moves by degrees, and the bound's gradient if pairs share cells so much."""
        gains = self._gains(prices) / warmth
        earned = np.logaddexp(0, gains)
        moving = np.exp(gains - earned)
        by_change = self._change * np.diff(together, axis=0, prepend=0).ravel()[self._pair]
        by_change += self._initial - sum(moving.ravel()[end] for end in self._ends)
        slope = np.concatenate([by_change, moving.sum(axis=1) - self._limits])
        return self._certain(prices) - warmth * float(earned.sum()), slope

    def _certain(self, prices: Floats) -> float:
        changes, limits = np.split(prices, [len(self._pair)])
        return float(changes @ self._initial - limits @ self._limits)

    def _gains(self, prices: Floats) -> Floats:
        """By period and machine, what a move would earn."""
        changes, limits = np.split(prices, [len(self._pair)])
        spots = len(limits) * len(self._costs)
        earned = sum(np.bincount(end, changes, spots) for end in self._ends)
        return np.asarray(np.reshape(earned, self._shape[:2]) - self._costs - limits[:, None])


def _most_moves(problem: Problem, t: int, machines: int) -> int:
    pins = problem.pins
    if t and pins.one_layout:
        return 0
    return machines if pins.max_moves is None else min(machines, pins.max_moves)
