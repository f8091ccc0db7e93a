"""The limits on time: capacities and overtime, and the number of lots over which work spreads."""

import math
from collections.abc import Iterator, Mapping

from cellwright.domain.crisp import exact, per_period
from cellwright.domain.limits import MAX_NUMBER
from cellwright.domain.plant import Option
from cellwright.domain.problem import Problem
from cellwright.studies.diagnosis.kinds import field_of, resolution, words
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance

MORE_LOTS = 3
"""The most further lots that a part is given. Each makes every model of the diagnosis larger."""
LOT_EFFORT = 0.1
"""Twice the lots are as easy to come by as a tenth more time."""
LARGE_LOT = 0.5
"""A lot that takes more than this share of a unit or head cannot share it with its like."""


def lot_limits(case: PinnedInstance, problem: Problem) -> dict[int, Limit]:
    """By part: those that state `max_lots`, and those whose one lot may be what does not fit."""

    def limit(p: int, lots: int) -> Limit:
        def relax(copy: PinnedInstance, amount: float) -> None:
            copy.instance.parts[p].max_lots = lots + int(amount)

        who = problem.parts[p].id
        return Limit(
            field_of(("parts", p, "max_lots")),
            words(who, "is made in at most {n} lot{s} a period", lots),
            relax,
            lambda n: (
                f"{words(who, 'needs {n} more lot{s}', n)} (max_lots {lots} → {lots + n:.0f})"
            ),
            size=lots,
            most=MORE_LOTS,
            need=lambda peaks: peaks.get(("parts", p, "max_lots"), 0) - lots,
            effort=LOT_EFFORT,
        )

    return {
        p: limit(p, problem.max_lots.get(p, 1))
        for p, data in enumerate(case.instance.parts)
        if problem.parts[p].net_demand > problem.max_lots.get(p, 1)
        and (data.HasField("max_lots") or _has_a_large_lot(problem, p))
    }


def _has_a_large_lot(problem: Problem, p: int) -> bool:
    """And a second way to make it, without which another lot would only add setups."""
    part = problem.parts[p]
    operations = [operation for route in part.routes for operation in route.operations]
    options = [option for operation in operations for option in operation.options]
    ways = sum(len(option.operators) for option in options)
    if len(problem.cells) == len(part.routes) == 1 and ways <= len(operations):
        return False
    return any(
        option.setup_time + unit_time * demand > LARGE_LOT * limit
        for t, demand in enumerate(part.demand)
        for option in options
        for unit_time, limit in _times_and_limits(problem, option, t)
    )


def _times_and_limits(problem: Problem, option: Option, t: int) -> Iterator[tuple[float, float]]:
    """The time per piece and the limit of the machine, and of each worker who may run it."""
    for w, unit_time in option.operators.items():
        yield unit_time + option.time_deviation, problem.machine_limit(option.machine, t)
        if w is not None:
            yield problem.attended_time(option, w), problem.worker_limit(w, t)


def capacity_limits(
    case: PinnedInstance, problem: Problem, lots: Mapping[int, Limit]
) -> Iterator[Limit]:
    """One for each type and period in which it could bind, also with the `lots` lifted."""
    work = _all_work(case, problem, lots)
    attended = sum(time * max(1, problem.attendance.get(m, 1)) for m, time in enumerate(work))
    for w, worker in enumerate(problem.workers):
        each = "" if worker.headcount == 1 else ", per head"
        for t in range(len(problem.periods)):
            if problem.worker_limit(w, t) < attended:
                yield _time_limit(problem, "workers", w, t, attended, each)
    for m, machine in enumerate(problem.machines):
        each = "" if machine.units == 1 else ", per unit"
        for t in range(len(problem.periods)):
            if problem.machine_limit(m, t) < work[m]:
                yield _time_limit(problem, "machines", m, t, work[m], each)


def _time_limit(problem: Problem, kind: str, i: int, t: int, all_work: float, each: str) -> Limit:
    """The overtime gives way where there is any, and otherwise the capacity: the rule adds them."""
    resource, period = getattr(problem, kind)[i], problem.periods[t]
    overtime = (problem.machine_overtime if kind == "machines" else problem.worker_overtime).get(i)
    regular, extra = resource.capacity[t], overtime.limit[t] if overtime else 0.0
    offered, unit = regular + extra, problem.unit_names.time_or_generic
    fields = ("overtime_limit",) if extra else ("capacity", "capacity_low")

    def relax(copy: PinnedInstance, amount: float) -> None:
        owner, more = getattr(copy.instance, kind)[i], min(amount, 2 * all_work)
        for values in filter(None, (getattr(owner, field, None) for field in fields)):
            values[:] = per_period(values, len(problem.periods), 0.0)
            values[t] = min(MAX_NUMBER, float(exact(values[t]) + exact(more)))

    beyond = f" and {extra:.10g} of overtime" if extra else ""
    of_what = " of overtime" if extra else ""
    return Limit(
        field_of((kind, i, fields[0])),
        f"{resource.id} offers {regular:.10g} {unit}{beyond} in {period}{each}",
        relax,
        lambda more: f"{resource.id} needs {more:.10g} more {unit}{of_what} in {period}{each}",
        size=offered or all_work,
        most=math.inf,
        step=resolution(offered or all_work),
        need=lambda peaks: peaks.get((kind, i, "capacity", t), 0) - offered,
        period=period,
    )


def _all_work(case: PinnedInstance, problem: Problem, lots: Mapping[int, Limit]) -> list[float]:
    """By machine type, a load with its protection that no plan can pass."""
    work = dict.fromkeys((machine.id for machine in problem.machines), 0.0)
    for p, (part, data) in enumerate(zip(problem.parts, case.instance.parts, strict=True)):
        setups = problem.max_lots.get(p, 1) + MORE_LOTS * (p in lots)
        for option in (o for route in data.routes for op in route.operations for o in op.options):
            slowest = max([option.unit_time, *option.worker_times.values()]) + option.time_deviation
            work[option.machine] += option.setup_time * setups + slowest * part.net_demand
    return list(work.values())
