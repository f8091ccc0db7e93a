"""Runs of annealing on a simpler problem: fresh starts of many lengths, and reheats of the best."""

import math
from abc import ABC, abstractmethod

import numpy as np

from cellwright.domain.plan import Plan
from cellwright_jit.records import Array, Memory, Record
from cellwright_search.budget import Budget
from cellwright_search.parameters.effort import PACE
from cellwright_search.parameters.rounding import ROUNDING
from cellwright_search.parameters.sketches import RESTARTS
from cellwright_search.shop import ENDLESS


class RunState(Record):
    """The state of a run, which a root record has as its `controls`."""

    random: int
    work: int
    best_cost: float
    weight: float
    """The price of excess."""
    tries: int
    climbs: int


class Restarts(ABC):
    """Rugged problems need many short runs and smooth ones a long one, so all scales get time.

    A solution is an array by period and item: a machine's site, or whether a part is set up.
    """

    def __init__(
        self, memory: Memory, sweep_work: float, budget: Budget, rng: np.random.Generator
    ) -> None:
        self.memory, self.budget, self.rng = memory, budget, rng
        memory.controls["random"] = rng.integers(1, 2**62)
        self.best_cost, self.best = math.inf, self._fresh()
        self._shortest = max(
            RESTARTS.least_run, RESTARTS.least_sweeps * sweep_work / PACE.work_per_second
        )
        self._spent = np.zeros(RESTARTS.scales)
        self._hottest, self._hot, self._cold = 0.0, 0.0, 0.0

    @abstractmethod
    def plan(self) -> Plan:
        """Of the best solution."""

    @abstractmethod
    def _fresh(self) -> Array:
        """A solution to start from."""

    @abstractmethod
    def _load(self, solution: Array) -> None:
        """Make all sums afresh, so that rounding errors last for one run only."""

    @abstractmethod
    def _too_hot(self) -> float:
        """A temperature at which the loaded solution would lose all order."""

    @abstractmethod
    def _anneal(self, work: int, temperature: float, cooling: float) -> None:
        """Do this much work, while the temperature falls by the factor `cooling`."""

    @abstractmethod
    def _saved(self) -> Array:
        """A copy of the run's best solution."""

    def sketch(self, seconds: float) -> Plan:
        """The best plan after about this much more search."""
        end = self.budget.spent + seconds
        while self.budget.until(end) > 0 and not self.budget.interrupted:
            self.step()
        return self.plan()

    def fresh_sketch(self, seconds: float, length: float) -> Plan:
        """The best of further runs from nothing, each so many times as long as the shortest."""
        if not self._hot:
            self._calibrate()
        self.best_cost, runs = math.inf, max(1, round(seconds / (length * self._shortest)))
        if self.rng.random() < RESTARTS.lone_run:
            runs, seconds = 1, seconds / runs
        first, last = np.multiply(RESTARTS.fresh_range, (self._hot, self._cold)).tolist()
        for run in range(runs):
            if run == 0 or (self.budget.left > 0 and not self.budget.interrupted):
                self._start(self._fresh())
                self._cool(min(seconds / runs, self.budget.left), max(first, last), last)
        return self.plan()

    def step(self) -> bool:
        """One run. True if it found a better solution."""
        before = self.best_cost
        if not self._hot:
            self._calibrate()
            return True
        scale = int(self._spent.argmin())
        longest = RESTARTS.longest_share * self._spent.sum()
        seconds = min(max(self._shortest, longest / RESTARTS.scale_step**scale), self.budget.left)
        self._spent[scale] += seconds * (1 + scale * RESTARTS.long_bias)
        # Heavy items settle while most moves, which touch light ones, are still accepted; and a
        # narrow valley is found only by a quench. So all but the longest runs vary their start.
        first = (
            self._hot * (self._hottest / self._hot) ** self.rng.uniform(-1, 1)
            if scale
            else self._hot
        )
        first = max(first, self._cold)
        if self.best_cost < math.inf and self.rng.random() < RESTARTS.reheat:
            self._start(self.best)
            first *= (self._cold / first) ** self.rng.uniform(*RESTARTS.reheat_depth)
        else:
            self._start(self._fresh())
        self._cool(seconds, first, self._cold)
        return self.best_cost < before

    def _start(self, solution: Array) -> None:
        self._load(solution)
        self.memory.controls["best_cost"], self.memory.controls["weight"] = ENDLESS, 0.0

    def _calibrate(self) -> None:
        """Cool from far too hot, and note where moves begin to be refused, and where all are."""
        self._start(self.best)
        course, heat = self.memory.controls, self._too_hot()
        for _ in range(RESTARTS.most_levels):
            course["tries"] = course["climbs"] = 0
            self._cool(self._shortest * RESTARTS.level_share, heat, heat)
            share = course["climbs"] / max(1, course["tries"])
            if share > RESTARTS.hottest_share or not self._hottest:
                self._hottest = heat
            if share > RESTARTS.hot_share or not self._hot:
                self._hot = heat
            self._cold, heat = heat, heat * RESTARTS.level_step
            if share < self._frozen_share():
                break

    @abstractmethod
    def _frozen_share(self) -> float:
        """Of moves accepted uphill, below which a solution hardly changes any more."""

    def _cool(self, seconds: float, first: float, last: float) -> None:
        course, budget = self.memory.controls, self.budget
        work, start = max(1, int(seconds * PACE.work_per_second)), int(course["work"])
        while (done := int(course["work"]) - start) < work and not budget.interrupted:
            piece = min(work - done, int(PACE.longest_slice * PACE.work_per_second))
            ratio = last / first
            self._anneal(piece, first * ratio ** (done / work), ratio ** (piece / work))
            budget.work += int(course["work"]) - start - done
        cost = float(course["best_cost"])
        if cost < ENDLESS and cost + ROUNDING.cost * abs(cost) < self.best_cost:
            self.best_cost, self.best = cost, self._saved()
