"""Runs the trials that the folder does not hold yet, then writes its tables and its plot.

The whole takes about an hour and a half, and goes on where it was stopped. It exits with 1 on a
false bound or a solver's failure.
"""

import argparse
import sys
from contextlib import closing
from itertools import product
from pathlib import Path

from benchmarks.planning import printed, tables, trials
from benchmarks.planning.cases import all_cases
from benchmarks.planning.plot import convergence
from cellwright.solving.engine import Engine
from cellwright.solving.processes.pool import Pool

OURS = ["auto", *tables.PLUGINS]
QUICK = ["raminfar-1", "khannan", "tavakkoli", "ladder-30x20x3x2", "shop-log"]
PRINTED_SECONDS = BOUND_SECONDS = 60
PLOTTED = ("ladder-30x20x3x2", "ladder-60x42x4x2", "ladder-600x120x10x6", "shop-log")
PLOTTED += ("plant-50x20x4x4", "plant-100x30x5x6", "plant-300x60x8x12", "plant-2000x150x12x12")
MODELLED = ("ladder-30x20x3x2", "ladder-60x42x4x2")
"""The larger cases on which the exact plugins run alone, and the papers' own models."""


def arguments():
    parser = argparse.ArgumentParser("python -m benchmarks.planning", description=__doc__)
    parser.add_argument("cases", nargs="*", help="groups, or beginnings of case names")
    parser.add_argument("--solvers", nargs="*", default=[*OURS, *printed.NAMES])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--limit", type=float, help="seconds, in place of each case's own")
    parser.add_argument("--quick", action="store_true", help="five cases, one seed, 3 s each")
    parser.add_argument("--folder", type=Path, default=trials.FOLDER)
    args = parser.parse_args()
    if args.quick:
        args.cases, args.seeds, args.limit, args.folder = QUICK, [1], 3, args.folder / "quick"
    return args


def wanted(case, solver, seeds):
    """The limit and the seed of each trial."""
    own = [(case.seconds, seed) for seed in seeds]
    if solver == "auto":
        return own + [(BOUND_SECONDS, seeds[0])] * (case.group == "ladder")
    if solver == "search" and case.group in ("ladder", "large", "plants", "large plants"):
        return own
    if solver == "search":
        return [(2, seeds[0])] * (case.group == "mixed")
    if solver in printed.NAMES:
        return [(PRINTED_SECONDS, seeds[0])] * (case.name in MODELLED)
    return own[:1] * (case.group in ("mixed", "papers") or case.name in MODELLED)


def main():
    args, cases = arguments(), all_cases()
    if args.limit:
        cases = [case._replace(seconds=args.limit) for case in cases]
    printed.publish(args.folder)
    log = trials.Log(args.folder)
    chosen = [
        c for c in cases if c.group in args.cases or c.name.startswith(tuple(args.cases) or "")
    ]
    with closing(Pool(tables.PLUGINS)) as ours, closing(Pool(printed.NAMES)) as theirs:
        for case, solver in product(chosen, args.solvers):
            engine = Engine(ours if solver in OURS else theirs)
            runs = ((args.limit or limit, s) for limit, s in wanted(case, solver, args.seeds))
            for limit, seed in dict.fromkeys(runs):
                trial = log.trial(engine, case, solver, limit, seed, args.threads)
                proof = "" if trial.proof_seconds is None else ", proven"
                outcome = f"{trial.cost_at():,.2f}, bound {trial.bound:,.2f}{proof}"
                print(f"{case.name}, {solver}, seed {seed}: {outcome}", flush=True)
    recorded = [*log.trials.values()]
    (args.folder / "tables.md").write_text(tables.markdown(cases, recorded))
    convergence([c for c in cases if c.name in PLOTTED], recorded, args.folder / "convergence.png")
    print(f"The tables and the plot are in {args.folder}.")
    return "\n".join(tables.faults(cases, recorded)) or 0


if __name__ == "__main__":
    sys.exit(main())
