"""What examples/README.md says of the job shop."""

import pytest
from click.testing import CliRunner

from cellwright.cli.main import cli
from cellwright.files import read_instance
from cellwright.solving.requests import solve_request
from cellwright.v1.solve_pb2 import SolveRequest
from tests.support.cases import EXAMPLES, example
from tests.support.real_engine import ask, options_for

GAP = 2e-3
"""The rest of a proof takes many seconds."""
FAMILIES = {
    "Turning": {"Saw": 1, "Lathe": 3, "Keyseater": 1, "Cylindrical grinder": 1, "Washer": 1},
    "Milling": {"Machining centre": 2, "Drill": 1, "Deburring bench": 1, "Washer": 1},
    "Drilling": {"Mill": 2, "Press brake": 1, "Drill": 1, "Deburring bench": 1},
    "Grinding": dict.fromkeys(
        ("Saw", "Lathe", "Broach", "Hobber", "Deburring bench", "Furnace", "Bore grinder"), 1
    ),
    "Plating (outside)": {"Plating": 1},
}


def best_on(engine, layout):
    shop = example("job-shop")
    cells = [
        {"cell": cell.id, "location": cell.location, "machines": layout[cell.location]}
        for cell in shop.cells
    ]
    pins = {"plan": {"periods": [{"cells": cells}] * 4}, "freeze_layout": True}
    options = options_for("scip") | {"gap": GAP}
    result, _ = ask(solve_request, engine, SolveRequest, instance=shop, pins=pins, options=options)
    assert result.HasField("plan")
    return result


def test_todays_departments_meet_the_demand_with_overtime_and_a_split_lot(real_engine):
    today = {location: {} for location in FAMILIES}
    for entry in example("job-shop").initial.machines:
        today[entry.location][entry.machine] = entry.count
    result = best_on(real_engine, today)
    assert result.objective == pytest.approx(1_111_157, rel=GAP)
    assert result.costs.relocation == result.costs.staffing == 0
    peak = result.plan.periods[2].lots
    assert {lot.route for lot in peak if lot.part == "Pump housing"} == {"Standard", "Manual"}
    assert "Hobber" in {m.machine for m in result.figures.periods[2].machine_loads if m.overtime}


def test_a_cell_for_each_family_pays_back_within_the_year(real_engine):
    result = best_on(real_engine, FAMILIES)
    assert result.objective == pytest.approx(1_028_407, rel=GAP)
    assert result.costs.relocation + result.costs.investment == pytest.approx(57_443.5)


def essentials(shop):
    work = {
        (part.id, route.id, operation.id, option.machine): (option.setup_time, option.unit_time)
        for part in shop.parts
        for route in part.routes
        for operation in route.operations
        for option in operation.options
    }
    demand = {part.id: list(part.demand) for part in shop.parts}
    floor = {(entry.machine, entry.location): entry.count for entry in shop.initial.machines}
    minutes = {kind.id: sum(kind.capacity) + sum(kind.overtime_limit) for kind in shop.machines}
    return work, demand, floor, minutes


def test_the_export_is_the_same_shop(tmp_path):
    exports = [str(path) for path in EXAMPLES.glob("job-shop-*.csv")]
    done = CliRunner().invoke(cli, ["import", *exports, "--out", str(tmp_path / "shop.json")])
    assert done.exit_code == 0, done.output
    assert essentials(read_instance(tmp_path / "shop.json")) == essentials(example("job-shop"))
