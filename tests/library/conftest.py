import subprocess
import sys
from contextlib import ExitStack
from textwrap import dedent

import pytest

import cellwright
from tests.support.cases import instance_of
from tests.support.departments import departments
from tests.support.harness import environment, fake_data, install_fake_solvers
from tests.support.real_engine import PATIENT

PRELUDE = f"""
import cellwright

def solve(behaviour, **keywords):
    instance = {fake_data("")!r} | {{"name": f"exact={{behaviour}}"}}
    return cellwright.solve(instance, solver="exact", time_limit_seconds={PATIENT}, **keywords)
"""


@pytest.fixture(scope="session")
def plant():
    return instance_of(departments())


@pytest.fixture(scope="session")
def result(plant):
    return cellwright.solve(plant, solver="scip", time_limit_seconds=PATIENT)


@pytest.fixture(scope="session")
def study(plant):
    return cellwright.savings(plant, solver="scip", time_limit_seconds=PATIENT)


@pytest.fixture
def script(tmp_path):
    """Starts a program without a main guard, in which `solve("steady")` runs a fake solver."""
    env = environment(install_fake_solvers(tmp_path))
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with ExitStack() as stack:

        def start(code):
            (file := tmp_path / "program.py").write_text(PRELUDE + dedent(code))
            command = [sys.executable, "-u", file]
            process = stack.enter_context(subprocess.Popen(command, env=env, text=True, **pipes))
            stack.callback(process.kill)
            return process

        yield start
