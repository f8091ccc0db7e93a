"""The limits of a real site: where things may stand, the area of its bays, and the budget."""

import math
from collections.abc import Iterator
from functools import partial

from cellwright.domain.crisp import exact
from cellwright.domain.limits import MAX_NUMBER
from cellwright.domain.problem import Problem
from cellwright.studies.diagnosis.floor import enlarge
from cellwright.studies.diagnosis.kinds import field_of, resolution
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance

VENDOR_EFFORT = 10
"""Bringing a vendor's work in, or putting one's own machines there, is suggested last."""


def place_limits(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    instance, names = case.instance, problem.locations
    reserved = set(instance.reserved_locations)
    unreserved = [name for name in names if name not in reserved] or list(names)
    unbound = [m for m, machine in enumerate(instance.machines) if not machine.allowed_locations]
    for name in dict.fromkeys(instance.reserved_locations) if unbound else ():
        yield _reserved(name, names.index(name), unbound)
    for m, machine in enumerate(instance.machines):
        others = {names.index(n): n for n in unreserved if n not in machine.allowed_locations}
        if machine.allowed_locations and others:
            effort = VENDOR_EFFORT if reserved.issuperset(machine.allowed_locations) else 1
            yield _allowed(case, m, others, effort)
    for c, location in problem.cell_locations.items():
        yield _cell_place(problem, c, VENDOR_EFFORT if names[location] in reserved else 1)


def _reserved(name: str, location: int, unbound: list[int]) -> Limit:
    def relax(copy: PinnedInstance, _: float) -> None:
        reserved = copy.instance.reserved_locations
        reserved[:] = [other for other in reserved if other != name]

    return Limit(
        "instance.reserved_locations",
        f"{name} is reserved",
        relax,
        lambda _: f"{name} must be open to the plant's other machines",
        need=lambda peaks: any(("units at", m, location) in peaks for m in unbound),
        effort=VENDOR_EFFORT,
    )


def _allowed(case: PinnedInstance, m: int, others: dict[int, str], effort: float) -> Limit:
    machine = case.instance.machines[m]
    places = " or ".join(machine.allowed_locations)
    return Limit(
        field_of(("machines", m, "allowed_locations")),
        f"{machine.id} stands only at {places}",
        lambda copy, _: copy.instance.machines[m].allowed_locations.extend(others.values()),
        lambda _: f"{machine.id} must be allowed to stand elsewhere than at {places}",
        need=lambda peaks: any(("units at", m, location) in peaks for location in others),
        effort=effort,
    )


def _cell_place(problem: Problem, c: int, effort: float) -> Limit:
    own = problem.cell_locations[c]
    who, place = f"cell {problem.cells[c].id}", problem.locations[own]
    others = [location for location in range(len(problem.locations)) if location != own]
    return Limit(
        field_of(("cells", c, "location")),
        f"{who} stands only at {place}",
        lambda copy, _: copy.instance.cells[c].ClearField("location"),
        lambda _: f"{who} must be allowed to stand elsewhere than at {place}",
        need=lambda peaks: any(("cell at", c, location) in peaks for location in others),
        effort=effort,
    )


def bay_limits(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    words = problem.unit_names.of_area

    def limit(i: int, location: int) -> Limit:
        who, area = f"the bay at {problem.locations[location]}", problem.bays[location].area
        return Limit(
            field_of(("floor", i)),
            f"{who} has an area of {words(area)}",
            lambda copy, amount: enlarge(copy.instance, i, amount),
            lambda more: f"{who} needs {words(more)} more (area {area:.10g} → {area + more:.10g})",
            size=area,
            most=math.inf,
            step=resolution(area),
            need=lambda peaks: peaks.get(("area", location), 0) - area,
        )

    for i, bay in enumerate(case.instance.floor if problem.areas else ()):
        yield limit(i, problem.locations.index(bay.location))


def budget_limits(case: PinnedInstance, problem: Problem) -> Iterator[Limit]:
    budget, words = problem.investment_budget, problem.unit_names.of_money
    if budget is None or not (dearest := max(_prices(problem), default=0.0)):
        return
    yield Limit(
        "instance.investment_budget",
        f"the investment budget is {words(budget)}",
        partial(_raise_budget, budget),
        lambda more: (
            f"the investment budget needs {words(more)} more "
            f"(investment_budget {budget:.10g} → {budget + more:.10g})"
        ),
        # From nothing there is no relative change, so the dearest single step stands for 100%.
        size=budget or dearest,
        most=math.inf,
        step=resolution(budget or dearest),
        need=lambda peaks: peaks[("investment_budget",)] - budget,
    )


def _prices(problem: Problem) -> Iterator[float]:
    """Of what counts against the budget."""
    longest = max(map(max, problem.distance))
    yield from (terms.unit_cost for terms in problem.purchasing.values())
    yield from (m.install_cost + m.removal_cost + m.move_cost * longest for m in problem.machines)


def _raise_budget(budget: float, copy: PinnedInstance, amount: float) -> None:
    if budget + amount > MAX_NUMBER:
        copy.instance.ClearField("investment_budget")
    else:
        copy.instance.investment_budget = float(exact(budget) + exact(amount))
