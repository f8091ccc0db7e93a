"""Waits for plugins to load, which happens off a solve's clock."""

import threading
from collections.abc import Callable, Sequence

from cellwright.solving.processes.host import Host
from cellwright.solving.supervision.task import Requirements

ANNOUNCED_SECONDS = 300.0
"""How long after its start a host is waited for if it has announced something slow."""
SILENT_SECONDS = 15.0
"""The same if it has not."""
STRAGGLER_SECONDS = 4.0
"""The same if it is still being imported, and the work can begin without it. It may join later."""
_POLL_SECONDS = 0.01


def await_ready(
    hosts: Sequence[Host], needs: Requirements, stop: threading.Event, tick: Callable[[str], None]
) -> None:
    """`tick` is called often: with each announcement once, and otherwise with an empty text."""
    told = {""}
    while not stop.is_set():
        able = [host for host in hosts if not needs.lacked_by(host)]
        patience = STRAGGLER_SECONDS if any(host.ready for host in able) else SILENT_SECONDS
        awaited = [h for h in able if h.loading and h.age < _patience(h, patience)]
        if not awaited:
            return
        for note in [host.note for host in awaited]:
            tick("" if note in told else note)
            told.add(note)
        stop.wait(_POLL_SECONDS)


def await_imports(hosts: Sequence[Host], stop: threading.Event) -> None:
    """Waits for descriptions and capabilities, but for no compilation."""
    while any(h.loading and not h.imported and h.age < SILENT_SECONDS for h in hosts):
        if stop.wait(_POLL_SECONDS):
            return


def _patience(host: Host, importing: float) -> float:
    if host.note:
        return ANNOUNCED_SECONDS
    return SILENT_SECONDS if host.imported else importing
