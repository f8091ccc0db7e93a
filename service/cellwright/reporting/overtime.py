"""Who and what works beyond its capacity, and at what price."""

from collections.abc import Sequence
from typing import NamedTuple

from cellwright.reporting.loads import Load, StationLoads
from cellwright.v1.instance_pb2 import Instance


class OvertimeUse(NamedTuple):
    """Of one station or worker type, over the horizon."""

    name: str
    cell: str
    loads: list[Load]
    """Of the periods that have overtime."""
    time: float
    cost: float


def overtime(
    instance: Instance, machines: Sequence[StationLoads], workers: Sequence[StationLoads]
) -> list[OvertimeUse]:
    """The dearest first."""
    found = []
    for kinds, stations in ((instance.machines, machines), (instance.workers, workers)):
        rates = {kind.id: kind.overtime_cost for kind in kinds}
        for name, cell, by_period, _ in stations:
            if loads := [load for load in by_period.values() if load.overtime]:
                time = sum(load.overtime for load in loads)
                found.append(OvertimeUse(name, cell, loads, time, time * rates[name]))
    return sorted(found, key=lambda entry: (-entry.cost, -entry.time))
