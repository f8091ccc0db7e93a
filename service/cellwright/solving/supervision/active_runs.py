"""The runs of one solve: starts them, takes in what they report, and passes the best around."""

import marshal
import pickle
import time
from collections.abc import Callable
from typing import Any, Generic

from cellwright.logs import get_logger
from cellwright.plugin import Limits
from cellwright.solving.options import Options
from cellwright.solving.processes.host import Host
from cellwright.solving.processes.run import PluginRun, cap_memory
from cellwright.solving.processes.run_process import PluginCall
from cellwright.solving.supervision.portfolio import State, Turn
from cellwright.solving.supervision.scoreboard import Scoreboard
from cellwright.solving.supervision.task import Judged, S, Task

log = get_logger(__name__)

JUDGING_SHARE = 0.1
"""The most of a core that checking solutions takes from the solvers."""
BACKLOG_SECONDS = 0.005
"""Once a run's newer solution is valid, older ones are judged only within this time."""
_SEED_STRIDE = 1_000_003


class ActiveRuns(Generic[S]):
    def __init__(
        self,
        task: Task[S],
        payload: bytes,
        options: Options,
        board: Scoreboard[S],
        wake: Callable[[], None],
    ) -> None:
        self.active: dict[PluginRun, Turn] = {}
        self._task, self._payload, self._options = task, payload, options
        self._board, self._wake = board, wake
        self._started: list[str] = []
        self._offered: tuple[Judged[S] | None, bytes | None] = (None, None)
        self._next_judging = 0.0

    def start(self, host: Host, turn: Turn, seconds_left: float) -> None:
        options, task = self._options, self._task
        seconds = min(seconds_left, turn.seconds or seconds_left)
        seed = (options.seed + _SEED_STRIDE * self._started.count(host.name)) % 2**31
        limits = Limits(seconds, turn.threads, seed, options.gap, options.work, turn.alone)
        deadline = time.monotonic() + seconds
        self._share_best()
        call = PluginCall(
            task.method, self._payload, limits, deadline, self._offered[1], task.channel
        )
        self.active[PluginRun(host, call, self._wake)] = turn
        self._started.append(host.name)
        log.info("run started", solver=host.name, threads=turn.threads, seed=seed)

    def poll(self, everything: bool = False) -> bool:
        """Take in what has arrived. Returns whether a run has ended."""
        began = time.monotonic()
        ended = [run for run in self.active if run.ended.is_set()]
        due = everything or began >= self._next_judging
        judged = False
        cap_memory(self.active, self._options.memory_bytes)
        for run, turn in self.active.items():
            run.enforce()
            for _ in range(len(run.claims)):
                self._take_claim(turn, *run.claims.popleft())
            if run.solutions and (due or run in ended):
                self._judge(run, turn.who.name)
                judged = True
        for run in ended:
            self._retire(run)
        if judged:
            self._share_best()
            self._next_judging = began + min(1.0, (time.monotonic() - began) / JUDGING_SHARE)
        return bool(ended)

    def stop(self) -> None:
        for run in self.active:
            run.stop()

    def kill(self) -> None:
        for run in self.active:
            run.kill()
        for run in list(self.active):
            run.ended.wait(0.5)
            self._retire(run)

    def _take_claim(self, turn: Turn, kind: str, value: Any) -> None:
        if kind == "warning":
            self._board.warnings[value] = None
        elif kind == "withdrawal" and turn.who.exact:
            self._board.withdraw_bounds(turn.who.name, *value)
        elif turn.who.exact:
            self._board.take_bound(turn.who.name, value)

    def _judge(self, run: PluginRun, solver: str) -> None:
        backlog = [run.solutions.popleft() for _ in range(len(run.solutions))]
        until, valid = time.thread_time() + BACKLOG_SECONDS, False
        for packed in reversed(backlog):
            valid |= self._board.take_solution(solver, marshal.loads(packed))
            if valid and time.thread_time() > until:
                break

    def _share_best(self) -> None:
        best = self._board.best
        if best is not None and best is not self._offered[0]:
            packed = pickle.dumps(self._task.incumbent(best.solution, best.objective))
            self._offered = (best, packed)
            for run in self.active:
                run.offer(packed)

    def _retire(self, run: PluginRun) -> None:
        turn = self.active.pop(run)
        record = self._board.records[turn.who.name]
        record.seconds += time.monotonic() - run.started
        record.peak_memory = max(record.peak_memory, run.peak_memory)
        if run.failure:
            self._board.fail(turn.who.name, run.failure, run.traceback)
        useless = record.refuted or (record.rejected and record.objective == float("inf"))
        turn.state = State.FAILED if run.failure or useless else State.RETURNED
