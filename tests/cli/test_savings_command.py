"""The savings study through the command and both clients."""

import asyncio
import json

import pytest
from click.testing import CliRunner

from cellwright.cli.main import cli
from cellwright_client import AsyncClient, Client, InvalidArgumentError
from tests.support.departments import departments
from tests.support.real_engine import PATIENT
from tests.support.reports import text_of
from tests.support.small_shop import edited

PLANT = departments(1, unit_names={"money": "EUR"}, assumptions=["A move costs 20."])
SHORT = edited(PLANT, {"machines[0].capacity": [60], "machines[0].units": 2})


@pytest.fixture
def run(address, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(line, data=PLANT, code=0):
        (tmp_path / "plant.json").write_text(json.dumps(data))
        words = [*line.split(), "--server", address]
        words += ["--time-limit", str(PATIENT)] * (words[0] == "savings")
        result = CliRunner().invoke(cli, words, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return json.loads(result.stdout) if "--json" in words else " ".join(result.output.split())

    return invoke


def test_the_json_has_the_figures_both_plans_and_their_bounds(run):
    study = run("savings plant.json --json")
    figures = {"today_cost": 130, "proposal_cost": 40, "one_off_cost": 40, "running_saving": 130}
    figures |= {"payback_periods": 40 / 130, "certain_saving": 90}
    assert {key: study[key] for key in figures} == pytest.approx(figures)
    for side, cost in (("today", 130), ("proposal", 40)):
        assert study[side]["plan"] and study[side]["bound"] == pytest.approx(cost)
    assert [(p["max_moves"], p["saving"]) for p in study["curve"]] == [(0, 0), (1, 80), (2, 90)]


def test_the_terminal_and_pins(run):
    told = run("savings plant.json --max-moves 1")
    assert "The proposal saves 80.00 EUR (61.54%) over 1 period, with 1 machine move." in told
    assert "1 80.00 0.20 yes move" in told and "Assumed: A move costs 20." in told


def test_the_report_now_and_later(run, tmp_path):
    run("savings plant.json --report now.html --out study.json")
    run("report plant.json study.json --out later.html")
    now, later = (
        text_of((tmp_path / f"{n}.html").read_text(), "savings") for n in ("now", "later")
    )
    assert now == later and now.startswith("The proposal saves 90.00 EUR over 1 period")


def test_a_saved_study_stands_for_its_proposal(run):
    run("savings plant.json --out study.json")
    assert run("evaluate plant.json study.json --json")["objective"] == pytest.approx(40)
    dear = edited(PLANT, {f"machines[{m}].move_cost": 100 for m in range(4)})
    kept = run("savings plant.json --start study.json --freeze-layout --json", dear)
    assert (kept["machines_moved"], kept["saving"]) == (2, pytest.approx(130 - 2 * 120))


def test_today_without_a_plan_has_a_reason_and_no_cost(run):
    told = run("savings plant.json", SHORT)
    assert "Today's floor cannot meet the demand. - in T1, machine A must work" in told
    study = run("savings plant.json --json", SHORT)
    assert not {"today_cost", "saving", "certain_saving"} & set(study) and study["curve"] == []


def test_exit_codes(run):
    stuck = edited(SHORT, {"machines[0].units": 1})
    assert "cellwright diagnose" in run("savings plant.json", stuck, code=1)
    assert "no floor to compare with" in run("savings plant.json", departments(initial={}), code=2)


def test_the_clients(address):
    async def events():
        async with AsyncClient(address) as client, client.savings_events(PLANT) as stream:
            return [event async for event in stream]

    *earlier, last = asyncio.run(events())
    assert last.result.saving == 90
    assert not any(point.HasField("plan") for event in earlier for point in event.interim.curve)
    with Client(address) as client:
        study = client.savings(PLANT, pins={"max_moves_per_period": 1})
        assert "saves 80.00" in text_of(client.report(PLANT, savings=study), "savings")
        with pytest.raises(InvalidArgumentError, match="level"):
            client.savings(PLANT, level=0.5)
