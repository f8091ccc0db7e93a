"""No answer depends on units or on float noise, and no refuted bound goes unnoticed."""

import json
import math
from pathlib import Path

import pytest

from cellwright.domain.features import FIRST_RELEASE, Feature
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact import strategy
from cellwright.exact.claims import Claims
from cellwright.exact.session import Session
from cellwright.plugin import Limits
from tests.exact import claims
from tests.formulation.reference import CPSAT, both_backends, plain, random_problem
from tests.support.cases import problem_of
from tests.support.recorder import Recorder

FAULTS = Path(__file__).parents[1] / "faults"


@pytest.mark.long
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", claims.KINDS)
def test_hard_numbers_bring_no_false_claim_and_leave_no_gap(kind, seed):
    unproven, _ = claims.check(kind, seed)
    assert not unproven or kind == "extremes"


@both_backends
@pytest.mark.parametrize("forced", [False, True])
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("load-noise", 110),
        ("hours-grid", 220),
        ("scip-large", 90328508.6),
        ("scip-tiny", 0.182963805),
        ("scip-crash", 411.7),
    ],
)
def test_a_case_that_once_misled_a_solver(name, optimum, forced, backend):
    problem = problem_of(json.loads((FAULTS / f"{name}.json").read_text()))
    cost, bound = claims.by_strategy(problem, backend, forced)
    assert cost == pytest.approx(optimum, rel=1e-9)
    assert optimum * (1 - 1e-6) <= bound <= cost


class CoreChannel(Recorder):
    def __init__(self, problem):
        super().__init__(problem)
        self.warnings = []

    def withdraw_bounds(self, why, remaining):
        self.bound = remaining
        self.warn(why)

    def warn(self, text):
        self.warnings.append(text)


def test_a_refuted_method_loses_all_its_bounds_and_the_others_keep_theirs():
    problem = random_problem(1)
    optimum, plan = plain(problem)
    channel = CoreChannel(problem)
    session = Session(problem, Limits(10), channel, CPSAT)
    session.prove("sound", optimum / 2)
    session.prove("faulty", 0.9 * optimum)
    session.prove("faulty", math.inf)
    channel.report_plan(plan)  # From another solver.
    assert not session.settled
    session.prove("faulty", 0.95 * optimum)
    assert session.bound == channel.bound == optimum / 2
    (warning,) = channel.warnings
    assert "from faulty: it claimed that there is no plan" in warning


def test_a_channel_without_withdrawals_is_shown_the_false_bound(refutations):
    channel = Recorder(random_problem(1))
    Claims(channel.problem, channel).add("faulty", 12.0, best_cost=10.0)
    assert (channel.bound, len(refutations())) == (12, 1)


def test_a_bound_is_refuted_in_any_unit_of_money():
    machine = {"id": "M", "fixed_cost": [1e-9]}
    channel = CoreChannel(problem_of({"periods": ["T"], "cells": [{}], "machines": [machine]}))
    Claims(channel.problem, channel).add("faulty", 1.01e-9, best_cost=1e-9)
    assert len(channel.warnings) == 1


def test_shortcuts_that_lack_a_feature_are_skipped_with_the_reason(monkeypatch):
    problem = random_problem(1, on=["holding"])
    optimum, _ = plain(problem)
    monkeypatch.setattr(strategy, "quick_bound", None)
    lacking = Shortcut("the quick bound", FIRST_RELEASE - {Feature.STOCK})
    monkeypatch.setattr(strategy, "QUICK_BOUND", lacking)
    channel = CoreChannel(problem)
    strategy.solve_exactly(problem, Limits(100), channel, CPSAT)
    assert channel.bound == pytest.approx(optimum)
    assert channel.warnings == ["the quick bound was skipped: it does not support stock"]
