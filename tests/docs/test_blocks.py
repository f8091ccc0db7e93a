"""The manual's code blocks parse, and run."""

import ast
import json
import shutil
import tomllib
from pathlib import Path

import click
import pytest

from tests.docs.commands import calls, check_call
from tests.docs.editing import table_rows
from tests.docs.pages import MANUAL, SHELL, TUTORIAL, Block, blocks
from tests.docs.running import run
from tests.support.cases import ROOT
from tests.support.harness import running_server

PARSERS = {"python": ast.parse, "json": json.loads, "toml": tomllib.loads, "text": str}
PARSERS["table"] = table_rows
MEASUREMENTS = "docs/benchmarks.md"
"""Its commands take minutes and need a quiet machine, so they are only checked."""


def runs(block):
    return block.language in (*SHELL, "python") and "not run" not in block.marks


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("server"), "--http-listen", "127.0.0.1:0") as it:
        yield it


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "samples", tmp_path, dirs_exist_ok=True)
    for folder in ("examples", "clients/python/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("block", [b for p in MANUAL for b in blocks(p)], ids=lambda b: b.place)
def test_the_block_parses(block):
    assert set(block.marks) <= {"not run", "prints", "file", "edit", "varies"}
    if block.language in SHELL:
        for call in calls(block.code):
            check_call(call)
    else:
        assert block.language in PARSERS, "name the block's language"
        PARSERS[block.language](block.text)


# The tutorial has a test of its own.
@pytest.mark.parametrize(
    "page", [p for p in MANUAL if p not in (MEASUREMENTS, TUTORIAL) and any(map(runs, blocks(p)))]
)
def test_the_page_runs(page, server):
    for block in blocks(page):
        if "file" in block.marks:
            Path(block.marks["file"]).write_text(block.text, encoding="utf-8")
        elif runs(block):
            printed = run(block, server)
            if block.language == "console" or "prints" in block.marks:
                assert block.marks["prints"] in block.text
                assert block.marks["prints"] in printed


@pytest.mark.parametrize(
    "line",
    [
        "cellwright slove plant.json",
        "cellwright jobs sumbit plant.json",
        "id=$(cellwright jobs submit plant.json --no-such-flag)",
        "LANG=C cellwright serve --max-jobs many",
        "cellwright evaluate plant.json",
        "cellwright solve examples/gone.json",
        "make test gone",
    ],
)
def test_a_stale_command_does_not_parse(line):
    with pytest.raises((AssertionError, click.UsageError)):
        for call in calls(line):
            check_call(call)


@pytest.mark.parametrize(
    "code",
    [
        "cellwright validate gone.json",
        "cellwright validate gone.json | cat\ntrue",
        "curl -s http://127.0.0.1:8080/gone",
    ],
)
def test_a_failing_command_fails_its_block(code, server):
    with pytest.raises(AssertionError, match="exits with"):
        run(Block("here", "sh", code, {}), server)
