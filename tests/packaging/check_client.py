"""Installs the light client as users do, in empty environments. Run by `make check-client`.

The name keeps it out of `make test`, as it needs the package index.
"""

import shutil
import sys
import tomllib

import pytest

from tests.support.cases import ROOT
from tests.support.installations import CLIENT, UV, Site
from tests.support.release import PROGRAM, PROGRAM_OUTPUT, server_for_program

pytestmark = pytest.mark.timeout(900)

MOST_BYTES = 60_000_000
PROJECT = tomllib.loads((CLIENT / "pyproject.toml").read_text())["project"]
LOWEST = [requirement.replace(">=", "==") for requirement in PROJECT["dependencies"]]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with server_for_program(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="module")
def wheels(tmp_path_factory):
    """By distribution. uv makes each from an sdist."""
    site = Site(tmp_path_factory.mktemp("wheels"), with_pip=False)
    return {"cellwright": site.build_wheel(ROOT), "cellwright-client": site.build_wheel(CLIENT)}


@pytest.fixture(scope="module")
def newest(tmp_path_factory):
    """Exactly as the client's README says, and so with bytecode."""
    site = Site(tmp_path_factory.mktemp("newest"))
    site.run(site.bin / "pip", "install", CLIENT)
    return site


def test_it_is_small_and_alone(newest):
    ours = newest.versions().keys() - {"pip", "setuptools"}
    assert ours - {"typing-extensions"} == {"cellwright-client", "grpcio", "protobuf"}
    files = [path for path in (newest.folder / "env").rglob("*") if not path.is_symlink()]
    assert sum(path.stat().st_size for path in files) < MOST_BYTES


def test_it_calls_a_server_with_the_newest_versions(newest, server):
    assert newest.python(PROGRAM, server.address) == PROGRAM_OUTPUT


# The newest and the checkout's own cover protobuf 6 and later.
@pytest.mark.parametrize(
    "pins", [LOWEST, ["grpcio==1.66.2", "protobuf==5.28.3"]], ids=["lowest", "protobuf-5"]
)
def test_its_wheel_calls_a_server_with_earlier_versions(pins, wheels, server, tmp_path):
    site = Site(tmp_path, with_pip=False)
    site.run(*UV, "pip", "install", "--python", "env", wheels["cellwright-client"], *pins)
    # A platform without a compiled protobuf takes another path through the stubs.
    for implementation in ("upb", "python"):
        site.env["PROTOCOL_BUFFERS_PYTHON_IMPLEMENTATION"] = implementation
        assert site.python(PROGRAM, server.address) == PROGRAM_OUTPUT


def test_the_last_commit_installs_by_git_url(server, tmp_path):
    site = Site(tmp_path)
    site.pip_install(f"git+{ROOT.as_uri()}#subdirectory=clients/python")
    assert site.python(PROGRAM, server.address) == PROGRAM_OUTPUT


def test_mypy_sees_the_types_of_the_client_and_its_messages(wheels, tmp_path):
    site = Site(tmp_path, with_pip=False)
    packages = (wheels["cellwright-client"], "types-grpcio", "types-protobuf")
    site.run(*UV, "pip", "install", "--python", "env", *packages)
    shutil.copy(PROGRAM, tmp_path)
    (tmp_path / "reveal.py").write_text(
        "from cellwright_client import Client\nreveal_type(Client().solve({}).plan)\n"
    )
    mypy = (sys.executable, "-m", "mypy", "--strict", "--python-executable", site.bin / "python")
    printed = site.run(*mypy, PROGRAM.name, "reveal.py")
    assert 'Revealed type is "cellwright.v1.plan_pb2.Plan"' in printed


def test_a_target_folder_works_as_a_site_folder(wheels, tmp_path):
    site = Site(tmp_path, with_pip=False)
    packages = ("--target", "vendor", wheels["cellwright-client"])
    site.run(*UV, "pip", "install", "--python", "env", *packages)
    code = "import site; site.addsitedir('vendor'); import cellwright_client as c; print(c.Client)"
    assert "Client" in site.python("-c", code)


@pytest.mark.parametrize("first", ["cellwright", "cellwright-client"])
def test_beside_the_full_package_each_can_be_replaced_or_removed(first, wheels, tmp_path):
    """The full package's own dependencies play no part in this, and are left out."""
    (second,) = wheels.keys() - {first}
    site = Site(tmp_path)
    site.run(*UV, "pip", "install", "--python", "env", "grpcio", "protobuf")
    install = (site.bin / "pip", "install", "--no-deps", "--no-compile", "--force-reinstall")
    code = (
        "import cellwright, cellwright_client as client, cellwright.v1.plan_pb2 as stub\n"
        "light = {'cellwright_light' in module.__file__ for module in (client, stub)}\n"
        "print(light, cellwright.__file__ is not None)"
    )
    alone = {"cellwright": "{False} True\n", "cellwright-client": "{True} False\n"}

    site.run(*install, wheels[first])
    assert site.python("-c", code) == alone[first]
    # Installing the first again is what an upgrade does: its files are removed, then written.
    for name in (second, first):
        site.run(*install, wheels[name])
        assert site.python("-c", code) == alone["cellwright"]
    site.run(site.bin / "pip", "uninstall", "--yes", first)
    assert site.python("-c", code) == alone[second]
