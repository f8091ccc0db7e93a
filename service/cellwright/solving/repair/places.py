"""The open cells of one period with their units and heads, kept within the upper limits."""

import math
from collections import Counter
from collections.abc import Mapping
from copy import copy

from cellwright.domain.limits import MAX_WHOLE_NUMBER
from cellwright.domain.plan import CellPlan, PeriodPlan
from cellwright.domain.problem import Problem
from cellwright.domain.tolerances import load_tolerance

_TOO_MANY = 2 * MAX_WHOLE_NUMBER


def needed(load: float, capacity: float) -> int:
    """The fewest units or heads that carry a load; at least one."""
    if load <= capacity + (tolerance := load_tolerance(capacity)):
        return 1
    return math.ceil(min(_TOO_MANY, (load - tolerance) / capacity)) if capacity else _TOO_MANY


def _room(most: int | None, taken: int) -> int:
    return (MAX_WHOLE_NUMBER if most is None else most) - taken


class OpenCells:
    def __init__(
        self, problem: Problem, t: int, old: PeriodPlan, layout: tuple[CellPlan, ...] | None
    ) -> None:
        self.problem, self.fixed = problem, False
        self.location: dict[int, int] = {}
        self.units: Counter[tuple[int, int]] = Counter()
        self.heads: Counter[tuple[int, int | None]] = Counter()
        self.units_of: Counter[int] = Counter()
        self._units_in: Counter[int] = Counter()
        self._area_in: dict[int, float] = {}
        self._heads_of: Counter[int] = Counter()
        self._heads_in: Counter[int | None] = Counter()
        self._pinned = sorted((m, c) for when, m, c in problem.pins.machines if when == t)
        self._furnish(old.cells if layout is None else layout)
        self.fixed = layout is not None
        crews: list[tuple[int | None, Mapping[int, int]]] = [(None, old.floating_workers)]
        crews += [(entry.cell, entry.workers) for entry in old.cells if entry.cell in self.location]
        for post, crew in crews:
            for w, heads in crew.items():
                self.add_heads(w, post, min(heads, self.room_for_heads(w, post)))

    def copy(self) -> "OpenCells":
        twin = copy(self)
        vars(twin).update({k: copy(v) for k, v in vars(self).items() if isinstance(v, dict)})
        return twin

    def _furnish(self, cells: tuple[CellPlan, ...]) -> None:
        was = {entry.cell: entry.location for entry in cells}
        required = [c for c, cell in enumerate(self.problem.cells) if not cell.optional]
        wanted = dict.fromkeys([*required, *(c for _, c in self._pinned), *was])
        for c in sorted(wanted, key=lambda c: (c not in self.problem.cell_locations, c not in was)):
            self._open(c, was.get(c))
        for m, c in self._pinned:
            if c in self.location:
                self.add_units(m, c, 1)
        for entry in cells:
            for m, units in entry.machines.items() if entry.cell in self.location else ():
                more = units - self.units[m, entry.cell]
                self.add_units(m, entry.cell, min(more, self.room_for_units(m, entry.cell)))

    def _open(self, c: int, location: int | None = None) -> bool:
        problem, taken = self.problem, set(self.location.values())
        free = [place for place in problem.locations_of(c) if place not in taken]
        if location not in free:
            location = min(free, key=self._types_barred, default=None)
        if location is None or _room(problem.max_open_cells, len(self.location)) <= 0:
            return False
        self.location[c] = location
        return True

    def _types_barred(self, location: int) -> int:
        return sum(location not in allowed for allowed in self.problem.allowed_locations.values())

    def open_another(self) -> int | None:
        closed = (c for c in range(len(self.problem.cells)) if c not in self.location)
        return None if self.fixed else next(filter(self._open, closed), None)

    def post(self, w: int, c: int) -> int | None:
        return None if self.problem.workers[w].floating else c

    def room_for_units(self, m: int, c: int) -> int:
        machine = self.problem.machines[m]
        rivals = (o for group in self.problem.pins.apart if m in group for o in group if o != m)
        if self.fixed or any(self.units[other, c] for other in rivals):
            return 0
        return min(
            _room(machine.units, self.units_of[m]),
            _room(machine.max_units_per_cell, self.units[m, c]),
            _room(self.problem.cells[c].max_machines, self._units_in[c]),
            self._room_in_bay(m, c),
        )

    def _room_in_bay(self, m: int, c: int) -> int:
        problem, location = self.problem, self.location[c]
        if (most := problem.room_for(m, location)) in (0, None):
            return _room(most, 0)
        free = problem.usable_area(location) - self._area_in.get(c, 0.0)
        return max(0, int(min(MAX_WHOLE_NUMBER, free / problem.areas[m])))

    def room_for_heads(self, w: int, post: int | None) -> int:
        most = None if post is None else self.problem.cells[post].max_workers
        headcount = self.problem.workers[w].headcount
        return min(_room(headcount, self._heads_of[w]), _room(most, self._heads_in[post]))

    def add_units(self, m: int, c: int, units: int) -> None:
        self.units[m, c] += units
        self.units_of[m] += units
        self._units_in[c] += units
        self._area_in[c] = self._area_in.get(c, 0.0) + units * self.problem.areas.get(m, 0.0)

    def add_heads(self, w: int, post: int | None, heads: int) -> None:
        self.heads[w, post] += heads
        self._heads_of[w] += heads
        self._heads_in[post] += heads

    def trim(
        self,
        machine_load: Mapping[tuple[int, int], float],
        worker_load: Mapping[tuple[int, int | None], float],
    ) -> None:
        """Removes what has too little work, and then meets the lower limits with idle units."""
        problem = self.problem
        for (w, post), heads in list(self.heads.items()):
            busy = _busy(worker_load.get((w, post), 0.0), problem.workers[w].min_load, heads)
            self.add_heads(w, post, busy - heads)
        if self.fixed:
            return
        for (m, c), units in list(self.units.items()):
            idle = problem.rules.forbid_idle_machines and (m, c) not in machine_load
            busy = _busy(machine_load.get((m, c), 0.0), problem.machines[m].min_load, units)
            self.add_units(m, c, (0 if idle else busy) - units)
        for m, machine in enumerate(problem.machines):
            for c in self.location if machine.min_units > self.units_of[m] else ():
                self._top_up(m, c, machine.min_units - self.units_of[m])
        for c in self.location:
            for m, machine in enumerate(problem.machines):
                if not machine.min_load:
                    self._top_up(m, c, problem.cells[c].min_machines - self._units_in[c])

    def _top_up(self, m: int, c: int, short: int) -> None:
        if short > 0:
            self.add_units(m, c, max(0, min(short, self.room_for_units(m, c))))

    def decisions(self) -> tuple[tuple[CellPlan, ...], dict[int, int]]:
        """The open cells, and the floating workers."""
        machines: dict[int, dict[int, int]] = {c: {} for c in self.location}
        crews: dict[int | None, dict[int, int]] = {post: {} for post in (None, *self.location)}
        for (m, c), units in sorted((+self.units).items()):
            machines[c][m] = units
        for (w, post), heads in (+self.heads).items():
            crews[post][w] = heads
        places = sorted(self.location.items())
        return tuple(CellPlan(c, at, machines[c], crews[c]) for c, at in places), crews[None]


def _busy(load: float, min_load: float, count: int) -> int:
    """How many of `count` a load keeps at their least load."""
    return int(min(count, (load + load_tolerance(min_load)) / min_load)) if min_load else count
