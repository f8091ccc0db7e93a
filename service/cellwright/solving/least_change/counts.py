"""Keeps the units and heads whose leaving saves nothing, and omits free ones that come idle."""

from collections.abc import Iterator, Mapping, Sequence

from cellwright.domain.evaluator.usage import Usage
from cellwright.domain.plan import CellPlan, PeriodPlan, Plan
from cellwright.domain.problem import Problem
from cellwright.solving.least_change.floor_judge import FloorJudge, no_dearer
from cellwright.solving.least_change.resources import POOL, Counts, ResourceCounts, resources_of
from cellwright.solving.least_change.room import SpareRoom

_Shift = Mapping[int, int]
"""By location, the units or heads to add; negative to take away."""


def keep_units_and_heads(problem: Problem, plan: Plan, usage: Usage, judge: FloorJudge) -> Plan:
    room = SpareRoom(problem, usage)
    changed = [resource for resource in resources_of(problem, usage) if _settle(resource, room)]

    def adopt(plan: Plan, resources: Sequence[ResourceCounts]) -> Plan:
        """All at once, or else by halves."""
        if not resources or judge.exhausted:
            return plan
        periods = enumerate(plan.periods)
        trial = Plan(tuple(_with_counts(period, t, resources, room) for t, period in periods))
        if judge.accepts(trial):
            return trial
        half = len(resources) // 2
        return adopt(adopt(plan, resources[:half]), resources[half:]) if half else plan

    return adopt(plan, changed)


def _settle(resource: ResourceCounts, room: SpareRoom) -> bool:
    """Changes its counts for as long as that disturbs less at no cost. Returns whether it did."""
    changed = False
    for t in range(resource.first_free, len(resource.counts)):
        while any(_tries(resource, room, t, shift) for shift in _shifts(resource, room, t)):
            changed = True
    return changed


def _shifts(resource: ResourceCounts, room: SpareRoom, t: int) -> Iterator[_Shift]:
    """Ways to undo some of what happens on entering a period, the largest amounts first."""
    before, now = resource.before(t), resource.counts[t]
    lost, gained = before - now, now - before
    gone = before.total() - now.total()
    for origin, count in lost.items():
        for target, spare in gained.items():
            yield from ({origin: n, target: -n} for n in _halvings(min(count, spare)))
        yield from ({origin: n} for n in _halvings(count))
    for target, spare in gained.items():
        yield from ({target: -n} for n in _halvings(spare))
    for refuge in room.cells[t] if gone > 0 and POOL not in before else ():
        yield from ({refuge: n} for n in _halvings(gone))


def _halvings(count: int) -> Iterator[int]:
    while count:
        yield count
        count //= 2


def _tries(resource: ResourceCounts, room: SpareRoom, t: int, shift: _Shift) -> bool:
    """Applies a shift from a period on: for as long as it is allowed, or until the next change."""
    counts, end = resource.counts, t
    while (
        end < len(counts)
        and resource.fewest <= counts[end].total() + sum(shift.values()) <= resource.most
        and all(room.allows(resource, end, location, n) for location, n in shift.items())
    ):
        end += 1
    changes = [u for u in range(t + 1, end) if counts[u] != counts[u - 1]]
    recovered = [u for u in changes if counts[u].total() >= resource.before(t).total()]
    before = None
    for stop in dict.fromkeys([*changes[:1], *recovered[:1], end] if end > t else []):
        trial = [old + Counts(shift) if t <= u < stop else old for u, old in enumerate(counts)]
        before, after = before or resource.score(counts), resource.score(trial)
        # Units that cost something are for a solver to take away.
        permitted = max(shift.values()) > 0 or no_dearer(before[0], after[0])
        if permitted and after[1] < before[1] and no_dearer(after[0], before[0]):
            for u in range(t, stop):
                for location, n in shift.items():
                    room.add(resource, u, location, n)
            resource.counts = trial
            return True
    return False


def _with_counts(
    period: PeriodPlan, t: int, resources: Sequence[ResourceCounts], room: SpareRoom
) -> PeriodPlan:
    cells = {cell.location: cell for cell in period.cells}
    for location in {k for resource in resources for k in resource.counts[t]} - {POOL, *cells}:
        cells[location] = CellPlan(room.cells[t][location], location, {}, {})

    def updated(old: Mapping[int, int], location: int, machines: bool) -> dict[int, int]:
        new = {r.index: r.counts[t][location] for r in resources if r.is_machine == machines}
        return {index: count for index, count in {**old, **new}.items() if count}

    entries = (
        CellPlan(c, k, updated(units, k, True), updated(heads, k, False))
        for c, k, units, heads in cells.values()
    )
    floating = updated(period.floating_workers, POOL, False)
    return period._replace(cells=tuple(entries), floating_workers=floating)
