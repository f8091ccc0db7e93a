"""`cellwright group` and the client, by themselves and through a server."""

import json
import signal
import subprocess

import numpy as np
import pytest

from cellwright.cli.views.groupings import print_grouping
from cellwright.v1 import grouping_pb2 as pb
from cellwright.v1 import result_pb2
from cellwright_client import Client, InvalidArgumentError
from tests.support.cases import EXAMPLES
from tests.support.harness import COMMAND, environment
from tests.support.in_process import run_command
from tests.support.matrices import matrix_of

GRID = ",P1,P2,P3\nSaw,1,0,1\n\x1b[2J,0,1,1\nMill,1,0,0\nDrill,1,0,1\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.csv").write_text(GRID)
    return run_command


def test_the_matrix_is_drawn_in_blocks_and_names_stay_text(run):
    """In a process of its own, which also starts its own solvers."""
    command = [*COMMAND, "group", "grid.csv"]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert done.returncode == 0 and "\x1b" not in done.stdout
    assert done.stdout.splitlines()[:6] == [
        "        P P  P",
        "        1 3  2",
        "Saw     # #",
        "Mill    # .",
        "Drill   # #",
        "\\x1b[2J   x  #",
    ]
    assert "2 cells, efficacy 0.7500, GCI 0.8571, 1 exceptional element, 1 void." in done.stdout
    assert "Optimal" in done.stdout


def test_a_large_matrix_is_drawn_scaled_down(capsys):
    matrix = matrix_of(np.kron(np.eye(2, dtype=bool), np.ones((64, 200), bool)))
    cells = [pb.GroupingCell(machines=[row.machine for row in matrix.rows], parts=matrix.parts)]
    print_grouping(pb.GroupMatrixRequest(matrix=matrix), pb.GroupingResult(cells=cells))
    assert capsys.readouterr().out.splitlines()[:32] == ["#" * 50] * 16 + [" " * 50 + "#" * 50] * 16


def test_json_states_zeros_and_exit_codes_tell_the_outcome(run):
    done = run("group", "grid.csv", "--method", "roc", "--max-cells", 1, "--json")
    result = json.loads(done.stdout)
    assert (result["exceptional_elements"], result["voids"], result["gci"]) == (0, 5, 1)
    assert result["cells"][0]["parts"] == ["P1", "P2", "P3"]
    assert run("group", "grid.csv", "--method", "roc", "--max-machines", 1).exit_code == 1
    assert run("group", "grid.csv", "--method", "roc", "--max-cells", 0).exit_code == 2


def test_a_grouping_seeds_a_solve(run, real_server):
    instance, remote = EXAMPLES / "raminfar-1.json", ("--server", real_server.address)
    assert run("group", instance, "--out", "cells.json", *remote).exit_code == 0
    flags = ("--start", "cells.json", "--solver", "cpsat", "--gap", 1, "--json")
    result = json.loads(run("solve", instance, *flags, *remote).stdout)
    assert result["plan"] and any("start plan" in text for text in result["warnings"])


def test_ctrl_c_returns_the_best_so_far_from_a_server(tmp_path, real_server):
    ones = np.random.default_rng(0).random((70, 70)) < 0.3
    np.savetxt(tmp_path / "noise.csv", ones, "%d", ",")
    flags = ("--server", real_server.address, "--time-limit", "200", "--json")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*COMMAND, "group", tmp_path / "noise.csv", *flags]
    with subprocess.Popen(command, env=environment(), **pipes) as process:
        assert any("best" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stop_reason"]) == (0, "STOP_REASON_CANCELLED")
    assert len(result["cells"]) > 1 and result["efficacy"] < result["bound"]


def test_the_client(real_server):
    visits = {"Saw": ["A", "B"], "Mill": ["C"], "Drill": ["A", "B"]}
    with Client(real_server.address) as client:
        result = client.group(visits)
        assert (result.status, result.efficacy) == (result_pb2.STATUS_OPTIMAL, 1)
        assert [list(cell.machines) for cell in result.cells] == [["Saw", "Drill"], ["Mill"]]
        assert list(client.group_events(visits, method="dca"))[-1].result.cells == result.cells
        with pytest.raises(InvalidArgumentError, match="max_machines"):
            client.group(visits, max_machines=0)
