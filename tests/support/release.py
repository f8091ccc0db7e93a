"""What is kept of release 0.1, and a server for the program that was written for it."""

import zipfile

from tests.support.cases import ROOT
from tests.support.harness import environment, install_fake_solvers, running_server

PROGRAM = ROOT / "tests" / "compatibility" / "released_program.py"
PROGRAM_OUTPUT = "every call was answered\n"


def unpack_release(folder):
    """The files have the paths that they had in the repository."""
    with zipfile.ZipFile(PROGRAM.with_name("release-0.1.zip")) as archive:
        archive.extractall(folder)
    return folder


def server_for_program(folder):
    env = environment(install_fake_solvers(folder))
    return running_server(folder, "--solvers", "cpsat,exact", env=env)
