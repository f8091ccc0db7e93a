"""Keeps a fork of the core from holding the lifelines of the core's solver processes.

A program that uses the library may fork, as `multiprocessing` does. A copy of a lifeline in its
child would keep a run alive after it was killed, and a host after the core's death.
"""

import os
import threading
from io import FileIO
from weakref import WeakSet

NO_FORK = threading.RLock()
"""Held while descriptors are made for a process, until those that it takes are closed here."""

_held: WeakSet[FileIO] = WeakSet()


def hold_lifeline(descriptor: int) -> FileIO:
    """The core's end of a lifeline, which is closed in any fork. Call it within `NO_FORK`."""
    end = FileIO(descriptor, "wb")
    _held.add(end)
    return end


def _release_in_child() -> None:
    for end in list(_held):
        end.close()
    NO_FORK.release()


os.register_at_fork(
    before=NO_FORK.acquire, after_in_parent=NO_FORK.release, after_in_child=_release_in_child
)
