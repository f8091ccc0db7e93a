"""Groups a `GroupMatrixRequest`: the one path of the RPC and of the command line."""

import threading
import time
from collections.abc import Callable
from typing import Any

from cellwright.domain.faults import BadInputError, Fault
from cellwright.grouping.cutting import cut
from cellwright.grouping.plugin import GroupingIncumbent
from cellwright.grouping.problem import infeasibility
from cellwright.grouping.request import SORTS, CheckedGrouping, check_request
from cellwright.solving.engine import Engine
from cellwright.solving.grouping.hosted import HostedGrouper
from cellwright.solving.grouping.responses import event_message, result_message
from cellwright.solving.grouping.task import grouping_task
from cellwright.solving.messages.responses import numbered
from cellwright.solving.options import Options
from cellwright.solving.supervision.supervisor import supervise
from cellwright.solving.supervision.task import Event, News, Outcome, Standing
from cellwright.v1 import result_pb2
from cellwright.v1.grouping_pb2 import GroupingResult, GroupMatrixRequest, GroupMatrixResponse

Listen = Callable[[Event[GroupingIncumbent]], None]


def group_request(
    engine: Engine, request: GroupMatrixRequest, stop: threading.Event, send: Callable[..., None]
) -> GroupingResult:
    """Blocks, and sends each event; the last holds the result, which is also returned."""
    began = time.monotonic()
    faults: tuple[Fault, ...] = ()
    try:
        options = engine.options(request.options)
    except BadInputError as error:
        options, faults = Options(), error.under("options").faults
    checked = check_request(request, faults)
    emit: Callable[[Any], None] = numbered(send)

    def listen(event: Event[GroupingIncumbent]) -> None:
        emit(event_message(checked, event))

    outcome: Outcome[GroupingIncumbent]
    if reason := infeasibility(checked.problem):
        standing: Standing[GroupingIncumbent] = Standing(0.0, None, "", None, "")
        outcome = Outcome(standing, result_pb2.STOP_REASON_PROVEN, reasons=(reason,))
    elif request.method in SORTS:
        outcome = _sort(checked, options, stop, listen, began)
    else:
        pool, task = engine.pool.adapted(HostedGrouper), grouping_task(checked.problem)
        outcome = supervise(pool, task, options, stop, listen, time.monotonic() - began)
    result = result_message(checked, outcome)
    emit(GroupMatrixResponse(elapsed_seconds=result.solve_seconds, result=result))
    return result


def _sort(
    checked: CheckedGrouping, options: Options, stop: threading.Event, listen: Listen, began: float
) -> Outcome[GroupingIncumbent]:
    """ROC or DCA, which need no plugin and prove nothing."""
    problem, task = checked.problem, grouping_task(checked.problem)
    name, sort = SORTS[checked.request.method]
    reason = result_pb2.STOP_REASON_EXHAUSTED
    for grouping in cut(problem, *sort(problem.ones)):
        best = task.judge(grouping)
        standing = Standing(time.monotonic() - began, best, name, task.trivial_bound, "")
        if stop.is_set():
            reason = result_pb2.STOP_REASON_CANCELLED
            break
        if standing.seconds > options.seconds:
            reason = result_pb2.STOP_REASON_TIME_LIMIT
            break
    listen(Event(News.INCUMBENT, standing))
    proven = standing.status == result_pb2.STATUS_OPTIMAL
    return Outcome(standing, result_pb2.STOP_REASON_PROVEN if proven else reason)
