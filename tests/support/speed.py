"""A pytest plugin that keeps the test processes from wasting their two cores."""

import gc
import os
from importlib import import_module
from unittest.mock import patch

# Solvers that tests call directly get one BLAS thread, as in a solver's host: more would spin while
# another test needs the core. BLAS reads this as it loads, so child processes need not inherit it.
with patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"):
    import_module("scipy.linalg")

# The first two compile the search's kernels and the bounds', one in each worker, and the next need
# no others meanwhile. Slow folders follow, so that no worker is left with one at the end.
FIRST = (
    "tests/plugins/test_search.py",
    "tests/exact/test_relaxations.py",
    "tests/formulation/",
    "tests/exact/",
    "tests/plugins/",
    "tests/docs/",
    "tests/jobs/",
    "tests/workbench/",
    "tests/languages/",
    "tests/library/",
)
LAST = ("tests/tables/", "tests/domain/", "tests/files/")


def pytest_sessionstart():
    gc.disable()


def pytest_collection_modifyitems(items):
    def rank(item):
        ranks = (n for n, start in enumerate(FIRST) if item.nodeid.startswith(start))
        return next(ranks, len(FIRST) + item.nodeid.startswith(LAST))

    items.sort(key=rank)


def pytest_collection_finish():
    """What is imported by now stays to the end, so the collector need not look at it again."""
    gc.freeze()
    gc.set_threshold(100_000)  # As the command does.
    gc.enable()
