"""The library in programs of their own: how they start, are interrupted, fork and end."""

import signal
import subprocess
import sys

import psutil
import pytest

from tests.support.cases import EXAMPLES
from tests.support.harness import environment, eventually, family, living

ANNOUNCE = """
        def announce(event):
            if event.HasField("incumbent") and event.incumbent.objective > 20:
                print("found")
"""


@pytest.mark.parametrize("arguments", [["-c", "exec(input())"], ["-"]], ids=["-c", "stdin"])
def test_three_lines_solve_and_print_nothing_else(arguments, tmp_path):
    code = (
        "import cellwright, pathlib, sys; sys.path.append(pathlib.Path('mine')); "
        f"instance = cellwright.read({str(EXAMPLES / 'raminfar-1.json')!r}); "
        "print(cellwright.solve(instance, solver='scip', gap=1).HasField('plan'))\n"
    )
    command = [sys.executable, *arguments]
    done = subprocess.run(
        command, input=code, capture_output=True, text=True, cwd=tmp_path, env=environment()
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


def test_an_interrupt_keeps_the_plan_a_second_raises_and_no_process_is_left(script):
    program = script(
        ANNOUNCE
        + """
        import asyncio, os, signal, time

        print(solve("parting", progress=announce).objective)

        async def main():
            print(solve("parting", progress=announce).objective)
            await asyncio.sleep(600)

        try:
            asyncio.run(main())
        except KeyboardInterrupt:
            print("the loop heard it too")

        def impatient(event):
            signal.raise_signal(signal.SIGINT)
            signal.raise_signal(signal.SIGINT)

        try:
            solve("steady", progress=impatient)
        except KeyboardInterrupt:
            print("raised")
        print(solve("noisy").objective, signal.getsignal(2) is signal.default_int_handler)
        """
    )
    for _ in ("plain", "within asyncio"):
        assert program.stdout.readline() == "found\n"
        processes = family(program.pid)
        program.send_signal(signal.SIGINT)
        # The solver's last plan, which it sends only when asked to stop.
        assert program.stdout.readline() == "20.0\n"
    assert program.stdout.read() == "the loop heard it too\nraised\n10.0 True\n"
    assert (program.stderr.read(), program.wait()) == ("", 0)
    assert processes
    assert not living(processes)


def test_forks_solve_with_solvers_of_their_own_and_spare_the_parents(script):
    program = script(
        """
        import multiprocessing, os, psutil, sys, warnings

        warnings.simplefilter("ignore", DeprecationWarning)  # Of a fork beside threads.
        solve("prove")
        (host,) = psutil.Process().children()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(solve, ["prove"]).objective)
        if not (child := os.fork()):
            print(solve("prove").objective)
            sys.exit()
        print(os.waitpid(child, 0)[1], solve("prove").objective)
        print(psutil.Process().children() == [host])
        """
    )
    assert program.communicate() == ("10.0\n10.0\n0 10.0\nTrue\n", "")


def test_no_solver_survives_a_kill_although_a_fork_does(script):
    program = script(
        """
        import os

        def fork(event):
            if event.HasField("incumbent"):
                if not (child := os.fork()):
                    os.read(0, 1)
                    os._exit(0)
                print(child)

        solve("stuck", progress=fork)
        """
    )
    fork = psutil.Process(int(program.stdout.readline()))
    solvers = set(family(program.pid)) - {fork}
    assert len(solvers) >= 2, "a host and its run"
    program.kill()
    eventually(lambda: not living(solvers))
    assert living([fork])
    program.stdin.close()
    eventually(lambda: not living([fork]))
