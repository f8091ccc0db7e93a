"""Demand that no lifting of limits can meet, because the part cannot be had by then at all."""

from collections.abc import Iterator

from cellwright.domain.crisp import per_period
from cellwright.domain.problem import Problem
from cellwright.domain.validation.supply import (
    SUPPLY_PROOF,
    arrivals,
    may_be_short,
    routes_by_period,
)
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance


def shortfalls(lifted: Problem) -> Iterator[tuple[Limit, float]]:
    """Each demand that must be cut, and by how many pieces. Every limit of `lifted` is lifted."""
    if not SUPPLY_PROOF.applies_to(lifted):
        return
    horizon = range(len(lifted.periods))
    for p, (part, routes) in enumerate(zip(lifted.parts, routes_by_period(lifted), strict=True)):
        first = next((t for t in horizon if routes[t] or arrivals(part, t)[1]), len(horizon))
        if all(may_be_short(lifted, part, t) for t in range(first)):
            continue
        stock = part.initial_inventory
        for t in range(first):
            covered = min(stock, part.demand[t])
            stock -= covered
            if covered < part.demand[t]:
                yield _demand(lifted, p, t, covered), part.demand[t] - covered


def _demand(problem: Problem, p: int, t: int, covered: int) -> Limit:
    part, period = problem.parts[p], problem.periods[t]

    def relax(case: PinnedInstance, _: float) -> None:
        data = case.instance.parts[p]
        for values in (data.demand, *filter(None, (data.demand_low, data.demand_high))):
            values[:] = per_period(values, len(problem.periods), 0)
            values[t] = covered

    why = "it can be neither made nor bought by then"
    return Limit(
        f"instance.parts[{p}].demand",
        f"{part.demand[t]} of {part.id} are due in {period}, but {why}",
        relax,
        lambda pieces: f"the demand for {part.id} in {period} must fall by {pieces:.0f}: {why}",
        size=part.demand[t],
        period=period,
    )
