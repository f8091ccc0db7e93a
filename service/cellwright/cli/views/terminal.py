"""Output. Results go to standard output; progress, warnings and logs to standard error."""

from collections.abc import Iterable, Sequence

import click
from google.protobuf.message import Message
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cellwright.domain.json_codec import to_json
from cellwright.summaries.text import StyledLine, safe


def console(*, stderr: bool = False) -> Console:
    """One on which text is only ever text."""
    screen = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not screen.is_terminal:
        screen.width = 120
    return screen


def say(text: str = "", style: str = "", *, stderr: bool = False) -> None:
    console(stderr=stderr).print(Text(safe(text), style), soft_wrap=True)


def say_lines(lines: Iterable[StyledLine]) -> None:
    for line in lines:
        say(*line)


def warn(text: str) -> None:
    say(f"warning: {text}", "yellow", stderr=True)


def print_json(message: Message) -> None:
    click.echo(f"{to_json(message)}\n".encode(), nl=False)


def print_table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], footers: Sequence[str] = ()
) -> None:
    """A header that starts with ">" is that of a column of numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, show_footer=bool(footers))
    for header, footer in zip(headers, footers or [""] * len(headers), strict=True):
        numbers = header.startswith(">")
        table.add_column(
            Text(safe(header.removeprefix(">"))),
            Text(safe(footer)),
            justify="right" if numbers else "left",
            overflow="fold",
            no_wrap=numbers,
        )
    for row in rows:
        table.add_row(*(Text(safe(cell)) for cell in row))
    console().print(table)
