"""Says why today's floor cannot meet the demand, where no simple count shows it."""

from dataclasses import replace

from cellwright.domain.plan_codec import plan_from_message, plan_to_message
from cellwright.solving.engine import Engine
from cellwright.solving.options import Options
from cellwright.solving.plan_judge import judge_plan
from cellwright.studies.diagnosis import diagnose
from cellwright.studies.diagnosis.limit import Limit, PinnedInstance
from cellwright.studies.savings.study import Study
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.result_pb2 import STATUS_FEASIBLE


def explain_shortage(engine: Engine, study: Study, options: Options, seconds: float) -> None:
    """Gives today, which a solver has proven infeasible, its reasons."""
    today, series = study.today, study.series
    pins = Pins(freeze_layout=True, plan=plan_to_message(today.problem, study.floor))
    found = diagnose(
        engine,
        PinnedInstance(study.today_instance, pins),
        study.level,
        replace(options, seconds=seconds),
        series.stop,
        send=lambda event, kind: None,
        may_give=_leaves_the_floor,
    )
    if found.status == STATUS_FEASIBLE:
        today.offer(judge_plan(today.problem, plan_from_message(today.problem, found.plan)))
        series.drop_refuted([today])
        return
    conflict = "; ".join(limit.message for limit in found.conflict)
    changes = "; ".join(change.message for change in found.relaxations)
    reasons = (
        conflict and f"with the machines where they stand, these limits leave no plan: {conflict}",
        changes and f"it would have a plan with this change: {changes}",
    )
    today.reasons = tuple(filter(None, reasons)) or today.reasons


def _leaves_the_floor(limit: Limit) -> bool:
    """Any other floor would not be today's."""
    return not (limit.field.startswith("pins.") or limit.field.endswith("].units"))
