"""The saving against the number of machines moved."""

from collections.abc import Sequence

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from cellwright.reporting.charts import canvas
from cellwright.reporting.wording import clipped, number
from cellwright.studies.savings.stretches import Stretch
from cellwright.v1.savings_pb2 import SavingsPoint

_ALL_LABELLED = 7
"""Of more steps than this, only the shortcut and the proposal have room for their amounts."""


def saving_curve(
    stretches: Sequence[Stretch], shortcut: SavingsPoint | None, money: str
) -> Markup | None:
    """Steps, since nothing is known of a saving between two points but that of the lower."""
    points = [stretch.first for stretch in stretches if stretch.has_plan]
    if not points or len(stretches) < 2:
        return None
    moves, savings = [p.max_moves for p in points], [p.saving for p in points]
    margin = max(0.4, 0.04 * moves[-1])

    def draw(axes: Axes) -> None:
        axes.axhline(0, color=canvas.INK, linewidth=1.2, label="today")
        if moves[0]:
            proven = stretches[0].proven and stretches[0].last.max_moves == moves[0] - 1
            label = "too few to keep the rules" if proven else "no plan found"
            axes.axvspan(-margin, moves[0] - 0.5, color=canvas.RULE, alpha=0.6, lw=0, label=label)
        axes.fill_between(moves, savings, step="post", color=canvas.PALE_BLUE, alpha=0.35, lw=0)
        axes.step(moves, savings, "o-", where="post", color=canvas.BLUE, linewidth=2)
        marked = ((shortcut, canvas.AMBER, "most of it"), (points[-1], canvas.GREEN, "proposal"))
        for point, colour, name in marked:
            if point is not None:
                axes.plot(point.max_moves, point.saving, "o", color=colour, ms=10, label=name)
        for point in points:
            if len(points) <= _ALL_LABELLED or point in (shortcut, points[-1]):
                at = (point.max_moves, point.saving)
                text = number(point.saving)
                axes.annotate(text, at, (0, 12), textcoords="offset points", ha="center")
        axes.margins(y=0.15)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        title = "Saving against today" + (f" ({clipped(money, 12)})" if money else "")
        axes.set(title=title, xlabel="machines moved", xlim=(-margin, moves[-1] + margin))

    return canvas.chart("The saving by number of machines moved", 280, draw)
