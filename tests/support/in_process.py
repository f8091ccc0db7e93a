"""Runs the command in the test's own process, which spares an interpreter's start."""

import os

from click.testing import CliRunner

from cellwright.cli.main import cli
from tests.support.harness import environment


def run_command(*arguments):
    runner = CliRunner(env=dict.fromkeys(os.environ) | environment(), catch_exceptions=False)
    return runner.invoke(cli, [str(argument) for argument in arguments])
