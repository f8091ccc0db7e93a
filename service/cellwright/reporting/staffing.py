"""Heads by worker type and period."""

from typing import NamedTuple

from cellwright.v1.evaluation_pb2 import Figures
from cellwright.v1.instance_pb2 import Instance


class Crew(NamedTuple):
    worker: str
    heads: list[int]
    """Before the first period, and then in each."""
    learns: list[str]
    """The machine types for which it is trained."""


class Staffing(NamedTuple):
    crews: list[Crew]
    """The types that are ever employed, the largest first."""
    total: list[int]


def staffing(instance: Instance, figures: Figures) -> Staffing:
    columns = len(figures.periods) + 1
    crews = {worker.id: Crew(worker.id, [0] * columns, []) for worker in instance.workers}
    for entry in instance.initial.workers:
        crews[entry.worker].heads[0] += entry.count
    for t, period in enumerate(figures.periods, start=1):
        for load in period.worker_loads:
            crews[load.worker].heads[t] += load.heads
    for training in figures.training:
        crews[training.worker].learns.append(training.machine)
    employed = sorted((c for c in crews.values() if any(c.heads)), key=lambda c: -max(c.heads))
    return Staffing(employed, [sum(crew.heads[t] for crew in employed) for t in range(columns)])
