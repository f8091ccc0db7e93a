"""Reads the plans that earlier commands saved."""

from pathlib import Path

from cellwright.files import read_plan
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan


def plan_and_level(
    instance: Instance, path: Path, level: float | None
) -> tuple[Plan, float | None]:
    """In the fuzzy mode, the level that the file states counts unless one is given."""
    plan, stated = read_plan(path)
    return plan, stated if level is None and instance.uncertainty.HasField("fuzzy") else level
