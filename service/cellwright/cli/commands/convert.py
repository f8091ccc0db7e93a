"""`cellwright convert`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cellwright.cli.flags.common import FILE
from cellwright.cli.flags.inputs import instance_argument
from cellwright.summaries.text import safe

if TYPE_CHECKING:
    from cellwright.v1.instance_pb2 import Instance


@click.command()
@instance_argument
@click.argument("out", type=FILE)
def convert(instance: Instance, out: Path) -> None:
    """Write the instance in FILE in another form, without loss.

    FILE and OUT are each a .json file, an .xlsx workbook, or a folder of CSV files.
    """
    from cellwright.domain.faults import refuse
    from cellwright.domain.validation import instance_errors
    from cellwright.files import write_instance

    refuse(instance_errors(instance))
    write_instance(out, instance)
    click.echo(safe(f"Wrote {out}."), err=True)
