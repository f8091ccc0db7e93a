"""Solves a `Problem`. Studies, jobs and requests all come through here."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from cellwright.domain.plan import Plan
from cellwright.domain.problem import Problem
from cellwright.domain.refutation import refutes
from cellwright.domain.validation import PROOFS, plain_infeasibilities
from cellwright.plugin import Capability
from cellwright.solving.least_change import least_change
from cellwright.solving.options import Options, available_cores, read_options
from cellwright.solving.plan_judge import judge_plan, plan_judge
from cellwright.solving.processes.pool import Pool
from cellwright.solving.repair import REPAIR, valid_start
from cellwright.solving.supervision.supervisor import supervise
from cellwright.solving.supervision.task import (
    Event,
    Judged,
    Outcome,
    RejectedError,
    Requirements,
    Standing,
    Task,
)
from cellwright.v1.result_pb2 import STATUS_UNKNOWN, STOP_REASON_PROVEN
from cellwright.v1.solve_pb2 import SolveOptions


@dataclass(frozen=True, slots=True)
class Engine:
    """Any number of threads may solve at once. Close its pool when done."""

    pool: Pool = field(default_factory=Pool)
    threads: int = field(default_factory=available_cores)
    """For a solve that does not say."""
    memory_bytes: int | None = None
    """The most resident memory of a solve's runs together."""

    def options(self, message: SolveOptions) -> Options:
        return read_options(message, self.pool.names, self.threads, self.memory_bytes)

    def solve(
        self,
        problem: Problem,
        options: Options,
        *,
        start: Plan | None = None,
        stop: threading.Event | None = None,
        listen: Callable[[Event[Plan]], None] = lambda event: None,
        spent: float = 0.0,
        bound: float = 0.0,
    ) -> Outcome[Plan]:
        """Blocks until a proof, a limit or `stop`. `listen` is called on this thread: be quick.

        `start` must have every period and indices in range. It is the first incumbent if it keeps
        the rules or can be repaired; if it breaks them it is also the plugins' hint. `spent`
        seconds of the limit are used already. `bound` is known to hold: no cost is negative.
        """
        began, stop = time.monotonic(), stop or threading.Event()
        judged, reasons = _opening(problem, start, stop)
        spent += time.monotonic() - began
        if reasons:
            return Outcome(Standing(spent, None, "", None, ""), STOP_REASON_PROVEN, reasons=reasons)
        if judged and _all_frozen(problem):
            bound = judged.objective
        needs = {Capability.PLANS, Capability.PINS} if problem.pins else {Capability.PLANS}
        task = Task(
            method="solve",
            problem=problem,
            needs=Requirements(frozenset(needs), problem.features),
            judge=plan_judge(problem),
            trivial_bound=bound,
            refutes=partial(refutes, problem),
            assess="assess",
            start=judged,
            finish=partial(least_change, problem) if options.least_change else None,
            hint=None if judged and judged.solution is start else start,
        )
        outcome = supervise(self.pool, task, options, stop, listen, spent)
        missed = [REPAIR] if start and not judged else []
        if outcome.standing.status == STATUS_UNKNOWN:
            missed += PROOFS
        skipped = filter(None, (shortcut.why_skipped(problem) for shortcut in missed))
        return replace(outcome, warnings=(*outcome.warnings, *skipped))


def _all_frozen(problem: Problem) -> bool:
    return len(problem.pins.frozen) == len(problem.periods)


def _opening(
    problem: Problem, start: Plan | None, stop: threading.Event
) -> tuple[Judged[Plan] | None, tuple[str, ...]]:
    """What is known without a solver: a first plan, or reasons why there is none."""
    if _all_frozen(problem):
        try:
            return judge_plan(problem, Plan(problem.pins.frozen)), ()
        except RejectedError as breach:
            return None, (f"every period is frozen, and {breach}",)
    judged = None if start is None else valid_start(problem, start)
    if judged or stop.is_set():
        return judged, ()
    return None, tuple(fault.message for fault in plain_infeasibilities(problem))
