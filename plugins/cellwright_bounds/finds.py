"""The best of what a search finds, above a floor that rises when there are too many."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.kernels import Best
from cellwright_jit.compiling import kernel


class Finds(NamedTuple):
    rows: Ints
    values: Floats
    used: Ints
    floor: Floats
    """Only a larger value is sought."""


def no_finds(floor: float, most: int, width: int) -> Finds:
    """There is room for twice the most that must be kept."""
    rows, used = np.zeros((2 * most, width), np.int64), np.zeros(1, np.int64)
    return Finds(rows, np.zeros(2 * most), used, np.array([floor], float))


@kernel
def add_find(finds: Finds, value: float) -> int:
    """Returns its row, which the caller fills."""
    k = finds.used[0]
    finds.values[k], finds.used[0] = value, k + 1
    return int(k)


@kernel
def has_room(finds: Finds) -> bool:
    return bool(finds.used[0] < len(finds.values))


class TreeSearch:
    """Drives a kernel that goes on for some effort, and that ends with its `depth` below 0."""

    def __init__(self, search: Callable[[int], int], depth: Ints, finds: Finds) -> None:
        self._search, self._depth, self._finds = search, depth, finds

    def advance(self, effort: int) -> int:
        finds = self._finds
        if finds.used[0] == len(finds.values):
            most, (rows, values, _) = len(finds.values) // 2, self.found
            finds.rows[:most], finds.values[:most] = rows[:most], values[:most]
            finds.used[0], finds.floor[0] = most, values[most - 1]
        return self._search(effort)

    @property
    def finished(self) -> bool:
        return bool(self._depth[0] < 0)

    @property
    def found(self) -> Best:
        finds = self._finds
        order = np.argsort(-finds.values[: finds.used[0]], kind="stable")
        return Best(finds.rows[order], finds.values[order], float(finds.floor[0]))
