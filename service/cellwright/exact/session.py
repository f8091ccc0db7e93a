"""One exact solve: its budget, its best plan and bound, and its link to the outside."""

import math
import time
from collections.abc import Callable, Mapping, Sequence

from cellwright.domain.evaluator import evaluate
from cellwright.domain.plan import Plan
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact import tuning
from cellwright.exact.claims import Claims, ClaimsChannel
from cellwright.formulation.backend import Aim, Backend, ModelOutcome, ModelRun
from cellwright.formulation.linear import LinearModel
from cellwright.plugin import Channel, Incumbent, Limits

Decoder = Callable[[Sequence[float]], Plan]


class Over(Exception):
    """The solve has been stopped, has spent its budget, or has nothing left to prove."""


class Session:
    """Amounts of effort are seconds or, under a work limit, work, so that a run can be repeated."""

    def __init__(
        self, problem: Problem, limits: Limits, channel: Channel, backend: Backend
    ) -> None:
        self.problem, self.limits, self.channel, self.backend = problem, limits, channel, backend
        self._claims = Claims(problem, channel)
        self._started = time.monotonic()
        self._work = 0.0
        self._own: Incumbent | None = None

    @property
    def spent(self) -> float:
        return time.monotonic() - self._started if self.limits.work is None else self._work

    @property
    def left(self) -> float:
        work, seconds = self.limits.work, self.limits.seconds
        return (seconds if work is None else work) - self.spent

    def count(self, work: float) -> None:
        """Record work done outside the back end."""
        self._work += work

    @property
    def best(self) -> Incumbent | None:
        known = (self._own, self.channel.incumbent())
        return min(filter(None, known), key=lambda entry: entry.objective, default=None)

    @property
    def objective(self) -> float:
        return best.objective if (best := self.best) else math.inf

    @property
    def bound(self) -> float:
        self._claims.audit(self.objective)
        return self._claims.bound

    def may_use(self, shortcut: Shortcut) -> bool:
        """Ask only where it would be used, since the result tells of each that is skipped."""
        why = shortcut.why_skipped(self.problem)
        if why and isinstance(self.channel, ClaimsChannel):
            self.channel.warn(why)
        return not why

    def cutoff(self) -> float:
        """A bound this high would end the solve."""
        return self.objective * (1 - min(0.999, max(tuning.PROOF_GAP, self.limits.gap * 0.999)))

    @property
    def settled(self) -> bool:
        return self.bound >= min(self.cutoff(), self.objective * (1 - tuning.CLOSED_GAP))

    def check(self) -> None:
        if self.left <= 0 or self.seconds_left <= 0 or self.channel.stopped() or self.settled:
            raise Over

    def offer(self, plan: Plan) -> bool:
        """Pass a plan on if it is valid and the best so far. Returns whether it is valid."""
        verdict = evaluate(self.problem, plan)
        if verdict.feasible and verdict.objective < self.objective:
            self._own = Incumbent(plan, verdict.objective)
            self._claims.audit(verdict.objective)
            self.channel.report_plan(plan)
        return verdict.feasible

    def prove(self, method: str, bound: float) -> None:
        """`method` names the argument, in words for the user."""
        self._claims.add(method, bound, self.objective)

    def solve(
        self,
        model: LinearModel,
        aim: Aim,
        effort: float = math.inf,
        *,
        decoder: Decoder | None = None,
        on_bound: Callable[[float], object] = lambda bound: None,
        cutoff: Callable[[], float] | None = None,
        stopped: Callable[[], bool] = lambda: False,
        hint: Mapping[int, float] | None = None,
        precise: bool = False,
    ) -> ModelOutcome:
        """Solve a model below the cutoff, and offer the plans of its solutions."""
        seconds, work = self._allot(model, effort)
        run = ModelRun(
            seconds,
            work,
            threads=self.limits.threads,
            seed=self.limits.seed,
            aim=aim,
            precise=precise,
            hint=hint or {},
            cutoff=cutoff or self.cutoff,
            stopped=lambda: self.channel.stopped() or stopped() or self._settled_meanwhile(),
            on_solution=lambda values: decoder and self.offer(decoder(values)),
            on_bound=on_bound,
        )
        outcome = self.backend.solve(model, run)
        self.count(outcome.work)
        on_bound(outcome.bound)
        return outcome

    def duals(self, model: LinearModel, effort: float = math.inf) -> Sequence[float] | None:
        seconds, _ = self._allot(model, effort)
        return self.backend.duals(model, ModelRun(seconds, stopped=self.channel.stopped))

    def _settled_meanwhile(self) -> bool:
        """A stop comes from another thread, at a moment that a repeated run would not repeat."""
        return self.limits.work is None and self.settled

    def _allot(self, model: LinearModel, effort: float) -> tuple[float, float | None]:
        self.check()
        self.count(tuning.WORK_PER_ROW * (len(model.rows) + 100))
        effort = max(0.0, min(effort, self.left))
        return (effort, None) if self.limits.work is None else (self.seconds_left, effort)

    @property
    def seconds_left(self) -> float:
        return self.limits.seconds - (time.monotonic() - self._started)
