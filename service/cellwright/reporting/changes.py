"""What must be done on entering each period."""

from collections.abc import Sequence
from typing import NamedTuple

from cellwright.domain.vendors import vendor_locations
from cellwright.v1.evaluation_pb2 import Figures, MachineMove, Purchase, StaffChange, Training
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import PeriodPlan, Plan


class PeriodChanges(NamedTuple):
    period: str
    founding: bool
    """The floor was empty, so everything on it is new."""
    cells: int
    opened: list[str]
    closed: list[str]
    machine_moves: Sequence[MachineMove]
    staff_changes: Sequence[StaffChange]
    training: list[Training]
    purchases: list[Purchase]


def starts_empty(instance: Instance) -> bool:
    return not any(entry.count for entry in instance.initial.machines)


def changes(instance: Instance, plan: Plan, figures: Figures) -> list[PeriodChanges]:
    """Only the periods in which something changes. What comes and goes at a vendor is no task."""
    vendors = vendor_locations(instance)

    def cells(period: PeriodPlan) -> list[str]:
        return [cell.cell for cell in period.cells if (cell.location or cell.cell) not in vendors]

    lessons: dict[str, list[Training]] = {}
    for training in figures.training:
        lessons.setdefault(training.period, []).append(training)
    found = []
    before = cells(plan.periods[0])
    for t, (period, derived) in enumerate(zip(plan.periods, figures.periods, strict=True)):
        now = cells(period)
        work = (
            [cell for cell in now if cell not in before],
            [cell for cell in before if cell not in now],
            [m for m in derived.machine_moves if {m.origin, m.destination} - {"", *vendors}],
            derived.staff_changes,
            lessons.get(derived.period, []),
            [bought for bought in figures.purchases if bought.period == derived.period],
        )
        if any(work):
            found.append(
                PeriodChanges(derived.period, not t and starts_empty(instance), len(now), *work)
            )
        before = now
    return found
