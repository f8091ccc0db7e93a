"""What is worked out once for a problem, however many models are built."""

import math
from collections.abc import Callable, Collection

from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.formulation.counts import COUNT_LIMITS, CountLimits
from cellwright.formulation.quantities import PEAK_LOADS, NetDemand, PeakLoads


class Facts:
    """The tightenings in `without` are left out, as are those that lack one of the features."""

    def __init__(
        self,
        problem: Problem,
        check: Callable[[], None] = lambda: None,
        without: Collection[Shortcut] = (),
    ) -> None:
        self.problem, self._without = problem, without
        self.check = check
        """Called often during long work; it raises to abandon it."""
        self.needs = [NetDemand(problem, part) for part in problem.parts]
        peaks = PeakLoads(problem, check) if PEAK_LOADS.applies_to(problem) else None
        self.limits = CountLimits(problem, peaks if self.uses(COUNT_LIMITS) else None)
        self._peaks = peaks if self.uses(PEAK_LOADS) else None

    def uses(self, tightening: Shortcut) -> bool:
        return tightening.applies_to(self.problem) and tightening not in self._without

    def peak(self, t: int, m: int) -> float:
        """No plan puts more work on a machine type, its protection included."""
        return self._peaks.machine[t, m] if self._peaks else math.inf

    def machine_capacity_binds(self, t: int, m: int) -> bool:
        """Whether a load can pass the regular capacity of one unit."""
        return self.peak(t, m) > self.problem.machines[m].capacity[t]

    def worker_capacity_binds(self, t: int, w: int) -> bool:
        peak = self._peaks.worker[t, w] if self._peaks else math.inf
        return peak > self.problem.workers[w].capacity[t]

    def machine_load_matters(self, t: int, m: int) -> bool:
        return bool(self.problem.machines[m].min_load) or self.machine_capacity_binds(t, m)

    def worker_load_matters(self, t: int, w: int | None) -> bool:
        if w is None:
            return False
        return bool(self.problem.workers[w].min_load) or self.worker_capacity_binds(t, w)
