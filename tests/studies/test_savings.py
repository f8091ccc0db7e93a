import math
import re
from dataclasses import replace

import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.faults import BadInputError
from cellwright.domain.indexing import index_instance
from cellwright.domain.pin_codec import with_pins
from cellwright.domain.plan_codec import plan_from_message
from cellwright.domain.validation import instance_errors
from cellwright.studies.savings import savings_request
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.savings_pb2 import EstimateSavingsRequest
from tests.formulation.reference import plain
from tests.support.cases import instance_of
from tests.support.departments import departments
from tests.support.random_instances import random_data
from tests.support.real_engine import PLUGINS, ask, made_on, options_for, plant
from tests.support.real_shop import SHOP
from tests.support.small_shop import edited, pins_message
from tests.support.transforms import in_units

FIGURES = ("today_cost", "proposal_cost", "one_off_cost", "running_saving", "payback_periods")


@pytest.fixture
def savings(real_engine):
    """Also checks every plan with the evaluator, and the shape of the curve."""

    def run(data, solver="scip", **fields):
        fields = {"instance": data, "options": options_for(solver, work=1)} | fields
        result, events = ask(savings_request, real_engine, EstimateSavingsRequest, **fields)
        check_progress(events, result)
        run.activities = {event.activity for event in events}
        level, pins = fields.get("level"), pins_message(fields.get("pins", {}))
        assert not instance_errors(result.today_instance)
        if result.today.HasField("plan"):
            today = checked(result.today_instance, Pins(), level, result.today.plan)
            assert today.objective == pytest.approx(result.today_cost)
            assert not any(used.relocations for used in today.usage.periods)
        planned = [point for point in result.curve if point.HasField("plan")]
        for point in planned:
            verdict = checked(instance_of(data), pins, level, point.plan)
            changes = [r.change for u in verdict.usage.periods for r in u.relocations.values()]
            assert sum(c.moved for c in changes) == point.machines_moved <= point.max_moves
            assert verdict.objective == pytest.approx(point.cost)
        if result.HasField("saving"):
            assert result.curve[0].max_moves == 0
            assert list(result.curve)[-len(planned) :] == planned
            assert [p.saving for p in planned] == sorted(p.saving for p in planned)
            last = planned[-1]
            assert (last.max_moves, last.saving) == (result.machines_moved, result.saving)
            assert last.plan == result.proposal.plan
            assert result.certain_saving <= result.saving
        return result

    return run


def check_progress(events, result):
    """A solve that is named after a point must not report what holds only for another problem."""
    for event in events:
        named = re.fullmatch(r"at most (\d+) moves?( a period)?", event.activity)
        if not named:
            continue
        for point in result.curve:
            if point.HasField("cost") and point.max_moves <= int(named[1]):
                assert event.progress.bound <= point.cost * (1 + 1e-6), event
            if point.max_moves == int(named[1]) and not named[2] and event.progress.objective:
                assert event.progress.objective >= point.cost * (1 - 1e-6), event


def checked(instance, pins, level, plan):
    problem = with_pins(index_instance(instance, level), pins)
    verdict = evaluate(problem, plan_from_message(problem, plan))
    assert not verdict.violations
    return verdict


def figures(result):
    return [getattr(result, name) if result.HasField(name) else None for name in FIGURES]


def curve(result):
    return {p.max_moves: p.saving if p.HasField("saving") else None for p in result.curve}


@pytest.mark.parametrize("solver", PLUGINS)
def test_two_moves_derived_by_hand(savings, solver):
    result = savings(departments(), solver)
    assert figures(result) == [260, 40, 40, 130, pytest.approx(40 / 130)]
    assert curve(result) == {0: 0, 1: 180, 2: 220}
    (period,) = result.curve[1].periods
    (move,) = period.machine_moves
    assert (period.period, {move.origin, move.destination}) == ("T1", {"West", "East"})
    assert (result.savings.inter_cell, result.savings.relocation) == (260, -40)
    # On this floor every piece must travel, which shows today's bound without a solver.
    assert (result.today.status, result.certain_saving) == (pb.STATUS_OPTIMAL, 220)
    assert (result.proposal.status == pb.STATUS_OPTIMAL) == (solver != "search")


def test_the_certain_saving_rests_on_todays_bound(savings):
    # P1's 100 pieces take two batches of 80, but the bound pays only for 100 / 80.
    data = edited(departments(1), {"parts[0].inter_cell": {"batch_size": 80, "cost": 80}})
    result = savings(data, "search")
    assert (result.today_cost, result.today.bound, result.proposal_cost) == (190, 130, 40)
    assert (result.saving, result.certain_saving) == (150, 90)
    assert result.stop_reason == pb.STOP_REASON_WORK_LIMIT


def test_moves_count_over_the_horizon_and_not_per_period(savings):
    # One move a period would save 3 × 100 + 2 × 30 − 40, but with two moves in all.
    result = savings(departments(3))
    assert curve(result) == {0: 0, 1: 280, 2: 350}
    point = result.curve[1]
    assert (point.status, point.bound) == (pb.STATUS_FEASIBLE, pytest.approx(390 - 320, abs=1e-3))
    assert result.stop_reason == pb.STOP_REASON_EXHAUSTED
    solves = {"one floor with 1 move", "at most 1 move into one layout", "at most 1 move a period"}
    assert solves <= savings.activities


