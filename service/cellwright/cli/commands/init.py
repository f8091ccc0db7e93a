"""`cellwright init`."""

import shlex
from pathlib import Path

import click

from cellwright.cli.flags.common import FILE
from cellwright.summaries.text import safe


@click.command()
@click.argument("out", type=FILE, default="plant.xlsx")
@click.option("--force", is_flag=True, help="Replace OUT if it exists.")
def init(out: Path, force: bool) -> None:
    """Write a commented template that solves as it is.

    OUT is an .xlsx workbook, a folder for CSV files, or a .json file.  [default: plant.xlsx]
    """
    from cellwright.files import write_instance
    from cellwright.files.disk import bad_file
    from cellwright.tables.forms.template import template_instance

    if not force and (out.is_file() or any(out.glob("*.csv"))):
        raise bad_file(out, "it exists already; give another name, or --force to replace it")
    write_instance(out, template_instance(), commented=True)
    click.echo(safe(f"Wrote {out}. Put in your own data, or try it as it is:"))
    click.echo(safe(f"  cellwright solve {shlex.quote(str(out))}"))
