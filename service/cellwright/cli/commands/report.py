"""`cellwright report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cellwright.cli.flags.common import FILE
from cellwright.cli.flags.inputs import instance_argument
from cellwright.cli.flags.outputs import check_page
from cellwright.cli.flags.pins import pins_option
from cellwright.cli.flags.service import service_options
from cellwright.cli.flags.solving import level_option

if TYPE_CHECKING:
    from cellwright.cli.services.base import Service
    from cellwright.v1.instance_pb2 import Instance


@click.command()
@service_options
@instance_argument
@click.argument("result", type=FILE)
@click.option(
    "--out",
    type=FILE,
    default="report.html",
    show_default=True,
    metavar="FILE.html",
    callback=check_page,
    help="Where to write the page.",
)
@pins_option
@level_option("The fuzzy level.  [default: the one in RESULT]")
@click.option("--comparison", type=FILE, help="Add what `compare --json` printed.")
@click.option("--stress", type=FILE, help="Add what `stress --json` printed.")
@click.option("--sweep", type=FILE, help="Add what `sweep --json` printed.")
@click.option("--diagnosis", type=FILE, help="Add what `diagnose --json` printed.")
def report(
    service: Service,
    instance: Instance,
    result: Path,
    out: Path,
    level: float | None,
    **extras: Path | None,
) -> None:
    """Draw RESULT, for the instance in FILE, as one HTML page.

    RESULT is a JSON file with a result, a finished job, a savings study or a plan. Its plan is
    checked and priced anew. The page needs no network and prints well.
    """
    from cellwright.cli.actions.reports import write_report
    from cellwright.files import read_message
    from cellwright.files.results import read_result
    from cellwright.v1.report_pb2 import RenderReportRequest
    from cellwright.v1.savings_pb2 import SavingsResult

    if isinstance(saved := read_result(result), SavingsResult):
        request = RenderReportRequest(instance=instance, result=saved.proposal, savings=saved)
    else:
        request = RenderReportRequest(instance=instance, result=saved)
    if level is not None:
        request.result.fuzzy.level = level
    for field, path in extras.items():
        if path is not None:
            part = getattr(request, field)
            part.CopyFrom(read_message(path, type(part)))
    write_report(service, request, out)
