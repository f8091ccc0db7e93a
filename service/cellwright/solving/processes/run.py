"""The core's handle on one call of a plugin in a child process. No method of it blocks."""

import math
import os
import pickle
import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

from cellwright.solving.processes import wire
from cellwright.solving.processes.forks import NO_FORK, hold_lifeline
from cellwright.solving.processes.host import Host
from cellwright.solving.processes.run_process import STOP, PluginCall

GRACE_SECONDS = 1.0
"""The time between asking a run to stop and killing it."""
_BACKLOG = 16
OUT_OF_MEMORY = "passed the memory limit"


class PluginRun:
    """Threads of its own do the talking, so a child that is stuck holds up nobody."""

    def __init__(self, host: Host, call: PluginCall, wake: Callable[[], None]) -> None:
        self.started = time.monotonic()
        self.deadline = call.deadline
        self.solutions: deque[bytes] = deque(maxlen=_BACKLOG)
        """The newest that have not been taken, marshalled."""
        self.claims: deque[tuple[str, Any]] = deque()
        """Bounds, withdrawals of bounds and warnings, each with its kind."""
        self.value: Any = None
        """What the method returned."""
        self.failure = ""
        self.traceback = ""
        self.peak_memory = 0
        self.ended = threading.Event()
        """Set once the process is gone and all that it sent has arrived."""
        self._wake = wake
        self._pid: int | None = None
        self._kill_at = math.inf
        self._killed = False
        self._finished = False
        self._outbox: deque[bytes] = deque(maxlen=1)
        self._posted = threading.Event()
        # A failure half-way, for want of descriptors, must not keep any of them.
        with NO_FORK, ExitStack() as passed, ExitStack() as undo:
            ours, theirs = socket.socketpair()
            inward = undo.enter_context(Connection(ours.detach()))
            passed.enter_context(theirs)
            lifeline, held = os.pipe()
            passed.callback(os.close, lifeline)
            self._lifeline = undo.enter_context(hold_lifeline(held))
            exit_in, exit_out = os.pipe()
            passed.callback(os.close, exit_out)
            exits = undo.enter_context(Connection(exit_in, writable=False))
            outward = undo.enter_context(Connection(os.dup(inward.fileno())))
            host.fork((theirs.fileno(), lifeline, exit_out))
            undo.pop_all()
        reader = threading.Thread(target=self._read, args=(inward,), daemon=True)
        try:
            threading.Thread(target=self._write, args=(outward, call), daemon=True).start()
            reader.start()
            threading.Thread(target=self._await_exit, args=(exits, reader), daemon=True).start()
        except RuntimeError:  # The threads that did start end with the child.
            self.stop()
            self.kill()
            raise

    def offer(self, incumbent: bytes) -> None:
        if self._kill_at == math.inf:
            self._post(incumbent)

    def stop(self) -> None:
        if self._kill_at == math.inf:
            self._kill_at = time.monotonic() + GRACE_SECONDS
            self._post(STOP)

    def kill(self, failure: str = "") -> None:
        if not self._killed and not self._finished:
            self.failure = failure
        self._killed = True
        self._lifeline.close()
        if self._pid is None:  # Its host may never get round to forking it.
            self.ended.set()

    def enforce(self) -> None:
        """Stop it at its deadline, and kill it if it does not stop."""
        if self.ended.is_set():
            return
        now = time.monotonic()
        if now >= self.deadline:
            self.stop()
        if now >= self._kill_at:
            self.kill("did not stop when asked, and was killed")

    def resident_bytes(self) -> int:
        if self._pid is not None and not self._killed and not self.ended.is_set():
            with suppress(psutil.Error):
                return psutil.Process(self._pid).memory_info().rss
        return 0

    def _post(self, message: bytes) -> None:
        self._outbox.append(message)
        self._posted.set()

    def _write(self, link: Connection, call: PluginCall) -> None:
        with link, suppress(OSError):
            link.send_bytes(pickle.dumps(call))
            message = None
            while message != STOP:
                self._posted.wait()
                self._posted.clear()
                if self._outbox:
                    link.send_bytes(message := self._outbox.pop())

    def _read(self, link: Connection) -> None:
        with link:
            for kind, value in wire.receive(link):
                if kind == "started":
                    self._pid = value
                elif kind == "solution":
                    self.solutions.append(value)
                elif kind in ("bound", "withdrawal", "warning"):
                    self.claims.append((kind, value))
                elif kind == "returned":
                    self.value, self._finished = value, True
                else:
                    self._finished = True
                    self.failure, self.traceback = f"raised {value[0]}", value[1]
                self._wake()

    def _await_exit(self, exits: Connection, reader: threading.Thread) -> None:
        code = None
        with exits:
            for _, report in wire.receive(exits):
                code, self.peak_memory = report
                # What the plugin started may still hold the link open.
                self._lifeline.close()
        # Without a code the host has died, and the run goes on for as long as it talks.
        reader.join(None if code is None else GRACE_SECONDS)
        self._lifeline.close()
        if not self._finished and not self._killed:
            self.failure = f"crashed: {wire.describe_exit(code)}"
        self.stop()  # Which ends the writer.
        self.ended.set()
        self._wake()


def cap_memory(runs: Iterable[PluginRun], most: int | None) -> None:
    """If the runs take too much memory together, kill the one that takes most."""
    if most is not None:
        sizes = {run: run.resident_bytes() for run in runs}
        if sum(sizes.values()) > most:
            max(sizes, key=sizes.__getitem__).kill(f"{OUT_OF_MEMORY} of {most / 2**20:.0f} MiB")
