"""A start that fails for want of descriptors must keep none, or the shortage would never pass."""

import json
import subprocess
import sys

from tests.support.harness import environment

STARTS = """
import json, os, resource
from contextlib import ExitStack, suppress
from cellwright.solving.processes.host import Host
from cellwright.solving.processes.run import PluginRun
from cellwright.solving.processes.run_process import PluginCall

def take_all(stack):
    count = 0
    with suppress(OSError):
        while True:
            stack.callback(os.close, os.dup(0))
            count += 1
    return count

def spare_after_failing(start, spare):
    with ExitStack() as taken:
        with ExitStack() as room:
            for _ in range(spare):
                room.callback(os.close, os.dup(0))
            take_all(taken)
        try:
            start()
        except OSError:  # In here, while the traceback keeps what the collector would close.
            return take_all(taken)

target = "tests.support.fake_solvers:Hanging"
host = Host("hanging", target)
resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64))
starts = (lambda: Host("hanging", target), lambda: PluginRun(host, PluginCall("solve", b""), print))
print(json.dumps([[spare_after_failing(start, n) for n in range(7)] for start in starts]))
"""


def test_a_host_or_run_that_cannot_start_keeps_no_descriptor():
    command = [sys.executable, "-c", STARTS]
    output = subprocess.check_output(command, stdin=subprocess.DEVNULL, env=environment())
    assert json.loads(output) == [list(range(7))] * 2
