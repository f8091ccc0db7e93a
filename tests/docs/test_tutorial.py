"""The tutorial, followed from its first command to its last, and what it says on the way."""

import json
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.docs.editing import edit
from tests.docs.pages import SHELL, TUTORIAL, blocks
from tests.docs.running import run
from tests.support.harness import running_server
from tests.support.reports import text_of

pytestmark = [pytest.mark.long, pytest.mark.timeout(900)]

TODAY = 635_639.33
COUNTED = "--work-limit 3 --time-limit 600"
"""In place of the page's time limits, so that a busy machine finds plans that are as good."""


def follow(server):
    """Each block of commands, with what it printed."""
    for block in blocks(TUTORIAL):
        if "edit" in block.marks:
            edit(block)
        elif block.language in SHELL:
            text = re.sub(r" --time-limit \d+", "", block.text)
            text = re.sub(r"\$ cellwright (solve|savings|diagnose)", rf"\g<0> {COUNTED}", text)
            yield block, run(block._replace(text=text), server)


def shown_lines(block):
    """The pieces of output between the dots that stand for what was cut."""
    output = re.sub(r"^\$ (.*\\\n)*.*\n", "", block.text, flags=re.MULTILINE)
    return [" ".join(piece.split()) for piece in re.split(r"\n|\.\.\.", output) if piece.strip()]


def test_the_tutorial_leads_from_the_export_to_a_saving(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with running_server(tmp_path) as server:
        for block, printed in follow(server):
            if block.language == "console":
                assert block.marks["prints"] in block.text
                wanted = [block.marks["prints"]] if "varies" in block.marks else shown_lines(block)
                assert [line for line in wanted if line not in " ".join(printed.split())] == []

    assert "34,600 pieces carried between cells" in text_of(Path("today.html").read_text(), "floor")

    study = json.loads(Path("study.json").read_text())
    assert study["today_cost"] == pytest.approx(TODAY, abs=0.01)
    assert 0.14 * TODAY < study["saving"] < 0.22 * TODAY
    assert study["payback_periods"] < 2
    few = max(point.get("saving", 0) for point in study["curve"] if point.get("max_moves", 0) <= 4)
    assert few > study["saving"] / 2

    cautious = json.loads(Path("cautious.json").read_text())
    assert cautious["one_off_cost"] == pytest.approx(study["one_off_cost"], rel=0.01)
    assert 0 < cautious["saving"] < study["saving"] / 2
    assert cautious["payback_periods"] < 4

    opening = text_of(Path("savings.html").read_text(), "savings")
    assert opening.startswith(f"The proposal saves {study['saving']:,.2f} EUR over 4 periods")
    assert "0.50 EUR a metre" in opening and "equally far apart" not in opening

    moves = load_workbook("plan.xlsx")["machine_moves"].iter_rows(min_row=2, values_only=True)
    assert sum(row[-1] for row in moves if row[2] == "move") == study["machines_moved"]
