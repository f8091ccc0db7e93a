"""The best of what a search finds, above a floor that rises when there are too many."""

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


def make_room(finds: Finds) -> None:
    if finds.used[0] == len(finds.values):
        most, (rows, values, _) = len(finds.values) // 2, best_of(finds)
        finds.rows[:most], finds.values[:most] = rows[:most], values[:most]
        finds.used[0], finds.floor[0] = most, values[most - 1]


def best_of(finds: Finds) -> Best:
    order = np.argsort(-finds.values[: finds.used[0]], kind="stable")
    return Best(finds.rows[order], finds.values[order], float(finds.floor[0]))
