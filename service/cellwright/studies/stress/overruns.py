"""Draws the time of each step, and counts the loads that pass their capacity and overtime."""

import math
from typing import NamedTuple

import numpy as np

from cellwright.domain.evaluator.usage import Usage
from cellwright.domain.messages import tidy
from cellwright.domain.problem import Problem
from cellwright.domain.tolerances import load_tolerance
from cellwright.studies.stress.estimates import Floats, chance
from cellwright.v1.stress_pb2 import StressResult


class PeriodStation(NamedTuple):
    period: int
    cell: int
    machine: int


class _Tally:
    """Counts the draws with an overload in each group of spots that have one key."""

    def __init__(self, keys: list[int]) -> None:
        self._order = np.argsort(np.array(keys, dtype=int), kind="stable")
        self.keys, self._starts = np.unique(np.sort(keys).astype(int), return_index=True)
        self.hits = np.zeros(len(self.keys), dtype=int)
        self.worst = np.zeros(len(self.keys))

    def add(self, excess: Floats) -> None:
        """`excess` is by spot and draw, and 0 within the tolerance."""
        worst = np.maximum.reduceat(excess[self._order], self._starts)
        self.hits += (worst > 0).sum(axis=1)
        self.worst = np.maximum(self.worst, worst.max(axis=1))


def _overtime_terms(problem: Problem, usage: Usage, spot: PeriodStation) -> tuple[float, float]:
    """The most overtime of the units together, and its price."""
    if (overtime := problem.machine_overtime.get(spot.machine)) is None:
        return 0.0, 0.0
    units = usage.periods[spot.period].units[spot.machine, spot.cell]
    return units * overtime.limit[spot.period], overtime.cost


class Overruns:
    """Each unit time is uniform within ± its deviation, independent of the others, and ≥ 0.

    The lots of a part share the draw of an option, or splitting them would seem to spread the risk.
    """

    def __init__(self, problem: Problem, usage: Usage) -> None:
        self._problem, self._draws = problem, 0
        slack: dict[PeriodStation, float] = {}
        steps = []
        for t, used in enumerate(usage.periods):
            for (m, c), load in used.machine_load.items():
                if not math.isinf(limit := problem.machine_limit(m, t)):
                    slack[PeriodStation(t, c, m)] = used.units[m, c] * limit - load
            steps += [
                (
                    PeriodStation(t, step.cell, step.machine),
                    (t, lot.part, id(option)),
                    option.time_deviation * lot.quantity,
                    time - option.setup_time,
                    problem.machines[step.machine].operating_cost,
                )
                for lot, step, option, time in used.work
                if option.time_deviation
            ]
        self._spots = sorted(slack)
        self._slack = np.array([slack[spot] for spot in self._spots])[:, None]
        limits = (problem.machine_limit(spot.machine, spot.period) for spot in self._spots)
        self._tolerance = np.array([load_tolerance(each) for each in limits])[:, None]
        terms = np.array([_overtime_terms(problem, usage, spot) for spot in self._spots])
        self._overtime_limit, self._overtime_rate = terms.reshape(-1, 2, 1).transpose(1, 0, 2)
        index = {spot: i for i, spot in enumerate(self._spots)}
        # Steps without a capacity add to the cost alone, and are summed in a spare last row.
        steps.sort(key=lambda step: index.get(step[0], len(index)))
        rows = np.array([index.get(step[0], len(index)) for step in steps], dtype=int)
        self._rows, self._starts = np.unique(rows, return_index=True)
        columns: dict[object, int] = {}
        self._column = np.array([columns.setdefault(s[1], len(columns)) for s in steps], dtype=int)
        self.numbers = len(columns)
        """The random numbers in one draw."""
        table = np.array([step[2:] for step in steps], dtype=float).reshape(-1, 3, 1)
        self._exposure, self._nominal, self._rate = table.transpose(1, 0, 2)
        self._any, self._each = _Tally([0] * len(index)), _Tally(list(index.values()))
        self._by = {
            k: _Tally([getattr(spot, k) for spot in self._spots]) for k in PeriodStation._fields
        }

    def draw(self, rng: np.random.Generator, draws: int) -> Floats:
        """Returns the operating and overtime cost that each draw adds."""
        self._draws += draws
        shares = rng.uniform(-1, 1, (draws, self.numbers)).T[self._column]
        extra = np.maximum(shares * self._exposure, -self._nominal)
        added = np.zeros((len(self._spots) + 1, draws))
        added[self._rows] = np.add.reduceat(extra, self._starts)
        excess = added[:-1] - self._slack
        overtime = self._overtime(excess) - self._overtime(-self._slack)
        excess[excess <= self._tolerance] = 0
        for tally in (self._any, self._each, *self._by.values()):
            tally.add(excess)
        cost: Floats = (extra * self._rate).sum(axis=0) + (overtime * self._overtime_rate).sum(
            axis=0
        )
        return cost

    def _overtime(self, excess: Floats) -> Floats:
        """What is worked of it, by spot. Time beyond it is an overload, and has no price."""
        worked: Floats = np.clip(excess + self._overtime_limit, 0, self._overtime_limit)
        return worked

    def report(self, result: StressResult) -> None:
        problem = self._problem
        names = {
            "period": problem.periods,
            "cell": [cell.id for cell in problem.cells],
            "machine": [machine.id for machine in problem.machines],
        }
        result.overload_chance.CopyFrom(chance(int(self._any.hits.sum()), self._draws))
        for kind, tally in (("", self._each), *self._by.items()):
            out = getattr(result, f"overloads_by_{kind}" if kind else "overloads")
            for key, hits, worst in zip(tally.keys, tally.hits, tally.worst, strict=True):
                where = {kind: key} if kind else self._spots[key]._asdict()
                out.add(
                    **{name: names[name][i] for name, i in where.items()},
                    chance=chance(int(hits), self._draws),
                    worst_excess=tidy(worst) if hits else 0.0,
                )