def test_today_breaks_the_cell_limits(savings):
    # There are two cells of two for three departments, and each costs 3 a period, which today does
    # not pay. One move gives A, C | B, D. Two give A, B | C, D.
    cells = [{"id": name, "max_machines": 2, "fixed_cost": [3]} for name in "XY"]
    result = savings(departments(1, cells=cells, locations=["West", "East", "North"]))
    assert [cell.cell for cell in result.today.plan.periods[0].cells] == ["West", "East", "North"]
    assert figures(result) == [130, 46, 40, 124, pytest.approx(40 / 124)]
    assert curve(result) == {0: None, 1: -26, 2: 84}
    assert result.curve[0].status == pb.STATUS_INFEASIBLE
    assert not result.curve[1].HasField("payback_periods")
    assert result.stop_reason == pb.STOP_REASON_PROVEN


def test_no_rule_that_the_layout_breaks_binds_today(savings):
    changes = {
        "floor": [{"location": "West", "width": 1.5, "depth": 1.5}],
        "machines[0].area": 3,
        "machines[1].allowed_locations": ["North"],
        "machines[3].min_load": 10,
        "machines[3].fixed_cost": [1],
        "machines[3].max_units_per_cell": 1,
        "initial.machines[3].count": 5,
        "cells[0].max_machines": 1,
    }
    data = edited(departments(1), changes)
    data["machines"].append({"id": "Idle"})
    data["initial"]["machines"].append({"machine": "Idle", "location": "East", "count": 1})
    result = savings(data | {"rules": {"forbid_idle_machines": True}})
    assert (result.today.status, result.today_cost) == (pb.STATUS_OPTIMAL, 130 + 5)


def test_a_dearer_proposal_has_no_payback(savings):
    cells = [{"id": name, "max_machines": 1} for name in ("West", "East", "North", "South")]
    result = savings(departments(1, cells=cells))
    assert figures(result) == [130, 150, 20, 0, None]
    assert curve(result) == {0: None, 1: -20}


def test_nothing_worth_moving(savings):
    result = savings(edited(departments(1), {f"machines[{m}].move_cost": 90 for m in range(4)}))
    assert (figures(result), curve(result)) == ([130, 130, 0, 0, None], {0: 0})


def test_of_equal_plans_the_proposal_moves_least(savings):
    result = savings(edited(departments(1), {"parts[1].demand": [20]}))
    assert (result.machines_moved, result.saving) == (1, 80)


def test_staffing_is_a_one_off_cost_on_both_sides(savings):
    # Today three departments need a head each, so one is hired at 4. The proposal has all four
    # machines in West, at 40, and lets one of the two go, at 6.
    worker = {"id": "W", "salary": [50], "hiring_cost": [4], "firing_cost": [6]}
    worker["skills"] = [{"machine": name} for name in "ABCD"]
    data = departments(workers=[worker])
    data["initial"]["workers"] = [{"worker": "W", "location": "West", "count": 2}]
    result = savings(data)
    assert figures(result) == [260 + 300 + 4, 100 + 40 + 6, 42, 230, pytest.approx(42 / 230)]


def test_people_who_cost_nothing_stay_and_a_location_with_only_people_is_a_cell(savings):
    worker = {"id": "W", "skills": [{"machine": name} for name in "ABCD"]}
    data = departments(workers=[{"id": "W"}, worker | {"id": "F", "floating": True}])
    data["cells"].append({"id": "Office"})
    heads = [{"worker": "W", "location": "Office", "count": 1}, {"worker": "F", "count": 2}]
    data["initial"]["workers"] = heads
    result = savings(data)
    assert [cell.id for cell in result.today_instance.cells] == ["West", "East", "North", "Office"]
    for side in (result.today, result.proposal):
        assert not [change for period in side.figures.periods for change in period.staff_changes]


def test_pins_bind_the_proposal_and_the_curve_but_not_today(savings):
    result = savings(
        departments(), pins={"apart": [{"machines": ["A", "B"]}, {"machines": ["A", "C"]}]}
    )
    assert (result.today_cost, curve(result)) == (260, {0: None, 1: 40})


def test_a_vendor_counts_today_only_if_it_is_listed(savings):
    shop = edited(SHOP, {"parts[0].demand": [20]})
    absent = savings(shop)
    assert (absent.today.status, absent.HasField("today_cost")) == (pb.STATUS_INFEASIBLE, False)
    assert "there is no unit of machine Plating" in absent.today.reasons[0]
    assert absent.warnings[0].startswith("today does without Plating")
    shop["initial"]["machines"].append({"machine": "Plating", "location": "Vendor", "count": 1})
    # A setup of 7, 2 minutes of overtime at 5, plating at 3, and two batches over 20 m.
    assert savings(shop).today_cost == 7 + 10 + 60 + 40


