"""Searches for good groupings of a machine-part matrix. Its parts load only to group."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from cellwright.plugin import Fit, Limits
from cellwright_search.grouping.parameters import EFFORT

if TYPE_CHECKING:
    from cellwright.grouping.plugin import GroupingChannel, GroupingProblem


class AnnealingGrouper:
    def prepare_grouping(self, announce: Callable[[str], None]) -> None:
        import numpy as np

        from cellwright.grouping.in_process import InProcessChannel
        from cellwright.grouping.problem import GroupingProblem
        from cellwright_jit.compiling import is_cached
        from cellwright_search.grouping import annealing, search

        if not is_cached([annealing.anneal]):
            announce("compiling the search for groupings, once; this takes a few seconds")
        sample = GroupingProblem(np.tri(3, dtype=bool))
        search.GroupingSearch(sample, 0, InProcessChannel(sample)).step()

    def assess_grouping(self, problem: GroupingProblem) -> Fit:
        return Fit(priority=0.8, max_threads=1)

    def group(self, problem: GroupingProblem, limits: Limits, channel: GroupingChannel) -> None:
        from cellwright_search.grouping.search import GroupingSearch

        deadline = time.monotonic() + limits.seconds
        most_moves = math.inf if limits.work is None else limits.work * EFFORT.moves_per_work
        search = GroupingSearch(problem, limits.seed, channel)
        opening = not limits.alone and limits.seconds <= EFFORT.opening_seconds
        opening &= search.members <= EFFORT.opening_members
        patience = min(EFFORT.stall_moves, EFFORT.stall_moves_per_member * search.members)
        while search.moves < most_moves and time.monotonic() < deadline and not channel.stopped():
            search.step()
            if opening and search.moves > EFFORT.stall_factor * search.moves_to_best + patience:
                return
