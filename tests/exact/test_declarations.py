"""Every shortcut, on every feature that it declares, against the plain model."""

import math
import pkgutil
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from itertools import islice
from random import Random

import pytest

import cellwright
from cellwright.domain import pin_conflicts, relaxations
from cellwright.domain.evaluator import evaluate
from cellwright.domain.plan_codec import EMPTY_PERIOD
from cellwright.domain.shortcuts import Shortcut
from cellwright.domain.validation import capacity, floor, supply
from cellwright.exact import construction, feasibility, intervals
from cellwright.exact.bounds import assignment, fixed_floor, partition, pooling, quick
from cellwright.exact.bounds.cells import generation
from cellwright.exact.bounds.lagrangian import ascent
from cellwright.exact.enumeration import proof
from cellwright.exact.neighbourhoods import NEIGHBOURHOODS
from cellwright.exact.neighbourhoods.kinds import kinds_for
from cellwright.exact.session import Over, Session
from cellwright.formulation.build import FEATURES, PLAIN, STRONG, TIGHTENINGS, build
from cellwright.formulation.counts import COUNT_LIMITS
from cellwright.formulation.facts import Facts
from cellwright.plugin import Feature, Limits, Plan
from cellwright.solving.repair import REPAIR, valid_start
from tests.exact import relaxed
from tests.formulation.reference import (
    CPSAT,
    SCIP,
    at_most,
    bound_of,
    close_to,
    pinned,
    plain,
    plain_model,
    solved,
)
from tests.support.cases import problem_of
from tests.support.random_instances import random_data
from tests.support.recorder import Recorder

SEEDS = 600


@cache
def unpinned_problem(seed):
    """Every third plant has unique machines, and every third few capacities."""
    shape = {"parts": 2, "periods": 2, "demand": 5, "operations": 3, "real": seed % 5 > 1}
    if seed % 3 == 0:
        shape |= {"on": ["single_units"], "off": ["workers"] if seed % 4 else []}
    data = random_data(seed, **shape)
    for machine in data["machines"]:
        if seed % 3 == 0:
            machine["min_units"] = 1
        if seed % 3 == 1 and machine["id"] != "M1":
            machine["capacity"], machine["min_load"] = [], 0
    for cell in data["cells"] if seed % 3 == 0 else ():
        cell["max_machines"] = 2
    if seed % 3 == 0 and seed >= SEEDS // 4:  # A flow beside parts that have choices.
        steps = [{"options": [{"machine": machine["id"]}]} for machine in data["machines"][:2]]
        flow = {"id": "Flow", "demand": [1, 1], "inter_cell": {"cost": 3}}
        data["parts"].append(flow | {"routes": [{"id": "R", "operations": steps}]})
    return problem_of(data)


@cache
def problem_for(seed):
    return pinned(unpinned_problem(seed), seed)[0] if seed % 2 else unpinned_problem(seed)


@cache
def answer(seed):
    return plain(problem_for(seed))


def no_false_reason(check, problem, optimum, plan, backend):
    assert not list(check(problem))


def no_false_conflict(problem, optimum, plan, backend):
    names = (dict.fromkeys(pins, "pin") for pins in (problem.pins.machines, problem.pins.routes))
    assert not list(pin_conflicts.conflicts(problem, pin_conflicts.Sources(*names)))


def same_plans(problem, optimum, plan, backend):
    free = relaxations.without_costs(problem)
    assert evaluate(free, plan).feasible
    assert evaluate(problem, plain(free, backend)[1]).feasible


