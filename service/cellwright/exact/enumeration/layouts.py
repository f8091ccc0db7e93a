"""Every layout of a plant that has exactly one unit of each machine type."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import combinations, pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from cellwright.domain.evaluator.matching import match_units
from cellwright.domain.plan import CellPlan
from cellwright.domain.plant import Cell
from cellwright.domain.problem import Problem
from cellwright.exact.bounds.arrays import Ints
from cellwright.formulation.grids import NOISE
from cellwright.formulation.quantities import lesser

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Places = dict[int, int]

_MOST_ARRANGEMENTS = 2000


def count_layouts(problem: Problem) -> float:
    """How many layouts a period has; infinite if the plant is not of this kind, or vast."""
    if len(problem.machines) > 24 or (found := _arrangements(problem)) is None:
        return math.inf
    return sum(
        _fillings([problem.cells[c] for c in places], len(problem.machines)) for places in found
    )


def count_placings(problem: Problem) -> float:
    """The most layouts that have one partition of the machines; infinite likewise."""
    if (found := _arrangements(problem)) is None:
        return math.inf
    return sum(math.factorial(len(places)) for places in found)


def _fillings(cells: list[Cell], machines: int) -> int:
    ways = [1] + [0] * machines
    for cell in cells:
        ways = [
            sum(
                ways[placed - size] * math.comb(machines - placed + size, size)
                for size in range(cell.min_machines, lesser(placed, cell.max_machines) + 1)
            )
            for placed in range(machines + 1)
        ]
    return ways[machines]


def _arrangements(problem: Problem) -> list[Places] | None:
    """The ways to open and place cells, without swaps of cells that differ only in name."""
    single = all(
        m.units == m.min_units == 1 and m.max_units_per_cell != 0 for m in problem.machines
    )
    if not single or not problem.machines or len(problem.locations) > 15:
        return None
    named = problem.own_locations or problem.pins.machines or problem.pins.layouts
    kinds = [
        (cell if named else cell._replace(id=""), problem.cell_locations.get(c))
        for c, cell in enumerate(problem.cells)
    ]
    found: list[Places] = [{}]
    for c, cell in enumerate(problem.cells):
        spots = problem.locations_of(c)
        grown = [{**old, c: k} for old in found for k in spots if k not in old.values()]
        distinct = {
            frozenset((kinds[member], k) for member, k in places.items()): places
            for places in grown + (found if cell.optional else [])
            if len(places) == lesser(len(places), problem.max_open_cells)
        }
        found = list(distinct.values())
        if len(found) > _MOST_ARRANGEMENTS:
            return None
    return found


class Layouts:
    """Layout i has the cells of `places[arrangement[i]]`, and machine m at `location[i, m]`."""

    def __init__(
        self, problem: Problem, check: Callable[[], None], groups: Ints | None = None
    ) -> None:
        """With `groups`, only the layouts of these partitions: by row, each machine's group."""
        self.problem = problem
        self.places = _arrangements(problem) or []
        blocks = []
        for places in self.places:
            check()
            blocks.append(self._fill(places) if groups is None else self._place(places, groups))
        self.location = np.concatenate(blocks)
        self.arrangement = np.repeat(np.arange(len(blocks)), [len(block) for block in blocks])
        distance = np.array(problem.distance)
        moved = 1 - np.eye(len(distance))
        self._steps = [
            moved * (m.install_cost + m.removal_cost + m.move_cost * distance)
            for m in problem.machines
        ]

    def _fill(self, places: Places) -> NDArray[np.uint8]:
        cells = [self.problem.cells[c] for c in places]
        count = len(self.problem.machines)
        least = np.array([cell.min_machines for cell in cells])
        rows, sizes = np.zeros((1, count), np.uint8), np.zeros((1, len(cells)), np.int8)
        for m in range(count):
            grown_rows, grown_sizes = [rows[:0]], [sizes[:0]]
            for k, (cell, location) in enumerate(zip(cells, places.values(), strict=True)):
                after = sizes + np.eye(len(cells), dtype=np.int8)[k]
                fits = after[:, k] <= lesser(count, cell.max_machines)
                fits &= np.maximum(0, least - after).sum(axis=1) < count - m
                grown_rows.append(rows[fits])
                grown_rows[-1][:, m] = location
                grown_sizes.append(after[fits])
            rows, sizes = np.concatenate(grown_rows), np.concatenate(grown_sizes)
        return rows

    def _place(self, places: Places, groups: Ints) -> NDArray[np.uint8]:
        """Each cell takes a group within its limits, and the groups left over must be empty."""
        count = max(len(places), int(groups.max(initial=0)) + 1)
        sizes = (groups[:, :, None] == np.arange(count)).sum(axis=1)
        cells, machines = [self.problem.cells[c] for c in places], groups.shape[1]
        least = [cell.min_machines for cell in cells]
        most = [lesser(machines, cell.max_machines) for cell in cells]
        blocks = []
        for taken in map(list, permutations(range(count), len(places))):
            own, homes = sizes[:, taken], np.zeros(count, np.uint8)
            fits = ((least <= own) & (own <= most)).all(axis=1) & (own.sum(axis=1) == machines)
            homes[taken] = list(places.values())
            blocks.append(homes[groups[fits]])
        return np.concatenate(blocks)

    def cells(self, index: int) -> tuple[CellPlan, ...]:
        row = self.location[index]
        return tuple(
            CellPlan(c, location, dict.fromkeys(np.flatnonzero(row == location).tolist(), 1), {})
            for c, location in self.places[self.arrangement[index]].items()
        )

    def own_costs(self, t: int) -> Floats:
        """By layout, its cells and, in the first period, its setting up; infinite if ruled out."""
        cells = self.problem.cells
        opened = [sum(cells[c].fixed_cost[t] for c in places) for places in self.places]
        costs = np.array(opened, float)[self.arrangement]
        if t == 0:
            costs += self._setting_up()
        return np.where(self._keeps_pins(t) & self._fits_floor, costs, np.inf)

    def _setting_up(self) -> Floats:
        problem = self.problem
        costs, moves = np.zeros(len(self.location)), np.zeros(len(self.location))
        for m, machine in enumerate(problem.machines):
            had, prices, moved = sum(machine.initial.values()), [], []
            for location in range(len(problem.locations)):
                gained = int(location not in machine.initial)
                flow = match_units(machine.initial, {location: 1}, problem.distance)
                travel = sum(problem.distance[a][b] for a, b in flow if a != b)
                lost = had + gained - 1
                moved.append(min(gained, lost))
                prices.append(
                    machine.install_cost * gained
                    + machine.removal_cost * lost
                    + machine.move_cost * travel
                )
            costs += np.array(prices)[self.location[:, m]]
            moves += np.array(moved)[self.location[:, m]]
        most = problem.pins.max_moves
        return costs if most is None else np.where(moves > most, np.inf, costs)

    @cached_property
    def _fits_floor(self) -> NDArray[np.bool_]:
        problem, fits = self.problem, np.ones(len(self.location), bool)
        for m, allowed in problem.allowed_locations.items():
            fits &= np.isin(self.location[:, m], list(allowed))
        areas = np.array([problem.areas.get(m, 0.0) for m in range(len(problem.machines))])
        for location in problem.bays if problem.areas else ():
            taken = (self.location == location) @ areas
            fits &= taken <= problem.usable_area(location) * (1 + NOISE)
        return fits

    def _keeps_pins(self, t: int) -> NDArray[np.bool_]:
        pins, location = self.problem.pins, self.location
        keeps = np.ones(len(location), bool)
        for period, m, c in pins.machines:
            if period == t:
                homes = np.array([places.get(c, -1) for places in self.places])
                keeps &= location[:, m] == homes[self.arrangement]
        for a, b in (pair for group in pins.together for pair in pairwise(group)):
            keeps &= location[:, a] == location[:, b]
        for a, b in (pair for group in pins.apart for pair in combinations(group, 2)):
            keeps &= location[:, a] != location[:, b]
        if (cells := pins.layout(t)) is not None:
            wanted = {cell.cell: cell.location for cell in cells}
            keeps &= np.array([places == wanted for places in self.places])[self.arrangement]
            for m in range(location.shape[1]):
                found = [(c.location, c.machines[m]) for c in cells if c.machines.get(m)]
                keeps &= location[:, m] == found[0][0] if [n for _, n in found] == [1] else False
        return keeps

    def changes(self, before: Indices, after: Indices) -> Floats:
        """The cost of going from each of some layouts to each of some others."""
        pins = self.problem.pins
        if pins.one_layout:
            return np.where(before[:, None] == after[None, :], 0.0, np.inf)
        identity = np.eye(len(self.problem.locations))
        was = identity[self.location[before]].reshape(len(before), -1)
        now = self.location[after]
        steps = np.concatenate([step[:, now[:, m]] for m, step in enumerate(self._steps)])
        costs: Floats = was @ steps
        if pins.max_moves is not None:
            stayed = was @ identity[now].reshape(len(after), -1).T
            costs[len(self._steps) - stayed > pins.max_moves] = np.inf
        return costs
