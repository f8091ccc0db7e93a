"""The program of a run: calls one method of a plugin, and gives it a channel to the core."""

import dataclasses
import gc
import marshal
import os
import pickle
import threading
import time
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from cellwright.plugin import Limits
from cellwright.solving.processes import wire
from cellwright.solving.processes.lifeline import die_with

STOP = b""
"""Any other message to a running child is a pickled incumbent."""


class RunChannel:
    """The `Channel` of the plugin contract, and a `ClaimsChannel`. A task may subclass it."""

    def __init__(self, link: Connection, call: "PluginCall", problem: Any, hint: Any) -> None:
        self._problem = problem
        self._link, self._deadline, self._hint = link, call.deadline, hint
        self._sending = threading.Lock()
        self._unpacking = threading.Lock()
        self._stop = False
        self._offered = call.incumbent
        self._unpacked: tuple[bytes | None, Any] = (None, None)
        threading.Thread(target=self._listen, daemon=True).start()

    def report_plan(self, plan: Any) -> None:
        # Packed twice, so that the core unpacks only the plans that it gets round to.
        self._send("solution", marshal.dumps(wire.plain(plan)))

    def report_bound(self, bound: float) -> None:
        self._send("bound", bound)

    def withdraw_bounds(self, why: str, remaining: float) -> None:
        self._send("withdrawal", (why, remaining))

    def warn(self, text: str) -> None:
        self._send("warning", wire.printable(text))

    def incumbent(self) -> Any:
        with self._unpacking:
            offered = self._offered
            if offered is not None and offered is not self._unpacked[0]:
                self._unpacked = (offered, pickle.loads(offered))
            return self._unpacked[1]

    def hint(self) -> Any:
        return self._hint

    def stopped(self) -> bool:
        return self._stop or time.monotonic() >= self._deadline

    def _send(self, kind: str, value: object) -> None:
        with self._sending:
            wire.send(self._link, kind, value)

    def _listen(self) -> None:
        try:
            while (message := self._link.recv_bytes()) != STOP:
                self._offered = message
        except (EOFError, OSError):
            pass
        self._stop = True


class PluginCall(NamedTuple):
    """A call of `method(problem, limits, channel)`, or of `method(problem)` without limits."""

    method: str
    payload: bytes
    """The problem and the hint, pickled once for all the runs of a solve."""
    limits: Limits | None = None
    deadline: float = float("inf")
    """On the monotonic clock, which the processes of a machine share."""
    incumbent: bytes | None = None
    channel: type[RunChannel] = RunChannel


def _load_for_good(payload: bytes) -> Any:
    """Out of the collector's sight, whose passes would make loading several times slower."""
    gc.disable()
    loaded = pickle.loads(payload)
    gc.freeze()
    gc.enable()
    return loaded


def main(plugin: Any, link_fd: int, lifeline: int) -> None:
    # A group of its own, so that whatever the plugin starts ends with the run.
    os.setpgid(0, 0)
    die_with(lifeline)
    os.set_inheritable(link_fd, False)
    link = Connection(link_fd)
    wire.send(link, "started", os.getpid())
    channel = None
    try:
        call: PluginCall = pickle.loads(link.recv_bytes())
        problem, hint = _load_for_good(call.payload)
        method = getattr(plugin, call.method)
        if call.limits is None:
            ending = ("returned", wire.plain(method(problem)))
        else:
            channel = call.channel(link, call, problem, hint)
            seconds = max(1e-3, call.deadline - time.monotonic())
            method(problem, dataclasses.replace(call.limits, seconds=seconds), channel)
            ending = ("returned", None)
    except BaseException as error:
        ending = ("failed", wire.describe_error(error))
    if channel is None:
        wire.send(link, *ending)
    else:  # A thread that the plugin left running may still be sending.
        channel._send(*ending)
