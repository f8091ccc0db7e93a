"""Reports."""

from cellwright.v1 import report_pb2 as pb
from cellwright.v1.comparison_pb2 import ComparePlansResponse
from cellwright.v1.diagnosis_pb2 import Diagnosis
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult
from cellwright.v1.stress_pb2 import StressResult
from cellwright.v1.sweep_pb2 import SweepResult
from cellwright_client._methods import Json, M, Unary, message_of


def _optional(value: M | Json | None, kind: type[M], field: str) -> M | None:
    return None if value is None else message_of(value, kind, field)


def _report(
    instance: Instance | Json,
    result: Result | Json | None = None,
    *,
    pins: Pins | Json | None = None,
    comparison: ComparePlansResponse | Json | None = None,
    stress: StressResult | Json | None = None,
    sweep: SweepResult | Json | None = None,
    diagnosis: Diagnosis | Json | None = None,
    savings: SavingsResult | Json | None = None,
) -> pb.RenderReportRequest:
    """Draw a result as one self-contained HTML page. Save it as UTF-8.

    For a plan on its own, pass `Result(plan=plan)`. With `savings`, no result is needed.
    """
    if isinstance(result, SavingsResult):
        raise TypeError("pass a savings study as savings=")
    return pb.RenderReportRequest(
        instance=message_of(instance, Instance, "instance"),
        result=_optional(result, Result, "result"),
        pins=_optional(pins, Pins, "pins"),
        comparison=_optional(comparison, ComparePlansResponse, "comparison"),
        stress=_optional(stress, StressResult, "stress"),
        sweep=_optional(sweep, SweepResult, "sweep"),
        diagnosis=_optional(diagnosis, Diagnosis, "diagnosis"),
        savings=_optional(savings, SavingsResult, "savings"),
    )


class Reports:
    report = Unary("RenderReport", _report, pb.RenderReportResponse, lambda page: page.html)
