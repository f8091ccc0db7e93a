"""The bound of Gilmore and Lawler on the assignments that complete a partial one.

A free machine in a free slot pays its flows with those that are placed, and for its other flows at
least their scalar product with the slot's distances, sorted in opposite order. The least total of
these costs is a linear assignment problem.
"""

import math
from typing import NamedTuple

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.kernels import QuadraticAssignment
from cellwright_jit.compiling import kernel


class PartialAssignment(NamedTuple):
    """A partial assignment, and scratch space. A row is a free machine, a column a free slot."""

    slot_of: Ints
    """By machine, or -1."""
    machine_at: Ints
    heaviest: Ints
    """By machine, all machines by falling flow from it."""
    nearest: Ints
    """By slot, all slots by rising distance from it."""
    rows: Ints
    columns: Ints
    sorted_flows: Floats
    sorted_distances: Floats
    costs: Floats
    """By row and column; reduced costs once the bound is known."""
    duals: Floats
    """Of the rows, those of the columns, and the columns' distances in a search for a path."""
    matching: Ints
    """By column: its row, the column before it on a path, and whether it has been reached."""


@kernel
def placed_cost(qap: QuadraticAssignment, slot_of: Ints) -> float:
    total = 0.0
    for a in range(qap.machines):
        if slot_of[a] >= 0:
            total += qap.linear[a, slot_of[a]]
            for b in range(qap.machines):
                if slot_of[b] >= 0:
                    total += qap.flows[a, b] * qap.distances[slot_of[a], slot_of[b]]
    return total


@kernel
def _fill_costs(qap: QuadraticAssignment, node: PartialAssignment) -> int:
    """Returns the number of rows."""
    everything, size, columns = len(node.slot_of), 0, 0
    for k in range(everything):
        node.rows[size], size = k, size + (node.slot_of[k] < 0)
        node.columns[columns], columns = k, columns + (node.machine_at[k] < 0)
    for i in range(size):
        a, slot, flows, distances = node.rows[i], node.columns[i], 0, 0
        for k in range(everything):
            b, other = node.heaviest[a, k], node.nearest[slot, k]
            node.sorted_flows[i, flows] = qap.flows[a, b]
            node.sorted_distances[distances, i] = qap.distances[slot, other]
            flows += b != a and node.slot_of[b] < 0
            distances += other != slot and node.machine_at[other] < 0
    for i in range(size):
        a = node.rows[i]
        for j in range(size):
            node.costs[i, j] = qap.linear[a, node.columns[j]]
        for b in range(qap.machines):
            there, out, back = node.slot_of[b], qap.flows[a, b], qap.flows[b, a]
            for j in range(size if there >= 0 and out + back > 0 else 0):
                here = node.columns[j]
                node.costs[i, j] += out * qap.distances[here, there]
                node.costs[i, j] += back * qap.distances[there, here]
        for k in range(size - 1):
            flow = node.sorted_flows[i, k]
            for j in range(size if flow > 0 else 0):
                node.costs[i, j] += flow * node.sorted_distances[k, j]
    return size


@kernel
def _match(node: PartialAssignment, size: int) -> None:
    """The Hungarian method by shortest augmenting paths. Column `size` is where each one starts."""
    duals, matching = node.duals, node.matching
    for j in range(size + 1):
        duals[0, j], duals[1, j], matching[0, j] = 0.0, 0.0, -1
    for row in range(size):
        for j in range(size + 1):
            duals[2, j], matching[2, j] = math.inf, 0
        last, matching[0, size] = size, row
        while matching[0, last] >= 0:
            matching[2, last], i, step, nearest = 1, matching[0, last], math.inf, 0
            for j in range(size):
                if not matching[2, j]:
                    reduced = node.costs[i, j] - duals[0, i] - duals[1, j]
                    if reduced < duals[2, j]:
                        duals[2, j], matching[1, j] = reduced, last
                    if duals[2, j] < step:
                        step, nearest = duals[2, j], j
            for j in range(size + 1):
                if matching[2, j]:
                    duals[0, matching[0, j]] += step
                    duals[1, j] -= step
                else:
                    duals[2, j] -= step
            last = nearest
        while last != size:
            matching[0, last] = matching[0, matching[1, last]]
            last = matching[1, last]


@kernel
def node_bound(
    qap: QuadraticAssignment, node: PartialAssignment, rounding: float
) -> tuple[float, int]:
    """The bound and the number of rows. A row in a column costs its reduced cost on top.

    It is the value of the duals, so it holds even if rounding misled the matching.
    """
    size = _fill_costs(qap, node)
    _match(node, size)
    bound = magnitude = placed_cost(qap, node.slot_of)
    for i in range(size):
        least = math.inf
        for j in range(size):
            least = min(least, node.costs[i, j] - node.duals[1, j])
        for j in range(size):
            node.costs[i, j] = (node.costs[i, j] - node.duals[1, j] - least) * (1 - rounding)
        bound += least + node.duals[1, i]
        magnitude += abs(least) + abs(node.duals[1, i])
    return bound - rounding * magnitude, size
