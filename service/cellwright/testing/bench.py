"""Runs one plugin through the engine, and turns what the engine holds against it into failures."""

import threading
from collections.abc import Callable
from dataclasses import replace

from cellwright.plugin import Capability, Plan, Problem
from cellwright.solving.engine import Engine
from cellwright.solving.options import Options
from cellwright.solving.processes.pool import Pool
from cellwright.solving.supervision.loading import await_ready
from cellwright.solving.supervision.task import Outcome, Requirements, Standing

_REFUSED = "cannot take this problem: "
_KILLED = "did not stop when asked, and was killed"
_ATTEMPTS = 3
"""A busy machine can make any plugin late once, so only being killed every time counts."""


class FailedError(Exception):
    """The plugin broke the contract."""


class SkippedError(Exception):
    """The check does not apply to the plugin."""


class Bench:
    def __init__(self, pool: Pool) -> None:
        (self.host,) = pool.hosts()
        self._engine = Engine(pool)
        await_ready([self.host], Requirements(), threading.Event(), lambda note: None)

    def declares(self, capability: Capability) -> bool:
        if not self.host.ready:
            raise FailedError(self.host.error or self.host.delay)
        return capability in self.host.capabilities

    def solve(
        self,
        problem: Problem,
        options: Options,
        start: Plan | None = None,
        enough: Callable[[Standing[Plan]], bool] = lambda standing: False,
    ) -> Outcome[Plan]:
        """Stops the plugin at the first event at which it has done `enough`."""
        for needed in (Capability.PLANS, *([Capability.PINS] if problem.pins else [])):
            if not self.declares(needed):
                raise SkippedError(f"it does not declare {needed.name}")
        for _ in range(_ATTEMPTS):
            outcome = self._attempt(problem, options, start, enough)
            failure = "; ".join(report.failure for report in outcome.solvers)
            if failure != _KILLED:
                break
        if failure.startswith(_REFUSED):
            raise SkippedError(f"refused: {failure.removeprefix(_REFUSED)}")
        if failure:
            raise FailedError(failure)
        return outcome

    def _attempt(
        self,
        problem: Problem,
        options: Options,
        start: Plan | None,
        enough: Callable[[Standing[Plan]], bool],
    ) -> Outcome[Plan]:
        stop = threading.Event()
        return self._engine.solve(
            problem,
            replace(options, solver=self.host.name),
            start=start,
            stop=stop,
            listen=lambda event: stop.set() if enough(event.standing) else None,
        )
