"""`cellwright evaluate`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cellwright.cli import exits
from cellwright.cli.flags.common import FILE
from cellwright.cli.flags.inputs import instance_argument
from cellwright.cli.flags.outputs import json_option
from cellwright.cli.flags.pins import pin_options, standalone
from cellwright.cli.flags.service import service_options
from cellwright.cli.flags.solving import level_option

if TYPE_CHECKING:
    from cellwright.cli.services.base import Service
    from cellwright.v1.instance_pb2 import Instance
    from cellwright.v1.pins_pb2 import Pins
    from cellwright.v1.plan_pb2 import Plan


@click.command()
@service_options
@instance_argument
@click.argument("plan", type=FILE)
@pin_options
@level_option("The fuzzy level.  [default: the one in PLAN]")
@json_option
def evaluate(
    service: Service,
    instance: Instance,
    plan: Path,
    start: Plan | None,
    pins: Pins | None,
    level: float | None,
    as_json: bool,
) -> None:
    """Check and price PLAN for the instance in FILE.

    PLAN is a JSON file with a result, a finished job, a savings study or a plan.
    """
    from cellwright.cli.actions.saved import plan_and_level
    from cellwright.cli.views.plans import print_costs
    from cellwright.cli.views.terminal import print_json, say, say_lines
    from cellwright.summaries.plans import evaluation_verdict
    from cellwright.v1.check_pb2 import EvaluatePlanRequest

    decisions, level = plan_and_level(instance, plan, level)
    pinned = standalone(pins, start)
    request = EvaluatePlanRequest(instance=instance, plan=decisions, pins=pinned, level=level)
    response = service.call("EvaluatePlan", request)
    if as_json:
        print_json(response)
    else:
        print_costs(response.costs, response.objective, instance)
        say()
        say_lines(evaluation_verdict(response))
    sys.exit(exits.OK if response.feasible else exits.NO_PLAN)
