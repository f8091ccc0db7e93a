"""The kinds of neighbourhood. Each frees about `size` steps' worth of a plan, and contains it."""

from collections.abc import Callable, Iterator
from random import Random

from cellwright.domain.limits import MAX_WHOLE_NUMBER
from cellwright.domain.plan import Plan
from cellwright.domain.problem import Problem
from cellwright.formulation.scope import LotChoice, Scope, StepPlace

Kind = Callable[[Problem, Plan, Random, int], Scope]


def quantities(problem: Problem, plan: Plan, rng: Random, size: int) -> Scope:
    """Steps stay; some parts' quantities and orders, and all counts of units and heads, are free.

    A part may also gain lots that copy the steps of those in another period.
    """
    scope = _fixed(problem, plan)
    scope.units.clear()
    for p in _related_parts(problem, plan, rng, 4 * size):
        lots = {t: own for t in range(len(plan.periods)) if (own := scope.choices[t, p])}
        for t in range(len(plan.periods)):
            _free_supply(scope, t, p)
            nearest = min(lots, key=lambda other: abs(other - t), default=None)
            copies = [] if nearest is None else lots[nearest]
            scope.choices[t, p] = [copy._replace(least=1, most=MAX_WHOLE_NUMBER) for copy in copies]
    return scope


def parts(problem: Problem, plan: Plan, rng: Random, size: int) -> Scope:
    """The layout stays; all about some parts is free in up to three periods, and all heads."""
    scope, periods = _fixed(problem, plan), _window(plan, rng, 3)
    for p in _related_parts(problem, plan, rng, size * len(plan.periods) // len(periods)):
        for t in periods:
            _free_supply(scope, t, p)
    return scope


def routings(problem: Problem, plan: Plan, rng: Random, size: int) -> Scope:
    """In one period, the layout and the quantities stay; some lots' routes and steps are free."""
    scope, t = _fixed(problem, plan), rng.randrange(len(plan.periods))
    for p in _related_parts(problem, plan, rng, 2 * size * len(plan.periods)):
        scope.choices[t, p] = [
            choice._replace(route=route, spots=None)
            for choice in scope.choices[t, p]
            for route in problem.usable_routes(p, t)
        ]
    return scope


def machine_types(problem: Problem, plan: Plan, rng: Random, size: int) -> Scope:
    """The units of some types, and the steps that run or could run on them, are free."""
    scope = _fixed(problem, plan)
    periods = _window(plan, rng, rng.choice([1, 2, len(plan.periods)]))
    steps = sum(len(lot.steps) for t in periods for lot in plan.periods[t].lots)
    count = max(2, round(size * len(problem.machines) / max(1, steps)))
    freed = set(rng.sample(range(len(problem.machines)), min(count, len(problem.machines))))
    for t in periods:
        for m in freed:
            del scope.units[t, m]
        for p in range(len(problem.parts)):
            scope.choices[t, p] = [
                choice._replace(spots=tuple(_spots_near(problem, p, choice, freed)))
                for choice in scope.choices[t, p]
            ]
    return scope


def operators(problem: Problem, plan: Plan, rng: Random, size: int) -> Scope:
    """Who runs the steps of some cells is free in every period, and so are the heads."""
    scope = _fixed(problem, plan)
    places = sorted({cell.location for period in plan.periods for cell in period.cells})
    steps = sum(len(lot.steps) for period in plan.periods for lot in period.lots)
    count = max(1, round(4 * size * len(places) / max(1, steps)))
    freed, staff = rng.sample(places, min(count, len(places))), range(len(problem.workers))
    for choices in scope.choices.values():
        choices[:] = [
            choice._replace(
                spots=tuple(
                    (spot, *(spot._replace(worker=w) for w in staff))
                    if spot.location in freed
                    else (spot,)
                    for (spot,) in choice.spots or ()
                )
            )
            for choice in choices
        ]
    return scope


def kinds_for(problem: Problem) -> list[Kind]:
    return [quantities, parts, routings, machine_types, *([operators] if problem.workers else [])]


def _fixed(problem: Problem, plan: Plan) -> Scope:
    """Everything but the heads."""
    scope = Scope()
    for t, period in enumerate(plan.periods):
        scope.fix_layout(problem, t, period.cells)
        scope.fix_supply(t, period, range(len(problem.parts)))
    return scope


def _free_supply(scope: Scope, t: int, p: int) -> None:
    scope.required.discard((t, p))
    del scope.orders[t, p], scope.choices[t, p]


def _window(plan: Plan, rng: Random, length: int) -> range:
    length = min(length, len(plan.periods))
    first = rng.randint(0, len(plan.periods) - length)
    return range(first, first + length)


def _related_parts(problem: Problem, plan: Plan, rng: Random, steps: int) -> list[int]:
    """Parts with about that many steps in all, those that share some machine types first."""
    uses: list[list[int]] = [[] for _ in problem.parts]
    for period in plan.periods:
        for lot in period.lots:
            uses[lot.part] += [step.machine for step in lot.steps]
    rank = [rng.random() for _ in problem.machines]
    keys = [min((rank[m] for m in used), default=0.0) + 0.1 * rng.random() for used in uses]
    chosen = []
    for p in sorted(range(len(uses)), key=keys.__getitem__):
        chosen.append(p)
        steps -= max(len(plan.periods), len(uses[p]))
        if steps <= 0:
            break
    return chosen


def _spots_near(
    problem: Problem, p: int, choice: LotChoice, freed: set[int]
) -> Iterator[tuple[StepPlace, ...]]:
    operations = problem.parts[p].routes[choice.route].operations
    for operation, (spot,) in zip(operations, choice.spots or (), strict=True):
        others = (
            StepPlace(option.machine, location, w)
            for option in operation.options
            if spot.machine in freed or option.machine in freed
            for location in range(len(problem.locations))
            for w in option.operators
        )
        yield (spot, *others)
