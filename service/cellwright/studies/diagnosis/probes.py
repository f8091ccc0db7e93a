"""Asks the solvers whether a relaxation has a plan, and remembers all that follows."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from cellwright.domain.indexing import index_instance
from cellwright.domain.plan import Plan
from cellwright.domain.plan_codec import EMPTY_PERIOD
from cellwright.domain.problem import Problem
from cellwright.domain.relaxations import without_costs
from cellwright.domain.validation import plain_infeasibilities
from cellwright.solving.series import Series, Variant
from cellwright.solving.supervision.task import Event
from cellwright.studies.diagnosis.limit import PinnedInstance, Steps, relaxed
from cellwright.studies.diagnosis.peaks import peaks_of

FIRST_PATIENCE = 1 / 60
"""The share of the time limit that a probe gets in the first round."""
HEADROOM = 3
"""A probe gets at least so many times the seconds that the slowest answer took."""


class Remedy(NamedTuple):
    """A plan, and a relaxation under which it is valid."""

    steps: Steps
    plan: Plan


class _OutOfTime(Exception):
    pass


def _within(smaller: Steps, larger: Steps) -> bool:
    return all(count <= larger.get(limit, 0) for limit, count in smaller.items())


class Probes:
    """A plan holds under any larger relaxation, and a proof of none under any smaller."""

    def __init__(
        self,
        series: Series,
        case: PinnedInstance,
        given: Problem,
        level: float | None,
        tell: Callable[[str], None],
    ) -> None:
        self.series = series
        self.open: dict[frozenset[object], tuple[float, Variant]] = {}
        """The probes without an answer, each with the seconds that it had."""
        self.wants_time = False
        """Whether a probe of this round was left open, or left out, for lack of time."""
        self._case, self._given, self._level, self._tell = case, given, level, tell
        self._remedies: list[Remedy] = []
        self._disproven: list[Steps] = []
        self._patience = FIRST_PATIENCE * series.options.seconds
        self._slowest, self._timed_out, self._deadline = 0.0, False, math.inf

    def next_round(self) -> None:
        self._patience *= 4 if self._timed_out else 1
        self.wants_time = self._timed_out = False

    @contextmanager
    def phase(self, share: float) -> Iterator[None]:
        """Its body ends at the first probe after it has used this share of the time left."""
        self._deadline = self.series.seconds + share * self.series.left
        with suppress(_OutOfTime):
            yield

    def impossible(self, steps: Steps) -> bool:
        """Whether it is proven already that there is no plan."""
        return any(_within(steps, other) for other in self._disproven)

    def known(self, steps: Steps) -> Remedy | None:
        return next((r for r in reversed(self._remedies) if _within(r.steps, steps)), None)

    def remedy(self, steps: Steps, seconds: float = 0.0) -> Remedy | None:
        """One that needs no more than `steps`. None if there is none, or none was found."""
        if (known := self.known(steps)) or self.impossible(steps):
            return known
        key, seconds = frozenset(steps.items()), max(seconds, self._patience)
        had, variant = self.open.get(key, (0.0, None))
        if variant is None or (variant.unfinished and seconds > had):
            variant = self._solve(steps, max(seconds, HEADROOM * self._slowest))
            self.open.pop(key, None)
        if best := variant.best:
            peaks = peaks_of(self._given, variant.problem, best.solution, best.detail.usage)
            needed = {limit: min(n, limit.steps_needed(peaks)) for limit, n in steps.items()}
            self._remedies.append(Remedy({k: n for k, n in needed.items() if n}, best.solution))
            self._withdraw_refuted(self._remedies[-1].steps)
            return self._remedies[-1]
        if variant.infeasible:
            self._disproven.append(steps)
        else:
            self.open[key] = (max(seconds, had), variant)
            if variant.unfinished:
                self.wants_time = self._timed_out = True
        return None

    def reckon(self, steps: Steps) -> None:
        """Tries to refute by arithmetic alone, which is quick at any size."""
        if not (self.known(steps) or self.impossible(steps)):
            variant = self._variant(steps)
            if variant.infeasible or plain_infeasibilities(variant.problem):
                self._disproven.append(steps)

    def _withdraw_refuted(self, enough: Steps) -> None:
        """A plan may need less than it was given, and so refute a proof. All then go."""
        if self.impossible(enough):
            self.series.warn_of_refutation()
            self._disproven.clear()

    def _variant(self, steps: Steps) -> Variant:
        if self.series.over or self.series.seconds > self._deadline:
            self.wants_time = True
            raise _OutOfTime
        self._tell("")
        instance, pins = relaxed(self._case, steps)
        return Variant.of(without_costs(index_instance(instance, self._level)), pins, None)

    def _solve(self, steps: Steps, seconds: float) -> Variant:
        series, began = self.series, self.series.seconds

        def listen(event: Event[Plan]) -> None:
            self._tell(event.note)

        variant = self._variant(steps)
        if not variant.infeasible:
            blank = Plan((EMPTY_PERIOD,) * len(variant.problem.periods))
            start = self._remedies[-1].plan if self._remedies else blank
            series.solve(variant, seconds, [start], listen)
        if steps and (variant.best or variant.infeasible):
            self._slowest = max(self._slowest, series.seconds - began)
        return variant
