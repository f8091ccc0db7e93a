"""The FILE argument of the commands that take an instance, and the flags for reading tables."""

import functools
from pathlib import Path
from typing import Any

import click

from cellwright.cli.flags.common import FILE, Command, Flag, utf8, with_flags
from cellwright.summaries.text import safe
from cellwright.tables.options import TableOptions

_TABLE_FLAGS = (
    click.option(
        "--dates",
        type=click.Choice(["day-first", "month-first"]),
        help="How a table means 01/02/2025, where it does not show.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="A table's decimal mark, where 1,234 is ambiguous.",
    ),
    click.option("--encoding", metavar="NAME", help="The code page of CSV files, such as cp1250."),
)
_OTHER_WORDS = {"resource": "machine", "work_center": "machine", "work_centre": "machine"}

sheet_option = click.option(
    "--sheet", "sheets", multiple=True, help="A sheet to read, if several could be meant."
)


def _column_names(
    _context: click.Context, _flag: click.Parameter, pairs: tuple[str, ...]
) -> list[dict[str, str]]:
    columns = []
    for pair in pairs:
        ours, sign, theirs = pair.partition("=")
        if not sign:
            raise click.BadParameter(f"{pair!r} is not OURS=THEIRS, as in 'machine=Work place'")
        ours = ours.strip().lower().replace("-", "_").replace(" ", "_")
        columns.append({"role": utf8(_OTHER_WORDS.get(ours, ours)), "header": utf8(theirs.strip())})
    return columns


def column_option(text: str) -> Flag:
    """Passes `columns`, as the fields of `ColumnRole` messages."""
    return click.option(
        "--column",
        "columns",
        metavar="OURS=THEIRS",
        multiple=True,
        callback=_column_names,
        help=text,
    )


def _answers(
    _context: click.Context, _flag: click.Parameter, pairs: tuple[str, ...]
) -> dict[str, str]:
    if slip := next((pair for pair in pairs if "=" not in pair), None):
        raise click.BadParameter(f"{slip!r} is not TOPIC=CHOICE, as in time_per=lot")
    split = (utf8(pair).lower().partition("=") for pair in pairs)
    return {topic.strip().replace("-", "_"): choice.strip() for topic, _, choice in split}


answer_option = click.option(
    "--answer",
    "answers",
    metavar="TOPIC=CHOICE",
    multiple=True,
    callback=_answers,
    help="Answer a question that the import asked.",
)
mapping_option = click.option(
    "--mapping", type=FILE, help="Answers saved by `import --save-mapping`; flags overrule them."
)


def _note(remark: str) -> None:
    click.echo(f"note: {safe(remark)}", err=True)


def table_options(command: Command) -> Command:
    """Adds the flags, and passes the command a `TableOptions` as the keyword `tables`."""

    @functools.wraps(command)
    def with_tables(
        *args: Any, encoding: str | None, decimal: str | None, dates: str | None, **kwargs: Any
    ) -> Any:
        return command(*args, tables=TableOptions(encoding, decimal, dates, _note), **kwargs)

    return with_flags(with_tables, *reversed(_TABLE_FLAGS))


def instance_argument(command: Command) -> Command:
    """Adds FILE and the table flags, and passes the command its `Instance` as `instance`."""

    @functools.wraps(command)
    def with_instance(*args: Any, file: Path, tables: TableOptions, **kwargs: Any) -> Any:
        from cellwright.files import read_instance

        return command(*args, instance=read_instance(file, tables), **kwargs)

    return click.argument("file", type=FILE)(table_options(with_instance))
