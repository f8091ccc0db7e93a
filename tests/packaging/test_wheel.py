import subprocess
import sys
import tarfile
import tomllib
import zipfile

import pytest

from tests.support.cases import EXAMPLES, ROOT
from tests.support.harness import COMMAND, environment
from tests.support.installations import CLIENT


def build(target, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder]
    subprocess.run(command, cwd=source, check=True, capture_output=True)
    (artefact,) = folder.iterdir()
    return artefact


def names_in(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return set(archive.namelist())


@pytest.fixture(scope="module")
def shipped(tmp_path_factory):
    return names_in(build("wheel", ROOT, tmp_path_factory.mktemp("wheel")))


@pytest.mark.parametrize(
    ("source", "pattern", "place"),
    [
        (".", "proto/cellwright/v1/*.proto", "cellwright/"),
        (".", "examples/*.*", "cellwright/"),
        ("service", "cellwright/reporting/templates/*", ""),
        ("service", "cellwright/workbench/static/*", ""),
        ("service", "cellwright/v1/*.pyi", ""),
    ],
)
def test_the_wheel_has_the_files_that_are_not_code(shipped, source, pattern, place):
    wanted = {f"{place}{p.relative_to(ROOT / source)}" for p in (ROOT / source).glob(pattern)}
    assert wanted
    assert wanted <= shipped


def test_the_wheel_has_its_typed_packages_and_nothing_else(shipped):
    packages = {name.split("/")[0] for name in shipped if ".dist-info/" not in name}
    suffixes = ("", "_bounds", "_client", "_cpsat", "_jit", "_scip", "_search")
    assert packages == {f"cellwright{suffix}" for suffix in suffixes}
    assert {f"{package}/py.typed" for package in packages} <= shipped
    assert not [name for name in shipped if "__pycache__" in name]


def test_the_source_distribution_gives_the_same_wheel(shipped, tmp_path):
    with tarfile.open(build("sdist", ROOT, tmp_path / "sdist")) as archive:
        archive.extractall(tmp_path / "source", filter="data")
    (source,) = (tmp_path / "source").iterdir()
    assert names_in(build("wheel", source, tmp_path / "wheel")) == shipped


def test_the_light_client_has_the_same_modules_and_shares_no_path(shipped, tmp_path):
    light = names_in(build("wheel", CLIENT, tmp_path))
    assert not light & shipped
    same = [name for name in shipped if name.startswith(("cellwright_client/", "cellwright/v1/"))]
    wanted = {"cellwright_light.pth", *(f"cellwright_light/{name}" for name in same)}
    assert {name for name in light if ".dist-info/" not in name} == wanted


def test_the_light_client_has_the_same_version():
    full, light = (
        tomllib.loads((p / "pyproject.toml").read_text())["project"] for p in (ROOT, CLIENT)
    )
    for key in ("version", "requires-python"):
        assert light[key] == full[key]


def test_the_examples_are_copied_and_nothing_is_replaced(tmp_path):
    mine = tmp_path / "examples" / "khannan.json"
    mine.parent.mkdir()
    mine.write_text("my edits")
    subprocess.run([*COMMAND, "examples"], cwd=tmp_path, env=environment(), check=True)
    copies = {path.name: path.read_bytes() for path in mine.parent.iterdir()}
    originals = {path.name: path.read_bytes() for path in EXAMPLES.glob("*.*")}
    assert copies == {**originals, mine.name: b"my edits"}
