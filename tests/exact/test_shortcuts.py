"""Every strengthening keeps the plain form's optimum, and no bound exceeds it."""

import math
from contextlib import suppress
from itertools import islice

import pytest

from cellwright.exact.bounds.partition import partition_bounds
from cellwright.exact.bounds.pooling import pooled, pooled_form
from cellwright.exact.bounds.quick import quick_bound
from cellwright.exact.enumeration.layouts import Layouts, count_layouts
from cellwright.exact.enumeration.proof import enumeration_effort, prove_by_enumeration
from cellwright.exact.feasibility import build_feasibility
from cellwright.exact.intervals import build_with_intervals, interval_parts
from cellwright.exact.session import Over, Session
from cellwright.formulation.build import STRONG, build
from cellwright.formulation.facts import Facts
from cellwright.plugin import Limits
from tests.formulation.reference import (
    CPSAT,
    SCIP,
    at_most,
    bound_of,
    close_to,
    pinned,
    plain,
    random_problem,
    solved,
)
from tests.support.cases import problem_of
from tests.support.random_instances import random_data
from tests.support.recorder import Recorder


class Claims(Recorder):
    """Keeps its plans from the solve's check of bounds, so that a false one would show."""

    def incumbent(self):
        return None


@pytest.mark.parametrize("seed", range(24))
def test_lot_cuts_and_relaxations(seed):
    problem = random_problem(seed, parts=2, periods=2 + seed % 2)
    if seed % 4 > 1:
        problem, _ = pinned(problem, seed)
    optimum, _ = plain(problem)
    assert solved(build(Facts(problem), STRONG))[0] == close_to(optimum)
    assert at_most(quick_bound(problem).value, optimum)
    assert bound_of(build_feasibility(Facts(problem))) == (0 if optimum < math.inf else math.inf)
    relaxation = build(Facts(pooled(problem)), pooled_form(problem))
    assert at_most(bound_of(relaxation, SCIP if seed % 3 else CPSAT), optimum)


def seeds(*span, but):
    return [seed for seed in range(*span) if seed not in but]


# No bound is too high for a problem without a plan, so such seeds are left out.
@pytest.mark.parametrize("seed", seeds(12, but=(7, 11)))
def test_shared_hours_bound_the_plain_form(seed):
    data = random_data(seed, parts=2, demand=6, on=["workers", "capacity"])
    for route in (route for part in data["parts"] for route in part["routes"]):
        for option in (option for step in route["operations"] for option in step["options"]):
            del option["worker_times"]
    problem = problem_of(data)
    assert pooled_form(problem).shared_hours
    relaxation = build(Facts(pooled(problem)), pooled_form(problem))
    optimum, _ = plain(problem)
    assert optimum < math.inf
    assert at_most(bound_of(relaxation, SCIP), optimum)
    assert at_most(bound_of(relaxation, CPSAT), optimum)


@pytest.mark.parametrize("seed", seeds(16, but=(5, 7, 11, 13)))
def test_interval_lots(seed):
    rule = ["forbid_idle"] if seed % 2 else []
    off = ["capacity", "min_load", "batches", "subcontracting", *([] if rule else ["forbid_idle"])]
    problem = random_problem(seed, parts=2, periods=3, on=["holding", "setups", *rule], off=off)
    facts = Facts(problem)
    draft = build_with_intervals(facts, interval_parts(facts))
    optimum, _ = plain(problem)
    assert optimum < math.inf
    assert at_most(bound_of(draft), optimum) if rule else solved(draft)[0] == close_to(optimum)


def test_a_token_lot_that_keeps_a_cell_busy_is_not_lost_to_intervals():
    """The cell must run a step in T2, whose demand is 0: one of T1's pieces is made late, for 3."""
    step = {"options": [{"machine": "M", "setup_cost": 10}]}
    part = {
        "id": "P",
        "demand": [5, 0],
        "backorder_cost": [3],
        "routes": [{"id": "R", "operations": [step]}],
    }
    problem = problem_of(
        {
            "periods": ["T1", "T2"],
            "cells": [{"id": "C", "min_machines": 1}],
            "machines": [{"id": "M"}],
            "parts": [part],
            "rules": {"forbid_idle_machines": True},
        }
    )
    assert plain(problem)[0] == 23
    assert bound_of(build_with_intervals(Facts(problem), [0])) == close_to(20)


def single_units(seed, room=None, **shape):
    data = random_data(seed, demand=6, on=["single_units", "distances"], **shape)
    for machine in data["machines"]:
        machine["min_units"] = 1
    if room:
        for cell in data["cells"]:
            cell.update(max_machines=room, optional=False)
        data["locations"], data["distances"], data["initial"] = [], [], {}
        data.pop("max_open_cells", None)
        for part in data["parts"]:
            part.update(inter_cell={"cost": 5, "batch_size": 1 + seed % 2}, intra_cell={"cost": 1})
    return problem_of(data)


def enumeration_case(seed):
    periods = 1 + seed % 3
    shape = {"parts": 3 if periods < 3 else 2, "cells": 3 if seed % 6 == 0 else 2}
    problem = single_units(seed, periods=periods, off=["workers"], **shape)
    return pinned(problem, seed)[0] if seed % 2 else problem


NOT_ENUMERATED = (9, 15, 17, 18, 27, 31)


@pytest.mark.parametrize("seed", NOT_ENUMERATED)
def test_enumeration_declines_frozen_periods_and_floors_without_a_layout(seed):
    problem = enumeration_case(seed)
    assert problem.pins.frozen or not count_layouts(problem)
    assert enumeration_effort(problem) == math.inf


@pytest.mark.parametrize("seed", seeds(9, 33, but=NOT_ENUMERATED))
def test_enumeration(seed):
    problem = enumeration_case(seed)
    assert enumeration_effort(problem) < math.inf
    assert len(Layouts(problem, lambda: None).location) == count_layouts(problem)
    claims = Claims(problem)
    with suppress(Over):
        session = Session(problem, Limits(120), claims, SCIP if seed % 4 > 1 else CPSAT)
        prove_by_enumeration(session, Facts(problem), 120)
    optimum, _ = plain(problem)
    assert claims.objective == close_to(optimum)
    assert claims.bound == close_to(optimum) or math.isinf(optimum)


@pytest.mark.parametrize("seed", range(12))
def test_partition_bound(seed):
    off = [
        "workers",
        "options",
        "min_load",
        "forbid_idle",
        "capacity",
        "subcontracting",
        "locations",
    ]
    problem = single_units(seed, room=2, parts=8, machines=4, periods=1, operations=4, off=off)
    quick = quick_bound(problem)
    bounds = [bound for bound, _ in islice(partition_bounds(problem, quick), 8)]
    assert at_most(max(bounds), plain(problem)[0])


def test_the_partition_bound_sees_that_a_ring_must_be_cut():
    """Six machines in a ring, in two cells of three: two of the six moves cross, at 10 each."""
    steps = [{"options": [{"machine": f"M{k % 6}"}]} for k in range(7)]
    part = {
        "id": "P",
        "demand": [1],
        "inter_cell": {"cost": 10},
        "routes": [{"id": "R", "operations": steps}],
    }
    problem = problem_of(
        {
            "periods": ["T"],
            "cells": [{"id": name, "max_machines": 3} for name in "AB"],
            "machines": [{"id": f"M{k}", "units": 1, "min_units": 1} for k in range(6)],
            "parts": [part],
        }
    )
    quick = quick_bound(problem)
    assert quick.value == 0
    assert 14 < max(bound for bound, _ in islice(partition_bounds(problem, quick), 20)) <= 20
