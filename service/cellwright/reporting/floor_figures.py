"""The figures of the floor, for the report and for `DrawFloor`: to scale if there are bays."""

from collections.abc import Sequence
from typing import NamedTuple

from cellwright.domain.vendors import vendor_locations
from cellwright.reporting.floor import MOST_PERIODS, PeriodFloor, period_floors
from cellwright.reporting.floor_plan import FloorPlan, floor_plan, heaviest_flow, home_families
from cellwright.reporting.flows import flows
from cellwright.v1.drawing_pb2 import PartFamily
from cellwright.v1.evaluation_pb2 import Figures
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan


class FloorFigure(NamedTuple):
    period: PeriodFloor
    plan: FloorPlan | None
    """Without it, the figure is a diagram."""
    full: float
    """The pieces for which a line has its full width."""


def report_periods(instance: Instance, figures: Figures) -> list[int]:
    """The first, then those in which machines change. Diagrams are small, so the others follow."""
    changing = [t for t, period in enumerate(figures.periods) if not t or period.machine_moves]
    others = [] if instance.floor else sorted(set(range(len(figures.periods))) - set(changing))
    return sorted([*changing, *others][:MOST_PERIODS])


def floor_figures(
    instance: Instance,
    plan: Plan,
    figures: Figures,
    periods: Sequence[int],
    families: Sequence[PartFamily] = (),
    full: float = 0.0,
) -> list[FloorFigure]:
    """With one scale for all periods, so that their lines can be compared."""
    shown = [plan.periods[t] for t in periods]
    if not instance.floor:
        full = max(full, 1, *(flow.pieces for period in shown for flow in flows(period)[:1]))
        diagrams = period_floors(instance, plan, figures, periods, full)
        return [FloorFigure(diagram, None, full) for diagram in diagrams]
    full, vendors = max(full, *map(heaviest_flow, shown)), vendor_locations(instance)
    drawn = []
    for period, floor in zip(
        shown, period_floors(instance, plan, figures, periods, full), strict=True
    ):
        groups = families or home_families(instance, period, vendors)
        drawn.append(FloorFigure(floor, floor_plan(instance, period, floor, groups, full), full))
    return drawn
