"""`cellwright validate`."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import click

from cellwright.cli.flags.common import Command
from cellwright.cli.flags.inputs import instance_argument
from cellwright.cli.flags.outputs import json_option
from cellwright.cli.flags.service import service_options
from cellwright.domain.faults import BadInputError, Fault, refuse

if TYPE_CHECKING:
    from cellwright.cli.services.base import Service
    from cellwright.v1.instance_pb2 import Instance


def _errors_as_json(command: Command) -> Command:
    """With --json, the faults of a file that cannot be read are printed like any others."""

    @functools.wraps(command)
    def reporting(*args: Any, **kwargs: Any) -> Any:
        from cellwright.cli.views.terminal import print_json
        from cellwright.domain.messages import findings_message
        from cellwright.domain.validation import Findings

        try:
            return command(*args, **kwargs)
        except BadInputError as error:
            if kwargs["as_json"]:
                print_json(findings_message(Findings(error.faults)))
            raise

    return reporting


@click.command()
@service_options
@_errors_as_json
@instance_argument
@json_option
def validate(service: Service, instance: Instance, as_json: bool) -> None:
    """Check the instance in FILE without solving it."""
    from cellwright.cli.views.terminal import print_json, say, warn
    from cellwright.domain.faults import counted
    from cellwright.summaries.plans import DIAGNOSE_HINT
    from cellwright.v1.check_pb2 import ValidateInstanceRequest

    response = service.call("ValidateInstance", ValidateInstanceRequest(instance=instance))
    refuse([Fault(error.field, error.message) for error in response.errors])
    if as_json:
        print_json(response)
        return
    for warning in response.warnings:
        warn(str(Fault(warning.field, warning.message)))
    sizes = [
        counted(len(instance.parts), "part"),
        counted(len(instance.machines), "machine type"),
        counted(len(instance.workers), "worker type"),
        counted(len(instance.cells), "cell"),
        counted(len(instance.periods), "period"),
    ]
    say(f"Valid: {', '.join(sizes)}.", "bold green")
    if response.infeasibilities:
        say("But it is infeasible: no plan exists.", "bold red")
    for reason in response.infeasibilities:
        say(f"  - {Fault(reason.field, reason.message)}")
    if response.infeasibilities:
        say(DIAGNOSE_HINT)
