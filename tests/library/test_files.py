"""`read` and `write`."""

import json
import pickle
from pathlib import Path

import pytest

import cellwright
from cellwright import InvalidArgumentError, QuestionError, ReadWarning, read, write
from cellwright.v1.grouping_pb2 import GroupingResult, Matrix
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.plan_pb2 import Plan
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult

HEADER = "Part,Operation,Work centre,Run time (min)\n"
ROUTINGS = HEADER + "Pin,10,Saw,2\nPin,20,Lathe,3\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(name, text):
    Path(name).write_text(text)
    return name


def times(instance):
    return [step.options[0].unit_time for step in instance.parts[0].routes[0].operations]


@pytest.mark.filterwarnings("error::cellwright.ReadWarning")
@pytest.mark.parametrize("name", ["plant.json", "plant.xlsx", "plant"])
def test_an_instance_comes_back_from_each_form(plant, name):
    write(name, plant)
    assert Path(name).is_dir() == (name == "plant")
    assert read(Path(name)) == plant


def test_the_home_folder_may_be_a_tilde(plant, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    write("~/plant.json", plant)
    assert read("plant.json") == read("~/plant.json") == plant


def test_other_messages_come_back_by_their_kind_and_are_no_instance(result, study):
    grouping = cellwright.group({"saw": ["pin"]}, method="roc")
    for message in (result, study, result.plan, grouping, Pins(freeze_periods=1)):
        write("saved.json", message)
        assert read("saved.json", kind=type(message)) == message
        with pytest.raises(InvalidArgumentError, match=f"pass kind={type(message).__name__},"):
            read("saved.json")


def test_a_plan_is_taken_from_a_result_but_a_result_not_from_a_study(plant, result, study):
    write("result.json", result, instance=plant)
    assert read("result.json", kind=Plan) == result.plan
    write("study.json", study, instance=plant)
    with pytest.raises(InvalidArgumentError, match="kind=SavingsResult"):
        read("study.json", kind=Result)


def test_a_fault_in_a_file_is_placed():
    saved("plant.json", json.dumps({"periods": ["May"], "parts": [{"id": "Pin", "demnd": [1]}]}))
    with pytest.raises(InvalidArgumentError, match=r"parts\[0\]\.demnd.*plant\.json"):
        read("plant.json")
    with pytest.raises(InvalidArgumentError, match=r"(?s)bad\.csv.*line 3, column D.*'x'"):
        read(saved("bad.csv", HEADER + "Pin,10,Saw,2\nPin,20,Lathe,x\nRod,10,Saw,3\n"))
    with pytest.raises(InvalidArgumentError, match=r"gone\.xlsx: cannot be read"):
        read("gone.xlsx")


def test_a_table_that_is_left_out_is_told_at_the_callers_line(plant):
    write("plant", plant)
    saved("plant/ideas.csv", "a,b\n1,2\n")
    with pytest.warns(ReadWarning, match=r"ideas\.csv.*left out") as caught:
        assert read("plant") == plant
    assert [warning.filename for warning in caught] == [__file__]


def test_an_export_is_imported_with_its_account():
    routings = saved("routings.csv", ROUTINGS + "Rod,10,Saw,x\n")
    demand = saved("forecast.csv", "Part,2025-05,2025-06\nPin,300,250\n")
    with pytest.warns(ReadWarning) as caught:
        instance = read(routings, demand=demand, mapping={"skip_bad_rows": True})
    assert (times(instance), instance.parts[0].demand) == ([2, 3], [300, 250])
    account = str(caught[0].message)
    assert "1 of 3 skipped" in account
    for told in (account, " ".join(instance.assumptions)):
        assert "a piece costs 1 between cells" in told


@pytest.mark.filterwarnings("ignore::cellwright.ReadWarning")
def test_a_doubt_is_a_question_which_a_choice_or_a_mapping_answers():
    file = saved("routings.csv", HEADER + 'Pin,10,Saw,"1,234"\nPin,20,Lathe,"2,500"\n')
    with pytest.raises(QuestionError, match=r"mapping=\{'decimal': 'comma'\} if 1\.234") as raised:
        read(file)
    (question,) = pickle.loads(pickle.dumps(raised.value)).questions
    assert times(read(file, choices=question.choices[:1])) == [1234, 2500]
    assert times(read(file, mapping={"decimal": "comma"})) == [1.234, 2.5]
    assert times(read(file, mapping=saved("answers.json", '{"decimal": "comma"}'))) == [1.234, 2.5]
    with pytest.raises(InvalidArgumentError, match=r"mapping\.decimal: 'dot'"):
        read(file, mapping={"decimal": "dot"})


def test_what_only_an_export_takes_is_not_ignored(plant):
    write("plant.xlsx", plant)
    with pytest.raises(InvalidArgumentError, match=r"takes no demand, mapping\.cells"):
        read("plant.xlsx", demand="forecast.csv", mapping={"cells": 2, "decimal": "comma"})
    with pytest.raises(TypeError, match="no mapping"):
        read("result.json", kind=Result, mapping={})
    with pytest.raises(TypeError, match="kind="):
        read("result.json", Result)


@pytest.mark.filterwarnings("ignore::cellwright.ReadWarning")
def test_a_matrix_is_read_only_when_asked_for():
    grid = saved("grid.csv", "Machine,Pin,Rod\nSaw,1,0\nLathe,1,1\n")
    with pytest.raises(InvalidArgumentError, match="kind=Matrix"):
        read(grid)
    for file, lathe in ((grid, ["Pin", "Rod"]), (saved("routings.csv", ROUTINGS), ["Pin"])):
        rows = read(file, kind=Matrix).rows
        assert {row.machine: row.parts for row in rows} == {"Saw": ["Pin"], "Lathe": lathe}


def test_a_result_is_written_by_its_suffix(plant, result, study):
    for name in ("plan", "plan.xlsx", "plan.html"):
        write(name, result, instance=plant)
    assert Path("plan/layout.csv").read_text(encoding="utf-8-sig").startswith("period,cell,")
    with pytest.raises(InvalidArgumentError, match="not read back"):
        read("plan.xlsx")
    write("page.html", cellwright.report(plant, result))
    assert Path("page.html").read_bytes() == Path("plan.html").read_bytes()
    write("study.html", study, instance=plant)
    assert b"The proposal saves" in Path("study.html").read_bytes()


@pytest.mark.parametrize("name", ["old.json", "old.xlsx"])
def test_a_result_that_the_evaluator_refuses_replaces_nothing(plant, result, name):
    short = Result()
    short.CopyFrom(result)
    short.plan.periods[0].lots[0].quantity -= 1
    with pytest.raises(InvalidArgumentError, match=r"result\.plan"):
        write(saved(name, "mine"), short, instance=plant)
    assert Path(name).read_text() == "mine"


def test_a_study_of_other_data_is_refused(plant, study):
    inflated = SavingsResult()
    inflated.CopyFrom(study)
    inflated.today_cost += 1
    with pytest.raises(InvalidArgumentError, match="does not fit this data"):
        write("study.json", inflated, instance=plant)


@pytest.mark.parametrize(
    ("name", "content", "error", "words"),
    [
        ("old.json", "<!doctype html>", InvalidArgumentError, r"ends in \.html"),
        ("old.json", Instance(), InvalidArgumentError, "periods"),
        ("old.html", Instance(), InvalidArgumentError, "has a report"),
        ("old.xlsx", GroupingResult(), InvalidArgumentError, r"ends in \.json"),
        ("old.xlsx", SavingsResult(), InvalidArgumentError, r"\.html for its report"),
        ("old.csv", Result(), InvalidArgumentError, "a folder for several CSV files"),
        ("old.xlsx", Result(), TypeError, "instance="),
        ("old.json", {}, TypeError, "not dict"),
    ],
)
def test_a_slip_replaces_nothing(name, content, error, words):
    with pytest.raises(error, match=words):
        write(saved(name, "mine"), content)
    assert [file.read_text() for file in Path().iterdir()] == ["mine"]
