"""Makes an exact plugin of any solver of mixed-integer linear models.

This is the stable face of `cellwright.formulation`, which is private. The names and fields here
stay; the number, the size and the form of the models that a back end is given may change.
"""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from cellwright.exact.strategy import solve_exactly
from cellwright.formulation import backend as inner
from cellwright.formulation import build
from cellwright.formulation.floating_point import solve_conditioned
from cellwright.formulation.linear import LinearModel
from cellwright.plugin import Channel, Feature, Limits, Problem

__all__ = ["FEATURES", "Model", "Row", "Run", "Variable", "solve_linear"]

FEATURES: frozenset[Feature] = build.FEATURES
"""What `solve_linear` models. As a plugin's `supported_features`, it grows with each version."""

_CLOSED_GAP = 5e-7
"""A model whose bound is this near to its best solution counts as solved."""


@dataclass(frozen=True, slots=True)
class Variable:
    cost: float
    lower: float
    upper: float
    integer: bool


@dataclass(frozen=True, slots=True)
class Row:
    """lower ≤ Σ coefficient × variable ≤ upper. One of the limits may be infinite."""

    terms: Mapping[int, float]
    """Coefficients by the variable's index."""
    lower: float
    upper: float


@dataclass(frozen=True, slots=True)
class Model:
    """Minimise constant + Σ cost × variable. There is at least one variable."""

    variables: Sequence[Variable]
    rows: Sequence[Row]
    constant: float


@dataclass(frozen=True, slots=True)
class Run:
    """The limits of one solve of a model, and its links back, for one thread at a time."""

    seconds: float
    threads: int
    seed: int
    tolerance: float
    """By how much a row or a whole number may be missed."""
    hint: Mapping[int, float]
    """Values to try first, for some of the variables. They may be infeasible."""
    report_solution: Callable[[Sequence[float]], None]
    """Offer a value for every variable."""
    report_bound: Callable[[float], None]
    """State that no solution costs less, the constant included; `math.inf` that there is none."""
    stopped: Callable[[], bool]
    """Whether to return now."""


def solve_linear(
    problem: Problem, limits: Limits, channel: Channel, backend: Callable[[Model, Run], None]
) -> None:
    """All that `Solver.solve` must do, pins included, by calling `backend` on one model or many.

    A back end aims at a gap of 0, and reports its last solution and bound before it returns. A work
    limit is handed on as seconds, so a run under one is not repeatable.
    """
    solve_exactly(problem, limits, channel, _Adapter(backend))


@dataclass(frozen=True, slots=True)
class _Adapter:
    backend: Callable[[Model, Run], None]

    def solve(self, model: LinearModel, run: inner.ModelRun) -> inner.ModelOutcome:
        return solve_conditioned(self._solve, model, run)

    def _solve(self, model: LinearModel, run: inner.ModelRun) -> inner.ModelOutcome:
        began, watch = time.monotonic(), _Watch(model, run)
        if model.variables:
            public = _public(model)
            seconds = min(run.seconds, math.inf if run.work is None else run.work)
            left = max(0.0, seconds - (time.monotonic() - began))
            tolerance = 1e-9 if run.precise else 1e-7
            links = (watch.take_solution, watch.take_bound, watch.over)
            self.backend(public, Run(left, run.threads, run.seed, tolerance, run.hint, *links))
        else:
            watch.take_solution(())
            watch.take_bound(watch.cost)
        return inner.ModelOutcome(
            watch.bound, watch.values, watch.closed(), time.monotonic() - began
        )

    def duals(self, model: LinearModel, run: inner.ModelRun) -> None:
        return None


def _public(model: LinearModel) -> Model:
    costs = model.objective.terms
    return Model(
        [
            Variable(costs.get(j, 0.0), variable.lower, variable.upper, variable.integer)
            for j, variable in enumerate(model.variables)
        ],
        [Row(row.terms, row.lower, row.upper) for row in model.rows],
        model.objective.constant,
    )


class _Watch:
    """Keeps a back end's best solution and bound, and so spares it cutoffs and aims."""

    def __init__(self, model: LinearModel, run: inner.ModelRun) -> None:
        self._model, self._run = model, run
        self.values: list[float] | None = None
        self.cost, self.bound = math.inf, -math.inf

    def take_solution(self, values: Sequence[float]) -> None:
        copy = [float(value) for value in values]
        if (cost := self._model.objective.value(copy)) < self.cost:
            self.values, self.cost = copy, cost
            self._run.on_solution(copy)

    def take_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = float(bound)
            self._run.on_bound(self.bound)

    def closed(self) -> bool:
        solved = self.values is not None and self.cost - self.bound <= _CLOSED_GAP * max(
            1.0, abs(self.cost)
        )
        return solved or self.bound >= self._run.cutoff()

    def over(self) -> bool:
        satisfied = self._run.aim is inner.Aim.FIRST and self.values is not None
        return satisfied or self.bound >= self._run.cutoff() or self._run.stopped()
