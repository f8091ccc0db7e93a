"""What a part's demand says of its lots, and the lots of the loads."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import accumulate

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.plant import Part
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut

PEAK_LOADS = Shortcut("the omission of capacities that cannot bind", FIRST_RELEASE | REAL_PLANT)


class NetDemand:
    """A part's demand once its initial inventory is used up, oldest demand first."""

    def __init__(self, problem: Problem, part: Part) -> None:
        self.part = part
        self.horizon = len(part.demand)
        due = list(accumulate(part.demand))
        self.leftover = [max(0, part.initial_inventory - d) for d in due]
        """The initial inventory that remains at each period's end."""
        self.until = [max(0, d - part.initial_inventory) for d in due]
        """The net demand up to and including each period."""
        self.demand = [b - a for a, b in zip([0, *self.until], self.until, strict=False)]
        self.may_end_short = problem.rules.allow_final_backorder and part.backorder_cost is not None

    def most_stock(self, t: int) -> int:
        """The most that is in stock at the period's end, beyond the leftover."""
        return self.until[-1] - self.until[t] if self.part.holding_cost else 0

    def most_backlog(self, t: int) -> int:
        allowed = self.part.backorder_cost and (t < self.horizon - 1 or self.may_end_short)
        return self.until[t] if allowed and t >= 0 else 0

    def most_supply(self, t: int) -> int:
        """The most that is made or arrives in a period."""
        return self.demand[t] + self.most_stock(t) + self.most_backlog(t - 1)

    def order_range(self, t: int) -> tuple[int, int]:
        terms = self.part.subcontracting
        if terms is None or not 0 <= t < self.horizon - terms.lead_periods:
            return 0, 0
        most = self.most_supply(t + terms.lead_periods)
        return terms.min_quantity, lesser(most, terms.max_quantity)

    def lot_range(self, t: int) -> tuple[int, int]:
        """The least and the most that is made in a period, in all its lots."""
        lead = self.part.subcontracting.lead_periods if self.part.subcontracting else 0
        least_bought, most_bought = self.order_range(t - lead)
        spared = (self.most_stock(t - 1) if t else 0) + self.most_backlog(t) + most_bought
        return max(0, self.demand[t] - spared), self.most_supply(t) - least_bought

    def carrying(self, made: int, due: int) -> float:
        """The cost per piece of meeting one period's demand from another; infinite if barred.

        A piece that is never delivered counts as made just after the horizon.
        """
        # A difference of running totals would lose a small cost beside a huge one.
        holding, backorder = self.part.holding_cost, self.part.backorder_cost
        if made < due:
            return sum(holding[made:due]) if holding else math.inf
        if made > due:
            allowed = made < self.horizon or self.may_end_short
            return sum(backorder[due:made]) if backorder and allowed else math.inf
        return 0.0

    @property
    def leftover_cost(self) -> float:
        if self.part.holding_cost is None:
            return math.inf if self.leftover[0] else 0.0
        return sum(h * n for h, n in zip(self.part.holding_cost, self.leftover, strict=True))


class PeakLoads:
    """By (period, type), a load that no plan exceeds; a machine type's includes protection."""

    def __init__(self, problem: Problem, check: Callable[[], None] = lambda: None) -> None:
        self.machine: dict[tuple[int, int], float] = defaultdict(float)
        self.worker: dict[tuple[int, int], float] = defaultdict(float)
        self._problem = problem
        for p, part in enumerate(problem.parts):
            check()
            needs = NetDemand(problem, part)
            for t in range(needs.horizon):
                if (most := needs.lot_range(t)[1]) <= 0:
                    continue
                if (lots := min(most, problem.max_lots.get(p, 1))) == 1:
                    self._add(part, t, 1, most)
                else:  # The longest setups and the slowest pieces may be on different routes.
                    self._add(part, t, lots, 0)
                    self._add(part, t, 0, most)

    def _add(self, part: Part, t: int, setups: int, pieces: int) -> None:
        machines: dict[int, float] = {}
        workers: dict[int, float] = {}
        for route in part.routes:
            if t not in route.periods:
                continue
            on_machine: dict[int, float] = {}
            by_worker: dict[int, float] = {}
            for operation in route.operations:
                for option in operation.options:
                    m, setup = option.machine, option.setup_time * setups
                    slowest = max(option.operators.values(), default=0.0) + option.time_deviation
                    on_machine[m] = on_machine.get(m, 0.0) + setup + slowest * pieces
                    attended = pieces * self._problem.attendance.get(m, 1.0)
                    for w, unit_time in option.operators.items():
                        if w is not None:
                            by_worker[w] = by_worker.get(w, 0.0) + setup + unit_time * attended
            for peak, loads in ((machines, on_machine), (workers, by_worker)):
                for index, load in loads.items():
                    peak[index] = max(peak.get(index, 0.0), load)
        for m, load in machines.items():
            self.machine[t, m] += load
        for w, load in workers.items():
            self.worker[t, w] += load


def lesser(count: int, *limits: int | None) -> int:
    """The least of a count and the limits that are given."""
    return min([count, *(limit for limit in limits if limit is not None)])
