"""What is wrong with a request, apart from its instance and its plan."""

from collections.abc import Iterator

from google.protobuf.message import Message

from cellwright.domain.faults import Fault
from cellwright.reporting.decision import agree
from cellwright.v1.check_pb2 import EvaluatePlanResponse
from cellwright.v1.report_pb2 import RenderReportRequest

MAX_HISTORY = 100_000
MAX_CURVE = 1_000
_LARGEST = 1e60
_NOT_DRAWN = {"instance", "relaxed_instance", "today_instance", "plan", "pins", "figures"}


def request_faults(
    request: RenderReportRequest, verdict: EvaluatePlanResponse | None
) -> Iterator[Fault]:
    if not request.HasField("result"):
        yield Fault("result", "is missing")
    if (count := len(request.result.history)) > MAX_HISTORY:
        yield Fault("result.history", f"has {count:,} points; the limit is {MAX_HISTORY:,}")
        return
    if (count := len(request.savings.curve)) > MAX_CURVE:
        yield Fault("savings.curve", f"has {count:,} points; the limit is {MAX_CURVE:,}")
        return
    yield from _undrawable(request, "")
    for study, present, cost in (
        ("comparison", request.HasField("comparison"), request.comparison.proposed.objective),
        ("stress", request.HasField("stress"), request.stress.cost.planned),
        ("savings", request.savings.HasField("proposal_cost"), request.savings.proposal_cost),
    ):
        if present and verdict is None:
            yield Fault(study, "is about a plan, but the result has none")
        elif present and verdict and not agree(cost, verdict.objective):
            costs = f"one that costs {cost:.10g}, not {verdict.objective:.10g}"
            yield Fault(study, f"is about another plan than the result's: {costs}")


def _undrawable(message: Message, prefix: str) -> Iterator[Fault]:
    for field, content in message.ListFields():
        if field.name in _NOT_DRAWN:
            continue
        for index, value in enumerate(content if field.is_repeated else [content]):
            path = f"{prefix}{field.name}" + (f"[{index}]" if field.is_repeated else "")
            if isinstance(value, Message):
                yield from _undrawable(value, f"{path}.")
            elif isinstance(value, float) and not abs(value) <= _LARGEST:
                yield Fault(path, f"must be a finite number within ±{_LARGEST:g}, not {value:g}")
