"""Solves a model of any numbers with a solver that works in floating point."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from cellwright.formulation.backend import Aim, ModelOutcome, ModelRun
from cellwright.formulation.conditioning import WIDEST_INTEGER, Conditioned
from cellwright.formulation.grids import NOISE
from cellwright.formulation.linear import LinearModel, Sum, total

Solve = Callable[[LinearModel, ModelRun], ModelOutcome]
Duals = Callable[[LinearModel, ModelRun], Sequence[float] | None]

_ROUNDING_SHARE, _ROUNDING_SECONDS = 0.1, 2.0
"""The lesser of these is kept back for making a solution with fractions whole."""
_RADIUS = 2**12
"""How far a wide variable may move meanwhile: beyond the tolerance of a billion pieces."""


def solve_conditioned(solve: Solve, model: LinearModel, run: ModelRun) -> ModelOutcome:
    """The bound is that of the conditioned model. A solution with fractions is made whole."""
    if model.impossible:
        return ModelOutcome(math.inf, None, True)
    deadline = time.monotonic() + run.seconds
    conditioned = Conditioned(model, run.precise, run.cutoff())
    reserve = min(_ROUNDING_SECONDS, _ROUNDING_SHARE * run.seconds) if conditioned.relaxed else 0
    outcome = solve(
        conditioned.model,
        replace(
            run,
            seconds=max(0.0, deadline - reserve - time.monotonic()),
            hint=conditioned.hint(run.hint),
            cutoff=lambda: conditioned.cutoff(run.cutoff()),
            on_solution=lambda values: run.on_solution(conditioned.true_values(values)),
            on_bound=lambda bound: run.on_bound(conditioned.true_bound(bound)),
        ),
    )
    values: Sequence[float] | None
    values = None if outcome.values is None else conditioned.true_values(outcome.values)
    work = outcome.work
    if values is not None and conditioned.relaxed:
        left = replace(run, seconds=max(0.0, deadline - time.monotonic()))
        whole = _whole_solution_near(solve, model, values, left)
        values, work = whole.values or values, work + whole.work
    return ModelOutcome(conditioned.true_bound(outcome.bound), values, outcome.finished, work)


def duals_conditioned(duals: Duals, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
    conditioned = Conditioned(model, precise=False)
    found = duals(conditioned.model, run)
    return None if found is None else conditioned.true_duals(found)


def _whole_solution_near(
    solve: Solve, model: LinearModel, values: Sequence[float], run: ModelRun
) -> ModelOutcome:
    """Fixes the narrow integers, and counts the wide ones from where they are: in small numbers."""
    near, columns = LinearModel(), []
    for (lower, upper, integer, step), value in zip(model.variables, values, strict=True):
        if step != 1:
            columns.append(near.continuous(lower, upper, step))
            continue
        centre = min(max(round(value), lower), upper)
        radius = 0 if integer and upper <= WIDEST_INTEGER else _RADIUS
        below, above = max(lower - centre, -radius), min(upper - centre, radius)
        shift = near.integer(int(below), int(above)) if integer else near.continuous(below, above)
        columns.append(shift + centre)
    for terms, lower, upper in model.rows:
        amount = total(a * columns[j] for j, a in terms.items())
        noise = NOISE * sum(abs(a * columns[j].constant) for j, a in terms.items() if a % 1)
        if amount.terms:
            near.between(lower - noise, amount, upper + noise)
    near.objective = Sum(0, total(a * columns[j] for j, a in model.objective.terms.items()).terms)

    def original(shifts: Sequence[float]) -> list[float]:
        return [column.value(shifts) for column in columns]

    inner = ModelRun(
        run.seconds if run.work else min(run.seconds, _ROUNDING_SECONDS),
        run.work and min(run.work, _ROUNDING_SECONDS),
        seed=run.seed,
        aim=Aim.QUICK,
        stopped=run.stopped,
        on_solution=lambda shifts: run.on_solution(original(shifts)),
    )
    outcome = solve_conditioned(solve, near, inner)
    return outcome._replace(values=None if outcome.values is None else original(outcome.values))
