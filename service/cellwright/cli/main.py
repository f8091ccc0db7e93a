"""Finds the commands, and turns their errors into messages and exit codes."""

import gc
import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from cellwright.cli import commands, exits
from cellwright.domain.faults import BadInputError
from cellwright.server.errors import ServiceError
from cellwright.summaries.text import safe

_CALLERS_FAULT = {"INVALID_ARGUMENT", "NOT_FOUND", "ALREADY_EXISTS"}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_modules())

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if (module := _modules().get(cmd_name)) is None:
            return None
        members = vars(import_module(f"{commands.__name__}.{module}")).values()
        return next(m for m in members if isinstance(m, click.Command) and m.name == cmd_name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BadInputError as error:
            for fault in error.faults:
                # A file holds the instance itself, not a request around it.
                _complain(str(fault).removeprefix("instance."))
            ctx.exit(exits.BAD_INPUT)
        except ServiceError as error:
            _complain(error.message)
            ctx.exit(exits.BAD_INPUT if error.code in _CALLERS_FAULT else exits.FAILURE)


def _modules() -> dict[str, str]:
    """By command name; `import_` stands for `import`."""
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    return {name.rstrip("_").replace("_", "-"): name for name in names if name[0] != "_"}


def _complain(message: str) -> None:
    click.echo(f"{click.style('error:', fg='red', bold=True)} {safe(message)}", err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cellwright", prog_name="cellwright")
def cli() -> None:
    """Plans manufacturing cells, staffing and production at least cost.

    Exit codes: 0 a plan, 1 none, 2 bad input, 3 a server or solver failure.
    """


def main() -> None:
    # gRPC's own lines would break the JSON log, and repeat errors that are reported anyway.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    # A large instance is many small tuples without cycles, which the default would keep rescanning.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    cli(prog_name="cellwright")
