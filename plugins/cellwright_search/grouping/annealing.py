"""Compiled simulated annealing of a grouping for ones inside − void price × voids.

The void price is the best efficacy so far, which turns the ratio into a sum (Dinkelbach's method).

Machines and parts are both members, machines first. `links[member, cell]` counts the member's ones
in that cell and `sizes[side, cell]` the cell's machines (side 0) or parts (side 1), so that a move
is priced in constant time. A member of a cell that lacks the other side is stranded.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellwright_jit.compiling import entry, kernel
from cellwright_search.grouping.parameters import COOLING, MOVES

Ints = NDArray[np.int32]

UNSEATED = -1


class Graph(NamedTuple):
    """The members that share a one with `member` are `neighbours[starts[member]:][:degree]`."""

    machines: int
    starts: Ints
    neighbours: Ints


class CoolingSchedule(NamedTuple):
    moves: int
    hot: float
    cold: float
    void_price: float
    stranding_price: float
    """Per stranded member in the first half; the second half forbids them. 0: they are allowed."""
    largest_cell: int
    seed: int


@kernel
def _advance(state: int) -> int:
    """One step of a 63-bit linear congruential generator, whose high bits are the random ones."""
    # Unsigned, because the compiler assumes that signed products never overflow.
    mixed = np.uint64(state) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(mixed & np.uint64(2**63 - 1)))


@kernel
def _below(state: int, limit: int) -> int:
    return ((state >> 32) * limit) >> 31


@kernel
def _accepts(gain: float, temperature: float, state: int) -> bool:
    """The Metropolis criterion."""
    if gain >= 0:
        return True
    hopeful = gain > -COOLING.hopeless * temperature
    return hopeful and (state >> 32) < math.exp(gain / temperature) * 2**31


@kernel
def _stranded(own: int, other: int) -> int:
    return own + other if own == 0 or other == 0 else 0


@kernel
def _resize(sizes: Ints, side: int, old: int, new: int) -> tuple[int, int]:
    """Count a member in another cell. Returns the growth of the cells' area and of the stranded."""
    left, joined = int(sizes[side, old]), int(sizes[side, new])
    left_other, joined_other = int(sizes[1 - side, old]), int(sizes[1 - side, new])
    sizes[side, old], sizes[side, new] = left - 1, joined + 1
    before = _stranded(left, left_other) + _stranded(joined, joined_other)
    after = _stranded(left - 1, left_other) + _stranded(joined + 1, joined_other)
    return joined_other - left_other, after - before


@kernel
def _seat(graph: Graph, cells: Ints, links: Ints, member: int, new: int) -> None:
    old = cells[member]
    for at in range(graph.starts[member], graph.starts[member + 1]):
        if old != UNSEATED:
            links[graph.neighbours[at], old] -= 1
        links[graph.neighbours[at], new] += 1
    cells[member] = new


@kernel
def _spare_cell(sizes: Ints) -> int:
    """An empty cell, or the last one if all are in use."""
    cell = 0
    while cell < sizes.shape[1] - 1 and sizes[0, cell] + sizes[1, cell] > 0:
        cell += 1
    return cell


@kernel
def _settle(graph: Graph, start: Ints, cells: Ints, links: Ints, sizes: Ints, price: float) -> None:
    """Seat everyone as in `start`, and its unseated parts where they gain most."""
    for member in range(len(start)):
        cell = start[member]
        if cell == UNSEATED:
            most = -math.inf
            for other in range(sizes.shape[1]):
                gain = (1 + price) * links[member, other] - price * sizes[0, other]
                if sizes[0, other] > 0 and gain > most:
                    cell, most = other, gain
        cells[member] = UNSEATED
        _seat(graph, cells, links, member, cell)
        sizes[int(member >= graph.machines), cell] += 1


@entry
def anneal(
    graph: Graph, schedule: CoolingSchedule, best: Ints, cells: Ints, links: Ints, sizes: Ints
) -> tuple[int, int]:
    """Anneal from `best`, and leave there the best valid grouping of the second half.

    `cells` is scratch, and `links` and `sizes` are zeros. Returns that grouping's ones inside and
    voids, or -1 twice if none was valid.
    """
    price, members, starts = schedule.void_price, len(best), graph.starts
    _settle(graph, best, cells, links, sizes, price)
    inside = area = stranded = 0
    for machine in range(graph.machines):
        inside += links[machine, cells[machine]]
    for cell in range(sizes.shape[1]):
        area += sizes[0, cell] * sizes[1, cell]
        stranded += _stranded(sizes[0, cell], sizes[1, cell])

    best_value, best_inside, best_voids = -math.inf, -1, -1
    state, spare, penalty = schedule.seed, _spare_cell(sizes), schedule.stranding_price
    temperature = schedule.hot
    cooling = (schedule.cold / schedule.hot) ** (1 / schedule.moves)
    for move in range(schedule.moves):
        temperature *= cooling
        if 2 * move >= schedule.moves:
            penalty = COOLING.forbidding_price if penalty > 0 else 0.0
            value = inside - price * (area - inside)
            if value > best_value and (stranded == 0 or penalty == 0):
                best_value, best_inside, best_voids = value, inside, area - inside
                for member in range(members):
                    best[member] = cells[member]

        state = _advance(state)
        first, kind = _below(state, members), (state >> 26) & 15
        side, old = int(first >= graph.machines), int(cells[first])
        degree = starts[first + 1] - starts[first]
        state = _advance(state)
        near = int(graph.neighbours[starts[first] + _below(state, degree)]) if degree else -1
        # Most moves follow a one into its cell; the rest go to any cell in use, or open one.
        if kind < MOVES.follow_below and near >= 0:
            new = int(cells[near])
        elif kind < MOVES.any_cell_below:
            state = _advance(state)
            new = int(cells[_below(state, members)])
        else:
            new = spare
        if new == old:
            continue

        gained = links[first, new] - links[first, old]
        second, second_new = -1, new
        if side == 0 and sizes[0, new] >= schedule.largest_cell:
            # A full cell takes a machine only in exchange for one of its own.
            state = _advance(state)
            second, second_new = _below(state, graph.machines), old
            while cells[second] != new:
                second = second + 1 if second + 1 < graph.machines else 0
        elif kind in MOVES.in_pairs and near >= 0 and cells[near] != new:
            # A machine and one of its parts move together, which neither could afford alone.
            if side == 1 and sizes[0, new] >= schedule.largest_cell:
                continue
            second = near
            gained += 2 if cells[near] == old else 1
        grown, left_alone = _resize(sizes, side, old, new)
        second_side, second_old = int(second >= graph.machines), int(cells[max(second, 0)])
        if second >= 0:
            gained += links[second, second_new] - links[second, second_old]
            also_grown, also_left_alone = _resize(sizes, second_side, second_old, second_new)
            grown, left_alone = grown + also_grown, left_alone + also_left_alone

        gain = gained - price * (grown - gained) - penalty * left_alone
        state = _advance(state)
        if _accepts(gain, temperature, state):
            _seat(graph, cells, links, first, new)
            if second >= 0:
                _seat(graph, cells, links, second, second_new)
            inside, area, stranded = inside + gained, area + grown, stranded + left_alone
            if sizes[0, spare] + sizes[1, spare] > 0:
                spare = _spare_cell(sizes)
        else:
            _resize(sizes, side, new, old)
            if second >= 0:
                _resize(sizes, second_side, second_new, second_old)
    return best_inside, best_voids
