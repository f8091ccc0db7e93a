"""The kernels behind the interface that the core knows. Importing this loads numba."""

from pathlib import Path
from typing import Any, cast

import numpy as np

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.kernels import (
    AssignmentBranching,
    Best,
    CellMarket,
    CellPool,
    LayoutMarket,
    PartPlanner,
    QuadraticAssignment,
    TreeSearch,
)
from cellwright.exact.bounds.lagrangian.tables import Paths, SupplyTable
from cellwright_bounds import assignment_tree, cell_pool, cell_pricing, lot_sizing, partition_tree

ENTRIES = (
    lot_sizing.plan_parts,
    cell_pricing.climb,
    cell_pricing.search,
    cell_pool.add_earnings,
    cell_pool.add_takings,
    partition_tree.search,
    assignment_tree.explore,
)


def cache_folder() -> Path:
    return Path(cast(Any, ENTRIES[0]).stats.cache_path)


class CompiledKernels:
    def part_planner(self, paths: Paths, supply: SupplyTable) -> PartPlanner:
        labels, stages = lot_sizing.scratch_for(paths, supply.demand.shape[1])
        return lambda tariff, use, first, end: lot_sizing.plan_parts(
            paths, supply, tariff, use, labels, stages, first, end
        )

    def climb(self, market: CellMarket, cells: Ints) -> Ints:
        cells = cells.copy()
        cell_pricing.climb(market, cells, np.zeros((2, len(market.prices))))
        return cells

    def cell_search(self, market: CellMarket, floor: float, most: int) -> TreeSearch:
        return cell_pricing.cell_search(market, floor, most)

    def partition_search(
        self, market: LayoutMarket, cells: Best, floor: float, most: int
    ) -> TreeSearch:
        return partition_tree.partition_search(market, cells, floor, most)

    def earnings(self, pool: CellPool, values: Floats) -> Floats:
        earnings = np.zeros(len(pool.first_gain) - 1)
        cell_pool.add_earnings(pool, values, earnings)
        return earnings

    def takings(self, pool: CellPool, values: Floats, weights: Floats) -> Floats:
        takings = np.zeros(len(values))
        cell_pool.add_takings(pool, values, weights, takings)
        return takings

    def assignment_search(self, problem: QuadraticAssignment) -> AssignmentBranching:
        return assignment_tree.DeepeningSearch(problem)
