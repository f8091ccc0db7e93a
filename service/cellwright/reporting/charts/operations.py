"""Charts of the plan itself."""

from collections.abc import Sequence

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cellwright.reporting.charts import canvas
from cellwright.reporting.loads import TIGHT, StationLoads
from cellwright.reporting.supply import Pieces

_FEW_STATIONS = 15
"""So many are all in the table, and need no summary."""


def supply(periods: Sequence[str], total: Sequence[Pieces]) -> Markup | None:
    demand, made, bought, stock, owed, _ = ([*map(float, row)] for row in zip(*total, strict=True))
    if len(periods) == 1 or not any((*demand, *made)):
        return None
    at, carried = range(len(periods)), any((*stock, *owed))

    def frame(axes: Axes, title: str) -> None:
        axes.set_title(title)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        canvas.period_axis(axes, periods, 48 if carried else 100)

    def output(axes: Axes) -> None:
        axes.bar(at, made, 0.6, color=canvas.BLUE, label="made")
        if any(bought):
            axes.bar(at, bought, 0.6, made, color=canvas.PALE_BLUE, label="ordered outside")
        edges = [t - 0.42 for t in at], [t + 0.42 for t in at]
        axes.hlines(demand, *edges, color=canvas.INK, linewidth=2.5, label="demand")
        axes.set_ylim(0, 1.1 * max(*demand, *map(sum, zip(made, bought, strict=True))))
        frame(axes, "Pieces in each period")

    def balance(axes: Axes) -> None:
        if any(stock):
            axes.bar(at, stock, 0.6, color=canvas.GREEN, label="in stock")
        if any(owed):
            axes.bar(at, [-pieces for pieces in owed], 0.6, color=canvas.RED, label="owed")
            axes.axhline(0, color=canvas.MUTED, linewidth=0.8)
        axes.margins(y=0.1)
        frame(axes, "Pieces at each period's end")

    return canvas.chart("Production and stock by period", 240, output, *[balance] * carried)


def load_spread(stations: Sequence[StationLoads]) -> Markup | None:
    uses = [station.peak.use for station in stations if station.peak.capacity]
    if len(uses) <= _FEW_STATIONS:
        return None
    bins = [min(19, int(use * 20)) for use in uses]

    def draw(axes: Axes) -> None:
        colours = [canvas.AMBER if b / 20 >= TIGHT else canvas.BLUE for b in range(20)]
        counts = [bins.count(b) for b in range(20)]
        axes.bar([5 * b + 2.5 for b in range(20)], counts, 4.4, color=colours)
        axes.set_title("Number of stations by their highest use")
        axes.set_xticks(range(0, 101, 10), [f"{use}%" for use in range(0, 101, 10)])
        axes.set_xlim(0, 100)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))

    return canvas.chart("Stations by their highest use", 170, draw)
