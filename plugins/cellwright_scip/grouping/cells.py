"""The matrix with its smaller side as rows, and the cells and groupings made of its rows."""

from fractions import Fraction

import numpy as np
from scipy.optimize import linear_sum_assignment

from cellwright.grouping.problem import Grouping, GroupingProblem, Indices, grouping_of
from cellwright_scip.grouping import tuning
from cellwright_scip.grouping.master import CellColumn
from cellwright_scip.grouping.pricing import Floats, Subproblem


def within_reach(problem: GroupingProblem) -> bool:
    rows, columns = problem.ones.shape[:: -1 if _is_turned(problem) else 1]
    return bool(rows <= tuning.MOST_ROWS and columns <= tuning.MOST_COLUMNS)


def _is_turned(problem: GroupingProblem) -> bool:
    """Whether the rows are the parts. A limit on machines needs the machines as rows."""
    unlimited = problem.largest_cell == problem.machine_count
    return unlimited and problem.part_count < problem.machine_count


class Cells:
    def __init__(self, problem: GroupingProblem) -> None:
        self.problem, self.turned = problem, _is_turned(problem)
        self.ones = (problem.ones.T if self.turned else problem.ones).astype(np.int64)
        self.rows, self.columns = self.ones.shape
        self.members = self.rows + self.columns
        self.largest = self.rows if self.turned else problem.largest_cell
        self.bits = 1 << np.arange(self.rows, dtype=np.int64)
        self.column_bits = self.bits @ self.ones

    def marks(self, row_sets: Indices) -> Indices:
        """1 by set and row where the set, given as bits, has the row."""
        marks: Indices = row_sets[:, None] >> np.arange(self.rows) & 1
        return marks

    def build(self, rows: Indices, columns: Indices) -> list[CellColumn]:
        """The cells with these marks by cell and row, and by cell and column."""
        ones = ((rows @ self.ones) * columns).sum(axis=1)
        voids = rows.sum(axis=1) * columns.sum(axis=1) - ones
        members = [tuple(marks.nonzero()[0].tolist()) for marks in np.hstack([rows, columns])]
        return list(
            map(CellColumn, (rows @ self.bits).tolist(), members, ones.tolist(), voids.tolist())
        )

    def at_prices(self, row_sets: Indices, subproblem: Subproblem) -> list[CellColumn]:
        """Each set of rows with the columns that make it most profitable."""
        rows = self.marks(row_sets)
        gains = self._gains(rows, subproblem.void_price) - subproblem.column_prices
        columns = (gains > 0).astype(np.int64)
        if subproblem.needs_column:
            columns[np.arange(len(rows)), gains.argmax(axis=1)] = 1
        return self.build(rows, columns)

    def of_grouping(self, grouping: Grouping) -> list[CellColumn]:
        rows, columns = grouping[::-1] if self.turned else grouping
        labels = np.union1d(rows, columns)
        return self.build(np.equal.outer(labels, rows) * 1, np.equal.outer(labels, columns) * 1)

    def fair_prices(self, grouping: Grouping, void_price: float) -> Floats:
        """Prices that share out a grouping's value, each entry half to its row and its column."""
        together = np.equal.outer(*(grouping[::-1] if self.turned else grouping))
        values = together * ((1 + void_price) * self.ones - void_price) / 2
        return np.concatenate([values.sum(axis=1), values.sum(axis=0), [0.0]])

    def complete(self, row_sets: list[int], score: Fraction) -> Grouping | None:
        """The best grouping at the price of `score` with this partition of the rows, if any."""
        problem, rows = self.problem, self.marks(np.array(row_sets))
        if problem.residual_cells and len(rows) < problem.most_cells:
            rows = np.vstack([rows, np.zeros(self.rows, np.int64)])
        if len(rows) > problem.most_cells:
            return None
        gains = self._gains(rows, float(problem.void_price(score)))
        columns = gains.argmax(axis=0)
        if not problem.residual_cells:
            # An assignment problem: each cell claims one column, at the least regret in all.
            cells, claimed = linear_sum_assignment(gains.max(axis=0) - gains)
            columns[claimed] = cells
        sides = rows.argmax(axis=0), columns
        return grouping_of(*(sides[::-1] if self.turned else sides))

    def _gains(self, rows: Indices, void_price: float) -> Floats:
        ones = rows @ self.ones
        gains: Floats = ones - void_price * (rows.sum(axis=1, keepdims=True) - ones)
        return gains
