"""Mends a plan that was made for other data, greedily and without a solver.

It keeps what it can, so that every plugin starts from an incumbent close to the old plan. It may
fail where a solver would not: the evaluator has the last word.
"""

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.plan import PeriodPlan, Plan
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.solving.plan_judge import judge_plan
from cellwright.solving.repair.floor import PeriodRepair
from cellwright.solving.repair.supply import resupply
from cellwright.solving.supervision.task import Judged, RejectedError

REPAIR = Shortcut("the repair of the start plan", FIRST_RELEASE | REAL_PLANT)


def valid_start(problem: Problem, plan: Plan) -> Judged[Plan] | None:
    """The plan if it is valid, or else its repair if that is."""
    if judged := _judged(problem, plan):
        return judged
    if not REPAIR.applies_to(problem):
        return None
    # The old demand is not known, so a shortage may be either new or one that the plan chose.
    ways = (True, False) if any(part.backorder_cost for part in problem.parts) else (True,)
    repairs = (_judged(problem, _repaired(problem, plan, punctual)) for punctual in ways)
    return min(filter(None, repairs), key=lambda repair: repair.objective, default=None)


def _judged(problem: Problem, plan: Plan) -> Judged[Plan] | None:
    try:
        return judge_plan(problem, plan)
    except RejectedError:
        return None


def _repaired(problem: Problem, plan: Plan, punctual: bool) -> Plan:
    frozen = problem.pins.frozen
    periods: list[PeriodPlan] = [*frozen, *plan.periods[len(frozen) :]]
    made, bought = resupply(problem, periods, punctual)
    for t in range(len(frozen), len(periods)):
        layout = problem.pins.layout(t)
        if layout is None and t and problem.pins.one_layout:
            layout = periods[0].cells
        old = periods[t]
        if t and not old.cells:
            before = periods[t - 1]
            old = old._replace(cells=before.cells, floating_workers=before.floating_workers)
        periods[t] = PeriodRepair(problem, t, old, layout).running(made[t], bought[t])
    return Plan(tuple(periods))
