"""Runs the relaxations that suit a problem, side by side, while they raise the bound."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from cellwright.domain.shortcuts import Shortcut
from cellwright.exact import tuning
from cellwright.exact.bounds.assignment import ASSIGNMENT_BOUND, Assignments, has_assignment
from cellwright.exact.bounds.cells.generation import CELL_BOUND, CellBounds, has_cell_columns
from cellwright.exact.bounds.fixed_floor import (
    FORCED_HANDLING,
    has_fixed_floor,
    with_forced_handling,
)
from cellwright.exact.bounds.kernels import Kernels
from cellwright.exact.bounds.lagrangian.ascent import LAGRANGIAN_BOUND, lagrangian_bounds
from cellwright.exact.bounds.partition import PARTITION_BOUND, has_partition, partition_bounds
from cellwright.exact.bounds.quick import QuickBound
from cellwright.exact.session import Session

Steps = Iterator[tuple[float, float]]
"""The bound after each small step, and the step's work. It ends when no more is to be expected."""


@dataclass(slots=True)
class _Method:
    shortcut: Shortcut
    steps: Steps
    spent: float = 0.0


class Relaxations:
    """Each call goes on where the last one stopped. The kernels are loaded at their first use."""

    def __init__(
        self, session: Session, quick: QuickBound | None, kernels: Callable[[], Kernels] | None
    ) -> None:
        self._session, self._quick, self._kernels = session, quick, kernels
        self.has_kernels = kernels is not None
        self.assignments: Assignments | None = None
        self.cells: CellBounds | None = None

    def assign(self, effort: float) -> None:
        """The assignment bound alone, which is quick where it is good."""
        self._run(self._assigning, effort)

    def raise_bound(self, effort: float) -> None:
        self._run([*self._assigning, *self._others], effort)

    def _run(self, methods: list[_Method], effort: float) -> None:
        session, end = self._session, self._session.spent + effort
        while methods and session.spent < end:
            session.check()
            method, began = min(methods, key=lambda each: each.spent), session.spent
            if step := next(method.steps, None):
                session.count(step[1])
                session.prove(method.shortcut.name, step[0])
                method.spent += session.spent - began
            else:
                methods = [other for other in methods if other is not method]

    def _standing(self) -> float:
        return self._session.bound

    @cached_property
    def _assigning(self) -> list[_Method]:
        session, quick = self._session, self._quick
        if not (self._kernels and quick and quick.value < math.inf):
            return []
        if not has_assignment(session.problem) or not session.may_use(ASSIGNMENT_BOUND):
            return []
        self.assignments = Assignments(session.problem, quick, self._kernels())
        return [_Method(ASSIGNMENT_BOUND, self.assignments.bounds(self._standing))]

    @cached_property
    def _others(self) -> list[_Method]:
        session, problem, quick = self._session, self._session.problem, self._quick
        methods, watch = [], (self._standing, session.check)
        if not self._kernels:
            if quick and has_partition(problem) and session.may_use(PARTITION_BOUND):
                steps = _until_flat(partition_bounds(problem, quick), len(problem.periods))
                methods.append(_Method(PARTITION_BOUND, steps))
            return methods
        fixed = has_fixed_floor(problem) and session.may_use(FORCED_HANDLING)
        if session.may_use(LAGRANGIAN_BOUND):
            relaxed = with_forced_handling(problem) if fixed else problem
            steps = lagrangian_bounds(relaxed, self._kernels(), *watch)
            methods.append(_Method(LAGRANGIAN_BOUND, steps))
        if quick and not fixed and has_cell_columns(problem) and session.may_use(CELL_BOUND):
            self.cells = CellBounds(problem, quick, self._kernels(), session.check)
            methods.append(_Method(CELL_BOUND, self.cells.bounds(self._standing)))
        return methods


def _until_flat(steps: Steps, horizon: int) -> Steps:
    recent = deque([-math.inf], maxlen=2 * horizon + 1)
    for count, (bound, work) in enumerate(steps):
        yield bound, work
        recent.append(bound)
        if count > 2 * len(recent) and bound <= (1 + tuning.PARTITION_GAIN) * recent[0]:
            return
