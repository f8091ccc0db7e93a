"""The cheapest plans by number of machines moved, and which limit on moves to try next.

A plan holds under every larger limit, and a bound under every smaller one.

The curve counts moves over the whole horizon, but a solver can limit them only per period. With
several periods, a limit of k is therefore tried in two ways: k per period, whose bound holds but
whose plan may move more, and k into one lasting layout, whose plan fits but whose bound does not.
"""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from cellwright.domain.faults import counted
from cellwright.domain.plan import Plan
from cellwright.solving.series import Series, Variant
from cellwright.solving.supervision.task import Judged

MAX_LIMITS = 25
"""The most limits that are tried: each point of the result carries a plan."""
BEFORE_ZERO = 2
"""So many limits are tried before 0, which says least where there is time for only a few."""
SPLIT = 1 / 3
"""Where a stretch is split: the first moves bring most, and interest most."""
SAME_COST = 1e-9
"""More moves must save more than this share of the cost, which is beyond rounding errors."""


def moves_by_period(plan: Judged[Plan]) -> list[int]:
    periods = plan.detail.usage.periods
    return [sum(each.change.moved for each in used.relocations.values()) for used in periods]


class Curve:
    """It keeps the proposal at the cheapest plan that it knows; of equals, with fewest moves."""

    def __init__(self, series: Series, proposal: Variant) -> None:
        self._series, self._proposal = series, proposal
        self._plans: dict[int, Judged[Plan]] = {}
        self._per_period: dict[int, Variant] = {}
        self._attempts: dict[int, list[Variant]] = {}

    def add(self, plan: Judged[Plan]) -> None:
        """Takes a plan that keeps the proposal's rules, and shares what is known."""
        moves = moves_by_period(plan)
        known = self._plans.get(sum(moves))
        if known is None or plan.objective <= known.objective:
            self._plans[sum(moves)] = plan
        self._proposal.best = self.best()
        for limit, variant in self._per_period.items():
            if max(moves) <= limit:
                variant.offer(plan)
        attempts = (variant for variants in self._attempts.values() for variant in variants)
        self._series.drop_refuted([self._proposal, *attempts])

    def best(self, limit: float = math.inf) -> Judged[Plan] | None:
        steps = [plan for moves, plan in self._steps().items() if moves <= limit]
        return steps[-1] if steps else None

    def fewest_moves(self) -> Judged[Plan]:
        return self._plans[min(self._plans)]

    def _steps(self) -> dict[int, Judged[Plan]]:
        """By rising moves, the plans that are cheaper than all before them."""
        steps, cost = {}, math.inf
        for moves, plan in sorted(self._plans.items()):
            if plan.objective < cost * (1 - SAME_COST):
                steps[moves], cost = plan, plan.objective
        return steps

    @property
    def moves(self) -> int:
        """The proposal's."""
        return max(self._steps(), default=0)

    def point(self, limit: int) -> Variant:
        looser = (variant.bound for other, variant in self._per_period.items() if other >= limit)
        bound = max([self._proposal.bound, *looser])
        return Variant(self._proposal.problem, self.best(limit), bound)

    def limits(self) -> list[int]:
        """Those worth showing: the ends, those tried, and those at which the cost drops."""
        last = self.moves
        return sorted({0, *self._steps(), *(limit for limit in self._attempts if limit < last)})

    def next_limit(self, today_cost: float) -> int | None:
        """An untried one, in the stretch of which least is known."""
        last = self.moves
        if not last or len(self._attempts) >= MAX_LIMITS:
            return None
        tried = sorted({0, last, *(limit for limit in self._attempts if limit < last)})
        stretches = [(low, high) for low, high in pairwise(tried) if high - low > 1]
        if 0 not in self._attempts and (len(self._attempts) >= BEFORE_ZERO or not stretches):
            return 0

        def doubt(stretch: tuple[int, int]) -> tuple[float, int]:
            before, after = (p.objective if p else today_cost for p in map(self.best, stretch))
            width = stretch[1] - stretch[0]
            return abs(before - after) * width, width

        low, high = max(stretches, key=doubt, default=(0, 0))
        return low + max(1, round(SPLIT * (high - low))) if stretches else None

    def attempts(self, limit: int) -> list[Variant]:
        """The solves that could still tell more about a limit, the most promising first."""
        if limit not in self._attempts:
            self._attempts[limit] = self._new_attempts(limit)
        return self._unfinished(limit)

    def describe(self, limit: int, attempt: Variant) -> str:
        """In words, what one of a limit's attempts solves."""
        text, problem = f"at most {counted(limit, 'move')}", self._proposal.problem
        if len(problem.periods) == 1 or problem.pins.one_layout:
            return text
        return f"{text} into one layout" if attempt.problem.pins.one_layout else f"{text} a period"

    def _unfinished(self, limit: int) -> list[Variant]:
        if limit >= self.moves or (point := self.point(limit)).proven:
            return []
        for variant in self._attempts[limit]:
            variant.bound = max(variant.bound, point.bound)
        return [
            variant
            for variant in self._attempts[limit]
            if variant.unfinished and variant.bound < point.cost
        ]

    def open_limits(self) -> list[int]:
        """Those tried on which more time could tell more."""
        return [limit for limit in sorted(self._attempts) if self._unfinished(limit)]

    def unproven_attempts(self, limit: int) -> list[Variant]:
        return [variant for variant in self._attempts.get(limit, []) if not variant.proven]

    def _new_attempts(self, limit: int) -> list[Variant]:
        problem = self._proposal.problem
        own = problem.pins.max_moves
        pins = replace(problem.pins, max_moves=limit if own is None else min(limit, own))
        per_period = self._per_period[limit] = Variant(replace(problem, pins=pins))
        for plan in self._plans.values():
            if max(moves_by_period(plan)) <= limit:
                per_period.offer(plan)
        if len(problem.periods) == 1 or pins.one_layout:
            return [per_period]
        lasting = Variant(replace(problem, pins=replace(pins, one_layout=True)))
        return [lasting, per_period] if self._keeps_its_units() else [per_period, lasting]

    def _keeps_its_units(self) -> bool:
        """Whether the proposal has the same units in every period, as a lasting layout must."""
        assert self._proposal.best is not None
        totals = [
            sum((Counter(cell.machines) for cell in period.cells), Counter[int]())
            for period in self._proposal.best.solution.periods
        ]
        return all(total == totals[0] for total in totals)
