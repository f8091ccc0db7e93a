"""The floor by period: what stands where, what has changed, and what flows between the cells."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cellwright.domain.vendors import vendor_locations
from cellwright.reporting.changes import starts_empty
from cellwright.reporting.flows import Flow, Lanes, flows, lanes
from cellwright.reporting.matrix import home_of
from cellwright.v1.evaluation_pb2 import BayUse, CellOrder, Figures, MachineMove, PeriodFigures
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import CellPlan, PeriodPlan, Plan

MOST_PERIODS = 12
MOST_IN_A_ROW = 12
"""More places than this wrap into rows, and their flows are listed instead of drawn."""
MOST_FLOWS = 12
_STORIES = ("stays", "new", "arrives", "leaves", "removed")


class Units(NamedTuple):
    """Units of one machine type at a place that have one story."""

    machine: str
    amount: int
    story: str
    other_place: str = ""
    rank: int = 0
    """The type's position in its cell's order, from 1."""

    @property
    def present(self) -> bool:
        return self.story not in ("leaves", "removed")


class FloorLocation(NamedTuple):
    location: str
    cell: str
    """Empty if no cell is open here."""
    units: list[Units]
    machines: int
    workers: list[tuple[str, int]]
    lots: int
    bay: BayUse | None
    vendor: bool
    order: CellOrder


class PeriodFloor(NamedTuple):
    period: str
    places: list[FloorLocation]
    floating: list[tuple[str, int]]
    lots: int
    flows: list[Flow]
    lanes: Lanes | None
    most_flows: int = MOST_FLOWS

    @property
    def wraps(self) -> bool:
        return len(self.places) > MOST_IN_A_ROW


def period_floors(
    instance: Instance, plan: Plan, figures: Figures, periods: Sequence[int], heaviest: float
) -> list[PeriodFloor]:
    """All have the same places: every bay, and each location that one of these periods uses."""
    shown = [(t, plan.periods[t], figures.periods[t]) for t in periods]
    used = {_location(cell) for _, period, _ in shown for cell in period.cells}
    used |= {move.origin for *_, derived in shown for move in derived.machine_moves}
    used |= {bay.location for bay in instance.floor}
    everywhere = instance.locations or [cell.id for cell in instance.cells]
    locations = [location for location in everywhere if location in used]
    return [
        _period(instance, period, derived, locations, heaviest, not t and starts_empty(instance))
        for t, period, derived in shown
    ]


def _location(cell: CellPlan) -> str:
    return cell.location or cell.cell


def _period(
    instance: Instance,
    period: PeriodPlan,
    derived: PeriodFigures,
    locations: Sequence[str],
    heaviest: float,
    founding: bool,
) -> PeriodFloor:
    standing = {_location(cell): cell for cell in period.cells}
    homes = Counter(home_of(lot) for lot in period.lots if lot.steps)
    vendors, bays = vendor_locations(instance), {bay.location: bay for bay in derived.bay_uses}
    moves: dict[str, list[MachineMove]] = defaultdict(list)
    for move in () if founding else derived.machine_moves:
        moves[move.origin].append(move)
        moves[move.destination].append(move)
    orders = {order.cell: order for order in derived.cell_orders}
    ranks = {worker.id: w for w, worker in enumerate(instance.workers)}
    places = []
    for location in locations:
        cell = standing.get(location, CellPlan())
        order = orders.get(cell.cell, CellOrder())
        units = _ordered(
            _units(cell, location, [] if location in vendors else moves[location]), order
        )
        crew = sorted(((w, n) for w, n in cell.workers.items() if n), key=lambda c: ranks[c[0]])
        machines = sum(cell.machines.values())
        bay, vendor = bays.get(location), location in vendors
        places.append(
            FloorLocation(
                location, cell.cell, units, machines, crew, homes[cell.cell], bay, vendor, order
            )
        )
    columns = {place.cell: at for at, place in enumerate(places) if place.cell}
    carried = flows(period)
    drawn = [f for f in carried[:MOST_FLOWS] if f.origin in columns and f.destination in columns]
    fits = drawn and len(places) <= MOST_IN_A_ROW
    floating = [(load.worker, load.heads) for load in derived.worker_loads if not load.cell]
    arrows = lanes(drawn, columns, len(places), heaviest) if fits else None
    return PeriodFloor(derived.period, places, floating, len(period.lots), carried, arrows)


def _ordered(found: Sequence[Units], order: CellOrder) -> list[Units]:
    """In the cell's order, and then those that have gone."""
    ranks = {machine: rank for rank, machine in enumerate(order.machines, 1)}
    ranked = [units._replace(rank=ranks.get(units.machine, 0)) for units in found]
    return sorted(
        ranked, key=lambda u: (not u.present, u.rank * u.present, _STORIES.index(u.story))
    )


def _units(cell: CellPlan, location: str, moves: Sequence[MachineMove]) -> list[Units]:
    staying, changed = Counter(cell.machines), []
    for move in moves:
        if move.destination == location:
            staying[move.machine] -= move.count
            story, other = "arrives" if move.origin else "new", move.origin
        else:
            story, other = "leaves" if move.destination else "removed", move.destination
        changed.append(Units(move.machine, move.count, story, other))
    return [*(Units(machine, count, "stays") for machine, count in (+staying).items()), *changed]
