"""`cellwright import`."""

import sys
from pathlib import Path
from typing import Any

import click

from cellwright.cli import exits
from cellwright.cli.flags.common import FILE
from cellwright.cli.flags.inputs import (
    answer_option,
    column_option,
    mapping_option,
    sheet_option,
    table_options,
)
from cellwright.cli.flags.outputs import json_option
from cellwright.domain.limits import MAX_COUNTS
from cellwright.summaries.text import safe
from cellwright.tables.options import TableOptions


@click.command("import")
@click.argument("files", metavar="FILE...", type=FILE, nargs=-1, required=True)
@click.option(
    "--out",
    type=FILE,
    help="An .xlsx or .json file, or a folder for CSV files.  [default: FILE-instance.xlsx, here]",
)
@click.option("--demand", type=FILE, help="A table of demand, long or wide.")
@click.option(
    "--machines",
    type=FILE,
    help="A machine list: type, count, department, area, fixed or outside, hours and costs.",
)
@column_option(
    "Give a column its role, such as machine=Arbeitsplatz. OURS= says that no column has it. The "
    "main roles are part, machine, operation, sequence, route, order, unit_time, setup_time, "
    "time_unit, base_quantity, demand, period and vendor; in a log also start, end, duration, "
    "quantity and worker."
)
@answer_option
@mapping_option
@click.option("--save-mapping", type=FILE, help="Save these flags, for --mapping next time.")
@sheet_option
@click.option("--time-unit", metavar="s|min|h", help="Of times that state none.  [default: min]")
@click.option(
    "--period-length",
    type=click.Choice(["day", "week", "month", "quarter", "year"]),
    help="Of the periods for dated orders, and of those that do not show it.  [default: month]",
)
@click.option("--shifts", type=click.IntRange(1, 3), help="Of 8 hours, five days a week.")
@click.option("--hours", type=float, help="That a machine works in a period.")
@click.option("--cells", type=click.IntRange(1, MAX_COUNTS["cells"]), help="How many to form.")
@click.option(
    "--shared", metavar="MACHINE", multiple=True, help="Set a machine apart, to serve all cells."
)
@click.option("--skip-bad-rows", is_flag=True, help="Count faulty rows and go on without them.")
@json_option
@table_options
def import_(
    files: tuple[Path, ...],
    out: Path | None,
    demand: Path | None,
    machines: Path | None,
    mapping: Path | None,
    save_mapping: Path | None,
    as_json: bool,
    tables: TableOptions,
    **flags: Any,
) -> None:
    """Turn the exports of an ERP or MES into an instance.

    Each FILE is a CSV file or a workbook with routes, orders, a log, demand or machines. Where a
    table can be read in two ways, the command asks and exits with 2. Otherwise it prints what it
    read, assumed and left out; the instance solves as it is.
    """
    from cellwright.cli.actions.imports import mapping_of
    from cellwright.cli.views.imports import account, refusal
    from cellwright.cli.views.terminal import print_json
    from cellwright.files import write_instance
    from cellwright.files.imports import import_files, write_mapping

    if flags["shifts"] is not None and flags["hours"] is not None:
        raise click.UsageError("give --shifts or --hours, not both")
    target = out or Path(f"{files[0].stem}-instance.xlsx")
    inputs = [path for path in (*files, demand, machines) if path]
    _check_targets(target, save_mapping, inputs, mapping, is_default=out is None)
    answers = mapping_of(mapping, tables, flags)
    response = import_files(files, answers, demand=demand, machines=machines)
    is_done = response.HasField("instance")
    if is_done:
        write_instance(target, response.instance)
        if save_mapping:
            write_mapping(save_mapping, answers)
    if as_json:
        print_json(response)
    if not (as_json and is_done):
        for line in account(response, target) if is_done else refusal(response):
            click.echo(safe(line), err=not is_done)
    if not is_done:
        sys.exit(exits.BAD_INPUT)


def _check_targets(
    target: Path, saved: Path | None, inputs: list[Path], mapping: Path | None, *, is_default: bool
) -> None:
    from cellwright.files.disk import bad_file

    if is_default and target.exists():
        raise bad_file(target, "it exists already and may hold your edits; name a file with --out")
    for source in inputs:
        if target.resolve() in (source.resolve(), source.resolve().parent):
            raise bad_file(target, f"writing there could replace {source}; choose another --out")
    if mapping and target.resolve() == mapping.resolve():
        raise bad_file(target, "writing there would replace the mapping; choose another --out")
    if saved and saved.resolve() in (path.resolve() for path in (*inputs, target)):
        raise bad_file(saved, "the mapping needs a file of its own; choose another --save-mapping")
