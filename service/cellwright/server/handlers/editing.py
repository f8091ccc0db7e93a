"""MoveMachines."""

from collections.abc import Iterator

from cellwright.domain.evaluator import evaluate
from cellwright.domain.faults import Fault, quoted, refuse, unknown
from cellwright.domain.indexing import index_instance
from cellwright.domain.messages import evaluation_message
from cellwright.domain.plan import Plan
from cellwright.domain.plan_codec import plan_to_message
from cellwright.domain.problem import Problem
from cellwright.server.call import Call
from cellwright.solving.messages.inputs import level_faults, pinned, read_plans, require_valid
from cellwright.studies.machine_moves import RequestedMove, moved
from cellwright.v1 import editing_pb2 as pb
from cellwright.v1.result_pb2 import STATUS_FEASIBLE, FuzzyResult, Result

MOST_MOVES = 100


def move_machines(request: pb.MoveMachinesRequest, call: Call) -> pb.MoveMachinesResponse:
    level = request.level if request.HasField("level") else None
    require_valid(request.instance, level_faults(request.instance, level))
    problem = pinned(index_instance(request.instance, level), request.pins, request.plan)
    (plan,) = read_plans(problem, {"plan": request.plan})
    if len(request.moves) > MOST_MOVES:
        refuse([Fault("moves", f"there are more than the limit of {MOST_MOVES}")])
    for number, change in enumerate(request.moves):
        plan = _changed(problem, plan, change, f"moves[{number}]")
    verdict = evaluation_message(problem, plan, evaluate(problem, plan))
    if not verdict.feasible:
        return pb.MoveMachinesResponse(evaluation=verdict, draft=plan_to_message(problem, plan))
    result = Result(
        status=STATUS_FEASIBLE,
        objective=verdict.objective,
        plan=plan_to_message(problem, plan),
        costs=verdict.costs,
        figures=verdict.figures,
        fuzzy=None if level is None else FuzzyResult(level=level),
    )
    return pb.MoveMachinesResponse(evaluation=verdict, result=result)


def _changed(problem: Problem, plan: Plan, change: pb.CellChange, field: str) -> Plan:
    machines, cells = [m.id for m in problem.machines], [cell.id for cell in problem.cells]

    def faults() -> Iterator[Fault]:
        names = [
            ("machine", "machine", change.machine, machines),
            ("origin_cell", "cell", change.origin_cell, cells),
            ("destination_cell", "cell", change.destination_cell, cells),
            *(("periods", "period", name, list(problem.periods)) for name in change.periods),
        ]
        for key, kind, name, known in names:
            if name not in known:
                yield Fault(f"{field}.{key}", unknown(kind, name, known))
        if change.origin_cell == change.destination_cell:
            yield Fault(f"{field}.destination_cell", "it is the cell that the machine leaves")

    refuse(faults())
    origin, destination = cells.index(change.origin_cell), cells.index(change.destination_cell)
    move = RequestedMove(machines.index(change.machine), origin, destination)
    asked = set(change.periods or problem.periods)
    periods = list(plan.periods)
    due = [
        t for t, name in enumerate(problem.periods) if name in asked and move.applies_to(periods[t])
    ]
    if not due:
        stands = f"{quoted(change.machine)} stands in {quoted(change.origin_cell)}"
        text = f"there is no period in which {stands} and {quoted(change.destination_cell)} is open"
        refuse([Fault(field, text)])
    for t in due:
        periods[t] = moved(problem, t, periods[t], move)
    return Plan(tuple(periods))
