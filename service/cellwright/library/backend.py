"""The solver processes of this interpreter, which start at their first use and stay warm."""

import atexit
import os
import threading

from cellwright.server.call import Call, SharedState
from cellwright.solving.engine import Engine

_lock = threading.Lock()
_backends: dict[int, SharedState] = {}
"""By process id. A fork starts solvers of its own, and never touches those that it inherited."""


def new_call(method: str) -> Call:
    with _lock:
        if os.getpid() not in _backends:
            _backends[os.getpid()] = SharedState(Engine())
        return Call(_backends[os.getpid()], method)


@atexit.register
def _close() -> None:
    """Only waits for the hosts: their lifelines end them however the interpreter ends."""
    if backend := _backends.pop(os.getpid(), None):
        backend.engine.pool.close()


def _unlock_in_child() -> None:
    """The thread that may have held the lock does not exist in a fork."""
    global _lock
    _lock = threading.Lock()


os.register_at_fork(after_in_child=_unlock_in_child)
