"""Calls each kernel on the least input, so that it is compiled for the types that solves use."""

import numpy as np

from cellwright.exact.bounds.kernels import (
    Best,
    CellMarket,
    CellPool,
    Kernels,
    LayoutMarket,
    QuadraticAssignment,
)
from cellwright.exact.bounds.lagrangian.tables import Paths, SupplyTable, Tariff, Use


def call_every_entry(kernels: Kernels) -> None:
    ints, floats = np.zeros(1, np.int64), np.zeros(1)
    int_table, table = np.zeros((1, 1), np.int64), np.zeros((1, 1))
    firsts, flags = (ints, ints, ints, ints), np.zeros((1, 1), bool)
    paths = Paths(*firsts, flags, int_table, ints, int_table, table, np.zeros((1, 1, 1)))
    plan = kernels.part_planner(paths, SupplyTable(*[table] * len(SupplyTable._fields)))
    plan(Tariff(*[table] * len(Tariff._fields)), Use(*[table] * len(Use._fields)), 0, 0)
    market, pool = CellMarket(ints, ints + 1, floats, floats, table, 1), CellPool(ints, ints, ints)
    kernels.climb(market, ints)
    kernels.cell_search(market, 0.0, 1).advance(1)
    moves, detours = np.zeros((0, 1, 2), np.int64), np.zeros((1, 2, 2))
    layouts = LayoutMarket(0.0, floats, ints, table, moves, int_table, floats, detours, 1, 1)
    kernels.partition_search(layouts, Best(int_table[:0], floats[:0], 0.0), 0.0, 1).advance(1)
    kernels.takings(pool, floats, kernels.earnings(pool, floats))
    kernels.assignment_search(QuadraticAssignment(table, table, table, ints, 1)).advance(1)
