"""Demand, production, buying, stock and lateness, in pieces."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from cellwright.v1.evaluation_pb2 import Figures
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Lot, Plan

MOST_PARTS = 20


class Pieces(NamedTuple):
    demand: int = 0
    made: int = 0
    bought: int = 0
    stock: int = 0
    owed: int = 0
    late: int = 0
    """Of the period's own demand; `owed` also counts what earlier periods left."""


class PartSupply(NamedTuple):
    part: str
    periods: list[Pieces]
    whole: Pieces
    """The sums over the periods."""


class Split(NamedTuple):
    period: str
    part: str
    lots: list[Lot]
    """Two or more, the largest first."""


class SupplyOverview(NamedTuple):
    total: list[Pieces]
    """By period."""
    whole: Pieces
    parts: list[PartSupply]
    """All in the instance's order if they are few; else some late ones, then the largest."""
    late_parts: list[PartSupply]
    splits: list[Split]


def supply(instance: Instance, plan: Plan, figures: Figures) -> SupplyOverview:
    rows: dict[str, list[Pieces]] = {part.id: [] for part in instance.parts}
    for period, derived in zip(plan.periods, figures.periods, strict=True):
        made = Counter[str]()
        for lot in period.lots:
            made[lot.part] += lot.quantity
        columns = (derived.demand, made, period.subcontracted, derived.stock, derived.backorders)
        demand, _, bought, stock, owed = (Counter(dict(column)) for column in columns)
        for p, row in rows.items():
            late = min(demand[p], owed[p])
            row.append(Pieces(demand[p], made[p], bought[p], stock[p], owed[p], late))
    parts = [PartSupply(part, row, _sum(row)) for part, row in rows.items()]
    total = [_sum(row[t] for row in rows.values()) for t in range(len(plan.periods))]
    late_parts = sorted((p for p in parts if p.whole.late), key=lambda p: -p.whole.late)
    if len(parts) > MOST_PARTS:
        first = late_parts[: MOST_PARTS // 2]
        others = sorted((p for p in parts if p not in first), key=lambda p: -p.whole.demand)
        parts = [*first, *others][:MOST_PARTS]
    return SupplyOverview(total, _sum(total), parts, late_parts, list(_splits(instance, plan)))


def _splits(instance: Instance, plan: Plan) -> Iterator[Split]:
    for name, period in zip(instance.periods, plan.periods, strict=True):
        by_part: dict[str, list[Lot]] = defaultdict(list)
        for lot in sorted(period.lots, key=lambda lot: -lot.quantity):
            by_part[lot.part].append(lot)
        yield from (Split(name, part, lots) for part, lots in by_part.items() if len(lots) > 1)


def _sum(pieces: Iterable[Pieces]) -> Pieces:
    return Pieces(*map(sum, zip(*pieces, strict=True)))