def test_today_cannot_meet_the_demand(savings):
    changes = {"machines[0].capacity": [60], "machines[0].units": 2}
    result = savings(edited(departments(1, unit_names={"time": "hours"}), changes))
    assert result.today.status == pb.STATUS_INFEASIBLE
    assert result.today.reasons == [
        "in T1, machine A must work at least 100 hours, but all its units together offer 60"
    ]
    assert figures(result) == [None, 40 + 15, None, None, None]
    assert not (result.curve or result.HasField("certain_saving") or result.HasField("saving"))
    assert result.stop_reason == pb.STOP_REASON_PROVEN


def split_lathes():
    """Together the two units have time for the lot, but they stand apart."""
    standing = [{"machine": "M", "location": cell, "count": 1} for cell in ("C1", "C2")]
    machines, parts = [{"id": "M", "capacity": [50]}], [made_on("P", "M", demand=[70])]
    return plant(machines, parts, 1, [{"id": "C1"}, {"id": "C2"}], initial={"machines": standing})


def test_a_shortage_that_only_a_solver_shows_gets_its_reason_too(savings):
    today = savings(split_lathes()).today
    assert today.status == pb.STATUS_INFEASIBLE
    assert today.reasons == [
        "with the machines where they stand, these limits leave no plan: "
        "M offers 50 time units in T1, per unit; P is made in at most 1 lot a period",
        "it would have a plan with this change: P needs 1 more lot (max_lots 1 → 2)",
    ]


def test_without_a_proof_today_is_unknown_and_still_has_no_cost(savings):
    result = savings(split_lathes(), "search")
    assert (result.today.status, figures(result)) == (
        pb.STATUS_UNKNOWN,
        [None, 0, None, None, None],
    )


def test_a_proposal_without_a_plan(savings):
    result = savings(
        departments(cells=[{"id": "X", "max_machines": 3}], locations=["West", "East", "North"])
    )
    assert (result.today_cost, result.proposal.status) == (260, pb.STATUS_INFEASIBLE)
    assert result.proposal.reasons and not result.HasField("machines_moved")


def test_free_moves_and_assumptions_are_pointed_out(savings):
    data = departments(assumptions=["Carrying costs 1 a piece."])
    data["machines"] = [{"id": name, "units": 1} for name in "ABCD"]
    result = savings(data)
    assert (result.one_off_cost, result.payback_periods) == (0, 0)
    assert result.warnings[0].startswith("the one-off cost leaves out moving")
    assert result.assumptions == data["assumptions"]


@pytest.mark.parametrize(("money", "time"), [(1e-9, 1e3), (1e7, 1e-3)])
def test_the_figures_are_the_same_in_any_units(savings, money, time):
    result = savings(in_units(departments(), money, time))
    assert curve(result) == pytest.approx({0: 0, 1: 180 * money, 2: 220 * money}, rel=1e-9, abs=0)
    assert result.payback_periods == pytest.approx(40 / 130)


def test_the_fuzzy_mode_needs_a_level(savings):
    data = edited(departments(uncertainty={"fuzzy": {}}), {"parts[0].demand_high": [200]})
    with pytest.raises(BadInputError, match="level is needed"):
        savings(data)
    result = savings(data, level=0.5)
    assert (result.today_cost, result.proposal.fuzzy.level) == (2 * (150 + 30), 0.5)


def test_there_must_be_a_floor_to_compare_with(savings):
    with pytest.raises(BadInputError, match=r"instance.initial.machines: there is no floor"):
        savings(departments(initial={}))


def test_a_stopped_study_has_what_was_known(savings):
    result = savings(departments(), until=lambda event: event.interim.HasField("saving"))
    assert result.stop_reason == pb.STOP_REASON_CANCELLED
    assert (result.saving, result.curve[0].status) == (220, pb.STATUS_FEASIBLE)


def test_a_time_limit_too_short_for_any_solve(savings):
    result = savings(departments(), options={"time_limit_seconds": 1e-6})
    assert (result.stop_reason, figures(result)) == (pb.STOP_REASON_TIME_LIMIT, [None] * 5)


@pytest.mark.parametrize("seed", range(8))
def test_each_point_of_a_random_plant_is_the_plain_models_optimum(savings, seed):
    data = random_data(seed, periods=1, real=True, on=["relocation"], off=["vendor", "capacity"])
    places = data.get("locations") or [cell["id"] for cell in data["cells"]]
    data["initial"]["machines"] = [
        {"machine": machine["id"], "location": places[m % len(places)], "count": 1}
        for m, machine in enumerate(data["machines"])
    ]
    for machine in data["machines"]:
        machine.update(units=1, min_units=1, install_cost=0, removal_cost=0, move_cost=0.25)
    result, problem = savings(data), index_instance(instance_of(data))
    assert result.stop_reason == pb.STOP_REASON_PROVEN
    for point in result.curve:
        limited = replace(problem, pins=replace(problem.pins, max_moves=point.max_moves))
        cost = point.cost if point.HasField("cost") else math.inf
        assert cost == pytest.approx(plain(limited)[0])
