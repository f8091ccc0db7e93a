"""What the page says, against figures worked out by hand for the small shop."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from cellwright.domain.faults import BadInputError
from cellwright.reporting.wording import TERMS, at_most, clipped, money, number, share
from cellwright.v1.evaluation_pb2 import Costs
from tests.support.cases import SHARED, needs_shared
from tests.support.reports import (
    COST,
    RESULT,
    STUDIES,
    TRACED,
    draw,
    page,
    request_of,
    sections_of,
    text_of,
    wide_plant,
)
from tests.support.small_shop import PLAN, SHOP, edited


@pytest.fixture(scope="module")
def full():
    return page(result=TRACED, **STUDIES)


def test_it_opens_with_the_decision(full):
    assert sections_of(full)[0] == "decision"
    assert text_of(full, "decision").startswith(
        "This plan costs 450.00. Another could save at most 11.2%."
    )


@pytest.mark.parametrize(
    ("section", "words"),
    [
        ("decision", "T1 Move 1 Drill from L3 to L2 Install 2 Saw in L1; Mill in L1"),
        ("decision", "Hire 1 Ann Let go 1 Bob Train 1 Ann on Saw"),
        ("decision", "Saving 50.00"),
        ("decision", "Bought outside: 8 pieces, for 48.00."),
        ("floor", "A to B: 12 pieces"),
        ("floor", "B at L2 Drill from L3"),
        ("floor", "L3 empty Drill to L2"),
        ("matrix", "Period T1 67% of 3 steps at home"),
        ("costs", "Salaries 140.00 31.1% Running the machines 62.00"),
        ("loads", "Saw A 28.0% 28 100 28% 0%"),
        ("supply", "All parts 20 12 8 ordered 2 in stock –"),
        ("staffing", "Bob 2 1 −1 1"),
        ("comparison", "Setups 5.00 15.00 −10.00"),
        ("comparison", "Reroute 1 P from R2 to R1"),
        ("stress", "Saw A T1 25.00% 23.00% to 27.00% 7"),
        ("sweep", "50% 500.00 50.00 5.0% 20.0% 100% no plan exists"),
        ("solve", "best plan so far no plan costs less"),
    ],
)
def test_a_section_has_its_figures(full, section, words):
    assert words in text_of(full, section)


def test_the_robust_margin_counts_towards_the_use():
    option = "parts[0].routes[0].operations[0].options[0]"
    shop = edited(SHOP, {f"{option}.time_deviation": 6, "uncertainty.robust.budget": 1})
    html = page(shop)
    assert "Saw A 100.0% 28 72 100" in text_of(html, "loads")
    assert "Machines at 95% of capacity or more in some period: Saw in A." in text_of(
        html, "decision"
    )


def test_pieces_are_late_once_however_long_they_are_owed():
    plan = edited(PLAN, {"periods[0].lots[0].quantity": 4, "periods[0].subcontracted.P": 10})
    shop = edited(SHOP, {"parts[0].demand": [18, 2], "rules.allow_final_backorder": True})
    said = text_of(page(shop, {"plan": plan}), "decision")
    assert "On time 20.0% of 20 pieces" in said  # 14 are late in T1, and T2's own 2.
    assert "Still owed at the end: 6." in said


@pytest.mark.parametrize(
    ("changes", "opening"),
    [
        ({"bound": COST}, "This plan costs 450.00, and no plan costs less."),
        ({"status": "STATUS_OPTIMAL", "gap": 0}, "This plan costs 450.00. Another could save"),
        ({"bound": 0}, "This plan costs 450.00 and keeps every rule."),
        ({"bound": 460}, "This plan costs 450.00 and keeps every rule."),
        ({"objective": 300, "bound": 300}, "This plan costs 450.00 and keeps every rule."),
        ({"costs": {"salary": 1}}, "This plan costs 450.00. Another could save"),
        ({"plan.periods[0].cells[0].machines.Saw": 0}, "This plan cannot be carried out"),
    ],
)
def test_the_result_is_not_taken_on_trust(changes, opening):
    html = page(result=edited(RESULT, changes))
    assert text_of(html, "decision").startswith(opening)
    assert "Salaries 140.00" in text_of(html, "costs")


def test_a_result_for_other_data_is_called_so():
    html = page(edited(SHOP, {"machines[1].fixed_cost": [25]}), result=TRACED)
    assert "states a cost of 450.00, does not fit this data" in text_of(html, "decision")
    assert "solve" not in sections_of(html)


def test_an_optimum_under_pins_is_called_so_and_the_pins_are_checked():
    proven = {**RESULT, "bound": COST}
    kept = page(result=proven, pins={"one_layout": True})
    assert "no plan that keeps the pinned decisions costs less" in text_of(kept, "decision")
    broken = page(result=proven, pins={"apart": [{"machines": ["Saw", "Mill"]}]})
    assert "cannot be carried out" in text_of(broken, "decision")


def test_a_bare_plan_makes_no_claim_about_a_solve():
    html = page(result={"plan": PLAN})
    assert "Nothing is known of how much cheaper" in text_of(html, "decision")
    assert "solve" not in sections_of(html)


def test_a_fuzzy_plan_is_judged_at_its_level():
    shop = edited(
        SHOP, {"uncertainty.fuzzy": {}, "parts[0].demand_low": [8], "parts[0].demand_high": [12]}
    )
    fuzzy = {"level": 0.5, "cost_low": 410, "cost_high": 490}
    said = text_of(page(shop, {**RESULT, "fuzzy": fuzzy}), "decision")
    assert "The plan is for level 0.5" in said
    assert "Level 0 would cost 410.00, and level 1 would cost 490.00. It is not" in said
    assert "cannot be carried out" in page(shop, {**RESULT, "fuzzy": {"level": 1}})
    with pytest.raises(BadInputError, match=r"^result\.fuzzy\.level: "):
        page(shop)


def test_a_result_without_a_plan_gives_the_reasons():
    diagnosis = {"relaxations": [{"message": "Saw needs 4 more hours"}], "objective": 9}
    html = page(result={"status": "STATUS_INFEASIBLE", "reasons": ["P"]}, diagnosis=diagnosis)
    assert sections_of(html) == ["decision", "diagnosis"]
    assert re.match(r"No plan can keep every rule\..* P\.$", text_of(html, "decision"))
    assert "Saw needs 4 more hours." in text_of(html, "diagnosis")
    unknown = page(result={"status": "STATUS_UNKNOWN", "bound": 12})
    assert re.match(r"No plan was found\..* at least 12\.00", text_of(unknown, "decision"))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"result.plan.periods[0].lots[0].part": "Q"}, "result.plan.periods[0].lots[0].part"),
        ({"instance.periods": [], "result": {}}, "instance.periods"),
        ({"result.bound": "NaN"}, "result.bound"),
        ({"result.history": [{"objective": "Infinity"}]}, "result.history[0].objective"),
        ({"stress.cost.planned": 449}, "stress"),
        ({"comparison.proposed.objective": 449}, "comparison"),
        ({"result": {}, "stress": {}}, "stress"),
    ],
)
def test_bad_input_names_its_field(changes, field):
    with pytest.raises(BadInputError) as caught:
        page(**edited({"instance": SHOP, "result": RESULT}, changes))
    assert field in [fault.field for fault in caught.value.faults]


def test_studies_with_nothing_in_them_are_drawn():
    studies = {"comparison.proposed.objective": COST, "stress.cost.planned": COST, "sweep": {}}
    assert {"comparison", "stress", "sweep"} <= set(sections_of(page(**edited({}, studies))))


def test_an_empty_floor_is_drawn():
    shop = {"periods": ["T"], "cells": [{"id": "A", "optional": True}]}
    shop |= {"machines": [{"id": "M"}], "parts": [{"id": "P", "demand": [0]}]}
    html = page(shop, {"plan": {"periods": [{}]}, "objective": 0, "bound": 0})
    assert text_of(html, "decision").startswith("This plan costs 0.00, and no plan costs less.")


def test_a_large_plan_is_capped_and_says_so():
    html = page(*wide_plant(parts=40, machines=60, cells=30, periods=26))
    assert "Of 26 periods, 12 are drawn" in text_of(html, "floor")
    assert "20 of 40 parts" in text_of(html, "supply")
    assert "The 15 tightest of" in text_of(html, "loads")


def test_pages_drawn_at_once_are_the_same():
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(draw, [request_of(result=TRACED)] * 3))) == 1


@needs_shared
def test_every_fourth_reference_plan_is_drawn():
    paths = sorted((SHARED / "cases" / "plans").glob("*.json"))[::4]
    assert paths
    for path in paths:
        (case,) = (p for p in (SHARED / "cases").rglob(path.name) if p != path)
        plan = {"plan": json.loads(path.read_text())["plan"]}
        assert "keeps every rule" in text_of(page(json.loads(case.read_text()), plan), "decision")


def test_every_cost_term_has_a_label():
    assert list(TERMS) == [field.name for field in Costs.DESCRIPTOR.fields]


def test_rounding_hides_nothing():
    assert [share(x) for x in (0, 0.001, 0.999, 1)] == ["0%", "<1%", "99%", "100%"]
    assert [at_most(x) for x in (0.00001, 0.05, 0.0501)] == ["0.1%", "5.0%", "5.1%"]
    assert clipped("Machine 4 - Turning", 12) == "Machin…rning"


@pytest.mark.parametrize(
    ("amount", "shown"),
    [
        (0, "0.00"),
        (3e-7, "3.00e−07"),
        (-0.000123, "−0.000123"),
        (0.05, "0.0500"),
        (0.5, "0.50"),
        (1234.5, "1,234.50"),
    ],
)
def test_a_cost_keeps_its_digits_in_any_unit(amount, shown):
    assert money(amount) == shown


def test_a_time_keeps_its_digits_in_any_unit():
    assert [number(time) for time in (3.14e-7, 3.14, 3.14e7)] == ["3.14e−07", "3.14", "31,400,000"]
