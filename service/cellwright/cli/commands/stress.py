"""`cellwright stress`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cellwright.cli.flags.common import FILE, int32
from cellwright.cli.flags.inputs import instance_argument
from cellwright.cli.flags.outputs import study_outputs
from cellwright.cli.flags.service import service_options
from cellwright.cli.flags.solving import level_option, seed_option, time_limit_option

if TYPE_CHECKING:
    from cellwright.cli.services.base import Service
    from cellwright.cli.views.progress import ProgressLine
    from cellwright.v1.instance_pb2 import Instance


@click.command()
@service_options
@instance_argument
@click.argument("plan", type=FILE)
@click.option("--draws", type=int32, metavar="N", help="The number of draws.  [default: 10000]")
@seed_option("draws")
@time_limit_option
@level_option("The fuzzy level.  [default: the one in PLAN]")
@study_outputs
def stress(
    service: Service,
    instance: Instance,
    plan: Path,
    level: float | None,
    out: Path | None,
    as_json: bool,
    **fields: Any,
) -> None:
    """Simulate PLAN under drawn times and demand.

    PLAN is a JSON file with a result, a finished job, a savings study or a plan. Ctrl-C returns
    the figures so far.
    """
    from cellwright.cli.actions.delivery import hand_over
    from cellwright.cli.actions.saved import plan_and_level
    from cellwright.cli.actions.studies import follow_study
    from cellwright.cli.views.studies import print_stress
    from cellwright.domain.faults import counted
    from cellwright.v1.stress_pb2 import StressPlanRequest, StressPlanResponse

    decisions, level = plan_and_level(instance, plan, level)
    request = StressPlanRequest(instance=instance, plan=decisions, level=level, **fields)

    def show(progress: ProgressLine, event: StressPlanResponse) -> None:
        progress.update(event.elapsed_seconds, counted(event.draws_done, "draw"))

    result, _ = follow_study(service, "StressPlan", request, request.time_limit_seconds, show)
    hand_over(result, out, as_json, print_stress)
