"""The cells of the largest profit: the best gain on each leg, less the prices of the machines.

A cell is a set of machines, held as bits. Local search finds good ones, and branch and bound shows
that none is better, or lists all above a floor. Its bound spreads each gain that is still within
reach over the machines that it lacks, and then takes the machines that collect most.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.kernels import CellMarket
from cellwright_bounds.finds import Finds, TreeSearch, add_find, has_room, no_finds
from cellwright_jit.bits import bit_count, lowest_bit
from cellwright_jit.compiling import entry, kernel

_BETTER = 1 + 1e-9
"""Local search needs so much of a gain, so that rounding cannot make it circle."""


class Stack(NamedTuple):
    """A level for each machine that is chosen, with the gains that could still raise a leg's."""

    legs: Ints
    lacking: Ints
    values: Floats
    nodes: Ints
    """By level: the number of gains, the machines chosen, and those still free."""
    profits: Floats
    prices: Floats
    """By level and machine, with its penalties beside the machines chosen."""
    collected: Floats
    """By machine: its total, its part of the leg in hand, and a place in the ranking."""
    depth: Ints
    finds: Finds


@kernel
def _additions(market: CellMarket, cell: int, extra: Floats) -> float:
    """Returns a cell's profit. `extra[0]` gets what each further machine would add."""
    profit, first = 0.0, 0
    for m in range(len(market.prices)):
        extra[0, m], extra[1, m] = -market.prices[m], 0.0
    rest = cell
    while rest:
        held, rest = lowest_bit(rest), rest & (rest - 1)
        profit += extra[0, held]
        for m in range(len(market.prices)):
            extra[0, m] -= market.penalties[held, m]
    while first < len(market.legs):
        best, touched, g = 0.0, 0, first
        while g < len(market.legs) and market.legs[g] == market.legs[first]:
            lacking = market.machines[g] & ~cell
            if not lacking:
                best = max(best, market.values[g])
            elif not lacking & (lacking - 1):
                m, touched = lowest_bit(lacking), touched | lacking
                extra[1, m] = max(extra[1, m], market.values[g])
            g += 1
        while touched:
            m, touched = lowest_bit(touched), touched & (touched - 1)
            extra[0, m], extra[1, m] = extra[0, m] + max(0.0, extra[1, m] - best), 0.0
        profit, first = profit + best, g
    return profit


@entry
def climb(market: CellMarket, cells: Ints, extra: Floats) -> None:
    """Improves each cell in place by adding, dropping and swapping machines."""
    for k in range(len(cells)):
        cell, improved, best = cells[k], True, -math.inf
        while improved:
            improved = False
            for out in range(-1, len(market.prices)):
                if out >= 0 and not cell >> out & 1:
                    continue
                rest = cell & ~(1 << out) if out >= 0 else cell
                profit, gain, added = _additions(market, rest, extra), 0.0, 0
                for m in range(len(market.prices) if bit_count(rest) < market.room else 0):
                    if extra[0, m] > gain and not rest >> m & 1:
                        gain, added = extra[0, m], 1 << m
                if profit + gain > max(best * _BETTER, best / _BETTER) and (
                    best == -math.inf or rest | added != cell
                ):
                    cell, best, improved = rest | added, profit + gain, True
        cells[k] = cell


@kernel
def _collect(market: CellMarket, stack: Stack, level: int) -> None:
    """Drops the gains that are out of reach, and spreads the others."""
    free, room, kept = stack.nodes[level, 2], market.room - level, 0
    collected, leg, touched = stack.collected, -1, 0
    for m in range(len(market.prices)):
        collected[0, m] = -stack.prices[level, m]
    for g in range(stack.nodes[level, 0]):
        lacking, value = stack.lacking[level, g], stack.values[level, g]
        if lacking & ~free or bit_count(lacking) > room:
            continue
        if stack.legs[level, g] != leg:
            leg, touched = stack.legs[level, g], 0
        stack.legs[level, kept], stack.lacking[level, kept] = leg, lacking
        stack.values[level, kept], kept = value, kept + 1
        part, rest = value / bit_count(lacking), lacking
        while rest:
            m, rest = lowest_bit(rest), rest & (rest - 1)
            before = collected[1, m] * (touched >> m & 1)
            collected[1, m] = max(before, part)
            collected[0, m] += collected[1, m] - before
        touched |= lacking
    stack.nodes[level, 0] = kept


