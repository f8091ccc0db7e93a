"""What may be said of a plan: the evaluator's word, and the result's only where the two agree."""

import math
from typing import Literal, NamedTuple

from cellwright.domain.tolerances import OPTIMALITY_GAP
from cellwright.solving.supervision.task import Judged, Standing
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.check_pb2 import EvaluatePlanResponse


class Decision(NamedTuple):
    state: Literal["optimal", "bounded", "valid", "invalid", "infeasible", "unknown"]
    bound: float | None = None
    gap: float | None = None
    stale: bool = False
    """The result's own figures do not fit the instance, so they are for other data."""


def agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-9)


def decide(result: pb.Result, verdict: EvaluatePlanResponse | None) -> Decision:
    if verdict is None:
        if result.status == pb.STATUS_INFEASIBLE:
            return Decision("infeasible")
        return Decision("unknown", result.bound or None)
    cost, stated = verdict.objective, result.HasField("objective")
    refuted = result.bound > cost + OPTIMALITY_GAP * cost
    stale = stated and (refuted or not verdict.feasible or not agree(result.objective, cost))
    if not verdict.feasible:
        return Decision("invalid", stale=stale)
    if stale or not stated or (result.bound <= 0 < cost):
        return Decision("valid", stale=stale)
    standing = Standing(0.0, Judged(None, cost), "", min(result.bound, cost), "")
    proven = standing.status == pb.STATUS_OPTIMAL
    return Decision("optimal" if proven else "bounded", standing.bound, standing.gap)
