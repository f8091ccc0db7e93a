"""DrawFloor."""

import math

from cellwright.domain.faults import Fault, refuse, unknown
from cellwright.reporting import render_floor
from cellwright.server.call import Call
from cellwright.server.handlers.check import evaluate_plan
from cellwright.v1 import drawing_pb2 as pb
from cellwright.v1.check_pb2 import EvaluatePlanRequest


def draw_floor(request: pb.DrawFloorRequest, call: Call) -> pb.DrawFloorResponse:
    level = request.level if request.HasField("level") else None
    asked = EvaluatePlanRequest(instance=request.instance, plan=request.plan, level=level)
    verdict = evaluate_plan(asked, call)
    if request.period and request.period not in request.instance.periods:
        refuse([Fault("period", unknown("period", request.period, request.instance.periods))])
    if not 0 <= request.full_width_pieces < math.inf:
        refuse([Fault("full_width_pieces", "must be a finite number of at least 0")])
    parts = {part.id for part in request.instance.parts}
    refuse(
        Fault(f"families[{number}].parts", unknown("part", part, parts))
        for number, family in enumerate(request.families)
        for part in family.parts
        if part not in parts
    )
    return render_floor(request, verdict)
