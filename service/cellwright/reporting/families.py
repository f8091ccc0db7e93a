"""Notices a plan in which one cell is home to nearly all lots, so that there are no families."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan

_NEARLY_ALL = 0.8
_FEWEST_LOTS = 5

_Lot = list[tuple[str, str]]
"""The cell and the machine of each step."""


class OneHome(NamedTuple):
    cell: str
    period: str
    """Empty if it holds over the whole horizon."""
    at_home: int
    lots: int
    machines: list[str]
    """Of that cell, those that nearly all lots visit."""


def one_home(instance: Instance, plan: Plan) -> OneHome | None:
    """Vendors and shared services, which stand at reserved locations, are nobody's home."""
    periods: dict[str, list[_Lot]] = {}
    for name, period in zip(instance.periods, plan.periods, strict=True):
        cells = {
            cell.cell
            for cell in period.cells
            if (cell.location or cell.cell) not in instance.reserved_locations
            and any(cell.machines.values())
        }
        lots = ([(s.cell, s.machine) for s in lot.steps if s.cell in cells] for lot in period.lots)
        periods[name] = list(filter(None, lots)) if len(cells) > 1 else []
    whole = [lot for lots in periods.values() for lot in lots]
    spans = [("", whole), *sorted(periods.items(), key=lambda item: -len(item[1]))]
    return next(filter(None, (_crowded(name, lots) for name, lots in spans)), None)


def _crowded(period: str, lots: Sequence[_Lot]) -> OneHome | None:
    if len(lots) < _FEWEST_LOTS:
        return None
    homes = Counter(Counter(cell for cell, _ in lot).most_common(1)[0][0] for lot in lots)
    ((home, count),), least = homes.most_common(1), _NEARLY_ALL * len(lots)
    if count < least:
        return None
    visits = Counter(m for lot in lots for cell, m in dict.fromkeys(lot) if cell == home)
    common = [machine for machine, visitors in visits.most_common() if visitors >= least]
    return OneHome(home, period, count, len(lots), common)