def monotone(problem, optimum, plan, backend):
    """A lower level has less demand and more capacity."""
    parts = [p._replace(demand=tuple(n * 2 // 3 for n in p.demand)) for p in problem.parts]
    machines = [m._replace(capacity=tuple(1.5 * c for c in m.capacity)) for m in problem.machines]
    lower = replace(problem, parts=tuple(parts), machines=tuple(machines))
    relaxation = relaxations.monotone_relaxation(lower)
    assert relaxations.is_monotone(relaxation)
    assert at_most(bound_of(plain_model(relaxation), backend), optimum)


def repair(problem, optimum, plan, backend):
    assert valid_start(problem, plan).objective == optimum
    for start in (plan.periods[::-1], [EMPTY_PERIOD] * len(plan.periods)):
        if mended := valid_start(problem, Plan(tuple(start))):
            assert evaluate(problem, mended.solution).feasible
            assert at_most(optimum, mended.objective)


def keeps_the_optimum(tightening, problem, optimum, plan, backend):
    assert solved(plain_model(problem, but=tightening), backend)[0] == close_to(optimum)


def more_room_gains_nothing(problem, optimum, plan, backend):
    roomy = Facts(problem, without=set(TIGHTENINGS) - {COUNT_LIMITS})
    stated = Facts(problem, without=TIGHTENINGS).limits
    for limits, most in ((roomy.limits.units, stated.units), (roomy.limits.heads, stated.heads)):
        limits[:] = [min(limit + 4, at_all) for limit, at_all in zip(limits, most, strict=True)]
    assert bound_of(build(roomy), backend) == close_to(optimum)


def quick_bound(problem, optimum, plan, backend):
    assert at_most(quick.quick_bound(problem).value, optimum)


def pooled_bound(problem, optimum, plan, backend):
    relaxation = build(Facts(pooling.pooled(problem)), pooling.pooled_form(problem))
    assert at_most(bound_of(relaxation, backend), optimum)


def partition_bound(problem, optimum, plan, backend):
    bounds = islice(partition.partition_bounds(problem, quick.quick_bound(problem)), 8)
    assert all(at_most(bound, optimum) for bound, _ in bounds)


def relaxation(highest, problem, optimum, plan, backend):
    """No solver takes part in it."""
    assert backend is SCIP or at_most(highest(problem), optimum)


def forced_handling(problem, optimum, plan, backend):
    layouts = tuple(period.cells for period in plan.periods)
    fixed = replace(problem, pins=replace(problem.pins, layouts=layouts))
    assert at_most(fixed_floor.fixed_floor_bound(fixed), optimum)


def feasibility_model(problem, optimum, plan, backend):
    assert bound_of(feasibility.build_feasibility(Facts(problem)), backend) == 0


def interval_lots(problem, optimum, plan, backend):
    facts = Facts(problem)
    bound = bound_of(
        intervals.build_with_intervals(facts, intervals.interval_parts(facts)), backend
    )
    exact = not problem.rules.forbid_idle_machines
    assert bound == close_to(optimum) if exact else at_most(bound, optimum)


def enumeration(problem, optimum, plan, backend):
    recorder = Recorder(problem)
    with suppress(Over):
        session = Session(problem, Limits(120), recorder, backend)
        proof.prove_by_enumeration(session, Facts(problem), 120)
    assert (recorder.objective, recorder.bound) == (close_to(optimum), close_to(optimum))


def first_plans(problem, optimum, plan, backend):
    for scope in construction.starting_scopes(Facts(problem), quick.quick_bound(problem)):
        assert at_most(optimum, solved(build(Facts(problem), PLAIN, scope), backend)[0])


def neighbourhoods(problem, optimum, plan, backend):
    for kind in kinds_for(problem):
        scope = kind(problem, plan, Random(0), 3)
        assert solved(build(Facts(problem), STRONG, scope), backend)[0] == close_to(optimum)


CHECKS = {
    floor.FLOOR_PROOFS: partial(no_false_reason, floor.check_floor),
    supply.SUPPLY_PROOF: partial(no_false_reason, supply.check_supply),
    capacity.CAPACITY_PROOF: partial(no_false_reason, capacity.check_machine_capacity),
    pin_conflicts.PIN_CONFLICTS: no_false_conflict,
    relaxations.WITHOUT_COSTS: same_plans,
    relaxations.MONOTONE_RELAXATION: monotone,
    REPAIR: repair,
    **{tightening: partial(keeps_the_optimum, tightening) for tightening in TIGHTENINGS},
    COUNT_LIMITS: more_room_gains_nothing,
    quick.QUICK_BOUND: quick_bound,
    pooling.POOLING: pooled_bound,
    partition.PARTITION_BOUND: partition_bound,
    ascent.LAGRANGIAN_BOUND: partial(relaxation, relaxed.by_prices),
    generation.CELL_BOUND: partial(relaxation, relaxed.by_cells),
    assignment.ASSIGNMENT_BOUND: partial(relaxation, relaxed.by_assignment),
    fixed_floor.FORCED_HANDLING: forced_handling,
    feasibility.FEASIBILITY_MODEL: feasibility_model,
    intervals.INTERVAL_LOTS: interval_lots,
    proof.ENUMERATION: enumeration,
    construction.CONSTRUCTION: first_plans,
    NEIGHBOURHOODS: neighbourhoods,
}
"""Each takes a problem that has a plan, its optimum, an optimal plan and a back end."""
STRUCTURE = {
    partition.PARTITION_BOUND: partition.has_partition,
    generation.CELL_BOUND: generation.has_cell_columns,
    assignment.ASSIGNMENT_BOUND: assignment.has_assignment,
    intervals.INTERVAL_LOTS: lambda problem: intervals.interval_parts(Facts(problem)),
    proof.ENUMERATION: lambda problem: proof.enumeration_effort(problem) < math.inf,
}
"""Without it a shortcut does nothing, so that such a problem shows nothing."""


def test_every_shortcut_has_a_check():
    modules = pkgutil.walk_packages(cellwright.__path__, "cellwright.")
    names = [module.name for module in modules if not module.name.endswith("__main__")]
    values = (value for name in names for value in vars(import_module(name)).values())
    assert {value for value in values if isinstance(value, Shortcut)} == set(CHECKS)


def test_the_plain_model_has_every_feature():
    assert set(Feature) == FEATURES


@pytest.mark.long
@pytest.mark.parametrize("shortcut", CHECKS, ids=lambda shortcut: shortcut.name)
def test_a_shortcut_holds_on_each_feature_that_it_declares(shortcut):
    untried = {(feature, backend) for feature in shortcut.supports for backend in (CPSAT, SCIP)}
    suits = STRUCTURE.get(shortcut, lambda problem: True)
    for seed in range(SEEDS):
        if not suits(unpinned_problem(seed)):
            continue
        problem = problem_for(seed)
        for backend in (CPSAT, SCIP) if shortcut.applies_to(problem) and suits(problem) else ():
            pairs = {(feature, backend) for feature in problem.features}
            if pairs & untried and answer(seed)[1] is not None:
                CHECKS[shortcut](problem, *answer(seed), backend)
                untried -= pairs
        if not untried:
            break
    assert not untried, f"no case has {sorted({feature for feature, _ in untried})}"
