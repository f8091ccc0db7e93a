"""Empty environments in which to install Cellwright as users do."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.support.cases import ROOT

CLIENT = ROOT / "clients" / "python"
UV = (Path(sys.executable).with_name("uv"), "--system-certs", "--quiet")
SOLVERS = ["cpsat", "scip", "search"]
KHANNAN_OPTIMUM = 11706


class Site:
    """A new environment, and a folder to work in, that know nothing of the checkout."""

    def __init__(self, folder, with_pip=True):
        self.folder, self.bin = folder, folder / "env" / "bin"
        hidden = ("CELLWRIGHT_", "PYTHON", "VIRTUAL_ENV", "NUMBA_")
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(hidden)}
        self.env["XDG_DATA_HOME"] = str(folder / "data")
        self.run(sys.executable, "-m", "venv", "env", *([] if with_pip else ["--without-pip"]))

    def run(self, *command):
        done = subprocess.run(
            command, cwd=self.folder, env=self.env, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
        return done.stdout

    def python(self, *arguments):
        return self.run(self.bin / "python", *arguments)

    def build_wheel(self, source):
        """By way of an sdist, so that both are tried."""
        self.run(*UV, "build", "--out-dir", folder := self.folder / "dist" / source.name, source)
        (wheel,) = folder.glob("*.whl")
        return wheel

    def versions(self):
        listed = json.loads(self.run(*UV[:2], "pip", "list", "--python", "env", "--format", "json"))
        return {package["name"]: package["version"] for package in listed}

    def pip_install(self, requirement):
        self.run(self.bin / "pip", "install", "--no-compile", requirement)

    def cellwright(self, *arguments):
        return self.run(self.bin / "cellwright", *arguments)

    def solvers(self):
        listed = json.loads(self.cellwright("solvers", "--json"))["solvers"]
        assert not [solver for solver in listed if solver.get("error")]
        return [solver["name"] for solver in listed]

    def solve(self, solver, *flags):
        # The search proves nothing, so a limit on its work ends it, however busy the machine is.
        limit = ("--work-limit", "1") if solver == "search" else ()
        command = ("solve", "examples/khannan.json", "--solver", solver, "--time-limit", "120")
        return json.loads(self.cellwright(*command, *limit, "--json", *flags))
