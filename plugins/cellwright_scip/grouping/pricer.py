"""Runs the pricing kernels in short slices, so that a stop is noticed."""

import math
import time

import numpy as np

from cellwright.grouping.plugin import GroupingChannel
from cellwright.plugin import Limits
from cellwright_scip.grouping import tuning
from cellwright_scip.grouping.cells import Cells
from cellwright_scip.grouping.master import CellColumn, Master
from cellwright_scip.grouping.pricing import Bits, SearchState, Subproblem, advance, climb


class StoppedError(Exception):
    """A limit or a stop was reached."""


class Pricer:
    def __init__(self, cells: Cells, limits: Limits, channel: GroupingChannel) -> None:
        self.cells, self.channel = cells, channel
        self.deadline = time.monotonic() + limits.seconds
        self.work_left = math.inf if limits.work is None else limits.work * tuning.WORK_UNIT
        self.worth, self.order = np.empty(cells.rows), np.empty(cells.rows + 1, np.int64)

    def price(
        self, subproblem: Subproblem, room: float, master: Master
    ) -> tuple[list[CellColumn], float]:
        """Profitable cells, and the most that all the cells of one grouping can profit.

        That is infinite if the search ended early because it had new cells. Cells whose profits
        cannot add up to `room` are not sought.
        """
        cells, sizes = self.cells, np.arange(self.cells.largest + 1)
        least = max(tuning.LEAST_PROFIT, tuning.ROOM_SHARE * room / (cells.rows + 1))
        floors = np.maximum(sizes, 1) * least
        stacks = np.zeros((len(sizes), cells.rows + 2, 2), np.int64)
        stacks[1:, 0, 1] = (1 << cells.rows) - 1
        depths = (sizes >= int(subproblem.needs_column)).astype(np.int64)
        found = np.full((len(sizes), tuning.KEPT_CELLS_PER_SIZE), -1, np.int64)
        state = SearchState(stacks, depths, floors.copy(), found)
        nodes = tuning.FIRST_SLICE_NODES
        while True:
            if self.channel.stopped() or time.monotonic() > self.deadline or self.work_left < 0:
                raise StoppedError
            visited = advance(subproblem, state, nodes, self.worth, self.order)
            self.work_left -= visited * cells.columns
            row_sets = found[found >= 0]
            if not depths.any():
                # Each row is in one cell, and one cell without rows does what several could.
                per_row = (state.floors[1:] / sizes[1:]).max()
                return cells.at_prices(row_sets, subproblem), state.floors[0] + cells.rows * per_row
            if nodes == tuning.FIRST_SLICE_NODES:
                known = master.promising(tuning.CLIMBS_PER_MEMBER * cells.members)
                near = self.climb(subproblem, known, floors[-1])
                row_sets = np.union1d(row_sets, near)
            new = [
                cell for cell in cells.at_prices(row_sets, subproblem) if cell not in master.cells
            ]
            if new:
                return new, math.inf
            nodes = min(2 * nodes, tuning.LONGEST_SLICE_NODES)

    def climb(self, subproblem: Subproblem, known: list[CellColumn], floor: float) -> Bits:
        """The rows of cells near the known ones that profit more than `floor`."""
        starts = np.array(sorted({cell.rows for cell in known}), np.int64)
        profits = np.empty(len(starts))
        climb(subproblem, starts, self.cells.largest, self.worth, profits)
        return starts[profits > floor]
