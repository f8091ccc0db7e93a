"""`cellwright compare`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cellwright.cli import exits
from cellwright.cli.flags.common import FILE
from cellwright.cli.flags.inputs import instance_argument
from cellwright.cli.flags.outputs import study_outputs
from cellwright.cli.flags.service import service_options
from cellwright.cli.flags.solving import level_option

if TYPE_CHECKING:
    from cellwright.cli.services.base import Service
    from cellwright.v1.instance_pb2 import Instance


@click.command()
@service_options
@instance_argument
@click.argument("current", type=FILE)
@click.argument("proposed", type=FILE)
@level_option("The fuzzy level of both.  [default: each file's own]")
@study_outputs
def compare(
    service: Service,
    instance: Instance,
    current: Path,
    proposed: Path,
    level: float | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Show what PROPOSED saves and changes against CURRENT.

    Each is a JSON file with a result, a finished job, a savings study or a plan. Exits with 1 if
    PROPOSED breaks a rule.
    """
    from cellwright.cli.actions.delivery import hand_over
    from cellwright.cli.actions.saved import plan_and_level
    from cellwright.cli.views.studies import print_comparison
    from cellwright.v1.comparison_pb2 import ComparePlansRequest

    old, old_level = plan_and_level(instance, current, level)
    new, new_level = plan_and_level(instance, proposed, level)
    request = ComparePlansRequest(
        instance=instance,
        current=old,
        proposed=new,
        current_level=old_level,
        proposed_level=new_level,
    )
    result = service.call("ComparePlans", request)
    hand_over(result, out, as_json, print_comparison)
    sys.exit(exits.OK if result.proposed.feasible else exits.NO_PLAN)
