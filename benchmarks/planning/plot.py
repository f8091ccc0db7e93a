"""Cost and bound over time, a panel for each case."""

import math

from matplotlib.figure import Figure

from benchmarks.planning.tables import is_regular

_COLOURS = {"auto": "C0", "cpsat": "C2", "scip": "C3"}
_COLUMNS = 4


def convergence(cases, trials, path):
    panels = {case.name: [t for t in trials if _shown(t, case)] for case in cases}
    panels = {name: own for name, own in panels.items() if own}
    if not panels:
        return
    rows = math.ceil(len(panels) / _COLUMNS)
    figure = Figure((3.3 * _COLUMNS, 2.4 * rows + 0.7), layout="constrained")
    legend = {}
    for index, (name, own) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, _COLUMNS, index, title=name, xscale="log")
        best = min(trial.cost_at() for trial in own)
        for trial in own:
            style = {"color": _COLOURS.get(trial.solver), "where": "post", "linewidth": 1.1}
            legend[trial.solver] = axes.step(*_curve(trial, trial.costs, best), **style)[0]
            if trial.solver == "auto" and trial.bounds:
                curve = _curve(trial, trial.bounds, best)
                legend["auto's bound"] = axes.step(*curve, **style, linestyle=":")[0]
        axes.set_yscale("symlog", linthresh=1, linscale=0.6)
        axes.set(xlim=(0.01, None), ylim=(-100, 3000), yticks=(-10, 0, 1, 10, 100, 1000))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    figure.supxlabel("seconds")
    figure.supylabel("% over the best cost found")
    figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend))
    figure.savefig(path, dpi=80)


def _shown(trial, case):
    return is_regular(trial, case) and trial.costs and trial.solver in _COLOURS


def _curve(trial, history, best):
    end = trial.limit if trial.proof_seconds is None else trial.proof_seconds
    points = [*history, (max(end, history[-1][0]), history[-1][1])]
    return [at for at, _ in points], [100 * (value / best - 1) for _, value in points]
