"""What follows from a plan's decisions: counts, loads, stock and changes between periods."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from cellwright.domain.evaluator.matching import match_units
from cellwright.domain.plan import Lot, PeriodPlan, Plan, Step
from cellwright.domain.plant import Option
from cellwright.domain.problem import Problem

Place = TypeVar("Place", int, int | None)


class TimedStep(NamedTuple):
    """A step that matches one of its operation's options, and the time that it takes."""

    lot: Lot
    step: Step
    option: Option
    time: float


class CountChange(NamedTuple):
    """The units or heads of one type that locations gain and lose on entering a period."""

    gained: int
    lost: int

    @property
    def moved(self) -> int:
        return min(self.gained, self.lost)


class Relocation(NamedTuple):
    """One machine type's units by location before and after, and who goes where."""

    before: Mapping[int, int]
    after: Mapping[int, int]
    change: CountChange
    flow: Mapping[tuple[int, int], int]


@dataclass(slots=True)
class PeriodUsage:
    """Keys are (machine, cell) or (worker, cell); a floating worker's cell is None."""

    location: dict[int, int] = field(default_factory=dict)
    """By open cell."""
    units: Counter[tuple[int, int]] = field(default_factory=Counter)
    heads: Counter[tuple[int, int | None]] = field(default_factory=Counter)
    work: list[TimedStep] = field(default_factory=list)
    machine_load: dict[tuple[int, int], float] = field(default_factory=dict)
    """Has a key wherever a step runs, even one that takes no time."""
    protection: dict[tuple[int, int], float] = field(default_factory=dict)
    worker_load: dict[tuple[int, int | None], float] = field(default_factory=dict)
    machine_overtime: dict[tuple[int, int], float] = field(default_factory=dict)
    """Where a type that may work overtime does; likewise for workers."""
    worker_overtime: dict[tuple[int, int | None], float] = field(default_factory=dict)
    area: dict[int, float] = field(default_factory=dict)
    """By open cell that stands in a bay, what its units take."""
    bought: dict[int, int] = field(default_factory=dict)
    """By machine type with a price, the units beyond those owned and those bought before."""
    net_stock: list[int] = field(default_factory=list)
    """By part, at the period's end."""
    relocations: dict[int, Relocation] = field(default_factory=dict)
    """By machine type, where anything changes."""
    staff_changes: dict[int, CountChange] = field(default_factory=dict)
    """By worker type, where anything changes."""


@dataclass(slots=True)
class Usage:
    periods: list[PeriodUsage]
    pairs: dict[tuple[int, int], int]
    """The first period in which each (worker, machine) pair is used."""


def protection(exposures: Iterable[float], budget: float) -> float:
    """The ⌊Γ⌋ largest exposures, plus the fractional part of Γ times the next."""
    ranked = sorted(exposures, reverse=True)
    whole = math.floor(budget)
    rest = (budget - whole) * ranked[whole] if whole < len(ranked) else 0.0
    return math.fsum(ranked[:whole]) + rest


def derive_usage(problem: Problem, plan: Plan) -> Usage:
    periods = [_period_usage(problem, t, period) for t, period in enumerate(plan.periods)]
    _add_stock(problem, plan, periods)
    _add_changes(problem, periods)
    _add_purchases(problem, periods)
    pairs: dict[tuple[int, int], int] = {}
    for t, usage in enumerate(periods):
        for work in usage.work:
            if work.step.worker is not None:
                pairs.setdefault((work.step.worker, work.step.machine), t)
    return Usage(periods, pairs)


def _period_usage(problem: Problem, t: int, period: PeriodPlan) -> PeriodUsage:
    usage = PeriodUsage()
    for cell in period.cells:
        usage.location[cell.cell] = cell.location
        usage.units.update({(m, cell.cell): n for m, n in cell.machines.items() if n})
        usage.heads.update({(w, cell.cell): n for w, n in cell.workers.items() if n})
    usage.heads.update({(w, None): n for w, n in period.floating_workers.items() if n})
    for lot in period.lots:
        operations = problem.parts[lot.part].routes[lot.route].operations
        for operation, step in zip(operations, lot.steps, strict=False):
            if (option := operation.option_on(step.machine)) is not None:
                unit_time = option.operators.get(step.worker, option.unit_time)
                time = option.setup_time + unit_time * lot.quantity
                usage.work.append(TimedStep(lot, step, option, time))
    _add_loads(problem, t, usage)
    _add_overtime(problem, t, usage)
    for cell in period.cells:
        if cell.location in problem.bays:
            areas = (problem.areas.get(m, 0.0) * n for m, n in cell.machines.items())
            usage.area[cell.cell] = math.fsum(areas)
    return usage


