"""The trials as Markdown tables. A cell with several seeds shows the range over them."""

import math
from collections import defaultdict
from itertools import groupby
from statistics import fmean

from benchmarks.planning.printed import NAMES as PRINTED

PLUGINS = ("search", "cpsat", "scip")


def _table(title, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return (
        f"\n### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
        if rows
        else ""
    )


def _span(values, form):
    texts = [format(v, form) if math.isfinite(v) else "none" for v in sorted(values)]
    return " to ".join(dict.fromkeys(texts[:1] + texts[-1:]))


def _proof(trial):
    return math.inf if trial.proof_seconds is None else trial.proof_seconds


def _reference(case, trials):
    """Where none is given, the best cost of any trial."""
    return case.reference or min((trial.cost_at() for trial in trials), default=math.inf)


def _over(cost, reference):
    return round(100 * (cost / reference - 1), 2) + 0.0


def is_regular(trial, case):
    """Trials with another limit than a case's own were stopped early, or are a ladder's second."""
    return trial.case == case.name and (trial.limit == case.seconds or case.group == "ladder")


def _rows(cases, by_case, solvers):
    for case in cases:
        reference, kinds = _reference(case, by_case[case.name]), defaultdict(list)
        for trial in by_case[case.name]:
            if trial.solver in solvers and is_regular(trial, case):
                kinds[trial.solver, trial.limit].append(trial)
        for (solver, limit), same in sorted(kinds.items()):
            yield [
                *(case.name, *[solver] * (len(solvers) > 1), f"{limit:g}"),
                _span([t.seconds_to() for t in same], ".1f"),
                _span([t.cost_at() for t in same], ",.0f"),
                ", ".join(f"{_over(t.cost_at(), reference):+.2f}" for t in same),
                _span([100 * t.gap for t in same], ".1f"),
                _span([_proof(t) for t in same], ".1f"),
                f"{max(t.peak_bytes for t in same) / 1e6:.0f}",
            ]


def _by_group(cases, by_case):
    header = ["Limit, s", "First plan, s", "Cost", "Over reference by seed, %", "Gap, %"]
    header += ["Proof, s", "Peak, MB"]
    tables = [
        _table(f"auto: {group}", ["Case", *header], [*_rows(own, by_case, ["auto"])])
        for group, own in groupby(cases, lambda case: case.group)
    ]
    alone = [*_rows(cases, by_case, ["cpsat", "scip"])]
    return "".join(tables) + _table("Exact plugins alone", ["Case", "Solver", *header], alone)


def _mixed(cases, by_case):
    rows = []
    for solver in ("auto", *PLUGINS):
        runs = [(c, t) for c in cases for t in by_case[c.name] if t.solver == solver]
        feasible = [(c, t) for c, t in runs if c.reference]
        reached = sum(t.seconds_to(c.reference + 1e-6) < math.inf for c, t in feasible)
        proofs = [t.proof_seconds for _, t in runs if t.proof_seconds is not None]
        if runs:
            counts = (f"{reached} of {len(feasible)}", f"{len(proofs)} of {len(runs)}")
            rows.append([solver, *counts, _span(proofs, ".2f") if proofs else "none"])
    return _table("Mixed cases", ["Solver", "Optimum reached", "Proven", "Proof, s"], rows)


def _against_search(cases, by_case):
    """What it costs the plans that a thread works on the bound. Only seeds of both count."""
    rows = []
    for case in cases:
        own = {(t.solver, t.seed): t for t in by_case[case.name] if t.limit == case.seconds}
        seeds = [seed for solver, seed in own if solver == "search" and ("auto", seed) in own]
        if seeds:
            auto, search = (
                fmean(own[solver, seed].cost_at() for seed in seeds)
                for solver in ("auto", "search")
            )
            rows.append([case.name, str(len(seeds)), f"{_over(auto, search):+.2f}"])
    return _table("auto against the search alone", ["Case", "Seeds", "Mean cost over, %"], rows)


def _against_print(cases, by_case):
    rows = []
    for case in cases:
        trials = by_case[case.name]
        printed = {name: [t for t in trials if t.solver == name] for name in PRINTED}
        ours = [t for t in trials if t.solver == "auto" and t.limit == case.seconds]
        if ours and any(printed.values()):
            best = min((t for same in printed.values() for t in same), key=lambda t: t.cost_at())
            seconds = [t.seconds_to(best.cost_at()) for t in ours]
            theirs = min(best.limit, _proof(best))
            rows.append(
                [
                    case.name,
                    *(_span([t.cost_at() for t in same], ",.2f") for same in printed.values()),
                    f"{theirs:.3g}",
                    _span(seconds, ".2f"),
                    f"{theirs / max(seconds):,.0f}",
                ]
            )
    header = [
        "Case",
        *PRINTED,
        "The better one ran, s",
        "auto is as cheap after, s",
        "Times sooner",
    ]
    return _table("Against the printed models", header, rows)


def faults(cases, trials):
    """Whatever contradicts a reference value or another trial, and every solver failure."""
    for case in cases:
        own = [trial for trial in trials if trial.case == case.name]
        best = min([case.reference or math.inf, *(trial.cost_at() for trial in own)])
        for trial in own:
            who = f"{case.name}, {trial.solver}, seed {trial.seed}"
            infeasible = trial.proof_seconds is not None and not trial.costs
            if (math.inf if infeasible else trial.bound) > best * (1 + 1e-6):
                yield f"{who}: a false bound, above the known cost {best}"
            if trial.solver not in PRINTED:
                yield from (f"{who}: {failure}" for failure in trial.failures)


def markdown(cases, trials):
    by_case = defaultdict(list)
    for trial in trials:
        by_case[trial.case].append(trial)
    mixed = [case for case in cases if case.group == "mixed"]
    others = [case for case in cases if case not in mixed]
    parts = (_by_group, _against_search, _against_print)
    return _mixed(mixed, by_case) + "".join(part(others, by_case) for part in parts)
