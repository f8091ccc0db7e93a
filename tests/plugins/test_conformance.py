import subprocess
import sys

import pytest

from cellwright.domain.features import REAL_PLANT
from cellwright.domain.validation import check_instance, plain_infeasibilities
from cellwright.solving.options import Options
from cellwright.testing import CHECKS, assert_conforms, check_solver, checks
from cellwright.testing.cases import CASES
from tests.support.cases import instance_of
from tests.support.harness import COMMAND, environment
from tests.support.marks import long


@pytest.mark.parametrize("solver", ["cpsat", *long("scip", "search")])
def test_a_built_in_plugin_passes_every_check(solver):
    verdicts = list(check_solver(solver))
    assert [verdict for verdict in verdicts if verdict.status != "passed"] == []
    assert tuple(verdict.check for verdict in verdicts) == CHECKS


@pytest.mark.long
def test_a_linear_back_end_solves_every_case(trials):
    assert {verdict.status for verdict in check_solver("linear", CASES)} == {"passed"}


@pytest.mark.parametrize("name", CASES)
def test_a_case_is_valid_and_reaches_the_plugin(name):
    assert not check_instance(instance_of(CASES[name].instance)).errors
    assert not list(plain_infeasibilities(CASES[name].problem()))


@pytest.mark.parametrize(
    ("solver", "complaints"),
    [
        (
            "careless",
            {
                "robust": "sent a bad plan",
                "pin-apart": "sent a bad plan",
                "lot-sizing": "claimed a bound of 75, but a plan costs 60",
                "backorders": "claimed that there is no plan, but one costs 22",
            },
        ),
        (
            "boastful",
            {
                "cells": "claimed a bound of 1000",
                "gap-limit": "claimed a bound of 63, but a plan costs 43",
                "start-optimal": "claimed that there is no plan",
            },
        ),
        (
            "idle",
            {
                "declaration": "no description",
                "cells": "neither sent a plan nor refused",
                "start-invalid": "sent a bad plan",
                "workers": "0 periods",
                "lot-sizing": "exited with code 9",
                "locations": "raised NotImplementedError",
            },
        ),
        ("unproving", {"cells": "did not close the gap", "no-plan-packing": "did not prove"}),
        ("deaf", {"time-limit-short": "did not stop when asked"}),
        ("despairing", {"time-limit": "no plan when it was cut short", "stop": "cut short"}),
        ("refusing", {"refusals": "refused every problem"}),
        ("absent", {"declaration": "No module named 'no_such_module'"}),
    ],
)
def test_a_wrong_plugin_fails_with_the_reason(trials, solver, complaints, refutations):
    verdicts = {verdict.check: verdict for verdict in check_solver(solver, complaints)}
    for check, complaint in complaints.items():
        assert verdicts[check].status == "failed"
        assert complaint in verdicts[check].detail
    assert bool(refutations()) == (solver == "boastful")


def test_ignoring_the_work_limit_fails(trials, monkeypatch):
    monkeypatch.setattr(checks, "PATIENT", Options(seconds=1))
    with pytest.raises(AssertionError, match=r"tireless does not conform:\n  work-limit: worked"):
        assert_conforms("tireless", ["work-limit"])


def test_what_is_refused_or_not_declared_is_skipped(trials):
    assert list(check_solver("choosy", ["refusals", "workers", "pin-apart"])) == [
        ("refusals", "passed", "takes cells"),
        ("workers", "skipped", "refused: it knows no workers"),
        ("pin-apart", "skipped", "it does not declare PINS"),
    ]


def test_unknown_names_are_refused_at_once():
    with pytest.raises(ValueError, match="did you mean 'scip'"):
        check_solver("skip")
    with pytest.raises(ValueError, match="did you mean 'robust'"):
        check_solver("scip", ["robost"])


def test_the_command_exits_with_1_at_a_failure(trials):
    command = [*COMMAND, "conformance", "careless", "cells", "robust"]
    done = subprocess.run(command, env=environment(trials), capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stdout.splitlines()[-1] == "careless: 1 passed, 0 skipped, 1 failed"


def test_the_suite_imports_no_test_framework_and_no_solver():
    code = (
        "import sys, cellwright.testing; print({'pytest', 'ortools', 'tests'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_every_feature_of_a_real_plant_has_a_case():
    assert set().union(*(case.problem().features for case in CASES.values())) >= REAL_PLANT
