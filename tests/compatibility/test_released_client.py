"""The release's own client and stubs, in a process of their own, call today's server."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.compatibility.released_program import plant
from tests.support.harness import environment
from tests.support.release import PROGRAM, PROGRAM_OUTPUT, server_for_program, unpack_release


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return unpack_release(tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with server_for_program(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def python(release):
    """Runs Python with the release's modules ahead of today's."""

    def run(*arguments, **variables):
        env = environment(release / "service", release / "clients" / "python") | variables
        done = subprocess.run([sys.executable, *arguments], env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_program_gets_nothing_of_todays_client_or_stubs(python, release):
    code = (
        "import sys, tests.compatibility.released_program\n"
        "for name, module in sys.modules.items():\n"
        "    if name.startswith('cellwright'): print(module.__file__)"
    )
    files = python("-c", code).splitlines()
    assert len(files) > 20
    assert all(Path(file).is_relative_to(release) for file in files)


def test_the_program_calls_every_method(python):
    names = python("-c", "from cellwright_client import Client; print(*dir(Client))").split()
    methods = {name for name in names if not name.startswith("_")} - {"close"}
    assert set(re.findall(r"\bclient\.(\w+)\(", PROGRAM.read_text())) == methods


def test_every_call_is_answered_as_it_was(python, server):
    assert python(PROGRAM, server.address) == PROGRAM_OUTPUT


def test_the_releases_example_prints_its_plan(python, release, server, tmp_path):
    (file := tmp_path / "plant.json").write_text(json.dumps(plant()))
    example = release / "clients" / "python" / "examples" / "plan.py"
    printed = python(example, file, "week-12", CELLWRIGHT_SERVER=server.address)
    assert "cost 100.00\nmake 10 of P0 on R1\n" in printed
