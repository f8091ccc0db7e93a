"""Why there is no plan. It changes the data and asks the engine, so any plugin can answer."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from cellwright.domain.features import Feature
from cellwright.domain.indexing import index_instance
from cellwright.domain.messages import tidy
from cellwright.domain.plan_codec import plan_to_message
from cellwright.domain.validation import plain_infeasibilities
from cellwright.solving.engine import Engine
from cellwright.solving.messages.inputs import level_faults, pinned, valid_options
from cellwright.solving.options import Options
from cellwright.solving.plan_judge import judge_plan
from cellwright.solving.series import Series, Variant
from cellwright.solving.supervision.loading import await_imports
from cellwright.studies.diagnosis.catalogue import pin_limits, plant_limits
from cellwright.studies.diagnosis.inquiry import ConflictSearch
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance, relaxed
from cellwright.studies.diagnosis.probes import Probes
from cellwright.studies.diagnosis.shortfalls import shortfalls
from cellwright.studies.diagnosis.time_limits import capacity_limits, lot_limits
from cellwright.studies.events import Send, emitter
from cellwright.v1 import diagnosis_pb2 as pb
from cellwright.v1 import result_pb2

PROBES_PER_WORK_LIMIT = 20
ACTIVITY_SECONDS = 0.5


def diagnose_request(
    engine: Engine, request: pb.DiagnoseInstanceRequest, stop: threading.Event, send: Send
) -> pb.Diagnosis:
    """Blocks, and sends each event; the last holds the result, which is also returned."""
    began = time.monotonic()
    level = 1.0 if request.instance.uncertainty.HasField("fuzzy") else None
    level = request.level if request.HasField("level") else level
    faults = level_faults(request.instance, level)
    options = valid_options(engine, request.instance, request.options, faults)
    case = PinnedInstance(request.instance, request.pins)
    return diagnose(engine, case, level, options, stop, send, time.monotonic() - began)


def diagnose(
    engine: Engine,
    case: PinnedInstance,
    level: float | None,
    options: Options,
    stop: threading.Event,
    send: Send,
    spent: float = 0.0,
    may_give: Callable[[Limit], bool] = lambda limit: True,
) -> pb.Diagnosis:
    """For a valid case. Only the limits that `may_give` accepts are relaxed, or blamed."""
    splitting = _can_split_lots(engine, options.solver, stop)
    # Any plan answers a probe, and every plan is within a gap of 1.
    work = options.work and options.work / PROBES_PER_WORK_LIMIT
    options = replace(options, gap=1.0, work=work, least_change=False)
    series = Series(engine, options, stop, time.monotonic() - spent)
    return _Diagnosis(series, case, level, send, may_give, splitting).run()


def _can_split_lots(engine: Engine, solver: str, stop: threading.Event) -> bool:
    """If no plugin can, none would be asked about a probe that allows more lots."""
    for host in engine.pool.hosts(solver):
        await_imports([host], stop)
        if Feature.SPLIT_LOTS in host.features:
            return True
    return False


class _Diagnosis:
    def __init__(
        self,
        series: Series,
        case: PinnedInstance,
        level: float | None,
        send: Send,
        may_give: Callable[[Limit], bool],
        splitting: bool,
    ) -> None:
        self.series, self.level = series, level
        self.emit = emitter(send, pb.DiagnoseInstanceResponse, lambda: series.seconds)
        self.told = -math.inf
        problem = index_instance(case.instance, level)
        lots = lot_limits(case, problem) if splitting else {}
        plant = list(filter(may_give, plant_limits(case, problem)))
        times = list(filter(may_give, [*capacity_limits(case, problem, lots), *lots.values()]))
        lifted = relaxed(case, {limit: limit.most for limit in (*plant, *times)})
        roomy = index_instance(lifted.instance, level)
        # Pins that fail even here are malformed, or contradict each other.
        pinned(roomy, case.pins)
        given = Variant.of(problem, case.pins, None)
        self.reasons = given.reasons or [f.message for f in plain_infeasibilities(given.problem)]
        self.cuts = dict(shortfalls(roomy))
        self.case = relaxed(case, self.cuts)
        self.probes = Probes(series, self.case, problem, level, self.tell)
        limits = [*plant, *filter(may_give, pin_limits(case)), *times]
        self.inquiry = ConflictSearch(self.probes, limits, seek_conflict=not self.cuts)
        self.shown: object = None

    def run(self) -> pb.Diagnosis:
        self.inquiry.run(self.show_interim)
        result = self.message()
        if self.inquiry.settled:
            result.stop_reason = result_pb2.STOP_REASON_PROVEN
        elif self.probes.wants_time and not self.series.stop.is_set():
            result.stop_reason = result_pb2.STOP_REASON_TIME_LIMIT
        else:
            unanswered = [variant for _, variant in self.probes.open.values()]
            result.stop_reason = self.series.stop_reason(unanswered)
        if self.series.stop.is_set() and not self.inquiry.settled:
            result.stop_reason = result_pb2.STOP_REASON_CANCELLED
        result.warnings.extend([*_left_open(result), *self.series.warnings])
        self.emit(result=result)
        return result

    def tell(self, note: str) -> None:
        if note or self.series.seconds >= self.told + ACTIVITY_SECONDS:
            self.told = self.series.seconds
            self.emit(note, activity=note or self.inquiry.activity)

    def show_interim(self) -> None:
        state = (self.inquiry.remedy, self.inquiry.conflict)
        if state != self.shown and not self.series.over:
            self.shown = state
            self.emit(interim=self.message())

    def message(self) -> pb.Diagnosis:
        inquiry, remedy = self.inquiry, self.inquiry.remedy
        message = pb.Diagnosis(status=result_pb2.STATUS_UNKNOWN, level=self.level)
        if remedy and not remedy.steps and not self.cuts:
            message.status = result_pb2.STATUS_FEASIBLE
        elif self.reasons or self.cuts or self.probes.impossible({}):
            message.status = result_pb2.STATUS_INFEASIBLE
            message.reasons.extend(self.reasons)
            message.conflict.extend(map(_limit, list(self.cuts)[:1] or inquiry.conflict))
            message.conflict_minimal = bool(self.cuts) or inquiry.conflict_minimal
        if remedy:
            instance, pins = relaxed(self.case, remedy.steps)
            problem = pinned(index_instance(instance, self.level), pins)
            message.objective = tidy(judge_plan(problem, remedy.plan).objective)
            message.plan.CopyFrom(plan_to_message(problem, remedy.plan))
            for limit, steps in (*self.cuts.items(), *remedy.steps.items()):
                amount = limit.amount(steps)
                message.relaxations.add(
                    limit=_limit(limit),
                    message=limit.change(amount),
                    amount=None if limit.size is None else amount,
                )
            if message.relaxations:
                message.relaxations_minimal = inquiry.remedy_minimal
                message.relaxed_instance.CopyFrom(instance)
                if pins.ListFields():
                    message.relaxed_pins.CopyFrom(pins)
        message.solve_seconds = self.series.seconds
        return message


def _limit(limit: Limit) -> pb.Limit:
    return pb.Limit(field=limit.field, message=limit.says, period=limit.period)


def _left_open(result: pb.Diagnosis) -> Iterator[str]:
    cause = {
        result_pb2.STOP_REASON_TIME_LIMIT: "the time ran out",
        result_pb2.STOP_REASON_WORK_LIMIT: "the work limit was reached",
        result_pb2.STOP_REASON_CANCELLED: "the diagnosis was stopped",
    }.get(result.stop_reason, "the solvers gave up")
    if result.status == result_pb2.STATUS_UNKNOWN:
        yield f"{cause} before it was proven that the instance as given has no plan"
    elif result.status == result_pb2.STATUS_INFEASIBLE and not result.conflict_minimal:
        found = (
            "the conflict was shown to be minimal" if result.conflict else "a conflict was found"
        )
        yield f"{cause} before {found}"
    if not result.HasField("plan"):
        yield f"{cause} before a relaxation with a plan was found"
    elif result.relaxations and not result.relaxations_minimal:
        yield f"{cause} before it was proven that no smaller relaxation has a plan"
