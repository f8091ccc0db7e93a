"""Each plugin's groupings and bounds, in this process, against brute force and each other."""

from functools import cache

import numpy as np
import pytest

from cellwright.grouping.bounds import quick_bound
from cellwright.grouping.in_process import InProcessChannel
from cellwright.grouping.problem import GroupingProblem, grouping_of, infeasibility, measure
from cellwright.plugin import Limits
from cellwright_cpsat import CpSatSolver
from cellwright_scip import ScipSolver
from cellwright_scip.grouping.branch import Branch
from cellwright_search import SearchSolver
from tests.support.matrices import brute_force, random_problem


@cache
def tiny_cases():
    problems = [random_problem(seed) for seed in range(240)]
    return [(problem, brute_force(problem)) for problem in problems]


def feasible_cases():
    return [(problem, best) for problem, best in tiny_cases() if best is not None]


def grouped(solver, problem, **limits):
    channel = InProcessChannel(problem)
    solver.group(problem, Limits(200, **limits), channel)
    return channel


def planted(machines, parts, cells):
    random = np.random.default_rng(0)
    sides = random.integers(cells, size=machines), random.integers(cells, size=parts)
    ones = np.equal.outer(*sides) ^ (random.random((machines, parts)) < 0.05)
    return GroupingProblem(ones), measure(ones, grouping_of(*sides)).efficacy


def test_infeasibility_is_told_exactly():
    assert 0 < len(feasible_cases()) < len(tiny_cases())
    for problem, best in tiny_cases():
        assert bool(infeasibility(problem)) == (best is None)


@pytest.mark.parametrize(("solver", "count"), [(ScipSolver(), 240), (CpSatSolver(), 90)])
def test_exact_plugins_prove_what_brute_force_finds(solver, count):
    for problem, best in feasible_cases()[:count]:
        channel = grouped(solver, problem)
        assert (channel.best.score, channel.bound) == (best, float(best))


def test_the_search_finds_what_brute_force_finds():
    for problem, best in feasible_cases():
        assert grouped(SearchSolver(), problem, work=0.004).best.score == best


@pytest.mark.parametrize("seed", [0, 35, 129, 140, 339, 357, 376, 413, 540, 913, 998])
def test_branching_agrees_with_the_two_index_model(seed, monkeypatch):
    splits, split = [], Branch.split
    monkeypatch.setattr(Branch, "split", lambda *args: splits.append(args) or split(*args))
    problem = random_problem(seed, (6, 8))
    ours, theirs = grouped(ScipSolver(), problem), grouped(CpSatSolver(), problem)
    assert splits
    assert ours.best.score == theirs.best.score
    assert ours.bound == theirs.bound == float(ours.best.score)


def test_a_proof_that_is_cut_short_leaves_a_true_bound():
    problem = GroupingProblem(np.random.default_rng(1).random((16, 20)) < 0.3)
    best = grouped(ScipSolver(), problem).best.score
    bounds = [grouped(ScipSolver(), problem, work=0.1 / 2**n).bound for n in range(7)]
    assert min(bounds) >= float(best)
    assert any(best < bound < quick_bound(problem) for bound in bounds)


def test_the_search_repeats_with_a_seed_and_a_work_limit():
    problem = GroupingProblem(np.random.default_rng(2).random((60, 90)) < 0.1)
    first, again, other = (grouped(SearchSolver(), problem, seed=n, work=0.02) for n in (1, 1, 2))
    assert first.best == again.best != other.best


def test_planted_cells_are_found_and_nearly_proven_beyond_the_reach_of_pricing():
    problem, efficacy = planted(100, 400, 5)
    found = grouped(SearchSolver(), problem, work=0.1).best.score
    assert efficacy <= found <= grouped(ScipSolver(), problem).bound <= efficacy + 0.05
    assert CpSatSolver().assess_grouping(problem).refusal


def test_pricing_takes_its_most_rows():
    ones = np.kron(np.eye(31, dtype=bool), np.ones((2, 2), bool))
    ones[61, 0] = True
    problem = GroupingProblem(ones)
    channel = InProcessChannel(problem)
    SearchSolver().group(problem, Limits(200, work=0.05), channel)
    ScipSolver().group(problem, Limits(200), channel)
    assert channel.bound == float(channel.best.score) == 124 / 125
