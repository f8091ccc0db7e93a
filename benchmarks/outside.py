"""Public benchmarks that are special cases of the model: `auto` beside a specialist for each.

    python -m benchmarks.outside [FAMILY ...] [--seeds 1 2 3]

It prints costs as percent over the reference, and the lowest bound of any seed as percent of the
best cost known, rounded down. It exits with 1 on a false bound or a solver's failure.
"""

import argparse
import math
import sys
from contextlib import closing
from statistics import fmean

from benchmarks.peers import PEERS
from benchmarks.planning.cases import all_cases, instance_of
from benchmarks.planning.tables import faults
from benchmarks.planning.trials import Log
from cellwright.domain.indexing import index_instance
from cellwright.solving.engine import Engine


def bound_share(case, runs):
    if all(run.proof_seconds is not None for run in runs):
        return f"proven in {max(run.proof_seconds for run in runs):.1f} s"
    best = min(case.reference, *(run.cost_at() for run in runs))
    return f"{math.floor(1000 * min(run.bound for run in runs) / best) / 10:.1f}"


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.outside", description=__doc__)
    parser.add_argument("families", nargs="*", default=list(PEERS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--no-peers", action="store_true")
    args, engine, log, trials = parser.parse_args(), Engine(), Log(), []
    cases = [case for case in all_cases() if case.group in args.families]
    print("| Case | Cellwright, by seed | Peer, first seed | Bound |\n|---|---|---|---|")
    with closing(engine.pool):
        for family in args.families:
            (name, peer), ours, theirs = PEERS[family], [], []
            for case in (case for case in cases if case.group == family):
                runs = [log.trial(engine, case, "auto", case.seconds, s) for s in args.seeds]
                over = [100 * (run.cost_at() / case.reference - 1) for run in runs]
                ours, trials, rival = ours + over, trials + runs, ""
                if not args.no_peers:
                    cost = peer(index_instance(instance_of(case)), case.seconds, args.seeds[0])
                    theirs.append(100 * (cost / case.reference - 1))
                    rival = f"{theirs[-1]:.2f}"
                row = [case.name, ", ".join(f"{x:.2f}" for x in over), rival]
                print("|", " | ".join([*row, bound_share(case, runs)]), "|", flush=True)
            if ours:
                rival = f"{fmean(theirs):.2f} ({name})" if theirs else ""
                print(f"| **{family}, mean** | {fmean(ours):.2f} | {rival} | |")
    return "\n".join(faults(cases, trials)) or 0


if __name__ == "__main__":
    sys.exit(main())
