"""The layouts that earn most, among the partitions of all machines into listed cells.

Cells are chosen in order of falling profit, so none that is still to come has more than the last.
The final cell is whatever remains. A layout is priced only if its cells' profits leave it a chance.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.kernels import Best, LayoutMarket
from cellwright_bounds.finds import Finds, TreeSearch, add_find, has_room, no_finds
from cellwright_jit.bits import bit_count, lowest_bit
from cellwright_jit.compiling import entry, kernel

_SCRAMBLE = 0x1E3779B97F4A7C15
"""An odd multiplier with well mixed bits, for Fibonacci hashing."""
_STEPS_PER_CHOICE, _STEPS_PER_PATH = 4, 4
"""Beside one for each cell that is held against a choice, from timings."""


class PartitionTree(NamedTuple):
    """A level for each cell that is chosen, with the listed cells that could come next."""

    cells: Ints
    profits: Floats
    nodes: Ints
    """By level: the number of those cells, the next to try, and the machines still free."""
    sums: Floats
    """By level, the profits of the cells before it."""
    ceilings: Floats
    """By hash, the most profit of any cell."""
    sites: Ints
    """By machine, its cell's level."""
    depth: Ints
    finds: Finds


@kernel
def _handling(market: LayoutMarket, sites: Ints, placing: int) -> float:
    total = 0.0
    for leg in range(len(market.caps)):
        least = market.caps[leg]
        for path in range(market.first_path[leg], market.first_path[leg + 1]):
            cost, k = market.paths[path, 0], 0
            while market.moves[path, k, 0] >= 0:
                a, b = sites[market.moves[path, k, 0]], sites[market.moves[path, k, 1]]
                cost += market.paths[path, 1] * (a != b)
                cost, k = cost + market.paths[path, 2] * market.detours[placing, a, b], k + 1
            least = min(least, cost)
        total += least
    return total


@kernel
def _price_layout(market: LayoutMarket, tree: PartitionTree, last: int) -> int:
    """Prices the layout whose cells end at this level. Returns the steps taken."""
    for level in range(last + 1):
        rest = tree.nodes[level, 2]
        while rest:
            tree.sites[lowest_bit(rest)], rest = level, rest & (rest - 1)
    value = market.certain
    for k in range(len(market.pair_prices)):
        shared = tree.sites[market.pairs[k, 0]] == tree.sites[market.pairs[k, 1]]
        value -= market.pair_prices[k] * shared
    least, placings = _handling(market, tree.sites, 0), 1
    if value - least > tree.finds.floor[0] and len(market.detours) > 1:
        least, placings = math.inf, len(market.detours)
        for placing in range(1, placings):
            least = min(least, _handling(market, tree.sites, placing))
    if value - least > tree.finds.floor[0]:
        row = add_find(tree.finds, value - least)
        for level in range(last + 1):
            later = tree.nodes[level + 1, 2] if level < last else 0
            tree.finds.rows[row, level] = tree.nodes[level, 2] & ~later
    return placings * _STEPS_PER_PATH * len(market.paths)


@kernel
def _narrow(tree: PartitionTree, level: int, first: int, least_profit: float) -> int:
    """Lists for the next level the cells that fit its free machines. Returns the steps taken."""
    taken, kept, k = ~tree.nodes[level + 1, 2], 0, first
    while k < tree.nodes[level, 0] and tree.profits[level, k] > least_profit:
        cell = tree.cells[level, k]
        tree.cells[level + 1, kept], tree.profits[level + 1, kept] = cell, tree.profits[level, k]
        kept, k = kept + (cell & taken == 0), k + 1
    tree.nodes[level + 1, 0], tree.nodes[level + 1, 1] = kept, 0
    return k - first


@entry
def search(market: LayoutMarket, tree: PartitionTree, effort: int) -> int:
    """Goes on for so many steps, and returns how many.

    It also stops when the finds have no room, and at its end, where `depth` is below 0.
    """
    level, spent, slots = tree.depth[0], 0, len(tree.ceilings)
    while level >= 0 and spent < effort and has_room(tree.finds):
        k, later = tree.nodes[level, 1], len(tree.nodes) - 1 - level
        needed, spent = tree.finds.floor[0] - tree.sums[level], spent + _STEPS_PER_CHOICE
        if k == tree.nodes[level, 0] or (later + 1) * tree.profits[level, k] <= needed:
            level -= 1
            continue
        profit, free = tree.profits[level, k], tree.nodes[level, 2] & ~tree.cells[level, k]
        tree.nodes[level, 1], tree.nodes[level + 1, 2] = k + 1, free
        if bit_count(free) > later * market.room:
            continue
        if later > 1:
            spent += _narrow(tree, level, k, (needed - (later - 1) * profit) / 2)
            tree.sums[level + 1], level = tree.sums[level] + profit, level + 1
        elif profit + tree.ceilings[free * _SCRAMBLE >> 32 & slots - 1] > needed:
            spent += _price_layout(market, tree, level + 1)
    tree.depth[0] = level
    return spent


def partition_search(market: LayoutMarket, listed: Best, floor: float, most: int) -> TreeSearch:
    levels, cells = market.detours.shape[1], listed.rows[:, 0]
    slots = 4 << len(cells).bit_length()
    tree = PartitionTree(
        cells=np.tile(cells, (levels - 1, 1)),
        profits=np.tile(listed.values, (levels - 1, 1)),
        nodes=np.zeros((levels, 3), np.int64),
        sums=np.zeros(levels),
        ceilings=np.full(slots, listed.floor),
        sites=np.zeros(market.machines, np.int64),
        depth=np.zeros(1, np.int64),
        finds=no_finds(floor, most, levels),
    )
    tree.nodes[0] = len(cells), 0, (1 << market.machines) - 1
    np.maximum.at(tree.ceilings, cells * _SCRAMBLE >> 32 & slots - 1, listed.values)
    return TreeSearch(partial(search, market, tree), tree.depth, tree.finds)
