"""What the cells of each period hold in all, while counts are being changed."""

from collections import Counter

from cellwright.domain.evaluator.usage import Usage
from cellwright.domain.problem import Problem
from cellwright.solving.least_change.resources import POOL, ResourceCounts


class SpareRoom:
    """It spares the judge most changes that would break a limit. Keys are (period, location)."""

    def __init__(self, problem: Problem, usage: Usage) -> None:
        self.problem = problem
        self.cells = [{k: c for c, k in used.location.items()} for used in usage.periods]
        """By period and location, the open cell."""
        self._units, self._heads = Counter[tuple[int, int]](), Counter[tuple[int, int]]()
        self._area: dict[tuple[int, int], float] = {}
        for t, used in enumerate(usage.periods):
            for (_, c), units in used.units.items():
                self._units[t, used.location[c]] += units
            for (_, post), heads in used.heads.items():
                self._heads[t, POOL if post is None else used.location[post]] += heads
            self._area.update({(t, used.location[c]): area for c, area in used.area.items()})

    def cell_at(self, t: int, location: int) -> int | None:
        """The open cell or, if there is none, one that could open there for nothing."""
        problem, open_cells = self.problem, self.cells[t]
        if location in open_cells or location == POOL:
            return open_cells.get(location)
        if len(open_cells) == problem.max_open_cells or t < len(problem.pins.fixed_layouts):
            return None
        closed = (c for c in range(len(problem.cells)) if c not in open_cells.values())
        free = (c for c in closed if not problem.cells[c].fixed_cost[t])
        return next((c for c in free if location in problem.locations_of(c)), None)

    def allows(self, resource: ResourceCounts, t: int, location: int, more: int) -> bool:
        problem, had = self.problem, resource.counts[t][location]
        c = self.cell_at(t, location)
        if had + more < 0 or not resource.may_have(t, c, had + more, had):
            return False
        if c is None:
            return location == POOL
        cell, units = problem.cells[c], self._units[t, location]
        if not resource.is_machine:
            heads = self._heads[t, location] + more
            return units >= cell.min_machines and _within(heads, cell.max_workers)
        m = resource.index
        area = self._area.get((t, location), 0.0) + more * problem.areas.get(m, 0.0)
        return (
            units + more >= cell.min_machines
            and _within(units + more, cell.max_machines)
            and _within(had + more, problem.machines[m].max_units_per_cell)
            and problem.room_for(m, location) != 0
            and area <= problem.usable_area(location)
        )

    def add(self, resource: ResourceCounts, t: int, location: int, more: int) -> None:
        if (c := self.cell_at(t, location)) is not None:
            self.cells[t][location] = c
        (self._units if resource.is_machine else self._heads)[t, location] += more
        if resource.is_machine:
            area = more * self.problem.areas.get(resource.index, 0.0)
            self._area[t, location] = self._area.get((t, location), 0.0) + area


def _within(count: int, most: int | None) -> bool:
    return most is None or count <= most
