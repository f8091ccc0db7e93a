"""The memory of the assignment search. A machine is one unit, and a site is a cell."""

from cellwright_jit.records import Fixed, Record, Root, Table, Table2, Table3
from cellwright_search.shop.terms import Span
from cellwright_search.sketches.restarts import RunState


class Mover(Fixed):
    """A machine, and what it costs to move it."""

    kind: int
    """Its type."""
    shift_cost: float
    move_cost: float
    initial_site: int
    area: float


class SiteLimits(Fixed):
    """A site's limits in a period."""

    fewest: int
    most: int
    area: float
    hours: float


class Lot(Fixed):
    period: int
    first_route: int
    end_route: int
    far: float
    near: float
    """The handling of a move per distance, between sites and within one."""


class Stop(Fixed):
    """A step of a lot on one machine."""

    machine: int
    time: float
    """With its robust margin."""
    cost: float


class Fill(Record):
    """What a site holds in a period."""

    machines: int
    area: float
    hours: float
    excess: float
    """Over its area and its hours, in typical machines."""


class Seat(Record):
    site: int
    best_site: int


class LayoutScore(RunState):
    cost: float
    overfull: int


class Assignment(Root):
    periods: int
    machines: int
    sites: int
    lot_count: int
    symmetric: int
    """Whether all distances are, so that `outflow` and `inflow` are one table of both."""
    one_layout: int
    is_limited: int
    """Whether any area or hours are."""
    is_rigid: int
    """Whether every site holds a fixed number of machines, so that only exchanges are possible."""
    typical_area: float
    typical_hours: float

    between: Table2[float]
    """Distances, with 0 from a site to itself."""
    within: Table[float]
    outflow: Table3[float]
    inflow: Table3[float]
    """By period, machine and other machine: the handling per distance between sites."""
    near_flow: Table3[float]
    """The same within a site, in both directions together."""
    hours: Table3[float]
    """By period, machine and site."""
    movers: Table[Mover]
    rooms: Table2[SiteLimits]
    lots: Table[Lot]
    routes: Table[Span]
    steps: Table[Span]
    stops: Table[Stop]
    overload_prices: Table[float]
    """By period."""
    rerouting_tries: int
    """For each machine of a sweep."""

    controls: LayoutScore
    seats: Table2[Seat]
    fills: Table2[Fill]
    taken: Table[int]
    """By lot, its route."""
    picks: Table[int]
    spare_picks: Table[int]
    """By step, its stop."""
    free_time: Table2[float]
    """By period and machine; below 0 where it is overloaded."""
    prices: Table3[float]
    """The delta table: by period, site and machine, all that the machine would cost there."""
    change: Table[float]
