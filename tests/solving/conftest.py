import threading
from contextlib import ExitStack, closing

import pytest
from google.protobuf.json_format import ParseDict

from cellwright.solving.engine import Engine
from cellwright.solving.processes.pool import Pool
from cellwright.solving.requests import solve_request
from cellwright.v1.solve_pb2 import SolveRequest
from tests.support.harness import FAKE_SOLVERS, fake_data
from tests.support.harness_fixtures import fake_solvers

__all__ = ["fake_solvers"]


@pytest.fixture(scope="module")
def engine_of(fake_solvers):
    with pytest.MonkeyPatch.context() as patch, ExitStack() as pools:
        patch.syspath_prepend(fake_solvers)
        yield lambda *names, **settings: Engine(
            pools.enter_context(closing(Pool(names))), threads=2, **settings
        )


@pytest.fixture(scope="module")
def engine(engine_of):
    return engine_of(*FAKE_SOLVERS)


@pytest.fixture
def solve(engine):
    """Solves a script for the fake solvers. `until` sees each event, and says when to stop."""

    def run(script, until=None, *, on=engine, trace="T1", start=None, pins=None, **options):
        data = {"instance": fake_data(script, trace), "start": start, "pins": pins}
        request = ParseDict({**data, "options": options}, SolveRequest())
        stop, run.events = threading.Event(), []

        def send(event, kind):
            run.events.append(event)
            if until and until(event):
                stop.set()

        return solve_request(on, request, stop, send)

    return run
