"""Learns a part's route from its orders, so that it holds the work that each machine logged."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from cellwright.tables.forms.layout import DEFAULT_ROUTE
from cellwright.tables.importing.reading.shop import ExportedShop
from cellwright.tables.importing.reading.visits import LoggedOrder, LoggedWork, Visit, typical_route
from cellwright.tables.sequence import distinct_ids


@dataclass(slots=True)
class Detour:
    """Work on a machine that the typical route does not have."""

    operation: str
    machine: str
    minutes: float = 0.0
    after: Counter[int] = field(default_factory=Counter)
    """How often it followed each step; -1 is the start."""


class LearnedRoute:
    def __init__(self, orders: Sequence[LoggedOrder]) -> None:
        self.pieces = sum(order.size for order in orders)
        self.visits = typical_route(orders)
        self.steps = [LoggedWork() for _ in self.visits]
        self.detours: dict[str, Detour] = {}
        """By machine. Those that stay here become steps."""
        self._places = {visit: s for s, visit in enumerate(self.visits)}
        self._together: dict[Visit, set[Visit]] = defaultdict(set)
        """For each visit off the route, those that some order had as well."""
        for variant in {tuple(order.visits) for order in orders}:
            for visit in (visit for visit in variant if visit not in self._places):
                self._together[visit].update(variant)
        extra = []
        for order in orders:
            places, last = self._placed(order), -1
            for visit, work in order.visits.items():
                if (s := places.get(visit)) is None:
                    extra.append((visit[0], work, last))
                else:
                    _add(self.steps[s], work, order.size)
                    last = s
        for operation, work, last in extra:
            for machine, minutes in work.minutes.items():
                self._add_extra(operation, machine, minutes, last)

    def _placed(self, order: LoggedOrder) -> dict[Visit, int]:
        """The step of each visit. One that always stands in for a step is that step."""
        visits = list(order.visits)
        known = [self._places.get(visit) for visit in visits]
        places = {visit: s for visit, s in zip(visits, known, strict=True) if s is not None}
        around = [-1, *known, len(self.visits)]
        for i, visit in enumerate(visits):
            before, after = around[i], around[i + 2]
            if known[i] is not None or before is None or after != before + 2:
                continue
            missing, on = self.visits[before + 1], order.visits[visit].minutes
            # Without names, operations are called after their machines.
            alike = visit[0] in on or visit[0][:3] == missing[0][:3]
            if alike and missing not in self._together[visit]:
                places[visit] = before + 1
        return places

    def _add_extra(self, operation: str, machine: str, minutes: float, last: int) -> None:
        """More work on a machine of the route adds no move, so it joins that machine's step."""
        having = [s for s, step in enumerate(self.steps) if step.pieces.get(machine)]
        if having:
            nearest = min(having, key=lambda s: (self.visits[s][0] != operation, abs(s - last)))
            self.steps[nearest].minutes[machine] += minutes
        elif minutes:
            detour = self.detours.setdefault(machine, Detour(operation, machine))
            detour.minutes += minutes
            detour.after[last] += 1

    def add_to(self, shop: ExportedShop, part: str) -> None:
        """Times are per piece of the demand, so work on a few pieces is not charged to all."""
        ranked = [((s, 0), self.visits[s][0], step) for s, step in enumerate(self.steps)]
        for d in self.detours.values():
            work = LoggedWork({d.machine: d.minutes}, {d.machine: 1.0})
            ranked.append(((d.after.most_common(1)[0][0], 1), d.operation, work))
        ranked.sort(key=lambda entry: entry[0])
        route = shop.part(part).routes.add(id=DEFAULT_ROUTE)
        ids = distinct_ids([name for _, name, _ in ranked])
        for s, (name, (_, _, work)) in enumerate(zip(ids, ranked, strict=True)):
            operation, total = route.operations.add(id=name), sum(work.pieces.values())
            shares = {machine: pieces / total for machine, pieces in work.pieces.items() if pieces}
            for machine in sorted(shares, key=lambda m: (-work.minutes[m], m)):
                time = work.minutes[machine] / (shares[machine] * self.pieces)
                operation.options.add(machine=machine, unit_time=float(f"{time:.6g}"))
            shop.shares[part, DEFAULT_ROUTE, s] = shares


def _add(step: LoggedWork, work: LoggedWork, size: int) -> None:
    """Shares an order's pieces among its machines: as reported if each did, else by their time."""
    weights = {machine: minutes for machine, minutes in work.minutes.items() if minutes}
    if weights and all(work.pieces[machine] for machine in weights):
        weights = {machine: work.pieces[machine] for machine in weights}
    weights = weights or dict.fromkeys(work.minutes, 1.0)
    total = sum(weights.values())
    for machine, weight in weights.items():
        step.minutes[machine] += work.minutes[machine]
        step.pieces[machine] += size * weight / total
