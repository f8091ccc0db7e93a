"""Installs the fake solvers, and runs the command line and servers as real processes."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import psutil

from tests.support.cases import ROOT, SITE, instance_of

FAKE_SOLVERS = ("heuristic", "exact", "backup")
_INSTALLED = (*FAKE_SOLVERS, "compiling", "late", "hanging", "dying", "counting")
COMMAND = (sys.executable, "-m", "cellwright")
_DATA = tempfile.TemporaryDirectory(prefix="cellwright-data-")


def install_fake_solvers(folder, *more):
    """Makes a folder that publishes the fake solvers as entry points once it is on the path."""
    info = folder / "fake_solvers-1.2.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: fake_solvers\nVersion: 1.2\n")
    lines = [f"{name} = tests.support.fake_solvers:{name.title()}" for name in _INSTALLED]
    lines.append("missing = no_such_module:Solver")
    (info / "entry_points.txt").write_text("\n".join(["[cellwright.solvers]", *lines, *more]))
    return folder


def fake_data(behaviours, period="T1", part="P1"):
    """The name tells each fake solver what to do, as in "exact=crash heuristic=steady"."""
    operation = {"id": "cut", "options": [{"machine": "M1", "unit_time": 1}]}
    return {
        "name": behaviours,
        "periods": [str(period)],
        "cells": [{"id": "C1"}],
        "machines": [{"id": "M1", "fixed_cost": [10]}],
        "parts": [{"id": part, "demand": [5], "routes": [{"id": "R1", "operations": [operation]}]}],
    }


def fake_instance(behaviours, **names):
    return instance_of(fake_data(behaviours, **names))


def fake_plan(units, quantity=5):
    lot = {"part": "P1", "route": "R1", "quantity": quantity}
    lot["steps"] = [{"machine": "M1", "cell": "C1"}]
    return {"periods": [{"cells": [{"cell": "C1", "machines": {"M1": units}}], "lots": [lot]}]}


def environment(*folders):
    """Without the user's settings, and away from the user's data folder."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("CELLWRIGHT_")}
    path = os.pathsep.join(map(str, (*folders, ROOT, SITE)))
    return {**inherited, **_data_in(_DATA.name), "PYTHONPATH": path}


def _data_in(folder):
    database = os.path.join(folder, "cellwright", "jobs.sqlite")
    return {"XDG_DATA_HOME": str(folder), "CELLWRIGHT_DATABASE": database}


def eventually(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.01)
    return value


def living(processes):
    alive = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                alive.append(process)
    return alive


def family(pid):
    return living(psutil.Process(pid).children(recursive=True))


def runs_of(pid):
    """The descendants of a process's hosts; not those of a server that it has started."""
    runs = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            runs += family(child.pid) if "host_process" in " ".join(child.cmdline()) else []
    return runs


class Server(NamedTuple):
    address: str
    process: subprocess.Popen
    log: os.PathLike
    http: str = ""
    """HOST:PORT, if the flags have --http-listen."""
    metrics: str = ""


def running_server(folder, *flags, env=None):
    """`cellwright serve` on a free loopback port, with its log and its data in `folder`."""
    return _running(folder, "server.log", ("serve", "--listen", "127.0.0.1:0", *flags), env)


def running_worker(folder, *flags, env=None, own_session=False):
    """`cellwright worker`, likewise. It has no address."""
    return _running(folder, "worker.log", ("worker", *flags), env, own_session)


@contextmanager
def _running(folder, log_name, arguments, env, own_session=False):
    log = folder / log_name
    env = {**(env or environment()), **_data_in(folder)}
    with log.open("w") as errors:
        process = subprocess.Popen(
            [*COMMAND, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            env=env,
            start_new_session=own_session,
        )
    with process:
        try:
            line = process.stdout.readline()
            assert line.startswith(("listening on ", "ready for jobs")), log.read_text()
            others = {
                name: process.stdout.readline().split()[-1]
                for name in ("http", "metrics")
                if f"--{name}-listen" in arguments
            }
            yield Server(line.partition(" on ")[2].strip(), process, log, **others)
        finally:
            process.terminate()
