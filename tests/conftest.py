"""Fails any test in which a plan refutes a bound, in this process or in one that it starts."""

import os
import runpy
import signal

import pytest

from tests.support.cases import SITE
from tests.support.harness_fixtures import real_server
from tests.support.real_engine import real_engine

# Here, and nowhere else: each import of a fixture makes another, with its own solver processes.
__all__ = ["real_engine", "real_server"]

# A shell's background job ignores interrupts, and so would every program that a test interrupts.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def refutation_log(tmp_path_factory):
    path = tmp_path_factory.mktemp("refuted") / "bounds.txt"
    path.touch()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REFUTED_BOUNDS_FILE", str(path))
        patch.setenv("PYTHONPATH", str(SITE), prepend=os.pathsep)
        runpy.run_path(str(SITE / "sitecustomize.py"))
        with path.open() as file:
            yield file


@pytest.fixture(autouse=True)
def refutations(refutation_log):
    """Returns the refutations since its last call. A test that causes one must collect it."""
    yield lambda: refutation_log.read().splitlines()
    assert not (uncollected := refutation_log.read()), f"a bound was refuted: {uncollected}"
