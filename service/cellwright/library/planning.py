"""The client's methods as functions. Their signatures are written out, for editors and `help`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal, Unpack, cast

from cellwright.library import display
from cellwright.library.local_client import LocalClient
from cellwright.v1.check_pb2 import EvaluatePlanResponse
from cellwright.v1.comparison_pb2 import ComparePlansResponse
from cellwright.v1.diagnosis_pb2 import Diagnosis
from cellwright.v1.grouping_pb2 import GroupingResult, GroupMatrixResponse, Matrix
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.plan_pb2 import Plan
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import EstimateSavingsResponse, SavingsResult
from cellwright.v1.solve_pb2 import SolveResponse
from cellwright.v1.stress_pb2 import StressResult
from cellwright.v1.sweep_pb2 import SweepResult
from cellwright_client._methods import Json
from cellwright_client._options import Options, options_message


def solve(
    instance: Instance | Json,
    *,
    start: Plan | Json | None = None,
    pins: Pins | Json | None = None,
    progress: Callable[[SolveResponse], object] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Find the cheapest plan. Ctrl-C returns the best so far.

    The options are `time_limit_seconds` (30 unless given), `gap`, `solver`, `threads`, `seed` and
    `work_limit`. `progress` is called with each event, on this thread; the last holds the result.
    An instance without a plan is no error: see the result's `status` and `reasons`.
    """
    client = LocalClient(progress)
    result = client.solve(instance, start=start, pins=pins, **_checked(options))
    display.add_result(result, client.request.instance)
    return result


def evaluate(
    instance: Instance | Json,
    plan: Plan | Json,
    *,
    pins: Pins | Json | None = None,
    level: float | None = None,
) -> EvaluatePlanResponse:
    """Check a plan against every rule and price it. `level` is for the fuzzy mode."""
    evaluation = LocalClient().evaluate(instance, plan, pins=pins, level=level)
    display.add_evaluation(evaluation)
    return evaluation


def group(
    matrix: Matrix | Mapping[str, Iterable[str]] | None = None,
    *,
    instance: Instance | Json | None = None,
    method: Literal["auto", "roc", "dca"] = "auto",
    objective: Literal["efficacy", "exceptions"] = "efficacy",
    max_cells: int | None = None,
    max_machines: int | None = None,
    residual_cells: bool = False,
    progress: Callable[[GroupMatrixResponse], object] | None = None,
    **options: Unpack[Options],
) -> GroupingResult:
    """Group a matrix, or the parts that visit each machine, or an instance, into cells.

    The options, `progress` and Ctrl-C are as for `solve`.
    """
    parts = matrix.get("parts") if isinstance(matrix, Mapping) else None
    if isinstance(matrix, Instance) or (
        isinstance(parts, list) and any(isinstance(part, Mapping) for part in parts)
    ):
        raise TypeError("pass an instance as instance=")
    client = LocalClient(progress)
    grouping = client.group(
        matrix,
        instance=instance,
        method=method,
        objective=objective,
        max_cells=max_cells,
        max_machines=max_machines,
        residual_cells=residual_cells,
        **_checked(options),
    )
    display.add_grouping(grouping, client.request)
    return grouping


def savings(
    instance: Instance | Json,
    *,
    level: float | None = None,
    start: Plan | Json | None = None,
    pins: Pins | Json | None = None,
    progress: Callable[[EstimateSavingsResponse], object] | None = None,
    **options: Unpack[Options],
) -> SavingsResult:
    """Set the instance's `initial` floor against the best plan, within one time limit.

    The options, `progress` and Ctrl-C are as for `solve`. `level` is for the fuzzy mode.
    """
    client = LocalClient(progress)
    study = client.savings(instance, level=level, start=start, pins=pins, **_checked(options))
    display.add_study(study, client.request.instance)
    return study


def report(
    instance: Instance | Json,
    result: Result | Json | None = None,
    *,
    pins: Pins | Json | None = None,
    comparison: ComparePlansResponse | Json | None = None,
    stress: StressResult | Json | None = None,
    sweep: SweepResult | Json | None = None,
    diagnosis: Diagnosis | Json | None = None,
    savings: SavingsResult | Json | None = None,
) -> str:
    """Draw a result as one self-contained HTML page, which `write` can save.

    For a plan on its own, pass `Result(plan=plan)`. With `savings`, no result is needed.
    """
    return LocalClient().report(
        instance,
        result,
        pins=pins,
        comparison=comparison,
        stress=stress,
        sweep=sweep,
        diagnosis=diagnosis,
        savings=savings,
    )


def _checked(options: Options) -> Options:
    """Protobuf's complaint about a value of the wrong type does not say which one it means."""
    for name, value in options.items():
        try:
            options_message(cast(Options, {name: value}))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name}={value!r}: {error}") from None
    return options
