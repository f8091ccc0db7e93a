"""The report through the command line, a server and the client."""

import json

import pytest

from cellwright.files.results import read_result
from cellwright.v1.result_pb2 import Result
from cellwright_client import Client, InvalidArgumentError
from tests.support.in_process import run_command
from tests.support.reports import RESULT, STUDIES, sections_of, text_of
from tests.support.small_shop import PLAN, SHOP, edited, plan_message


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in a folder that has shop.json, and the JSON files given as keywords."""
    monkeypatch.chdir(tmp_path)

    def run_line(line, **files):
        for name, data in {"shop": SHOP, **files}.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(data))
        return run_command(*line.split())

    return run_line


def test_solve_draws_its_convergence_and_keeps_its_output_clean(run, tmp_path):
    flags = "--solver scip --start start.json --pins pins.json --report plan.html --json"
    done = run(f"solve shop.json {flags}", start=PLAN, pins={"freeze_layout": True})
    html = (tmp_path / "plan.html").read_text()
    cost = json.loads(done.stdout)["objective"]
    assert text_of(html, "decision").startswith(
        f"This plan costs {cost:.2f}, and no plan that keeps the pinned decisions costs less."
    )
    assert "best plan so far" in text_of(html, "solve")
    run("report shop.json saved.json --out later.html", saved=json.loads(done.stdout))
    assert "best plan so far" in text_of((tmp_path / "later.html").read_text(), "solve")


def test_solve_reports_that_there_is_no_plan(run, tmp_path):
    shop = edited(SHOP, {"machines[1].units": 0, "parts[0].subcontracting.max_quantity": 1})
    assert run("solve shop.json --solver scip --report no.html", shop=shop).exit_code == 1
    assert "No plan can keep every rule." in (tmp_path / "no.html").read_text()


def test_report_takes_a_job_and_studies(run, tmp_path):
    flags = " ".join(f"--{name} {name}.json" for name in STUDIES)
    done = run(f"report shop.json job.json {flags}", job={"id": "j", "result": RESULT}, **STUDIES)
    assert (done.exit_code, done.stdout) == (0, "")
    assert {*STUDIES, "solve"} <= set(sections_of((tmp_path / "report.html").read_text()))


def test_a_bare_plan_is_a_result_with_nothing_else(tmp_path):
    (path := tmp_path / "plan.json").write_text(json.dumps(PLAN))
    assert read_result(path) == Result(plan=plan_message())


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("report shop.json result.json --out shop.json", "ends in .html"),
        ("report shop.json result.xlsx", "saved as JSON"),
        ("report shop.json result.json", "unknown part 'Q'"),
    ],
)
def test_a_slip_is_named_and_loses_nothing(run, tmp_path, line, complaint):
    (tmp_path / "report.html").write_text("earlier")
    done = run(line, result=edited(RESULT, {"plan.periods[0].lots[0].part": "Q"}))
    assert done.exit_code == 2
    assert complaint in done.stderr
    assert json.loads((tmp_path / "shop.json").read_text()) == SHOP
    assert (tmp_path / "report.html").read_text() == "earlier"


def test_the_client_gets_the_page_from_a_server(real_server):
    with Client(real_server.address) as client:
        assert "stress" in sections_of(client.report(SHOP, RESULT, stress=STUDIES["stress"]))
        with pytest.raises(InvalidArgumentError) as caught:
            client.report(SHOP, {"plan": {}})
    assert caught.value.violations[0].field == "result.plan.periods"
