import pytest

from cellwright.server.call import SharedState
from cellwright.solving.engine import Engine
from tests.support.harness_fixtures import client, fake_solvers, server
from tests.support.server_thread import serving

__all__ = ["client", "fake_solvers", "server"]


@pytest.fixture(scope="module")
def plain_ports():
    """A server within this process, for the RPCs that need neither a solver nor a database."""
    with serving(SharedState(Engine())) as ports:
        yield ports
