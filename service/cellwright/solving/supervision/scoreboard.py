"""The best solution and the best credible bound of a solve, and who sent what."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Generic

from cellwright.domain.refutation import log_refutation
from cellwright.logs import get_logger
from cellwright.solving.supervision.task import Judged, RejectedError, S, Standing, Task
from cellwright.v1.result_pb2 import SolverReport

log = get_logger(__name__)

NOISE = 1e-12
"""A solution that is better by less than this share is no news."""


@dataclass(slots=True)
class PluginScore:
    """One plugin's part. Objectives and bounds are signed so that lower objectives are better."""

    objective: float = math.inf
    bound: float = -math.inf
    refuted: bool = False
    seconds: float = 0.0
    peak_memory: int = 0
    rejected: int = 0
    failures: list[str] = field(default_factory=list)


class Scoreboard(Generic[S]):
    def __init__(self, task: Task[S]) -> None:
        self._task = task
        self._sign = -1.0 if task.maximise else 1.0
        self.best: Judged[S] | None = task.start
        self._best_solver = "start" if task.start else ""
        self.records: dict[str, PluginScore] = defaultdict(PluginScore)
        self.warnings: dict[str, None] = {}
        """What the plugins have to say, in order and each once."""

    def fail(self, solver: str, failure: str, traceback: str = "") -> None:
        if failure not in self.records[solver].failures:
            self.records[solver].failures.append(failure)
            details = {"exception": traceback} if traceback else {}
            log.warning("solver failed", solver=solver, failure=failure, **details)

    def take_solution(self, solver: str, data: Any) -> bool:
        """Judge a solution and keep it if it is the best. Returns whether it is valid."""
        record = self.records[solver]
        try:
            judged = self._task.judge(data)
        except RejectedError as reason:
            record.rejected += 1
            if record.rejected == 1:
                self.fail(solver, f"sent a bad plan: {reason}")
            return False
        objective = self._sign * judged.objective
        record.objective = min(record.objective, objective)
        if objective < self._objective - NOISE * abs(objective):
            self.best, self._best_solver = judged, solver
            self._drop_refuted_bounds()
        return True

    def finish(self) -> None:
        if self.best and self._task.finish:
            self.best = self._task.finish(self.best)
            self._drop_refuted_bounds()

    def take_bound(self, solver: str, bound: object) -> None:
        record = self.records[solver]
        if not isinstance(bound, int | float) or bound != bound:
            self.fail(solver, "sent a bound that is not a number")
        elif not record.refuted:
            record.bound = max(record.bound, self._sign * bound)
            self._drop_refuted_bounds()

    def withdraw_bounds(self, solver: str, why: str, remaining: float) -> None:
        """A plugin has traced a false bound to one of its methods; its others still count."""
        log_refutation(f"{solver} {why}")
        self.fail(solver, why)
        record = self.records[solver]
        record.bound, record.refuted = self._sign * remaining, False
        self._drop_refuted_bounds()

    def standing(self, seconds: float) -> Standing[S]:
        bound, solver = self._sign * self._task.trivial_bound, ""
        for name, record in self.records.items():
            if record.bound > bound:
                bound, solver = record.bound, name
        bound = min(bound, self._objective)
        shown = None if bound == math.inf else self._sign * bound
        return Standing(seconds, self.best, self._best_solver, shown, solver)

    def reports(self) -> tuple[SolverReport, ...]:
        return tuple(
            SolverReport(
                solver=name,
                objective=self._finite(record.objective),
                bound=self._finite(min(record.bound, self._objective)),
                seconds=record.seconds,
                rejected_plans=record.rejected,
                failure="; ".join(record.failures),
                peak_memory_bytes=record.peak_memory or None,
            )
            for name, record in sorted(self.records.items())
        )

    @property
    def _objective(self) -> float:
        return self._sign * self.best.objective if self.best else math.inf

    def _finite(self, value: float) -> float | None:
        return self._sign * value if math.isfinite(value) else None

    def _drop_refuted_bounds(self) -> None:
        """A plugin that is wrong once is not believed again, nor is what it said before."""
        for name, record in self.records.items():
            if self._task.refutes(self._objective, record.bound):
                claim = f"a bound of {self._sign * record.bound:.10g}"
                claim = "that there is no plan" if record.bound == math.inf else claim
                found = f"{self._sign * self._objective:.10g}"
                failure = f"claimed {claim}, which a valid plan of {found} refutes"
                log_refutation(f"{name} {failure}")
                self.fail(name, failure)
                record.bound, record.refuted = -math.inf, True
