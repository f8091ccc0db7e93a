"""A plugin that misbehaves costs only its own part, and the result says so."""

import os
import sys

import psutil
import pytest

from cellwright.solving.supervision import loading
from cellwright.v1 import result_pb2 as pb
from tests.support.harness import eventually, living, runs_of


def report(result, name):
    return next(report for report in result.solvers if report.solver == name)


def has_plan(event):
    return event.HasField("incumbent")


@pytest.mark.parametrize(
    ("act", "words"),
    [
        ("crash", "ended by signal 11"),
        ("exit", "exited with code 0"),
        ("raise", "raised ZeroDivisionError"),
        ("malformed", "sent a bad plan"),
        ("babble", "no Fit"),
        ("ponder", "did not finish assessing"),
        ("overbound", "a bound of 1000, which a valid plan of 30 refutes"),
        ("deny", "that there is no plan, which a valid plan of 30 refutes"),
    ],
)
def test_the_next_exact_plugin_takes_over(solve, act, words, refutations):
    result = solve(f"heuristic=steady exact={act} backup=prove")
    assert (result.status, result.objective) == (pb.STATUS_OPTIMAL, 10)
    assert words in report(result, "exact").failure
    assert [words in warning for warning in result.warnings] == [True]
    assert len(refutations()) == ("refutes" in words)
    eventually(lambda: not runs_of(os.getpid()))


def test_no_malformed_plan_gets_through(solve):
    result = solve("exact=malformed")
    assert (result.status, result.stop_reason) == (pb.STATUS_UNKNOWN, pb.STOP_REASON_SOLVER_FAILURE)
    assert report(result, "exact").rejected_plans == 12


def test_solvers_that_all_refuse_have_not_failed(solve):
    assert list(solve("exact=refuse").reasons) == ["no solver can take this problem"]


def test_a_solve_with_no_time_blames_no_plugin_that_has_loaded(solve):
    solve("exact=prove")
    assert not solve("exact=prove", time_limit_seconds=1e-6).warnings


def test_a_plan_sent_before_a_crash_is_kept(solve):
    result = solve("exact=crash")
    assert (result.status, result.objective) == (pb.STATUS_FEASIBLE, 50)


def test_a_bound_that_is_no_number_is_dropped(solve):
    result = solve("heuristic=once exact=nan")
    assert (result.status, result.bound) == (pb.STATUS_FEASIBLE, 0)
    assert "not a number" in report(result, "exact").failure


def test_a_bound_is_dropped_when_a_later_plan_refutes_it(solve, refutations):
    def seen(event):
        return event.incumbent.objective == 10

    result = solve("heuristic=improve exact=halfway", seen)
    assert (result.status, result.objective, result.bound) == (pb.STATUS_FEASIBLE, 10, 0)
    assert "a bound of 15" in report(result, "exact").failure
    assert len(refutations()) == 1


@pytest.mark.parametrize("act", ["prove", "infeasible"])
def test_a_heuristic_proves_nothing(solve, act):
    result = solve(f"heuristic={act}")
    assert (result.stop_reason, result.bound) == (pb.STOP_REASON_EXHAUSTED, 0)


def test_the_time_limit_ends_a_plugin_that_is_stuck(solve):
    result = solve("heuristic=parting exact=freeze", time_limit_seconds=1.5)
    assert (result.stop_reason, result.objective) == (pb.STOP_REASON_TIME_LIMIT, 20)
    assert result.solve_seconds < 10
    assert "did not stop" in report(result, "exact").failure
    assert not report(result, "heuristic").failure


def test_a_stop_also_ends_what_a_plugin_started(solve):
    seen = []

    def watch(event):
        seen.extend(runs_of(os.getpid()))
        return has_plan(event)

    result = solve("exact=spawn", watch)
    assert (result.stop_reason, result.objective) == (pb.STOP_REASON_CANCELLED, 40)
    assert len(set(seen)) >= 2
    eventually(lambda: not living(seen))


def test_the_memory_cap(solve, engine_of):
    capped = engine_of("exact", "backup", memory_bytes=100 * 2**20)
    result = solve("exact=hog backup=prove", on=capped, threads=1)
    assert result.status == pb.STATUS_OPTIMAL
    assert "memory limit of 100 MiB" in report(result, "exact").failure
    assert report(result, "exact").peak_memory_bytes > 100 * 2**20


def test_the_memory_cap_is_for_all_runs_together(solve, engine_of):
    capped = engine_of("exact", "heuristic", "backup", memory_bytes=350 * 2**20)
    result = solve("exact=hog heuristic=hog backup=prove", on=capped, threads=2)
    assert result.status == pb.STATUS_OPTIMAL  # Which took the thread of the one that was killed.
    assert any("memory limit" in entry.failure for entry in result.solvers)
    assert all(entry.peak_memory_bytes < 350 * 2**20 for entry in result.solvers)


def test_plugins_that_fail_die_or_hang_while_loading(solve, engine_of, monkeypatch):
    monkeypatch.setattr(loading, "STRAGGLER_SECONDS", 0.1)
    engine = engine_of("exact", "missing", "dying", "hanging")
    eventually(lambda: all(engine.pool.host(name).error for name in ("missing", "dying")))
    result = solve("exact=prove", on=engine)
    assert result.status == pb.STATUS_OPTIMAL
    assert "No module named 'no_such_module'" in report(result, "missing").failure
    assert "signal 6" in report(result, "dying").failure
    assert "had not loaded" in report(result, "hanging").failure
    assert "no_such_module" not in sys.modules


def test_a_plugin_that_loads_late_still_joins(solve, engine_of, monkeypatch):
    monkeypatch.setattr(loading, "STRAGGLER_SECONDS", 0)
    result = solve("heuristic=steady late=prove", on=engine_of("heuristic", "late"))
    assert (result.status, result.warnings) == (pb.STATUS_OPTIMAL, [])


def test_a_compilation_is_announced_can_be_stopped_and_is_off_the_clock(solve, engine_of):
    engine = engine_of("compiling")
    result = solve("compiling=prove", lambda event: event.heartbeat.note, on=engine)
    assert (result.stop_reason, result.warnings) == (pb.STOP_REASON_CANCELLED, [])
    assert engine.pool.host("compiling").loading
    result = solve("compiling=prove", on=engine, time_limit_seconds=2)
    assert solve.events[0].heartbeat.note == "compiling, once"
    assert result.status == pb.STATUS_OPTIMAL


def test_a_host_that_dies_takes_no_solve_with_it_and_is_restarted(solve, engine_of):
    before = psutil.Process().children()
    engine = engine_of("exact")
    host = engine.pool.host("exact")
    (process,) = set(psutil.Process().children()) - set(before)

    def kill_host(event):
        if has_plan(event) and event.incumbent.objective == 30:
            process.kill()
            return eventually(lambda: not host.alive)
        return False

    assert solve("exact=parting", kill_host, on=engine).objective == 20
    assert solve("exact=prove", on=engine).status == pb.STATUS_OPTIMAL
