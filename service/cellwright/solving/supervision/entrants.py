"""Finds out which plugins can take a problem, without waiting on any of them."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from cellwright.plugin import Capability, Fit
from cellwright.solving.options import MAX_THREADS
from cellwright.solving.processes.host import Host
from cellwright.solving.processes.run import PluginRun, cap_memory
from cellwright.solving.processes.run_process import PluginCall
from cellwright.solving.processes.wire import printable
from cellwright.solving.supervision.portfolio import Contender
from cellwright.solving.supervision.task import Task


class Entrants:
    """Each plugin moves from loading through being asked to contending, refusing or failing."""

    def __init__(
        self,
        hosts: Sequence[Host],
        task: Task[Any],
        payload: bytes,
        wake: Callable[[], None],
        fail: Callable[[str, str, str], None],
    ) -> None:
        self.contenders: list[Contender] = []
        self.refusals: dict[str, str] = {}
        self.unasked: list[str] = []
        """A sentence on each plugin that lacks one of the problem's features."""
        self.asked: dict[Host, PluginRun] = {}
        self.loading = list(hosts)
        self._task, self._payload, self._wake, self._fail = task, payload, wake, fail

    @property
    def pending(self) -> bool:
        return bool(self.loading or self.asked)

    def poll(self, memory_cap: int | None) -> None:
        for host in [h for h in self.loading if not h.loading or self._task.needs.lacked_by(h)]:
            self.loading.remove(host)
            self._ask(host)
        for host, run in list(self.asked.items()):
            if not run.ended.is_set():
                run.enforce()
                cap_memory([run], memory_cap)
                continue
            del self.asked[host]
            if run.failure:
                self._fail(host.name, f"{run.failure} (while assessing the problem)", run.traceback)
            elif (fit := _fit_of(run.value)) is None:
                self._fail(host.name, "assessed the problem with something that is no Fit", "")
            else:
                self._enter(host, fit)

    def close(self, blame: bool) -> None:
        """With `blame`, those that have kept the solve waiting are reported."""
        for host, run in self.asked.items():
            run.kill()
            if blame:
                self._fail(host.name, "did not finish assessing the problem", "")
        for host in self.loading if blame else ():
            if not host.ready:  # A solve with no time left asks nobody.
                self._fail(host.name, host.error or host.delay, "")
        for run in self.asked.values():
            run.ended.wait(0.5)

    def _ask(self, host: Host) -> None:
        if host.error:
            self._fail(host.name, host.error, "")
        elif lack := self._task.needs.lacked_by(host):
            self.refusals[host.name] = lack
            if self._task.needs.capabilities <= host.capabilities:
                self.unasked.append(f"{host.name} was not asked: {lack}")
        elif self._task.assess is None:
            self._enter(host, Fit())
        else:
            self.asked[host] = PluginRun(
                host, PluginCall(self._task.assess, self._payload), self._wake
            )

    def _enter(self, host: Host, fit: Fit) -> None:
        if fit.refusal:
            self.refusals[host.name] = printable(fit.refusal)
        else:
            exact = Capability.BOUNDS in host.capabilities
            threads = max(1, fit.max_threads or MAX_THREADS)
            self.contenders.append(Contender(host.name, exact, fit.priority, threads))


def _fit_of(data: object) -> Fit | None:
    match data:
        case (str(refusal), int() | float() as priority, int() | None as max_threads, *_):
            return Fit(refusal, priority, max_threads) if math.isfinite(priority) else None
    return None
