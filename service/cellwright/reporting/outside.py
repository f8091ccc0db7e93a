"""The work that goes to vendors."""

from collections import defaultdict
from typing import NamedTuple

from cellwright.domain.vendors import OutsideStep, outside_steps
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan


class OutsideWork(NamedTuple):
    """Of one machine type, over the horizon."""

    machine: str
    parts: list[str]
    lots: int
    pieces: int
    cost: float


def outside(instance: Instance, plan: Plan) -> list[OutsideWork]:
    """The dearest first."""
    by_machine: dict[str, list[OutsideStep]] = defaultdict(list)
    for step in outside_steps(instance, plan):
        by_machine[step.machine].append(step)
    found = [
        OutsideWork(
            machine,
            list(dict.fromkeys(step.part for step in steps)),
            len(steps),
            sum(step.pieces for step in steps),
            sum(step.cost for step in steps),
        )
        for machine, steps in by_machine.items()
    ]
    return sorted(found, key=lambda work: -work.cost)
