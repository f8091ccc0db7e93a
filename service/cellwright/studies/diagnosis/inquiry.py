"""Finds a least relaxation and a small conflict. Whenever it is cut short, what it has holds."""

import math
from collections.abc import Callable, Sequence
from itertools import cycle

from cellwright.studies.diagnosis.limit import Limit, Steps, weight
from cellwright.studies.diagnosis.probes import Probes, Remedy

SMALL_CONFLICT = 30
"""A larger one that may still shrink explains nothing."""


def _drop_all_possible(limits: Sequence[Limit], drop: Callable[[set[Limit]], bool]) -> None:
    """Tries all at once and then halves, earlier ones first: O(k log n) tries if k must stay."""
    if limits and not drop(set(limits)) and len(limits) > 1:
        half = len(limits) // 2
        _drop_all_possible(limits[:half], drop)
        _drop_all_possible(limits[half:], drop)


def _with(steps: Steps, limit: Limit, count: float) -> Steps:
    return {other: n for other, n in {**steps, limit: count}.items() if n}


class ConflictSearch:
    """`limits` are in the order in which they had best be kept."""

    def __init__(self, probes: Probes, limits: Sequence[Limit], seek_conflict: bool) -> None:
        self.probes, self.limits, self.seek_conflict = probes, limits, seek_conflict
        self.activity = "looking for a plan"
        self.remedy: Remedy | None = None
        self.kept = list(limits)
        """A conflict, once the instance is proven to have no plan."""
        self._chosen: Steps = {}

    def run(self, progressed: Callable[[], None]) -> None:
        """Probes that get no answer in one round are given more time in the next."""
        probes = self.probes
        with probes.phase(0.25):
            probes.reckon({})
            self._shrink_conflict(probes.reckon)
        while True:
            self._round(progressed)
            if self.settled or probes.series.over or not probes.wants_time:
                return
            probes.next_round()

    def _round(self, progressed: Callable[[], None]) -> None:
        probes = self.probes
        with probes.phase(1):
            self.activity = "looking for a plan"
            self.remedy = probes.remedy({}, probes.series.left / 6) or self.remedy
            self.remedy = self.remedy or probes.remedy(self._lifting([]), probes.series.left / 2)
        for share, activity, work in (
            (0.4, "finding the limits that must give way", self._keep_limits),
            (0.4, "finding the least amounts", lambda: self._shrink(self._chosen)),
            (0.6, "finding the limits that conflict", lambda: self._shrink_conflict(probes.remedy)),
            (0.6, "trying each limit of the conflict alone", self._try_alone),
            (0.6, "finding the least amounts", lambda: self._shrink(self._steps)),
        ):
            if self.remedy and self.remedy.steps:
                self.activity = activity
                with probes.phase(share):
                    work()
                progressed()

    def _lifting(self, kept: Sequence[Limit]) -> Steps:
        """Lifts all other limits."""
        held = set(kept)
        return {limit: limit.most for limit in self.limits if limit not in held}

    @property
    def _steps(self) -> Steps:
        return self.remedy.steps if self.remedy else {}

    def _try(self, steps: Steps) -> Remedy | None:
        """The lightest remedy found is the answer."""
        found = self.probes.remedy(steps)
        if found and weight(found.steps) < weight(self._steps):
            self.remedy = found
        return found

    def _keep_limits(self) -> None:
        """From everything lifted, puts back each limit that still leaves a plan."""
        kept: list[Limit] = []

        def keep(limits: set[Limit]) -> bool:
            if found := self._try(self._lifting([*kept, *limits])):
                kept.extend(limits)
                self._chosen = found.steps
            return found is not None

        _drop_all_possible(self.limits, keep)

    def _shrink(self, steps: Steps) -> None:
        """By bisection. Often a plan needs just the least, so every other try is one step less."""
        for limit in [limit for limit in self.limits if limit in steps]:
            too_few, turns = -1.0, cycle((True, False))
            while (enough := steps.get(limit, 0)) > too_few + 1:
                count = enough - 1 if next(turns) else (too_few + enough) // 2
                if found := self._try(_with(steps, limit, count)):
                    steps = found.steps
                else:
                    too_few = count

    def _shrink_conflict(self, probe: Callable[[Steps], object]) -> None:
        def lift(limits: set[Limit]) -> bool:
            rest = [limit for limit in self.kept if limit not in limits]
            probe(steps := self._lifting(rest))
            if proven := self.probes.impossible(steps):
                self.kept = rest
            return proven

        if self.seek_conflict and self.probes.impossible({}):
            _drop_all_possible(self.kept, lift)

    def _try_alone(self) -> None:
        """One change that suffices is in every conflict. It wins if it is relatively smaller."""
        for limit in reversed(self.conflict):
            lighter = math.ceil(weight(self._steps) / limit.weight(1) - 1e-9) - 1
            if lighter >= 1 and (found := self._try({limit: min(lighter, limit.most)})):
                self._shrink(found.steps)

    @property
    def conflict(self) -> Sequence[Limit]:
        proven = self.seek_conflict and self.probes.impossible({})
        small = len(self.kept) <= min(SMALL_CONFLICT, len(self.limits) - 1)
        return self.kept if proven and (small or self._minimal) else []

    @property
    def _minimal(self) -> bool:
        lifted = self._lifting(self.kept)
        return all(self.probes.known({**lifted, limit: limit.most}) for limit in self.kept)

    @property
    def conflict_minimal(self) -> bool:
        return bool(self.conflict) and self._minimal

    @property
    def remedy_minimal(self) -> bool:
        steps = self._steps
        smaller = (_with(steps, limit, count - 1) for limit, count in steps.items())
        return self.remedy is not None and all(map(self.probes.impossible, smaller))

    @property
    def settled(self) -> bool:
        needs_conflict = self.seek_conflict and bool(self._steps)
        return self.remedy_minimal and (self.conflict_minimal or not needs_conflict)
