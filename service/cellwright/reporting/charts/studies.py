"""Charts of the solve and of the studies."""

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from cellwright.reporting.charts import canvas
from cellwright.v1.report_pb2 import RenderReportRequest
from cellwright.v1.result_pb2 import ProgressPoint
from cellwright.v1.stress_pb2 import CostSpread
from cellwright.v1.sweep_pb2 import SweepResult

_MOST_STEPS = 500


def convergence(request: RenderReportRequest) -> Markup | None:
    """In the fuzzy mode, of the solve at the result's level."""
    result = request.result
    points = [point for point in result.history if point.level == result.fuzzy.level]
    if points and not result.HasField("fuzzy"):
        objective = result.objective if result.HasField("objective") else None
        end = max(result.solve_seconds, points[-1].elapsed_seconds)
        points.append(ProgressPoint(elapsed_seconds=end, objective=objective, bound=result.bound))
    plans = [(p.elapsed_seconds, p.objective) for p in points if p.HasField("objective")]
    bounds = [(p.elapsed_seconds, p.bound) for p in points if p.bound > 0]
    if not plans or len(points) == 1:
        return None

    def draw(axes: Axes) -> None:
        for series, colour, label in (
            (plans, canvas.BLUE, "best plan so far"),
            (bounds, canvas.GREEN, "no plan costs less"),
        ):
            if series:
                kept = [*series[:: 1 + len(series) // _MOST_STEPS], series[-1]]
                seconds, costs = zip(*kept, strict=True)
                axes.step(seconds, costs, where="post", color=colour, linewidth=2, label=label)
                axes.plot(*kept[-1], "o", color=colour, clip_on=False)
        # First plans can cost many times the last, and would flatten all that follows.
        if axes.get_ylim()[1] > 2 * plans[-1][1] > 0:
            axes.set_ylim(0, 2 * plans[-1][1])
        if not result.HasField("fuzzy"):
            axes.set_xlim(left=0)
        axes.set(title="Cost during the solve", xlabel="seconds")

    return canvas.chart("Best cost and bound over time", 260, draw)


def sweep(result: SweepResult) -> Markup | None:
    points = [point for point in result.points if point.HasField("objective")]
    if len(points) < 2:
        return None
    budgets = [point.budget_fraction for point in points]

    def frame(axes: Axes, title: str) -> None:
        axes.set(title=title, xlabel="budget", xlim=(-0.04, 1.04))
        axes.xaxis.set_major_formatter(PercentFormatter(1))

    def cost(axes: Axes) -> None:
        costs, bounds = [p.objective for p in points], [p.bound for p in points]
        axes.plot(budgets, costs, "o-", color=canvas.BLUE, linewidth=2, label="best plan")
        if all(bounds) and any(point.gap > 1e-6 for point in points):
            axes.plot(budgets, bounds, "--", color=canvas.GREEN, label="no plan costs less")
        frame(axes, "Cost")

    def risk(axes: Axes) -> None:
        risks = [point.overload_bound for point in points]
        axes.plot(budgets, risks, "o-", color=canvas.AMBER, linewidth=2, clip_on=False)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.set_ylim(0, max(0.01, *risks) * 1.1)
        frame(axes, "Chance of overload, at most")

    return canvas.chart("Cost and risk by robust budget", 260, cost, risk)


def cost_spread(spread: CostSpread) -> Markup | None:
    counts = spread.histogram[:_MOST_STEPS]
    if len(counts) < 2 or spread.max <= spread.min:
        return None
    step = (spread.max - spread.min) / len(spread.histogram)

    def draw(axes: Axes) -> None:
        middles = [spread.min + (b + 0.5) * step for b in range(len(counts))]
        axes.bar(middles, counts, 0.9 * step, color=canvas.PALE_BLUE)
        axes.axvline(spread.planned, color=canvas.INK, linewidth=2, label="planned cost")
        axes.axvline(spread.p95.value, color=canvas.AMBER, ls="--", label="95% of draws cost less")
        axes.set_title("Number of draws by cost")
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        canvas.plain_x(axes)

    return canvas.chart("The spread of cost", 220, draw)