def _add_loads(problem: Problem, t: int, usage: PeriodUsage) -> None:
    exposures: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for lot, step, option, time in usage.work:
        spot = (step.machine, step.cell)
        usage.machine_load[spot] = usage.machine_load.get(spot, 0.0) + time
        if option.time_deviation:
            by_part = exposures[spot]
            by_part[lot.part] = by_part.get(lot.part, 0.0) + option.time_deviation * lot.quantity
        if step.worker is not None:
            if step.machine in problem.attendance:
                time = option.setup_time + problem.attended_time(option, step.worker) * lot.quantity
            post = (step.worker, None if problem.workers[step.worker].floating else step.cell)
            usage.worker_load[post] = usage.worker_load.get(post, 0.0) + time
    for spot, by_part in exposures.items():
        usage.protection[spot] = protection(by_part.values(), problem.machines[spot[0]].budget[t])


def overtime_of(load: float, count: int, capacity: float) -> float:
    """The load beyond the regular capacity, where that is more than a rounding error."""
    excess = load - count * capacity
    return excess if excess > 1e-14 * load else 0.0


def _add_overtime(problem: Problem, t: int, usage: PeriodUsage) -> None:
    for spot, load in usage.machine_load.items():
        if spot[0] in problem.machine_overtime:
            capacity = problem.machines[spot[0]].capacity[t]
            if time := overtime_of(load, usage.units[spot], capacity):
                usage.machine_overtime[spot] = time
    for post, load in usage.worker_load.items():
        if post[0] in problem.worker_overtime:
            capacity = problem.workers[post[0]].capacity[t]
            if time := overtime_of(load, usage.heads[post], capacity):
                usage.worker_overtime[post] = time


def _add_purchases(problem: Problem, periods: Sequence[PeriodUsage]) -> None:
    owned = {m: terms.owned for m, terms in problem.purchasing.items()}
    for usage in periods if owned else ():
        on_floor: Counter[int] = Counter()
        for (m, _), count in usage.units.items():
            on_floor[m] += count
        usage.bought = {m: on_floor[m] - had for m, had in owned.items() if on_floor[m] > had}
        owned.update({m: on_floor[m] for m in usage.bought})


def _add_stock(problem: Problem, plan: Plan, periods: Sequence[PeriodUsage]) -> None:
    supply: Counter[tuple[int, int]] = Counter()
    for t, period in enumerate(plan.periods):
        for lot in period.lots:
            supply[t, lot.part] += lot.quantity
        for p, quantity in period.subcontracted.items():
            terms = problem.parts[p].subcontracting
            supply[t + (terms.lead_periods if terms else 0), p] += quantity
    for p, part in enumerate(problem.parts):
        net = part.initial_inventory
        for t, usage in enumerate(periods):
            net += supply[t, p] - part.demand[t]
            usage.net_stock.append(net)


def _add_changes(problem: Problem, periods: Sequence[PeriodUsage]) -> None:
    units: Sequence[Mapping[int, int]] = [machine.initial for machine in problem.machines]
    heads: Sequence[Mapping[int | None, int]] = [worker.initial for worker in problem.workers]
    for usage in periods:
        next_units: list[Counter[int]] = [Counter() for _ in units]
        for (m, cell), count in usage.units.items():
            next_units[m][usage.location[cell]] += count
        for m, (before, after) in enumerate(zip(units, next_units, strict=True)):
            if any(change := change_between(before, after)):
                flow = match_units(before, after, problem.distance)
                usage.relocations[m] = Relocation(before, after, change, flow)
        next_heads: list[Counter[int | None]] = [Counter() for _ in heads]
        for (w, post), count in usage.heads.items():
            next_heads[w][None if post is None else usage.location[post]] += count
        for w, (were, are) in enumerate(zip(heads, next_heads, strict=True)):
            if any(change := change_between(were, are)):
                usage.staff_changes[w] = change
        units, heads = next_units, next_heads


def change_between(before: Mapping[Place, int], after: Mapping[Place, int]) -> CountChange:
    return CountChange(
        gained=sum(max(0, count - before.get(place, 0)) for place, count in after.items()),
        lost=sum(max(0, count - after.get(place, 0)) for place, count in before.items()),
    )
