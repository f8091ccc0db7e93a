"""The optimum of a tiny problem by trying every plan, with the evaluator alone."""

import math
from itertools import combinations_with_replacement, islice, permutations, product

from cellwright.domain.evaluator import evaluate
from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan, Step
from cellwright.domain.problem import Problem

_SPAN_PERIODS = {"stock", "final_stock", "backorder", "final_backorder"}


class TooLarge(Exception):
    pass


def brute_force(problem: Problem, most_count=2, most_plans=20_000):
    """The least cost with at most `most_count` units or heads of a type in a cell; inf if none."""
    options = []
    for t in range(len(problem.periods)):
        room = most_plans // max(1, math.prod(map(len, options)))
        options.append(list(islice(_valid_periods(problem, t, most_count, most_plans), room + 1)))
        if len(options[-1]) > room:
            raise TooLarge
    verdicts = (evaluate(problem, Plan(periods)) for periods in product(*options))
    return min((verdict.objective for verdict in verdicts if verdict.feasible), default=math.inf)


def _valid_periods(problem, t, most_count, most_plans):
    """The period's plans that break no rule of that period alone."""
    floors = list(_floors(problem, most_count))
    supplies = [list(_supplies(problem, p)) for p in range(len(problem.parts))]
    if len(floors) * math.prod(map(len, supplies)) > 5 * most_plans:
        raise TooLarge
    empty = PeriodPlan((), {}, (), {})
    for (cells, floating), supply in product(floors, product(*supplies)):
        lots = tuple(lot for own, _ in supply for lot in own)
        held = {(m, cell.cell) for cell in cells for m in cell.machines}
        if any((step.machine, step.cell) not in held for lot in lots for step in lot.steps):
            continue
        period = PeriodPlan(cells, floating, lots, {p: n for p, (_, n) in enumerate(supply) if n})
        plan = Plan(tuple(period if k == t else empty for k in range(len(problem.periods))))
        if not any(
            fault.period == problem.periods[t]
            and fault.rule not in _SPAN_PERIODS
            and not fault.rule.startswith("pin_")
            for fault in evaluate(problem, plan).violations
        ):
            yield period


def _counts(types, most):
    for counts in product(range(most + 1), repeat=len(types)):
        yield {index: count for index, count in zip(types, counts, strict=True) if count}


def _floors(problem, most):
    floating = [w for w, worker in enumerate(problem.workers) if worker.floating]
    posted = [w for w, worker in enumerate(problem.workers) if not worker.floating]
    contents = list(product(_counts(range(len(problem.machines)), most), _counts(posted, most)))
    for opened in product(*([True, False] if cell.optional else [True] for cell in problem.cells)):
        cells = [c for c, is_open in enumerate(opened) if is_open]
        anywhere = permutations(range(len(problem.locations)), len(cells))
        for places in [cells] if problem.own_locations else anywhere:
            for filling in product(contents, repeat=len(cells)):
                floor = tuple(
                    CellPlan(c, place, *held)
                    for c, place, held in zip(cells, places, filling, strict=True)
                )
                for pool in _counts(floating, most):
                    yield floor, pool


def _supplies(problem, p):
    part = problem.parts[p]
    most = sum(part.demand)
    lots = []
    for r, route in enumerate(part.routes):
        ways = [
            [
                Step(option.machine, c, w)
                for option in operation.options
                for c in range(len(problem.cells))
                for w in option.operators
            ]
            for operation in route.operations
        ]
        lots += [Lot(p, r, n, steps) for n in range(1, most + 1) for steps in product(*ways)]
    several = [
        own
        for count in range(1 + problem.max_lots.get(p, 1))
        for own in combinations_with_replacement(lots, count)
        if sum(lot.quantity for lot in own) <= most
    ]
    return product(several, range(most + 1) if part.subcontracting else [0])
