"""Runs solves, and keeps their records in a file of JSON lines."""

import json
import math
import threading
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.planning.cases import instance_of
from cellwright.domain.json_codec import to_json
from cellwright.solving.requests import solve_request
from cellwright.v1.result_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL
from cellwright.v1.solve_pb2 import SolveOptions, SolveRequest

FOLDER = Path("build/bench")


class Trial(NamedTuple):
    case: str
    solver: str
    limit: float
    threads: int
    seed: int
    costs: list
    """(seconds, cost) of each better plan."""
    bounds: list
    proof_seconds: float | None
    peak_bytes: int
    """The sum of each solver's own peak and of the memory of the process that judges them."""
    failures: list

    def cost_at(self, seconds=math.inf):
        return min((cost for at, cost in self.costs if at <= seconds), default=math.inf)

    def seconds_to(self, cost=math.inf):
        return min((at for at, found in self.costs if found <= cost * (1 + 1e-9)), default=math.inf)

    @property
    def bound(self):
        return self.bounds[-1][1] if self.bounds else 0.0

    @property
    def gap(self):
        return 1 - self.bound / max(self.cost_at(), 1e-9)


def run_trial(engine, case, solver, limit, threads, seed, *, stop_at=None, records=None):
    """It is cancelled after `stop_at` seconds. A plan below the reference goes to `records`."""
    stop = threading.Event()
    options = SolveOptions(solver=solver, time_limit_seconds=limit, threads=threads, seed=seed)
    costs, bounds = [], []

    def note(response, *_):
        if stop_at and response.elapsed_seconds >= stop_at:
            stop.set()
        news = getattr(response, response.WhichOneof("event"))
        for field, history in (("objective", costs), ("bound", bounds)):
            value = getattr(news, field)
            plain = field == "objective" and response.HasField("incumbent")
            if (plain or news.HasField(field)) and not (history and history[-1][1] == value):
                history.append((response.elapsed_seconds, value))

    request = SolveRequest(instance=instance_of(case), options=options)
    result = solve_request(engine, request, stop, note)
    if (
        records
        and result.HasField("plan")
        and result.objective < (case.reference or 0) * (1 - 1e-6)
    ):
        records.mkdir(parents=True, exist_ok=True)
        (records / f"{case.name}-{result.objective:.2f}.json").write_text(to_json(result.plan))
    proven = result.status in (STATUS_OPTIMAL, STATUS_INFEASIBLE)
    memory = sum(report.peak_memory_bytes for report in result.solvers)
    return Trial(
        *(case.name, solver, limit, threads, seed, costs, bounds),
        proof_seconds=result.solve_seconds if proven else None,
        peak_bytes=int(memory) + psutil.Process().memory_info().rss,
        failures=[report.failure for report in result.solvers if report.failure],
    )


class Log:
    """The trials in a folder. One that it holds is not run again, so benchmarks share them."""

    def __init__(self, folder=FOLDER):
        folder.mkdir(parents=True, exist_ok=True)
        self._path, self._records = folder / "trials.jsonl", folder / "records"
        lines = self._path.read_text().splitlines() if self._path.exists() else []
        self.trials = {trial[:5]: trial for trial in (Trial(*json.loads(x)) for x in lines)}

    def trial(self, engine, case, solver, limit, seed, threads=2, stop_at=None):
        key = case.name, solver, limit, threads, seed
        if key not in self.trials:
            self.trials[key] = run_trial(
                engine, case, *key[1:], stop_at=stop_at, records=self._records
            )
            with self._path.open("a") as file:
                file.write(json.dumps(self.trials[key]) + "\n")
        return self.trials[key]
