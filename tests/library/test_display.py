"""How results print, and how a notebook shows them."""

import json
import pickle

import pytest
from google.protobuf import text_format
from google.protobuf.json_format import MessageToJson

import cellwright
from cellwright.library import views
from cellwright.v1.result_pb2 import STATUS_INFEASIBLE, Result
from tests.support.real_engine import PATIENT, made_on

MARKUP = "<script>x</script>\x1b[2J"


def test_a_result_prints_its_verdict_and_cells(result):
    lines = str(result).splitlines()
    assert lines[0].startswith(f"Optimal: cost {result.objective:,.2f}")
    assert "Cells, in period 1 of 2:" in lines
    assert len(lines) < 10
    assert repr(result) == str(pickle.loads(pickle.dumps(result))) == str(result)


def test_the_other_outcomes_print_their_verdicts(plant, result, study):
    assert f"The proposal saves {study.saving:,.2f}" in str(study)
    assert str(study.today).startswith(f"Optimal: cost {study.today_cost:,.2f}")
    assert str(cellwright.evaluate(plant, result.plan)).startswith("Feasible: cost")
    assert "Cell 1: saw; parts pin" in str(cellwright.group({"saw": ["pin"]}, method="roc"))


def test_a_notebook_gets_the_summary_and_the_floor(result, study):
    for shown, words in ((result, "Optimal: cost"), (study, "saves"), (study.today, "Optimal")):
        html = shown._repr_html_()
        assert words in html
        assert html.count('<figure class="floor') == 1
        assert 'data-machine="A"' in html


def test_any_other_message_is_as_protobuf_has_it(result):
    changed = Result()
    changed.CopyFrom(result)
    changed.objective += 1
    assert text_format.Parse(str(changed), Result()) == changed
    assert changed._repr_html_() is None


def test_a_saved_result_prints_its_summary_without_a_drawing(result, tmp_path):
    data = json.loads(MessageToJson(result)) | {"solveSeconds": 77}
    (tmp_path / "result.json").write_text(json.dumps(data))
    saved = cellwright.read(tmp_path / "result.json", kind=Result)
    assert "proven in 77.0 s" in str(saved)
    assert saved._repr_html_() is None


@pytest.mark.parametrize("capacity", [100, 1], ids=["a plan", "none"])
def test_the_users_text_stays_text(capacity):
    machines = [{"id": MARKUP[:18], "capacity": [capacity], "fixed_cost": [5]}]
    parts = [made_on(MARKUP[:18], MARKUP[:18], demand=[5])]
    cells = [{"id": MARKUP[:18], "max_machines": 1}]
    data = {"periods": ["T1"], "cells": cells, "machines": machines, "parts": parts}
    data["unit_names"] = {"money": MARKUP}
    result = cellwright.solve(data, solver="scip", time_limit_seconds=PATIENT)
    assert (result.status == STATUS_INFEASIBLE) == (capacity == 1)
    html = result._repr_html_()
    assert "&lt;script&gt;" in html
    assert "<script" not in html
    assert "\x1b" not in html + str(result)


def test_the_oldest_views_make_way(monkeypatch):
    monkeypatch.setattr(views, "MOST_VIEWS", 3)
    monkeypatch.setattr(views, "MOST_BYTES", 10)
    kept, messages = views.Views(type("Shown", (), {})), [Result(bound=n) for n in range(6)]

    def add(number, size):
        kept.add(messages[number], views.View("", size=size))
        return [n for n, message in enumerate(messages) if kept.get(message)]

    assert [add(number, 1) for number in range(4)][-1] == [1, 2, 3]
    assert add(4, 9) == [3, 4]
    assert add(5, 99) == [5]
