"""A figure in the page's style, and its conversion to SVG that can stand within HTML."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from cellwright.reporting.flows import WIDTH
from cellwright.reporting.wording import clipped

INK, MUTED, RULE = "#1b2733", "#5b6875", "#dfe4e9"
BLUE, PALE_BLUE, AMBER, GREEN, RED = "#23639b", "#a9c6df", "#c96a12", "#1d7a4f", "#b3261e"

_STYLE: dict[Any, Any] = {
    # Text stays text, for the browser to set in a font that has its script.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.usetex": False,
    "figure.constrained_layout.wspace": 0.06,
    "font.size": 12,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.titlesize": 13,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "grid.color": RULE,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "ytick.major.size": 0,
    "legend.frameon": False,
    "legend.handlelength": 1.3,
}
_POINTS_PER_INCH = 72
_DRAWING = threading.Lock()
"""matplotlib's settings and fonts are shared by all threads."""

# It only measures the text, so a script that its own font lacks does no harm.
warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")


def chart(title: str, height: int, *panels: Callable[[Axes], object]) -> Markup:
    """Panels side by side, at the page's width. `title` is for those who cannot see it."""
    drawing = io.StringIO()
    with _DRAWING, matplotlib.rc_context({**_STYLE, "svg.hashsalt": title}):
        size = (WIDTH / _POINTS_PER_INCH, height / _POINTS_PER_INCH)
        figure = Figure(figsize=size, layout="constrained")
        for axes, panel in zip(
            figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
        ):
            axes.yaxis.set_major_formatter(FuncFormatter(_tick))
            panel(axes)
        if keys := _keys(figure):
            figure.legend(loc="outside lower center", ncols=len(keys), handles=keys)
        figure.savefig(drawing, format="svg", transparent=True)
    # Its prologue has a style for every element of a page, and its groups' ids would repeat.
    body = re.sub(r'<g id="[^"]*"', "<g", drawing.getvalue().split("</defs>", 1)[1])
    opening = Markup('<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}">')
    return opening.format(WIDTH, height, title) + Markup(body)


def _keys(figure: Figure) -> list[Any]:
    return [key for axes in figure.axes for key in axes.get_legend_handles_labels()[0]]


def _tick(value: float, _position: object = None) -> str:
    return f"{value + 0.0:,.10g}".replace("-", "−")


def plain_x(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))


def period_axis(axes: Axes, periods: Sequence[str], room: int) -> None:
    """Names as many periods as fit in `room` letters."""
    names = [clipped(period, 12) for period in periods]
    stride = -(-len(names) * (max(map(len, names)) + 2) // room)
    axes.set_xticks(range(0, len(names), stride), names[::stride])
    axes.tick_params(axis="x", length=0)
    slack = max(0.6, (4 - len(names)) / 2 + 0.5)
    axes.set_xlim(-slack, len(names) - 1 + slack)
