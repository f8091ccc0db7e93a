"""The bounds on large cases, beside the best costs known: `python -m benchmarks.bounds [NAME ...]`.

Each case gets the relaxations that an exact plugin runs beside a search, on one thread, until they
end by themselves or at the limit. Times are the process's own, so that a busy machine changes
little. No time goes into plans or models. It fails on a false bound.
"""

import argparse
import json
import math
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.planning.cases import OUR_BEST, SHARED
from cellwright.domain.indexing import index_instance
from cellwright.exact.bounding import Relaxations
from cellwright.exact.bounds.quick import quick_bound
from cellwright.exact.session import Over, Session
from cellwright.files import read_instance
from cellwright.plugin import Limits
from cellwright_bounds import load_kernels, prepare
from cellwright_scip.backend import ScipBackend

SECONDS = {"outside": 10.0, "plants": 60.0, "cases": 60.0}
LONGER = {"ladder-600x120x10x6": 120.0}


class Case(NamedTuple):
    path: Path
    reference: float
    seconds: float


class Watcher:
    """A channel that keeps the bounds with their times."""

    def __init__(self, seconds):
        self.seconds, self.started, self.history = seconds, time.process_time(), [(0.0, 0.0)]

    @property
    def spent(self):
        return time.process_time() - self.started

    def report_bound(self, bound):
        self.history.append((self.spent, bound))

    def bound_at(self, seconds):
        return max(bound for at, bound in self.history if at <= seconds)

    def report_plan(self, plan):
        pass

    def incumbent(self):
        return None

    def hint(self):
        return None

    def stopped(self):
        return self.spent >= self.seconds


def shared_cases():
    for folder, seconds in SECONDS.items():
        for key, values in json.loads((SHARED / folder / "expected.json").read_text()).items():
            path = SHARED / folder / f"{key}.json"
            if folder != "cases" or not values.keys() & {"optimum", "infeasible"}:
                reference = OUR_BEST.get(path.stem, values.get("optimum", values.get("best_known")))
                yield Case(path, reference, LONGER.get(path.stem, seconds))


def measure(case, seconds):
    problem = index_instance(read_instance(case.path))
    watcher = Watcher(seconds)
    session = Session(problem, Limits(math.inf, alone=False), watcher, ScipBackend())
    quick = quick_bound(problem)
    session.prove("the cheapest-source bound", quick.value)
    with suppress(Over):
        Relaxations(session, quick, load_kernels).raise_bound(math.inf)
    return quick.value, watcher, watcher.spent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose paths hold one of these")
    parser.add_argument("--seconds", type=float, help="in place of each case's own limit")
    parser.add_argument("--instance", nargs=2, metavar=("FILE", "COST"), help="and its best cost")
    arguments = parser.parse_args()
    if arguments.instance:
        cases = [Case(Path(arguments.instance[0]), float(arguments.instance[1]), SECONDS["cases"])]
    elif SHARED.is_dir():
        names = arguments.names or [""]
        cases = [case for case in shared_cases() if any(n in str(case.path) for n in names)]
    else:
        print(f"{SHARED} is absent, so only --instance can be run.")
        return 0
    prepare(print)
    print("| Case | Reference | Limit, s | Quick, % | At 10 s, % | Bound | Gap, % | CPU, s |")
    print("|---" * 8 + "|")
    false = []
    for case in cases:
        seconds = arguments.seconds or case.seconds
        quick, watcher, cpu = measure(case, seconds)
        bound, share = watcher.bound_at(math.inf), 100 / case.reference
        row = [case.path.stem, f"{case.reference:,.0f}", f"{seconds:g}", f"{quick * share:.1f}"]
        row += [f"{watcher.bound_at(10) * share:.1f}", f"{bound:,.0f}"]
        print("|", " | ".join([*row, f"{100 - bound * share:.1f}", f"{cpu:.1f}"]), "|", flush=True)
        false += [case.path.stem] * (bound > case.reference * (1 + 1e-9))
    return f"false bounds: {', '.join(false)}" if false else 0


if __name__ == "__main__":
    sys.exit(main())
