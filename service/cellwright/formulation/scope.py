"""The decisions that a model leaves open. Pins and neighbourhoods narrow them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cellwright.domain.plan import CellPlan, Lot, PeriodPlan
from cellwright.domain.problem import Problem


class StepPlace(NamedTuple):
    """A step by location. Models index by location, since every cost does."""

    machine: int
    location: int
    worker: int | None


class Interval(NamedTuple):
    """A lot that meets the whole demand of some periods."""

    periods: tuple[int, ...]
    quantity: int


class LotChoice(NamedTuple):
    """One way to make a lot: a route, a range of quantities, and where each step may run."""

    route: int
    least: int
    most: int
    spots: tuple[tuple[StepPlace, ...], ...] | None = None
    """By operation; None: anywhere."""
    intervals: tuple[Interval, ...] = ()
    """If any, the lot is one of these."""
    slot: int = 0
    """Which of the part's lots in the period it is for. Each slot takes at most one choice."""


@dataclass(slots=True)
class Scope:
    """What a mapping leaves out is free."""

    places: dict[int, Mapping[int, int]] = field(default_factory=dict)
    """By period, the location of each open cell."""
    units: dict[tuple[int, int], Mapping[int, int]] = field(default_factory=dict)
    """By (period, machine), the units at each location."""
    heads: dict[tuple[int, int], Mapping[int | None, int]] = field(default_factory=dict)
    """By (period, worker), the heads at each location; floating ones under None."""
    choices: dict[tuple[int, int], list[LotChoice]] = field(default_factory=dict)
    """By (period, part), the only ways to make its lots."""
    required: set[tuple[int, int]] = field(default_factory=set)
    """The (period, part) that must have a lot in every slot."""
    orders: dict[tuple[int, int], int] = field(default_factory=dict)
    """By (period, part), the quantity ordered."""

    def fix_layout(self, problem: Problem, t: int, cells: Iterable[CellPlan]) -> None:
        cells = tuple(cells)
        self.places[t] = {cell.cell: cell.location for cell in cells}
        for m in range(len(problem.machines)):
            self.units[t, m] = {c.location: c.machines[m] for c in cells if c.machines.get(m)}

    def fix_staff(self, problem: Problem, t: int, period: PeriodPlan) -> None:
        for w in range(len(problem.workers)):
            heads: dict[int | None, int] = {c.location: c.workers.get(w, 0) for c in period.cells}
            heads[None] = period.floating_workers.get(w, 0)
            self.heads[t, w] = {post: count for post, count in heads.items() if count}

    def fix_supply(self, t: int, period: PeriodPlan, parts: Iterable[int]) -> None:
        """Fix the lots and orders of some parts, once the period's places are fixed."""
        lots = period.lots_by_part()
        for p in parts:
            self.orders[t, p] = period.subcontracted.get(p, 0)
            own = enumerate(lots.get(p, ()))
            self.choices[t, p] = [_choice_of(lot, self.places[t], slot) for slot, lot in own]
            if p in lots:
                self.required.add((t, p))

    def add_pins(self, problem: Problem) -> None:
        """Fix what the pins fix outright, over anything that the scope said of it."""
        pins = problem.pins
        for t in range(len(problem.periods)):
            layout = pins.layout(t)
            if layout is None and pins.one_layout:
                layout = pins.layout(0)
            if layout is not None:
                self.fix_layout(problem, t, layout)
        for t, period in enumerate(pins.frozen):
            self.required -= {(t, p) for p in range(len(problem.parts))}
            self.fix_staff(problem, t, period)
            self.fix_supply(t, period, range(len(problem.parts)))


def _choice_of(lot: Lot, places: Mapping[int, int], slot: int) -> LotChoice:
    """The choice that allows this lot alone; a step in a closed cell can run nowhere."""
    spots = tuple(
        (StepPlace(step.machine, places[step.cell], step.worker),) if step.cell in places else ()
        for step in lot.steps
    )
    return LotChoice(lot.route, lot.quantity, lot.quantity, spots, slot=slot)
