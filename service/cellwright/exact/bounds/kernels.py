"""The compiled inner loops of some bounds. The core has no compiler, so plugins bring them."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.lagrangian.tables import Paths, SupplyTable, Tariff, Use

PartPlanner = Callable[[Tariff, Use, int, int], float]
"""The least cost of the parts from a first up to an end. It adds what they take to the use."""


class CellMarket(NamedTuple):
    """A cell's profit is the best gain that it holds on each leg, less its machines' prices."""

    legs: Ints
    """By gain, in order."""
    machines: Ints
    """By gain, as bits."""
    values: Floats
    """By gain, above 0."""
    prices: Floats
    penalties: Floats
    """By two machines, what a cell also pays if it holds both; symmetric, and not below 0."""
    room: int


class CellPool(NamedTuple):
    first_gain: Ints
    """By cell, where its entries in `gains` begin; and their end."""
    gains: Ints
    legs: Ints
    """By gain."""


class Best(NamedTuple):
    """All that a search has met with a value above the floor, the best first."""

    rows: Ints
    values: Floats
    floor: float


class TreeSearch(Protocol):
    """Its floor rises where it must, to keep its finds to about the most that were asked for."""

    def advance(self, effort: int) -> int:
        """Take about so many elementary steps, and return how many."""

    @property
    def finished(self) -> bool: ...

    @property
    def found(self) -> Best: ...


class LayoutMarket(NamedTuple):
    """A layout earns what is certain, less each leg's cheapest path and its pairs' prices."""

    certain: float
    caps: Floats
    """By leg, the most that it costs."""
    first_path: Ints
    """By leg, where its paths begin; and their end."""
    paths: Floats
    """The cost within a cell, and what each move adds by crossing and for each unit of detour."""
    moves: Ints
    """By path, the two machines of each move, and then -1."""
    pairs: Ints
    pair_prices: Floats
    detours: Floats
    """By placing and two cells. The first placing has the least of each, and only that counts if it
    is alone."""
    machines: int
    room: int


class QuadraticAssignment(NamedTuple):
    """Give each machine a slot, for the least Σ flow × distance + Σ linear cost."""

    flows: Floats
    distances: Floats
    linear: Floats
    """By machine and slot. There are as many of each; the last machines may be blanks."""
    locations: Ints
    """By slot. Those of one location are alike, and adjacent."""
    machines: int


class AssignmentBranching(Protocol):
    bound: float
    best: float
    slots: Ints
    """By machine, in the assignment that costs `best`."""

    def advance(self, effort: int) -> int:
        """Take about so many elementary steps, and return how many; 0 once the best is proven."""


class Kernels(Protocol):
    def part_planner(self, paths: Paths, supply: SupplyTable) -> PartPlanner: ...

    def climb(self, market: CellMarket, cells: Ints) -> Ints:
        """The local optimum that each cell leads to."""

    def cell_search(self, market: CellMarket, floor: float, most: int) -> TreeSearch:
        """A row has a cell, perhaps the empty one, and its value is the profit."""

    def partition_search(
        self, market: LayoutMarket, cells: Best, floor: float, most: int
    ) -> TreeSearch:
        """Among the layouts whose cells are all given, except perhaps the one of least profit.

        A row has a layout's cells, and its value is what the layout earns.
        """

    def earnings(self, pool: CellPool, values: Floats) -> Floats:
        """By cell, the sum of its best gain on each leg, where that is above 0."""

    def takings(self, pool: CellPool, values: Floats, weights: Floats) -> Floats:
        """By gain, the weight of the cells in whose earnings it counts."""

    def assignment_search(self, problem: QuadraticAssignment) -> AssignmentBranching: ...
