"""Solves a `SolveRequest`: the one path of the RPC, of jobs and of the command line."""

import threading
import time
from dataclasses import dataclass

from cellwright.domain.faults import BadInputError, capped
from cellwright.domain.indexing import index_instance
from cellwright.domain.pin_conflicts import pin_doubts
from cellwright.domain.plan import Plan
from cellwright.domain.plan_codec import hint_from_message, plan_from_message
from cellwright.domain.problem import Problem
from cellwright.solving.engine import Engine
from cellwright.solving.fuzzy.max_lambda import MaxLambda, at_level
from cellwright.solving.messages.history import plot
from cellwright.solving.messages.inputs import pinned, valid_options, warnings_of
from cellwright.solving.messages.responses import Send, event_message, numbered, result_message
from cellwright.solving.options import Options
from cellwright.solving.plan_judge import judge_plan
from cellwright.solving.series import Series
from cellwright.solving.supervision.task import RejectedError
from cellwright.v1.result_pb2 import ProgressPoint, Result
from cellwright.v1.solve_pb2 import SolveRequest, SolveResponse


@dataclass(frozen=True, slots=True)
class CheckedSolve:
    """A request that is known to be well formed."""

    problem: Problem
    """In the fuzzy mode, that of one end."""
    options: Options
    start: Plan | None
    warnings: tuple[str, ...]


def check_request(engine: Engine, request: SolveRequest) -> CheckedSolve:
    """Raises `BadInputError` with the faults of the instance and the options together."""
    instance = request.instance
    options = valid_options(engine, instance, request.options)
    fuzzy = instance.uncertainty.HasField("fuzzy")
    problem = index_instance(instance, 0.0 if fuzzy else None)
    warnings = warnings_of(instance, problem)
    try:
        problem = pinned(problem, request.pins, request.start)
    except BadInputError:
        if not fuzzy:
            raise
        # Frozen lots may suit the demand of one end only.
        problem = pinned(at_level(instance, problem, 1.0), request.pins, request.start)
    warnings += tuple(f"pins.{doubt}" for doubt in capped(pin_doubts(problem)))
    if not request.HasField("start"):
        return CheckedSolve(problem, options, None, warnings)
    if fuzzy:  # Whether a plan is valid depends on the level.
        return CheckedSolve(problem, options, hint_from_message(problem, request.start), warnings)
    start, doubts = _starting_plan(problem, request)
    return CheckedSolve(problem, options, start, (*warnings, *doubts))


def _starting_plan(problem: Problem, request: SolveRequest) -> tuple[Plan, list[str]]:
    """The request's start, or what still applies of it, and a warning if it is not valid."""
    try:
        return judge_plan(problem, plan_from_message(problem, request.start)).solution, []
    except (BadInputError, RejectedError) as error:
        why = str(error).splitlines()[0]
    warning = f"the start plan is not valid as it stands, so it has to be repaired ({why})"
    return hint_from_message(problem, request.start), [warning]


def solve_request(
    engine: Engine, request: SolveRequest, stop: threading.Event, send: Send
) -> Result:
    """Blocks, and sends each event; the last holds the result, which is also returned."""
    began = time.monotonic()
    checked = check_request(engine, request)
    number, history = numbered(send), list[ProgressPoint]()

    def emit(event: SolveResponse) -> None:
        plot(history, event)
        number(event)

    if request.instance.uncertainty.HasField("fuzzy"):
        series = Series(engine, checked.options, stop, began)
        result = MaxLambda(series, request, checked.problem, checked.start, emit).run()
    else:
        outcome = engine.solve(
            checked.problem,
            checked.options,
            start=checked.start,
            stop=stop,
            listen=lambda event: emit(event_message(checked.problem, event)),
            spent=time.monotonic() - began,
        )
        result = result_message(checked.problem, outcome)
    result.warnings.extend(checked.warnings)
    result.history.extend(history)
    level = result.fuzzy.level if result.fuzzy.HasField("level") else None
    emit(SolveResponse(elapsed_seconds=result.solve_seconds, level=level, result=result))
    return result
