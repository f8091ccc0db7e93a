"""The best plan so far, which all threads share."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from cellwright.plugin import Channel, Plan
from cellwright_search.allocation import allocate
from cellwright_search.draft import PlanDraft
from cellwright_search.packing import Packing
from cellwright_search.parameters.rounding import ROUNDING
from cellwright_search.shop import ENDLESS


class Entry(NamedTuple):
    """A feasible plan and its cost."""

    cost: float
    draft: PlanDraft


class SharedBest:
    def __init__(self, packing: Packing, channel: Channel) -> None:
        self._packing, self._channel, self._lock = packing, channel, threading.Lock()
        self._spare_shop = allocate(packing, 0)
        self.best: Entry | None = None

    def is_cheaper(self, cost: float, other: float) -> bool:
        """By more than rounding can explain."""
        margin = ROUNDING.reported_cost * max(other, self._packing.problem.least_price)
        return cost < other - margin

    def beaten_by(self, cost: float) -> bool:
        return self.is_cheaper(cost, self.best.cost) if self.best else cost < math.inf

    def offer(self, draft: PlanDraft) -> None:
        """A plan goes to the channel if it is valid and better when summed afresh.

        A run's sums drift by the rounding of every move, in proportion to the largest load or cost
        that they ever held, which may be far above the present one.
        """
        with self._lock:
            draft.install(self._packing, self._spare_shop)
            cost = float(self._spare_shop.controls["saved_cost"])
            if cost < ENDLESS and self.beaten_by(cost):
                self.best = Entry(cost, draft)
                self._channel.report_plan(draft.plan(self._packing))

    def catch_up(self, draft_of: Callable[[Plan], PlanDraft]) -> None:
        """Take over a better plan that another solver has found."""
        with self._lock:
            incumbent = self._channel.incumbent()
            if incumbent and self.beaten_by(incumbent.objective):
                self.best = Entry(incumbent.objective, draft_of(incumbent.plan))
