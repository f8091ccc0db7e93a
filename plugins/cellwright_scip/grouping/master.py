"""The restricted master problem: a set partitioning LP over the cells that are known so far."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from cellwright_scip.grouping import tuning
from cellwright_scip.grouping.pricing import Bits, Floats


class CellColumn(NamedTuple):
    rows: int
    """As bits."""
    members: tuple[int, ...]
    """Its rows, and then its columns, which are numbered after all rows."""
    ones: int
    voids: int


class Solution(NamedTuple):
    prices: Floats
    """By member, and last the price of a cell, which is at least 0."""
    shares: Floats
    """By cell."""
    boxed: bool
    """Whether the box holds a price back, in which case the shares are not a cover."""


class Master:
    """Covers each row and each column exactly once, with its dual prices kept in a box.

    Without this boxstep stabilisation the very degenerate program would barely converge. The box is
    a pair of slack variables for each member, whose costs are the box's edges.
    """

    def __init__(self, members: int, most_cells: int, void_price: float) -> None:
        self.members, self.void_price = members, void_price
        self.cells: dict[CellColumn, None] = {}
        self.lp = LP()
        self.lp.setRealParam(SCIP_LPPARAM.DUALFEASTOL, tuning.DUAL_TOLERANCE)
        self.lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self.lp.setIntParam(SCIP_LPPARAM.SCALING, 0)
        self.lp.addRows(
            [[] for _ in range(members + 1)],
            [1.0] * members + [-self.lp.infinity()],
            [1.0] * members + [float(most_cells)],
        )
        self.lp.addCols([[(member, sign)] for member in range(members) for sign in (1.0, -1.0)])

    def box(self, centre: Floats, radius: float) -> None:
        for member, price in enumerate(centre[: self.members].tolist()):
            self.lp.chgObj(2 * member, radius - price)
            self.lp.chgObj(2 * member + 1, radius + price)

    def add(self, cells: Iterable[CellColumn]) -> bool:
        """Add those that are new, and tell whether there were any."""
        new = [cell for cell in dict.fromkeys(cells) if cell not in self.cells]
        if new:
            self.cells.update(dict.fromkeys(new))
            self.lp.addCols(
                [[(member, 1.0) for member in (*cell.members, self.members)] for cell in new],
                [self.void_price * cell.voids - cell.ones for cell in new],
            )
        return bool(new)

    def solve(self) -> Solution:
        self.lp.solve(dual=False)
        prices, shares = -np.array(self.lp.getDual()), np.array(self.lp.getPrimal())
        prices[-1] = max(prices[-1], 0.0)
        edge = 2 * self.members
        return Solution(prices, shares[edge:], bool(shares[:edge].sum() > tuning.LEAST_SHARE))

    def support(self, solution: Solution) -> tuple[Bits, Floats]:
        """The rows and the share of each cell that a solution uses, the largest share first."""
        used = np.flatnonzero(solution.shares > tuning.LEAST_SHARE)
        used = used[np.argsort(-solution.shares[used], kind="stable")]
        cells = list(self.cells)
        return np.array([cells[index].rows for index in used], np.int64), solution.shares[used]

    def promising(self, count: int) -> list[CellColumn]:
        """The cells that lose least at the last solution's prices."""
        losses = np.array(self.lp.getRedcost()[2 * self.members :])
        losses -= np.array(self.lp.getPrimal()[2 * self.members :])
        cells = list(self.cells)
        return [cells[index] for index in np.argsort(losses, kind="stable")[:count]]
