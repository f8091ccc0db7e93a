"""Turns the first Ctrl-C of a call into a request to stop, so that the best plan is returned."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType


@contextmanager
def stopping_at_interrupt(stop: threading.Event) -> Iterator[None]:
    """The program's own handler still runs, and a second Ctrl-C is left to it alone.

    Catching `KeyboardInterrupt` would not do: it may strike while the result is handed over, and
    the handlers of asyncio and of a notebook's `await` cells do not raise it.
    """
    theirs = signal.getsignal(signal.SIGINT)
    # Only the main thread hears signals. A program that ignores them, or dies of them, means to.
    if threading.current_thread() is not threading.main_thread() or not callable(theirs):
        yield
        return

    def interrupt(number: int, frame: FrameType | None) -> None:
        signal.signal(signal.SIGINT, theirs)
        # Not here: the interrupted code may hold the event's lock.
        threading.Thread(target=stop.set, daemon=True).start()
        with suppress(KeyboardInterrupt):
            theirs(number, frame)

    try:
        signal.signal(signal.SIGINT, interrupt)
        yield
    finally:
        if signal.getsignal(signal.SIGINT) is interrupt:
            signal.signal(signal.SIGINT, theirs)
