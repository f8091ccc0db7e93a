"""Prices a plan, term by term."""

import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from itertools import pairwise

from cellwright.domain.evaluator.usage import CountChange, PeriodUsage, Usage
from cellwright.domain.plan import PeriodPlan, Plan
from cellwright.domain.plant import Machine, Worker
from cellwright.domain.problem import Problem


@dataclass(slots=True)
class Costs:
    """The fields of the `Costs` message."""

    cell: float = 0.0
    machine: float = 0.0
    salary: float = 0.0
    operating: float = 0.0
    setup: float = 0.0
    assignment: float = 0.0
    inter_cell: float = 0.0
    intra_cell: float = 0.0
    relocation: float = 0.0
    staffing: float = 0.0
    training: float = 0.0
    holding: float = 0.0
    backorder: float = 0.0
    subcontracting: float = 0.0
    overtime: float = 0.0
    investment: float = 0.0

    @property
    def total(self) -> float:
        return math.fsum(astuple(self))


def price(problem: Problem, plan: Plan, usage: Usage) -> Costs:
    """What breaks a rule and so has no price, such as a missing skill, adds nothing."""
    costs = Costs()
    for t, (period, used) in enumerate(zip(plan.periods, usage.periods, strict=True)):
        _add_fixed(costs, problem, t, used)
        _add_work(costs, problem, used)
        _add_overtime(costs, problem, used)
        _add_investment(costs, problem, used)
        _add_handling(costs, problem, period, used)
        _add_changes(costs, problem, t, used)
        _add_supply(costs, problem, t, period, used)
    for w, m in usage.pairs:
        if skill := problem.workers[w].skills.get(m):
            costs.training += skill.training_cost
    return costs


def _add_fixed(costs: Costs, problem: Problem, t: int, used: PeriodUsage) -> None:
    costs.cell += sum(problem.cells[c].fixed_cost[t] for c in used.location)
    costs.machine += sum(problem.machines[m].fixed_cost[t] * n for (m, _), n in used.units.items())
    costs.salary += sum(problem.workers[w].salary[t] * n for (w, _), n in used.heads.items())


def _add_work(costs: Costs, problem: Problem, used: PeriodUsage) -> None:
    for lot, step, option, time in used.work:
        costs.operating += problem.machines[step.machine].operating_cost * time
        costs.operating += option.unit_cost * lot.quantity
        costs.setup += option.setup_cost
        if step.worker is not None and (
            skill := problem.workers[step.worker].skills.get(step.machine)
        ):
            costs.assignment += skill.assignment_cost


def _add_overtime(costs: Costs, problem: Problem, used: PeriodUsage) -> None:
    for (m, _), time in used.machine_overtime.items():
        costs.overtime += problem.machine_overtime[m].cost * time
    for (w, _), time in used.worker_overtime.items():
        costs.overtime += problem.worker_overtime[w].cost * time


def _add_investment(costs: Costs, problem: Problem, used: PeriodUsage) -> None:
    costs.investment += sum(problem.purchasing[m].unit_cost * n for m, n in used.bought.items())


def _add_handling(costs: Costs, problem: Problem, period: PeriodPlan, used: PeriodUsage) -> None:
    for lot in period.lots:
        part = problem.parts[lot.part]
        for first, second in pairwise(lot.steps):
            if first.cell not in used.location or second.cell not in used.location:
                continue
            distance = problem.distance[used.location[first.cell]][used.location[second.cell]]
            if first.cell != second.cell:
                costs.inter_cell += part.inter_cell.price(lot.quantity) * distance
            elif first.machine != second.machine:
                costs.intra_cell += part.intra_cell.price(lot.quantity) * distance


def _add_changes(costs: Costs, problem: Problem, t: int, used: PeriodUsage) -> None:
    for m, (_, _, change, flow) in used.relocations.items():
        costs.relocation += relocation_cost(problem, problem.machines[m], change, flow)
    for w, change in used.staff_changes.items():
        costs.staffing += staffing_cost(problem.workers[w], t, change)


def relocation_cost(
    problem: Problem, machine: Machine, change: CountChange, flow: Mapping[tuple[int, int], int]
) -> float:
    travel = sum(problem.distance[a][b] * units for (a, b), units in flow.items() if a != b)
    return (
        machine.install_cost * change.gained
        + machine.removal_cost * change.lost
        + machine.move_cost * travel
    )


def staffing_cost(worker: Worker, t: int, change: CountChange) -> float:
    return (
        worker.hiring_cost[t] * (change.gained - change.moved)
        + worker.firing_cost[t] * (change.lost - change.moved)
        + worker.transfer_price(t) * change.moved
    )


def _add_supply(
    costs: Costs, problem: Problem, t: int, period: PeriodPlan, used: PeriodUsage
) -> None:
    for part, net in zip(problem.parts, used.net_stock, strict=True):
        if net > 0 and part.holding_cost:
            costs.holding += part.holding_cost[t] * net
        elif net < 0 and part.backorder_cost:
            costs.backorder -= part.backorder_cost[t] * net
    for p, quantity in period.subcontracted.items():
        if terms := problem.parts[p].subcontracting:
            costs.subcontracting += terms.unit_cost[t] * quantity
