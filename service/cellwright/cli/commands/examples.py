"""`cellwright examples`."""

import shlex
from importlib.resources import files
from pathlib import Path

import click

from cellwright.cli.flags.common import FILE
from cellwright.summaries.text import safe


@click.command()
@click.argument("folder", type=FILE, default="examples")
def examples(folder: Path) -> None:
    """Copy the bundled example instances into FOLDER.

    A file that is there already is left as it is.  [default: examples]
    """
    from cellwright.files.disk import bad_file, write_files

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise bad_file(folder, f"cannot be made a folder: {error.strerror}") from None
    bundled = {
        folder / entry.name: entry.read_bytes()
        for entry in (files("cellwright") / "examples").iterdir()
        if entry.is_file()
    }
    new = {path: data for path, data in bundled.items() if not path.exists()}
    write_files(new)
    for path in sorted(bundled):
        click.echo(safe(f"{'wrote' if path in new else 'kept '} {path}"))
    click.echo(safe(f"Try: cellwright solve {shlex.quote(str(folder / 'raminfar-1.json'))}"))
