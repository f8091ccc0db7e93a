import pytest

from tests.support import postgres
from tests.support.job_harness import JobHarness
from tests.support.marks import long


@pytest.fixture(scope="session")
def cluster():
    if postgres.programs() is None:
        pytest.skip(postgres.ABSENT)
    with postgres.Cluster() as running:
        yield running


@pytest.fixture(scope="module", params=["sqlite", *long("postgresql")])
def new_harness(request, tmp_path_factory):
    def make():
        folder = tmp_path_factory.mktemp("harness")
        if request.param == "sqlite":
            return JobHarness(folder, folder / "jobs.sqlite")
        return JobHarness(folder, request.getfixturevalue("cluster").new_database())

    return make


@pytest.fixture
def harness(new_harness):
    """On each kind of database."""
    with new_harness() as entered:
        yield entered
    entered.print_logs()


@pytest.fixture
def sqlite_harness(tmp_path):
    with JobHarness(tmp_path, tmp_path / "jobs.sqlite") as entered:
        yield entered
    entered.print_logs()
