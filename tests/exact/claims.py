"""Random cases in hard numbers, on which no exact method may claim more than is true.

`python -m tests.exact.claims FIRST END` runs a range of seeds, and counts what it finds.
"""

import logging
import math
import random
import sys
from collections import Counter
from dataclasses import replace
from typing import NamedTuple
from unittest.mock import patch

from cellwright.domain.evaluator import evaluate
from cellwright.domain.problem import Problem
from cellwright.domain.validation import plain_infeasibilities
from cellwright.exact import tuning
from cellwright.exact.bounds import tuning as bound_tuning
from cellwright.exact.strategy import solve_exactly
from cellwright.formulation.backend import ModelRun
from cellwright.formulation.decoding import decode
from cellwright.plugin import Limits
from cellwright_bounds import load_kernels
from tests.formulation.reference import CPSAT, SCIP, pinned, plain_model
from tests.support import transforms
from tests.support.cases import problem_of
from tests.support.random_instances import random_data
from tests.support.recorder import Recorder

KINDS = ("units", "decimals", "demand", "extremes")
BACKENDS = {"cpsat": CPSAT, "scip": SCIP}
WORK = 3.0
"""For each solve. The small cases need far less; with a million pieces a proof may not come."""
BRIEF = {"FIRST_CYCLE": 6, "CYCLE_GROWTH": 2, "FIRST_ROUNDS": 4, "CYCLE_GAIN": math.inf}
BRIEF |= {"LEAST_RISE": 1e9, "PARTITION_RISE": 1e9}
"""One short cycle for each relaxation; tests/exact/test_relaxations.py follows them further."""


class Case(NamedTuple):
    problem: Problem
    optimum: float | None
    """Worked out in ordinary numbers, if the case has an equivalent in them."""


def case_of(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    shape = {"parts": rng.choice([1, 2, 2, 3]), "periods": rng.choice([1, 2, 2, 3]), "demand": 10}
    shape["real"] = seed % 2 == 1
    if unique := rng.random() < 0.3:
        shape |= {"on": ["single_units"], "off": ["workers"], "machines": 4}
    data = random_data(seed, **shape)
    for machine in data["machines"] if unique else ():
        machine["min_units"] = 1
    for part in data["parts"] if rng.random() < 0.5 else ():
        for step in (step for route in part["routes"] for step in route["operations"]):
            for option in step["options"]:
                option["worker_times"] = {}  # So that the pooled model shares out hours.
    if kind == "decimals" or rng.random() < 0.2:
        data = transforms.with_decimals(data, seed)
    if kind == "demand":
        data = transforms.with_demand_times(data, rng.choice([10**3, 10**4, 10**5, 10**5]), seed)
    if kind == "extremes":
        data = transforms.with_extremes(data, seed)
        if rng.random() < 0.5:
            data = transforms.with_demand_times(data, rng.choice([10**6, 10**7]), seed)
        return Case(problem_of(data), None)
    money, time = (
        10.0 ** rng.choice([-9, 9, rng.randint(-9, 9), rng.uniform(-9, 9)]) for _ in "mt"
    )
    if kind != "units" and rng.random() < 0.5:
        money = time = 1.0
    shuffled = transforms.permuted(data, seed)
    problem = problem_of(transforms.in_units(shuffled, money, time))
    if kind == "demand":
        return Case(problem, None)
    ordinary = problem_of(data)
    if rng.random() < 0.3:
        ordinary, _ = pinned(problem_of(shuffled), seed, some_plan)
    return Case(replace(problem, pins=ordinary.pins), optimum_of(ordinary, money))


def some_plan(problem):
    """With many decimals, the plain model's own solution may miss a limit by a hair."""
    recorder = Recorder(problem)
    solve_exactly(problem, Limits(60, work=WORK), recorder, CPSAT)
    return recorder.best and recorder.best.plan


def optimum_of(ordinary, money):
    """None if the plain model is too hard to close, as it can be with split lots."""
    draft = plain_model(ordinary)
    outcome = CPSAT.solve(draft.model, ModelRun(120, work=5 * WORK, precise=True))
    if not outcome.finished:
        return None
    if outcome.values is None:
        return math.inf
    verdict = evaluate(ordinary, decode(draft, outcome.values))
    assert verdict.feasible
    return money * verdict.objective


def by_plain_model(problem, backend):
    draft = plain_model(problem)
    outcome = backend.solve(draft.model, ModelRun(60, work=WORK))
    verdict = outcome.values is not None and evaluate(problem, decode(draft, outcome.values))
    return verdict.objective if verdict and verdict.feasible else math.inf, outcome.bound


def by_strategy(problem, backend, forced):
    """Forced, it takes every problem for a large one, and so tries every shortcut first."""
    sizes = {"SMALL_ROWS": 0, "TINY_ROWS": 0, "POLISH_PATIENCE": 0.05} if forced else {}
    recorder = Recorder(problem)
    with patch.dict(vars(tuning), sizes), patch.dict(vars(bound_tuning), BRIEF):
        solve_exactly(problem, Limits(60, work=WORK), recorder, backend, load_kernels)
    assert not recorder.violations
    return recorder.objective, recorder.bound


def check(kind, seed):
    """Raises at a false claim. Returns who left a gap, and whether there is a plan."""
    problem, optimum = case_of(kind, seed)
    answers = {}
    for name, backend in BACKENDS.items():
        answers[f"{name} plain"] = by_plain_model(problem, backend)
        answers[name] = by_strategy(problem, backend, forced=False)
        answers[f"{name} forced"] = by_strategy(problem, backend, forced=True)
    cheapest = min(cost for cost, _ in answers.values())
    if optimum is not None:
        assert cheapest >= optimum * (1 - 1e-9), (optimum, answers)
        cheapest = optimum
    slack = 1e-7 * max(cheapest, problem.least_price)
    assert all(bound <= cheapest + slack for _, bound in answers.values()), (cheapest, answers)
    assert cheapest == math.inf or not plain_infeasibilities(problem)
    unproven = [
        name
        for name, (cost, bound) in answers.items()
        if "plain" not in name and bound < cost * (1 - 1e-6)
    ]
    return unproven, cheapest < math.inf


def main(first, end, kinds):
    counts, refutations = Counter(), logging.Handler()
    refutations.emit = lambda record: (counts.update(["refuted"]), print(record.detail))
    logging.getLogger("cellwright.domain.refutation").addHandler(refutations)
    for seed in range(first, end):
        for kind in kinds:
            try:
                unproven, feasible = check(kind, seed)
            except AssertionError as error:
                counts["false"] += 1
                print(f"{kind} {seed}: FALSE {error}", flush=True)
                continue
            counts.update([kind, "feasible" if feasible else "infeasible"])
            counts.update(f"{kind} unproven by {name}" for name in unproven)
            if unproven:
                print(f"{kind} {seed}: unproven by {', '.join(unproven)}", flush=True)
    print(dict(sorted(counts.items())))
    return bool(counts["false"] or counts["refuted"])


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:] or KINDS))
