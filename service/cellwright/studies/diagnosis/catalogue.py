"""The planner's own limits, from those that are hardest to change to those that are easiest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from operator import itemgetter

from cellwright.domain.messages import tidy
from cellwright.domain.problem import Problem
from cellwright.studies.diagnosis.kinds import field_of, lower, switch, upper
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance
from cellwright.studies.diagnosis.site import bay_limits, budget_limits, place_limits


def plant_limits(case: PinnedInstance, problem: Problem) -> list[Limit]:
    """All but those on time."""
    families = (
        place_limits,
        bay_limits,
        _skills,
        _parts,
        _rules,
        _protection,
        _cells,
        _machines,
        _workers,
        _orders,
        budget_limits,
    )
    return [limit for family in families for limit in family(case, problem)]


def _skills(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    def teach(name: str, copy: PinnedInstance, _: float) -> None:
        copy.instance.workers[0].skills.add(machine=name)

    def limit(name: str) -> Limit:
        change = f"a worker, such as {problem.workers[0].id}, must learn to run {name}"
        says = f"no worker has a skill for {name}"
        return Limit("instance.workers", says, partial(teach, name), lambda _: change)

    skilled = {m for worker in problem.workers for m in worker.skills}
    for m, machine in enumerate(problem.machines if problem.workers else ()):
        if m not in skilled and problem.attendance.get(m) != 0:
            yield limit(machine.id)


def _parts(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    def stock(p: int, name: str) -> Limit:
        return Limit(
            field_of(("parts", p, "holding_cost")),
            f"no stock of {name} is carried",
            lambda copy, _: copy.instance.parts[p].holding_cost.append(0),
            lambda _: f"stock of {name} must be allowed (give it a holding_cost)",
        )

    for p, part in enumerate(problem.parts):
        if problem.workers:
            says, change = "needs quality {n}", "must accept quality {n} grade{s} lower"
            yield from lower(case, ("parts", p, "min_quality"), part.id, says, change, False)
        makeable = set[int]().union(*(route.periods for route in part.routes))
        # Any other part can be made lot for lot, so stock is not the change to suggest for it.
        needs_stock = part.initial_inventory or len(makeable) < len(problem.periods)
        if part.holding_cost is None and needs_stock:
            yield stock(p, part.id)


def _rules(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    rules = problem.rules
    if not rules.allow_final_backorder and any(part.backorder_cost for part in problem.parts):
        says = "all demand is met by the last period"
        change = "parts with a backorder_cost must be allowed to end short"
        yield switch(("rules", "allow_final_backorder"), says, change, True)
    if rules.forbid_idle_machines:
        says, change = "no machine may stand idle", "machines must be allowed to stand idle"
        yield switch(("rules", "forbid_idle_machines"), says, change)
    if rules.one_worker_type_per_machine:
        says = "one worker type runs each machine type"
        change = "several worker types must be allowed to run one machine type"
        yield switch(("rules", "one_worker_type_per_machine"), says, change)


def _protection(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    def relax(copy: PinnedInstance, percent: float) -> None:
        robust = copy.instance.uncertainty.robust
        for holder in (robust, *robust.overrides):
            for field, value in holder.ListFields():
                if field.name.startswith("budget"):
                    setattr(holder, field.name, tidy(value * (100 - percent) / 100))

    if any(any(machine.budget) for machine in problem.machines):
        yield Limit(
            "instance.uncertainty.robust",
            "machines keep time free for overruns",
            relax,
            lambda percent: f"the robust budgets must be {percent:g}% smaller",
            size=100,
            most=100,
        )


def _cells(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    says, change = "has at most {n} open cell{s}", "needs {n} more open cell{s}"
    yield from upper(case, ("max_open_cells",), "the plant", says, change)
    for c, cell in enumerate(problem.cells):
        who = f"cell {cell.id}"
        if not cell.optional:
            change = f"{who} must be allowed to stay closed"
            always = switch(("cells", c, "optional"), f"{who} is always open", change, True)
            yield replace(always, need=itemgetter(("cells", c, "optional")))
        for noun in ("machine", "worker"):
            says, change = f"holds {{n}} {noun}{{s}}", f"needs room for {{n}} more {noun}{{s}}"
            yield from upper(case, ("cells", c, f"max_{noun}s"), who, says, change)
        says, change = "has at least {n} machine{s}", "must do with {n} machine{s} fewer"
        yield from lower(case, ("cells", c, "min_machines"), who, says, change)


def _min_load(problem: Problem) -> tuple[str, str]:
    time = f"{{n}} {problem.unit_names.time_or_generic}"
    return f"works at least {time} a period", f"must be allowed to work {time} less"


def _machines(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    for m, machine in enumerate(problem.machines):
        for kind, name, says, change in (
            (upper, "units", "has {n} unit{s}", "needs {n} more unit{s}"),
            (upper, "max_units_per_cell", "has {n} unit{s} a cell", "needs {n} more in a cell"),
            (lower, "min_units", "keeps {n} unit{s} on the floor", "must keep {n} unit{s} fewer"),
            (lower, "min_load", *_min_load(problem)),
        ):
            yield from kind(case, ("machines", m, name), machine.id, says, change)


def _workers(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    for w, worker in enumerate(problem.workers):
        for kind, name, says, change in (
            (upper, "headcount", "has {n} head{s}", "needs {n} more head{s}"),
            (upper, "max_machine_types", "runs {n} machine type{s}", "must run {n} more type{s}"),
            (lower, "min_load", *_min_load(problem)),
        ):
            yield from kind(case, ("workers", w, name), worker.id, says, change)


def _orders(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    for p, part in enumerate(problem.parts):
        for kind, name, says, change in (
            (upper, "max_quantity", "is at most {n} piece{s}", "must grow by {n} piece{s}"),
            (lower, "min_quantity", "is at least {n} piece{s}", "must shrink by {n} piece{s}"),
        ):
            path = ("parts", p, "subcontracting", name)
            yield from kind(case, path, f"an order of {part.id}", says, change)


def pin_limits(case: PinnedInstance) -> Iterator[Limit]:
    pins = case.pins

    def pin(kind: str, i: int, says: str) -> Limit:
        return Limit(
            field_of(("pins", kind, i)),
            says,
            lambda copy, _: getattr(copy.pins, kind)[i].Clear(),
            lambda _: f"this pin must go: {says}",
        )

    says, change = "has {n} frozen period{s}", "must freeze {n} period{s} fewer"
    yield from lower(case, ("pins", "freeze_periods"), "the plan", says, change, False)
    if pins.freeze_layout:
        yield switch(("pins", "freeze_layout"), "the layout is frozen", "the layout must be free")
    if pins.one_layout:
        change = "the layout must be allowed to change between periods"
        yield switch(("pins", "one_layout"), "every period has the same layout", change)
    for i, machine in enumerate(pins.machines):
        yield pin("machines", i, f"{machine.machine} stands in cell {machine.cell}")
    for i, route in enumerate(pins.routes):
        yield pin("routes", i, f"{route.part} is made on route {route.route}")
    for kind in ("together", "apart"):
        for i, group in enumerate(getattr(pins, kind)):
            yield pin(kind, i, f"{', '.join(group.machines)} stand {kind}")
    says, change = "has at most {n} machine move{s}", "needs {n} more machine move{s}"
    yield from upper(case, ("pins", "max_moves_per_period"), "a period", says, change)