@kernel
def _branch(market: CellMarket, stack: Stack, level: int) -> int:
    """The machine to try next, or -1 if nothing here can pass the floor. It rules out others."""
    collected, room, count = stack.collected, market.room - level, 0
    rest = stack.nodes[level, 2]
    while rest:
        m, rest = lowest_bit(rest), rest & (rest - 1)
        if collected[0, m] > 0 and (count < room or collected[0, m] > collected[2, room - 1]):
            k, count = min(count, room - 1), min(count + 1, room)
            while k and collected[2, k - 1] < collected[0, m]:
                collected[2, k], k = collected[2, k - 1], k - 1
            collected[2, k] = collected[0, m]
    slack = stack.profits[level] - stack.finds.floor[0]
    for k in range(count):
        slack += collected[2, k]
    if slack <= 0:
        return -1
    needed, rest = (collected[2, room - 1] if count == room else 0.0) - slack, stack.nodes[level, 2]
    top, most = -1, needed
    while rest:
        m, rest = lowest_bit(rest), rest & (rest - 1)
        stack.nodes[level, 2] &= ~(int(collected[0, m] <= needed) << m)
        if collected[0, m] > most:
            top, most = m, collected[0, m]
    return top


@kernel
def _choose(market: CellMarket, stack: Stack, level: int, m: int) -> None:
    """Fills the next level, and leaves this one to go on without the machine."""
    stack.nodes[level, 2] &= ~(1 << m)
    profit = stack.profits[level] - stack.prices[level, m]
    for other in range(len(market.prices)):
        stack.prices[level + 1, other] = stack.prices[level, other] + market.penalties[m, other]
    first, kept, end = 0, 0, stack.nodes[level, 0]
    while first < end:
        best, last = 0.0, first
        while last < end and stack.legs[level, last] == stack.legs[level, first]:
            best = max(best, stack.values[level, last] * (stack.lacking[level, last] == 1 << m))
            last += 1
        for g in range(first, last):
            stack.legs[level + 1, kept] = stack.legs[level, g]
            stack.lacking[level + 1, kept] = stack.lacking[level, g] & ~(1 << m)
            stack.values[level + 1, kept] = stack.values[level, g] - best
            kept += stack.values[level, g] > best
        profit, first = profit + best, last
    stack.nodes[level + 1, 0], stack.nodes[level + 1, 1] = kept, stack.nodes[level, 1] | 1 << m
    stack.nodes[level + 1, 2], stack.profits[level + 1] = stack.nodes[level, 2], profit
    if profit > stack.finds.floor[0]:
        stack.finds.rows[add_find(stack.finds, profit), 0] = stack.nodes[level + 1, 1]


@entry
def search(market: CellMarket, stack: Stack, effort: int) -> int:
    """Goes on until it has looked at so many gains, and returns how many.

    It also stops when the finds have no room, and at its end, where `depth` is below 0.
    """
    level, spent = stack.depth[0], 0
    while level >= 0 and spent < effort and has_room(stack.finds):
        spent += stack.nodes[level, 0] + len(market.prices)
        _collect(market, stack, level)
        m = _branch(market, stack, level)
        if m < 0:
            level -= 1
        else:
            _choose(market, stack, level, m)
            level += level + 1 < market.room
    stack.depth[0] = level
    return spent


def cell_search(market: CellMarket, floor: float, most: int) -> TreeSearch:
    levels, gains, machines = market.room + 1, len(market.legs) + 1, len(market.prices)
    stack = Stack(
        legs=np.zeros((levels, gains), np.int64),
        lacking=np.zeros((levels, gains), np.int64),
        values=np.zeros((levels, gains)),
        nodes=np.zeros((levels, 3), np.int64),
        profits=np.zeros(levels),
        prices=np.tile(market.prices, (levels, 1)),
        collected=np.zeros((3, machines)),
        depth=np.zeros(1, np.int64),
        finds=no_finds(floor, most, 1),
    )
    stack.finds.used[0] = floor < 0  # The empty cell, whose row is blank already.
    stack.legs[0, :-1], stack.lacking[0, :-1], stack.values[0, :-1] = market[:3]
    stack.nodes[0] = len(market.legs), 0, (1 << machines) - 1
    return TreeSearch(partial(search, market, stack), stack.depth, stack.finds)
