"""What a long solve holds when it is stopped early, against a solve that had that limit.

python -m benchmarks.anytime [CASE ...] [--seeds 1 2 3]
"""

import argparse
from contextlib import closing

from benchmarks.planning.cases import all_cases
from benchmarks.planning.trials import Log
from cellwright.solving.engine import Engine

LONG_SECONDS, STOPS = 3600, (10, 30, 60)


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.anytime", description=__doc__)
    parser.add_argument("cases", nargs="*", default=["made-plant-300x"])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    args, engine, log = parser.parse_args(), Engine(), Log()
    stops = " | ".join(f"Dearer at {stop} s, %" for stop in STOPS)
    print(f"| Case | Seed | First plan, s | {stops} |\n|{'---|' * (3 + len(STOPS))}")
    with closing(engine.pool):
        for case in (case for case in all_cases() if case.name.startswith(tuple(args.cases))):
            for seed in args.seeds:
                long = log.trial(engine, case, "auto", LONG_SECONDS, seed, stop_at=max(STOPS))
                limited = (log.trial(engine, case, "auto", stop, seed) for stop in STOPS)
                losses = (100 * (long.cost_at(run.limit) / run.cost_at() - 1) for run in limited)
                row = " | ".join(f"{loss:+.2f}" for loss in losses)
                print(f"| {case.name} | {seed} | {long.seconds_to():.2f} | {row} |", flush=True)


if __name__ == "__main__":
    main()
