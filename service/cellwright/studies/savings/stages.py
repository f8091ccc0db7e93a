"""Floors part of the way to a proposal: its first period's moves, the most useful first.

A search under a tight limit on moves seldom finds the few that matter, but it runs a given floor
well. The order is a greedy guess from handling alone, so a stage is only a floor to try.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from cellwright.domain.evaluator.costs import relocation_cost
from cellwright.domain.evaluator.usage import CountChange
from cellwright.domain.pin_conflicts import Sources, conflicts
from cellwright.domain.plan import CellPlan, Plan
from cellwright.domain.problem import Problem
from cellwright.solving.supervision.task import Judged

Layout = tuple[CellPlan, ...]
Move = tuple[int, int, int]
"""A unit's machine type, origin and destination."""
Trip = tuple[int, ...]
"""The machine types that a lot visits."""


def stages(
    problem: Problem, proposal: Judged[Plan], stopped: Callable[[], bool]
) -> Iterator[tuple[int, Layout]]:
    """By rising number of moves, the floors that keep to the sizes and bays of the cells."""
    if problem.pins.fixed_layouts:
        return
    floor = _Floor(problem, proposal)
    for done in count():
        if not (excess := floor.excess()):
            yield done, floor.cells()
        if not floor.waiting or stopped():
            return
        # While a cell is too full, only a move that helps with that is worth its gain.
        floor.make(
            max(floor.waiting, key=lambda move: (floor.relieves(move, excess), floor.gain(move)))
        )


def on_floor(problem: Problem, floor: Layout) -> Problem | None:
    """The problem with this floor in every period; None if it plainly has no plan then."""
    pins = replace(problem.pins, layouts=(floor,) * len(problem.periods))
    fixed = replace(problem, pins=pins)
    sources = Sources(dict.fromkeys(pins.machines, "pin"), dict.fromkeys(pins.routes, "pin"))
    return None if any(conflicts(fixed, sources)) else fixed


class _Floor:
    """The proposal's first floor, with every move undone at first."""

    def __init__(self, problem: Problem, proposal: Judged[Plan]) -> None:
        self._problem = problem
        self._cells = {entry.location: entry for entry in proposal.solution.periods[0].cells}
        self._units: dict[int, Counter[int]] = defaultdict(Counter)
        """By machine type and location."""
        self._sizes, self._areas = Counter[int](), defaultdict[int, float](float)
        for location, entry in self._cells.items():
            for m, units in entry.machines.items():
                self._put(m, location, units)
        self.waiting = [
            (m, origin, destination)
            for m, relocation in proposal.detail.usage.periods[0].relocations.items()
            for (origin, destination), units in relocation.flow.items()
            for _ in range(units * (origin != destination))
        ]
        for m, origin, destination in self.waiting:
            self._shift((m, destination, origin))
        self._rates: dict[Trip, tuple[float, float]] = {}
        """The cost of a distance of 1 between cells and within one, over the horizon."""
        for lot in (lot for period in proposal.solution.periods for lot in period.lots):
            part, trip = problem.parts[lot.part], tuple(step.machine for step in lot.steps)
            between, within = self._rates.get(trip, (0.0, 0.0))
            between += part.inter_cell.price(lot.quantity)
            self._rates[trip] = between, within + part.intra_cell.price(lot.quantity)
        self._trips: dict[int, list[Trip]] = defaultdict(list)
        for trip in self._rates:
            for m in set(trip):
                self._trips[m].append(trip)
        self._gains: dict[Move, float] = {}

    def _put(self, m: int, location: int, units: int) -> None:
        self._units[m][location] += units
        self._sizes[location] += units
        self._areas[location] += units * self._problem.areas.get(m, 0.0)

    def _shift(self, move: Move) -> None:
        self._put(move[0], move[1], -1)
        self._put(move[0], move[2], 1)

    def make(self, move: Move) -> None:
        self.waiting.remove(move)
        self._shift(move)
        touched = {move[0]}.union(*self._trips[move[0]])
        self._gains = {each: gain for each, gain in self._gains.items() if each[0] not in touched}

    def excess(self) -> int:
        return sum(map(self._excess_at, list(self._sizes)))

    def _excess_at(self, location: int) -> int:
        if (entry := self._cells.get(location)) is None:
            return self._sizes[location]
        cell, size = self._problem.cells[entry.cell], self._sizes[location]
        over = 0 if cell.max_machines is None else size - cell.max_machines
        crowded = self._areas[location] > self._problem.usable_area(location)
        return max(over, cell.min_machines - size, crowded)

    def relieves(self, move: Move, excess: int) -> int:
        if not excess:
            return 0
        before = sum(map(self._excess_at, move[1:]))
        self._shift(move)
        after = sum(map(self._excess_at, move[1:]))
        self._shift((move[0], move[2], move[1]))
        return before - after

    def gain(self, move: Move) -> float:
        if move not in self._gains:
            m, origin, destination = move
            before = sum(map(self._handling, self._trips[m]))
            self._shift(move)
            saved = before - sum(map(self._handling, self._trips[m]))
            self._shift((m, destination, origin))
            flow = {(origin, destination): 1}
            price = relocation_cost(
                self._problem, self._problem.machines[m], CountChange(1, 1), flow
            )
            self._gains[move] = saved - price
        return self._gains[move]

    def _handling(self, trip: Trip) -> float:
        """On the shortest way, as if every unit had time for it."""
        (between, within), distance = self._rates[trip], self._problem.distance
        reached: dict[int, float] = {}
        for m in trip:
            reached = {
                to: min(
                    (
                        cost + (within if at == to else between) * distance[at][to]
                        for at, cost in reached.items()
                    ),
                    default=0.0,
                )
                for to in +self._units[m]
            }
        return min(reached.values(), default=0.0)

    def cells(self) -> Layout:
        return tuple(
            entry._replace(
                machines={m: at[location] for m, at in self._units.items() if at[location] > 0},
                workers={},
            )
            for location, entry in self._cells.items()
        )
