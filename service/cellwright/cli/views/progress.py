"""A solve's progress on standard error: a live line on a terminal, plain lines elsewhere."""

import math
import time
from typing import Self

from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from cellwright.cli.views.terminal import console, say
from cellwright.summaries.text import money, percent, safe
from cellwright.v1.solve_pb2 import Incumbent, Progress, SolveResponse

LINE_SECONDS = 1.0
"""Off a terminal, the least time between two lines."""


class ProgressLine:
    """A context manager. `seconds` is the time limit, if it is known."""

    def __init__(self, seconds: float | None) -> None:
        self._limit = seconds
        self._text = "starting the solvers"
        self._seconds = 0.0
        self._seen: float | None = None
        self._printed = (-math.inf, "")
        self._finder = ""
        self._spinner = Spinner("dots", style="cyan")
        screen = console(stderr=True)
        self._live = None
        if screen.is_terminal and not screen.is_dumb_terminal:
            self._live = Live(
                console=screen,
                get_renderable=self._render,
                refresh_per_second=8,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )

    def __enter__(self) -> Self:
        if self._live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def note(self, text: str) -> None:
        if self._live:
            self._live.console.print(Text(safe(text), "dim"))
        else:
            say(text, stderr=True)

    def update(self, seconds: float, text: str) -> None:
        # The clock stands while the solvers load, so it is run on only once it was seen to move.
        moving = seconds > self._seconds > 0 or self._finder
        self._seen = time.monotonic() if moving else None
        self._seconds, self._text = seconds, text
        if (
            not self._live
            and seconds >= self._printed[0] + LINE_SECONDS
            and text != self._printed[1]
        ):
            self._printed = (seconds, text)
            say(f"{seconds:6.1f} s  {text}", stderr=True)

    def show(self, event: SolveResponse) -> None:
        kind = event.WhichOneof("event")
        if kind not in ("incumbent", "bound", "heartbeat"):
            return
        if event.heartbeat.note:
            self.note(event.heartbeat.note)
            return
        self._finder = event.incumbent.solver or self._finder
        level = f"level {event.level:g}  " if event.HasField("level") else ""
        self.update(event.elapsed_seconds, level + self.scores(getattr(event, kind)))

    def scores(self, scores: Incumbent | Progress) -> str:
        bound = f"  bound {money(scores.bound)}" if scores.bound else ""
        if isinstance(scores, Progress) and not scores.HasField("objective"):
            return f"no plan yet{bound}"
        gap = f"  gap {percent(scores.gap)}" if scores.bound else "  no bound yet"
        finder = f" ({self._finder})" if self._finder else ""
        return f"best {money(scores.objective)}{finder}{bound}{gap}"

    def _render(self) -> Table:
        seconds = self._seconds + (time.monotonic() - self._seen if self._seen else 0.0)
        bar = ProgressBar(self._limit, seconds, width=12, complete_style="cyan")
        line = Table.grid(padding=(0, 1))
        line.add_row(self._spinner, bar, Text(f"{seconds:5.1f} s "), Text(safe(self._text)))
        return line
