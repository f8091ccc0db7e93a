from random import Random

import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.exact.neighbourhoods import improve
from cellwright.exact.neighbourhoods.kinds import kinds_for, parts
from cellwright.formulation.backend import Aim, ModelRun
from cellwright.formulation.build import STRONG, build
from cellwright.formulation.decoding import decode
from cellwright.formulation.facts import Facts
from tests.formulation.reference import (
    CPSAT,
    at_most,
    both_backends,
    pinned,
    plain,
    random_problem,
    solved,
)

ROOMY = {"on": ["workers", "options", "holding"], "off": ["min_load", "forbid_idle", "capacity"]}


def any_plan(problem):
    draft = build(Facts(problem))
    draft.model.objective.terms.clear()
    values = CPSAT.solve(draft.model, ModelRun(60, aim=Aim.FIRST)).values
    return None if values is None else decode(draft, values)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 6, 8, 9])  # Seed 7 has no plan.
def test_each_neighbourhood_contains_its_plan_and_only_valid_ones(seed):
    problem = random_problem(seed)
    if seed % 2:
        problem, _ = pinned(problem, seed)
    plan = any_plan(problem)
    assert plan is not None
    for kind in kinds_for(problem):
        cost, _ = solved(build(Facts(problem), STRONG, kind(problem, plan, Random(seed), 3)))
        assert at_most(cost, evaluate(problem, plan).objective)


def test_a_neighbourhood_is_a_small_model():
    problem = random_problem(1, parts=20, machines=5, **ROOMY)
    scope = parts(problem, any_plan(problem), Random(0), 6)
    whole, small = (build(Facts(problem), STRONG, s).model for s in (None, scope))
    assert 10 * len(small.variables) < len(whole.variables)


@both_backends
def test_improves_a_poor_plan_the_same_way_each_time(backend):
    problem = random_problem(1, parts=5, **ROOMY)
    poor = any_plan(problem)
    first, second = (improve(problem, poor, backend, Random(7), 200, work=0.1) for _ in range(2))
    assert first == second
    assert evaluate(problem, first).feasible
    assert evaluate(problem, first).objective < evaluate(problem, poor).objective


def test_an_optimal_plan_is_not_improved():
    problem = random_problem(1, **ROOMY)
    assert improve(problem, plain(problem)[1], CPSAT, Random(0), 200, work=0.1) is None
