"""A grouping problem as a task for the supervision loop."""

from typing import Any

from cellwright.grouping.plugin import GroupingIncumbent
from cellwright.grouping.problem import (
    Grouping,
    GroupingProblem,
    Objective,
    any_grouping,
    measure,
    violation,
)
from cellwright.plugin import Capability
from cellwright.solving.grouping.hosted import GroupingRunChannel
from cellwright.solving.supervision.task import Judged, RejectedError, Requirements, Task


def judge_grouping(problem: GroupingProblem, data: Any) -> Judged[GroupingIncumbent]:
    """For plain data of any shape. The objective is in the user's terms; the detail, `Measures`."""
    try:
        grouping = Grouping(*map(tuple, data))
        why = violation(problem, grouping)
    except TypeError:
        why = "it does not have the shape of a Grouping"
    if why:
        raise RejectedError(why)
    measures = measure(problem.ones, grouping)
    efficacy = problem.objective is Objective.EFFICACY
    objective = float(measures.efficacy if efficacy else measures.exceptional_elements)
    return Judged(GroupingIncumbent(grouping, problem.score(measures)), objective, measures)


def grouping_task(problem: GroupingProblem) -> Task[GroupingIncumbent]:
    """For a feasible problem."""
    efficacy = problem.objective is Objective.EFFICACY
    return Task(
        method="group",
        problem=problem,
        needs=Requirements(frozenset({Capability.GROUPING})),
        judge=lambda data: judge_grouping(problem, data),
        trivial_bound=1.0 if efficacy else 0.0,
        maximise=efficacy,
        assess="assess_grouping",
        start=judge_grouping(problem, any_grouping(problem)),
        incumbent=lambda incumbent, _: incumbent,
        channel=GroupingRunChannel,
    )
