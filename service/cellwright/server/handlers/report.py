"""RenderReport."""

import re
from collections.abc import Iterator

from cellwright.domain.faults import BadInputError, Fault, refuse
from cellwright.reporting import render_page
from cellwright.reporting.decision import agree
from cellwright.server.call import Call
from cellwright.server.handlers.check import evaluate_plan
from cellwright.solving.messages.inputs import require_valid
from cellwright.studies.savings.today import today_instance
from cellwright.v1 import report_pb2 as pb
from cellwright.v1.check_pb2 import EvaluatePlanRequest, EvaluatePlanResponse
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.result_pb2 import Result

_FIELDS = {"plan": "result.plan", "level": "result.fuzzy.level"}
"""Where the fields of an `EvaluatePlanRequest` are in this request."""


def render_report(request: pb.RenderReportRequest, call: Call) -> pb.RenderReportResponse:
    if request.savings.HasField("proposal") and not request.HasField("result"):
        request.result.CopyFrom(request.savings.proposal)
    verdict = verdict_on(request.instance, request.result, request.pins, call)
    if request.savings.HasField("saving"):
        refuse(_savings_faults(request, verdict, call))
    return pb.RenderReportResponse(html=render_page(request, verdict))


def _savings_faults(
    request: pb.RenderReportRequest, proposed: EvaluatePlanResponse | None, call: Call
) -> Iterator[Fault]:
    """A saving stands only while both plans are valid for this data, at the costs stated."""
    if proposed is not None and not proposed.feasible:
        yield Fault("savings", f"its proposal breaks a rule ({proposed.violations[0].message})")
    today = request.savings.today
    asked = EvaluatePlanRequest(
        instance=today_instance(request.instance),
        plan=today.plan,
        level=today.fuzzy.level if today.fuzzy.HasField("level") else None,
    )
    try:
        verdict = evaluate_plan(asked, call)
    except BadInputError as error:
        why = str(error.faults[0])
    else:
        cost, stated = verdict.objective, request.savings.today_cost
        why = "" if agree(cost, stated) else f"it costs {cost:.10g}, not {stated:.10g}"
        why = verdict.violations[0].message if verdict.violations else why
        if any(period.machine_moves for period in verdict.figures.periods):
            why = "the machines stand elsewhere"
    if why:
        yield Fault("savings", f"its plan for today does not fit this data ({why})")


def verdict_on(
    instance: Instance, result: Result, pins: Pins, call: Call
) -> EvaluatePlanResponse | None:
    """The evaluator's, on the plan of a request's `result`, if it has one."""
    if not result.HasField("plan"):
        require_valid(instance)
        return None
    level = result.fuzzy.level if result.fuzzy.HasField("level") else None
    asked = EvaluatePlanRequest(instance=instance, plan=result.plan, pins=pins, level=level)
    if not asked.pins.HasField("plan") and (asked.pins.freeze_periods or asked.pins.freeze_layout):
        asked.pins.plan.CopyFrom(result.plan)  # The solve froze its start, which the result kept.
    try:
        return evaluate_plan(asked, call)
    except BadInputError as error:
        raise BadInputError(
            Fault(re.sub(r"^\w+", lambda head: _FIELDS.get(head[0], head[0]), field), message)
            for field, message in error.faults
        ) from None
