"""Fixtures that the conftest files of the service's test folders import."""

import pytest

from cellwright_client import Client
from tests.support.harness import FAKE_SOLVERS, environment, install_fake_solvers, running_server


@pytest.fixture(scope="session")
def fake_solvers(tmp_path_factory):
    return install_fake_solvers(tmp_path_factory.mktemp("fake_solvers"))


@pytest.fixture(scope="module")
def server(fake_solvers, tmp_path_factory):
    folder, solvers = tmp_path_factory.mktemp("server"), ",".join((*FAKE_SOLVERS, "missing"))
    with running_server(folder, "--solvers", solvers, env=environment(fake_solvers)) as running:
        yield running


@pytest.fixture(scope="session")
def real_server(tmp_path_factory):
    """With the built-in solvers, for tests that neither change it nor read its log."""
    with running_server(tmp_path_factory.mktemp("real_server")) as running:
        yield running


@pytest.fixture
def client(server):
    with Client(server.address) as connected:
        yield connected
