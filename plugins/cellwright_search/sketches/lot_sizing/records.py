"""The memory of the search over setups. An item is a part of which something is to be made."""

from cellwright_jit.records import Fixed, Root, Table, Table2, Undone
from cellwright_search.sketches.restarts import RunState


class Item(Fixed):
    setup_cost: float
    first_due: int
    """The period of its first demand, by which it must have been set up."""


class ItemPeriod(Undone):
    """An item in a period."""

    is_set_up: int
    previous: int
    """The period of the item's setup before this period, or NONE."""
    stock: int
    """What must be on the shelf as the period begins."""


class PeriodTotals(Undone):
    """Of one period, or of all."""

    cost: float
    excess: float
    """Work that has no room, in typical demands."""
    overloads: int


class SetupSchedule(Root):
    periods: int
    items: int
    machines: int

    item_terms: Table[Item]
    demand: Table2[int]
    holding: Table2[float]
    """By period and item, what it costs to hold a piece from the first period until this one."""
    capacity: Table2[float]
    """By period and machine type."""
    setup_time: Table2[float]
    unit_time: Table2[float]
    """By machine type and item."""
    typical_work: Table[float]

    totals: PeriodTotals
    period_totals: Table[PeriodTotals]
    slots: Table2[ItemPeriod]
    """The row after the last period stays empty."""

    controls: RunState
    best_setups: Table2[int]
    made: Table[int]
    """By item, in the period that is being planned."""
