"""A machine or a worker type over the horizon, seen the same way: counts by period and location."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from cellwright.domain.evaluator.costs import relocation_cost, staffing_cost
from cellwright.domain.evaluator.matching import match_units
from cellwright.domain.evaluator.usage import Usage, change_between
from cellwright.domain.problem import Problem
from cellwright.domain.tolerances import load_tolerance
from cellwright.solving.least_change.floor_judge import disturbance

POOL = -1
"""The location of floating workers."""
Counts = Counter[int]


class ResourceCounts:
    def __init__(self, problem: Problem, usage: Usage, index: int, is_machine: bool) -> None:
        self.problem, self.usage, self.index, self.is_machine = problem, usage, index, is_machine
        self.kind = problem.machines[index] if is_machine else problem.workers[index]
        self.initial = Counts({POOL if k is None else k: n for k, n in self.kind.initial.items()})
        self.counts = [Counts() for _ in problem.periods]
        pins = problem.pins
        self.first_free = len(pins.fixed_layouts if is_machine else pins.frozen)
        self.fewest, self.most = 0, math.inf
        if is_machine:
            self.fewest = problem.machines[index].min_units
        limit = problem.machines[index].units if is_machine else problem.workers[index].headcount
        if limit is not None:
            self.most = limit

    def before(self, t: int) -> Counts:
        return self.counts[t - 1] if t else self.initial

    def may_have(self, t: int, cell: int | None, count: int, had: int) -> bool:
        """Whether the work in a cell, or in the pool, allows this count in place of another."""
        used, kind = self.usage.periods[t], self.kind
        if self.is_machine and cell is not None:
            load = used.machine_load.get((self.index, cell))
            margin = used.protection.get((self.index, cell), 0.0)
        else:
            load, margin = used.worker_load.get((self.index, cell)), 0.0
        if load is None:
            must_work = self.is_machine and self.problem.rules.forbid_idle_machines
            return not count or not (kind.min_load or must_work)
        if count > had:
            return load >= count * kind.min_load - load_tolerance(kind.min_load)
        return count > 0 and load + margin <= count * kind.capacity[t]

    def score(self, counts: Sequence[Counts]) -> tuple[float, int]:
        """What such counts cost, and how much they disturb."""
        cost, disturbed = 0.0, 0
        for t, (before, after) in enumerate(pairwise([self.initial, *counts])):
            cost += self._cost(t, before, after)
            disturbed += disturbance(change_between(before, after)) if before != after else 0
        if self.is_machine and (terms := self.problem.purchasing.get(self.index)):
            cost += terms.unit_cost * max(0, *(after.total() - terms.owned for after in counts))
        return cost, disturbed

    def _cost(self, t: int, before: Mapping[int, int], after: Counts) -> float:
        problem = self.problem
        if not self.is_machine:
            worker = problem.workers[self.index]
            changed = (
                0.0 if before == after else staffing_cost(worker, t, change_between(before, after))
            )
            return worker.salary[t] * after.total() + changed
        machine = problem.machines[self.index]
        cost = machine.fixed_cost[t] * after.total()
        if before != after:
            flow = match_units(before, after, problem.distance) if machine.move_cost else {}
            cost += relocation_cost(problem, machine, change_between(before, after), flow)
        return cost


def resources_of(problem: Problem, usage: Usage) -> list[ResourceCounts]:
    machines = [ResourceCounts(problem, usage, m, True) for m in range(len(problem.machines))]
    workers = [ResourceCounts(problem, usage, w, False) for w in range(len(problem.workers))]
    for t, used in enumerate(usage.periods):
        for (m, c), units in used.units.items():
            machines[m].counts[t][used.location[c]] = units
        for (w, post), heads in used.heads.items():
            workers[w].counts[t][POOL if post is None else used.location[post]] = heads
    return machines + workers
