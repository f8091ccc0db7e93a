"""The relaxations that need kernels, called directly: the highest bound of some steps."""

from itertools import islice

from cellwright.exact.bounds.assignment import Assignments
from cellwright.exact.bounds.cells.generation import CellBounds
from cellwright.exact.bounds.lagrangian.ascent import lagrangian_bounds
from cellwright.exact.bounds.quick import quick_bound
from cellwright_bounds import load_kernels
from tests.support.cases import problem_of
from tests.support.random_instances import random_data


def highest(steps, count):
    return max((bound for bound, _ in islice(steps, count)), default=0.0)


def by_prices(problem, steps=60):
    return highest(lagrangian_bounds(problem, load_kernels()), steps)


def by_cells(problem, steps=90):
    cells = CellBounds(problem, quick_bound(problem), load_kernels())
    return highest(cells.bounds(lambda: 0.0), steps)


def by_assignment(problem, steps=50):
    assignments = Assignments(problem, quick_bound(problem), load_kernels())
    return highest(assignments.bounds(lambda: 0.0), steps)


def crowded(seed, placed):
    """Five scarce types that do not fit into one cell, with moves that are dear between cells."""
    off = ["workers", "min_load", "forbid_idle", "unlike_cells", "locations"]
    off += ["holding", "backorders", "subcontracting", "inventory"] if seed % 2 else []
    shape = {"parts": 3, "machines": 5, "cells": 3, "periods": 1 + seed % 3 // 2, "demand": 5}
    data = random_data(seed, operations=4 + seed % 3, on=["single_units"], off=off, **shape)
    for machine in data["machines"]:
        machine["min_units"] = int(seed % 5 > 0)
    if seed % 4 == 0:
        data["machines"][0]["units"] = 2
    for cell in data["cells"]:
        cell.update(max_machines=2 + seed % 7 // 4, min_machines=0)
    for part in data["parts"]:
        part["inter_cell"] = {"cost": 9, "batch_size": 1 + seed % 3 // 2}
    if placed:  # One or two types have a cell without limits to themselves, and one cannot move.
        first, _, last = data["cells"]
        del last["max_machines"]
        data["reserved_locations"] = [last["id"]]
        for machine in data["machines"][3 + seed % 2 :]:
            machine["allowed_locations"] = [last["id"]]
        data["machines"][1]["allowed_locations"] = [first["id"]]
    return problem_of(data)
