"""What runs in a plugin's processes when it groups."""

import math
from collections.abc import Callable
from typing import Any

from cellwright.grouping.problem import Grouping, Objective
from cellwright.plugin import Capability, Fit
from cellwright.solving.processes.run_process import RunChannel


class GroupingRunChannel(RunChannel):
    """The `GroupingChannel` of the contract."""

    def report_grouping(self, grouping: Grouping) -> None:
        self.report_plan(grouping)

    def report_bound(self, bound: float) -> None:
        """Plugins bound a score; the core counts exceptional elements, if that is the aim."""
        if self._problem.objective is not Objective.EFFICACY and math.isfinite(bound):
            bound = math.ceil(self._problem.one_count * (1 - bound) - 1e-6)
        super().report_bound(bound)


class HostedGrouper:
    """A plugin as a host sees it: one that prepares to group, and not to plan.

    Grouping has hosts of its own, so that neither task waits for the other's kernels.
    """

    def __init__(self, plugin: Any) -> None:
        self._plugin = plugin

    def prepare(self, announce: Callable[[str], None]) -> None:
        if Capability.GROUPING in self.capabilities and hasattr(self._plugin, "prepare_grouping"):
            self._plugin.prepare_grouping(announce)

    def assess_grouping(self, problem: object) -> object:
        return getattr(self._plugin, "assess_grouping", lambda _: Fit())(problem)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._plugin, name)
