"""The core's handle on the process that has imported one plugin."""

import logging
import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection

from cellwright.solving.processes import wire
from cellwright.solving.processes.forks import NO_FORK, hold_lifeline

# Not structlog, whose import would delay the hosts of a cold command line.
log = logging.getLogger(__name__)
log.addHandler(logging.NullHandler())

# Idle maths libraries would start threads outside the budget, and threads do not survive a fork.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LONGEST_OUTPUT_LINE = 2000
# What a plugin prints is logged, so it is not given the secrets.
_SECRETS = ("CELLWRIGHT_DATABASE", "CELLWRIGHT_TOKEN", "CELLWRIGHT_TOKENS", "PGPASSWORD")


class Host:
    """Starts loading at once. It is `loading`, then `ready` or has an `error`."""

    def __init__(
        self, name: str, target: str, adapter: str = "", failed: "Host | None" = None
    ) -> None:
        """`failed` is the host that this one replaces, if that could not load."""
        self.name = name
        self.description = ""
        self.capabilities: frozenset[str] = frozenset()
        self.features: frozenset[str] = frozenset()
        self.note = ""
        """What the plugin last announced while loading."""
        self.error = ""
        self.imported = False
        """Whether the description, the capabilities and the features are known."""
        self.ready = False
        self._born = self.failed_at = time.monotonic()
        self.first_tried: float = failed.first_tried if failed else self._born
        self._closing = threading.Lock()
        # Imports pass over an entry that is no string, such as a Path that a script has added.
        path = os.pathsep.join(entry for entry in sys.path if entry and isinstance(entry, str))
        inherited = {name: value for name, value in os.environ.items() if name not in _SECRETS}
        # A failure half-way, for want of descriptors or threads, must not keep any of them.
        with NO_FORK, ExitStack() as passed, ExitStack() as undo:
            self._control, theirs = socket.socketpair()
            undo.enter_context(self._control)
            passed.enter_context(theirs)
            lifeline, held = os.pipe()
            passed.callback(os.close, lifeline)
            self._lifeline = undo.enter_context(hold_lifeline(held))
            reports = undo.enter_context(Connection(os.dup(self._control.fileno())))
            fds = (theirs.fileno(), lifeline)
            arguments = (target, adapter, *map(str, fds))
            self._process = subprocess.Popen(
                [sys.executable, "-Pum", f"{__package__}.host_process", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=fds,
                start_new_session=True,
                env={**inherited, **_ONE_THREAD, "PYTHONPATH": path},
            )
            undo.callback(self.close)
            threading.Thread(target=self._log_output, daemon=True).start()
            threading.Thread(target=self._listen, args=(reports,), daemon=True).start()
            undo.pop_all()

    @property
    def loading(self) -> bool:
        return not self.ready and not self.error

    @property
    def alive(self) -> bool:
        return self._process.returncode is None

    @property
    def age(self) -> float:
        return time.monotonic() - self._born

    @property
    def unusable_seconds(self) -> float:
        """Of a host that is not ready: for how long its plugin has failed to load."""
        return (self.failed_at if self.error else time.monotonic()) - self.first_tried

    @property
    def delay(self) -> str:
        """The complaint about a host that is still loading."""
        return f"had not loaded after {self.age:.0f} s"

    def fork(self, fds: Sequence[int]) -> None:
        """Ask for a child with these descriptors. If none comes, their other ends see EOF."""
        with self._closing, suppress(OSError):
            socket.send_fds(self._control, [b"r"], fds, socket.MSG_DONTWAIT)

    def close(self) -> None:
        with self._closing:
            self._lifeline.close()
            self._control.close()
        self._process.kill()
        self._process.wait()

    def _listen(self, reports: Connection) -> None:
        with reports:
            for kind, value in wire.receive(reports):
                if kind == "note":
                    self.note = value
                    log.info("solver is preparing", extra={"solver": self.name, "note": value})
                elif kind == "imported":
                    self.description, self.capabilities = value[0], frozenset(value[1])
                    self.features = frozenset(value[2])
                    self.imported = True
                elif kind == "ready":
                    self.ready = True
                    log.info("solver is ready", extra={"solver": self.name})
                    break
                else:
                    self._fail(value[0])
                    details = {"solver": self.name, "exception": value[1]}
                    log.warning("solver could not be loaded", extra=details)
        code = self._process.wait()
        if self.loading:
            self._fail(wire.describe_exit(code))
        self.close()

    def _fail(self, cause: str) -> None:
        self.failed_at = time.monotonic()
        self.error = f"could not be loaded: {cause}"

    def _log_output(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as output:
            while line := output.readline(_LONGEST_OUTPUT_LINE):
                text = line.decode(errors="replace").rstrip()
                log.debug("solver output", extra={"solver": self.name, "text": text})
