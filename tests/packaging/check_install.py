"""Installs Cellwright as users do, in empty environments. Run by `make check-package`.

The name keeps it out of `make test`, as it needs the package index and a few minutes.
"""

import re
import subprocess

import pytest

from tests.docs.pages import blocks
from tests.support.cases import ROOT
from tests.support.installations import KHANNAN_OPTIMUM, SOLVERS, UV, Site
from tests.support.release import unpack_release

pytestmark = pytest.mark.timeout(900)


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    """pip settles every version itself, which is what could go wrong."""
    site = Site(tmp_path_factory.mktemp("wheel"))
    site.pip_install(site.build_wheel(ROOT))
    site.cellwright("examples")
    return site


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    """The last commit. To save time, uv has brought the dependencies from its cache."""
    site = Site(tmp_path_factory.mktemp("git"))
    site.run(*UV, "pip", "install", "--python", "env", "-r", ROOT / "locks" / "runtime.txt")
    site.pip_install(f"git+{ROOT.as_uri()}")
    site.cellwright("examples")
    return site


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_it_serves_and_solves_with_every_plugin(source, request):
    site = request.getfixturevalue(source)
    assert set(SOLVERS) <= set(site.solvers())
    command = [site.bin / "cellwright", "serve", "--listen", "127.0.0.1:0", "--log-level", "error"]
    with subprocess.Popen(
        command, cwd=site.folder, env=site.env, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = server.stdout.readline().split()[-1]
            results = {
                solver: site.solve(solver, "--server", address, "--report", f"{solver}.html")
                for solver in SOLVERS
            }
        finally:
            server.terminate()
    for solver, result in results.items():
        slack = 0.05 if solver == "search" else 1e-6
        assert result["objective"] == pytest.approx(KHANNAN_OPTIMUM, rel=slack)
        assert "<svg" in (site.folder / f"{solver}.html").read_text()


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_the_readmes_python_runs_as_a_script(source, request):
    site = request.getfixturevalue(source)
    code = next(block.code for block in blocks("README.md") if block.language == "python")
    assert "cellwright.solve(" in code
    (site.folder / "first.py").write_text(code)
    assert re.search(r"\d", site.python("first.py"))


@pytest.fixture
def plugin_site(from_wheel):
    assert "highs" not in from_wheel.solvers()
    yield from_wheel
    from_wheel.run(from_wheel.bin / "pip", "uninstall", "--yes", "cellwright-highs")


def test_the_example_plugin_installs_and_conforms(plugin_site):
    plugin_site.pip_install(ROOT / "plugins" / "example_highs")
    assert plugin_site.solvers() == sorted(["highs", *SOLVERS])
    assert plugin_site.cellwright("conformance", "highs").endswith(" 0 skipped, 0 failed\n")
    result = plugin_site.solve("highs")
    assert (result["status"], result["objective"]) == ("STATUS_OPTIMAL", KHANNAN_OPTIMUM)


def test_the_releases_example_plugin_still_does(plugin_site, tmp_path):
    plugin_site.pip_install(unpack_release(tmp_path) / "plugins" / "example_highs")
    *verdicts, total = plugin_site.cellwright("conformance", "highs").splitlines()
    assert total.endswith(" 0 failed")
    skipped = [verdict for verdict in verdicts if "skipped" in verdict]
    assert skipped
    assert all("it does not support" in verdict for verdict in skipped)
    result = plugin_site.solve("highs")
    assert (result["status"], result["objective"]) == ("STATUS_OPTIMAL", KHANNAN_OPTIMUM)
