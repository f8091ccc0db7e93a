"""Branch and bound over machines, by iterative deepening, so that it needs no memory to rise.

A pass visits the nodes whose bounds lie below a threshold. When it ends, every assignment is in a
node that was cut off, or has been priced. The next threshold lets in a few times as many nodes.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds.arrays import ROUNDING, Floats, Ints
from cellwright.exact.bounds.kernels import QuadraticAssignment
from cellwright_bounds.gilmore_lawler import PartialAssignment, node_bound, placed_cost
from cellwright_jit.compiling import entry, kernel

_BINS = 2048
"""Of the histogram of the bounds that were cut off, between the threshold and the best cost."""
_GROWTH = 1.5
"""The next pass opens so many nodes that were cut off, for each node of the last."""
_TIE = 1 - 1e-8
"""A node this near to the best cost is closed: within the gap of a proof, and above rounding."""
_STEPS_PER_ENTRY = 12
"""What a node takes for each pair of a machine and a slot, beside its scalar products."""


class AssignmentTree(NamedTuple):
    branched: Ints
    """By level, the machine that it places."""
    children: Floats
    """By level and slot, the bound of a child that is still to be visited; else infinite."""
    counts: Ints
    """The level, which is -1 between passes, and the nodes of this pass."""
    marks: Floats
    """The threshold, the least bound that was cut off, the best cost, and the width of a bin."""
    histogram: Ints
    best_slots: Ints
    trial: Ints


@kernel
def _cut_off(tree: AssignmentTree, bound: float) -> bool:
    marks = tree.marks
    if bound <= marks[0] and bound < marks[2] * _TIE:
        return False
    marks[1] = min(marks[1], bound)
    if bound < marks[2] * _TIE and marks[3] > 0:
        tree.histogram[int(min(_BINS - 1, (bound - marks[0]) / marks[3]))] += 1
    return True


@kernel
def _price_matching(
    qap: QuadraticAssignment, node: PartialAssignment, tree: AssignmentTree, size: int
) -> None:
    for a in range(len(node.slot_of)):
        tree.trial[a] = node.slot_of[a]
    for j in range(size):
        tree.trial[node.rows[node.matching[0, j]]] = node.columns[j]
    cost = placed_cost(qap, tree.trial)
    if cost < tree.marks[2]:
        tree.marks[2] = cost
        for a in range(len(node.slot_of)):
            tree.best_slots[a] = tree.trial[a]


@kernel
def _expand(
    qap: QuadraticAssignment,
    node: PartialAssignment,
    tree: AssignmentTree,
    level: int,
    inherited: float,
) -> bool:
    """Bounds the node in hand. Unless that ends it, it branches where the children are dearest."""
    bound, size = node_bound(qap, node, ROUNDING)
    tree.counts[1] += 1
    if bound < tree.marks[2]:
        _price_matching(qap, node, tree, size)
    if level == qap.machines or _cut_off(tree, max(bound, inherited)):
        return False
    row, dearest, reach = 0, -1.0, min(tree.marks[0], tree.marks[2]) - bound
    for i in range(qap.machines - level):
        total = 0.0
        for j in range(size):
            total += min(node.costs[i, j], 2 * reach)
        if total > dearest:
            row, dearest = i, total
    tree.branched[level] = node.rows[row]
    for slot in range(len(node.slot_of)):
        tree.children[level, slot] = math.inf
    for j in range(size):
        if j == 0 or qap.locations[node.columns[j]] != qap.locations[node.columns[j - 1]]:
            tree.children[level, node.columns[j]] = max(inherited, bound + node.costs[row, j])
    return True


@entry
def explore(
    qap: QuadraticAssignment, node: PartialAssignment, tree: AssignmentTree, effort: int
) -> int:
    """Goes on with a pass, or begins one. Returns the steps taken."""
    level, spent, slots, bound = tree.counts[0], 0, len(node.slot_of), 0.0
    pending = level < 0
    while pending or (level >= 0 and spent < effort):
        if pending:
            spent += (slots - level) ** 3 // 2 + _STEPS_PER_ENTRY * slots**2
            level, pending = level + _expand(qap, node, tree, level + 1, bound), False
            continue
        a, slot = tree.branched[level], 0
        if node.slot_of[a] >= 0:
            node.machine_at[node.slot_of[a]], node.slot_of[a] = -1, -1
        for other in range(slots):
            slot = other if tree.children[level, other] < tree.children[level, slot] else slot
        bound, tree.children[level, slot] = tree.children[level, slot], math.inf
        if bound == math.inf:
            level -= 1
        elif not _cut_off(tree, bound):
            node.slot_of[a], node.machine_at[slot], pending = slot, a, True
    tree.counts[0] = level
    return spent


class DeepeningSearch:
    def __init__(self, qap: QuadraticAssignment) -> None:
        size = len(qap.flows)
        self._qap, self._proven = qap, False
        self._node = PartialAssignment(
            *(np.full(size, -1, np.int64), np.full(size, -1, np.int64)),
            *(np.argsort(-qap.flows, kind="stable"), np.argsort(qap.distances, kind="stable")),
            *(np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)),
            *(np.zeros((size, size)), np.zeros((size, size)), np.zeros((size, size))),
            *(np.zeros((3, size + 1)), np.zeros((3, size + 1), np.int64)),
        )
        self.bound, self.best, self.slots = 0.0, math.inf, np.zeros(size, np.int64)
        self._tree = AssignmentTree(
            *(np.zeros(size, np.int64), np.zeros((size, size)), np.array([-1, 0], np.int64)),
            np.array([-1.0, math.inf, math.inf, 0.0]),
            *(np.zeros(_BINS, np.int64), self.slots, np.zeros(size, np.int64)),
        )

    def advance(self, effort: int) -> int:
        spent, tree = 0, self._tree
        while spent < effort and not self._proven:
            spent += max(1, explore(self._qap, self._node, tree, effort - spent))
            self.best = float(tree.marks[2])
            if tree.counts[0] < 0:
                self._end_pass()
        return spent

    def _end_pass(self) -> None:
        tree = self._tree
        threshold, least, _, width = tree.marks.tolist()
        self.bound = max(self.bound, min(least, self.best * (1 - ROUNDING)))
        self._proven = least >= self.best * _TIE
        opened = np.cumsum(tree.histogram)
        bins = 1 + np.searchsorted(opened, min(opened[-1], _GROWTH * tree.counts[1]))
        threshold = max(least, threshold + width * bins)
        tree.marks[:] = threshold, math.inf, self.best, (self.best - threshold) / _BINS
        tree.histogram[:], tree.counts[1] = 0, 0
