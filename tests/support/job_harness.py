"""Servers and workers on one database, and jobs that wait until a test releases them."""

import itertools
from contextlib import ExitStack, closing
from functools import partial

from cellwright.jobs.database import Database
from cellwright.jobs.store import JobStore
from cellwright.server.call import SharedState
from cellwright.solving.engine import Engine
from cellwright.v1 import jobs_pb2 as pb
from cellwright_client import Client
from tests.support.fake_job_solver import ENTRY_POINTS, SolverControl
from tests.support.harness import (
    environment,
    fake_instance,
    install_fake_solvers,
    running_server,
    running_worker,
)
from tests.support.server_thread import serving


class JobHarness(ExitStack):
    """A context manager, which ends the processes that it started."""

    def __init__(self, folder, database, fake_solvers=True):
        super().__init__()
        self.folder, self.database = folder, str(database)
        self._numbers = itertools.count()
        installed = (
            [install_fake_solvers(self._new_folder(), *ENTRY_POINTS)] if fake_solvers else []
        )
        self.env = environment(*installed)

    def server(self, *flags, solvers="forgetful"):
        return self._start(running_server, flags, solvers)

    def worker(self, *flags, solvers="forgetful", own_session=False, **variables):
        running = partial(running_worker, own_session=own_session)
        return self._start(running, flags, solvers, **variables)

    def client(self, server, **access):
        return self.enter_context(Client(server.address, timeout=60, **access))

    def local_client(self):
        """Of a server within this process. It starts at once, and runs and recovers no job."""
        database = self.enter_context(closing(Database(self.database)))
        ports = self.enter_context(serving(SharedState(Engine(), jobs=JobStore(database))))
        return self.enter_context(Client(ports.grpc, timeout=60))

    def new_control(self):
        return SolverControl(self.folder / f"job{next(self._numbers)}")

    def submit(self, client, control=None, **fields):
        """A job for the forgetful fake solver, and the files that control it."""
        control = control or self.new_control()
        instance = fake_instance("", period=control.path)
        fields = {"time_limit_seconds": 200, **fields}
        return client.create_job(instance, **fields), control

    def print_logs(self):
        """pytest shows them if the test has failed."""
        for log in sorted(self.folder.glob("*/*.log")):
            print(f"{log}:", log.read_text()[-5000:], sep="\n")

    def _start(self, running, flags, solvers, **variables):
        flags = ("--database", self.database, "--solvers", solvers, *flags)
        return self.enter_context(running(self._new_folder(), *flags, env=self.env | variables))

    def _new_folder(self):
        (folder := self.folder / str(next(self._numbers))).mkdir()
        return folder


def see_progress(watch):
    """The events of a watch, up to the fake solver's first plan and bound."""
    seen = []
    for news in watch:
        assert news.state in (pb.JOB_STATE_QUEUED, pb.JOB_STATE_RUNNING), news
        if news.HasField("event"):
            seen.append(news.event)
            scores = getattr(news.event, news.event.WhichOneof("event"))
            if (scores.objective, scores.bound) == (20, 15):
                return seen
    raise AssertionError("the watch ended")
