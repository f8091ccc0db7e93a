"""All that a savings study knows so far, and that as a message."""

from dataclasses import asdict, replace

from cellwright.domain.indexing import index_instance
from cellwright.domain.messages import difference, tidy
from cellwright.domain.pins import Pins
from cellwright.domain.plan import Plan
from cellwright.domain.plan_codec import hint_from_message, plan_to_message
from cellwright.exact.bounds.fixed_floor import fixed_floor_bound
from cellwright.solving.messages.inputs import pinned, warnings_of
from cellwright.solving.messages.responses import result_message
from cellwright.solving.plan_judge import judge_plan
from cellwright.solving.repair import valid_start
from cellwright.solving.series import Reason, Series, Variant
from cellwright.solving.supervision.task import Outcome
from cellwright.studies.savings.cautions import absent_vendors, unpriced_changes
from cellwright.studies.savings.curve import Curve
from cellwright.studies.savings.figures import point_message, saving_figures
from cellwright.studies.savings.today import as_proposal, as_today, initial_floor, today_instance
from cellwright.v1 import result_pb2
from cellwright.v1 import savings_pb2 as pb
from cellwright.v1.evaluation_pb2 import Costs


class Study:
    def __init__(
        self, series: Series, request: pb.EstimateSavingsRequest, level: float | None
    ) -> None:
        self.series, self.level, self._instance = series, level, request.instance
        problem = index_instance(request.instance, level)
        self.proposal = Variant(pinned(problem, request.pins, request.start))
        self._given = [hint_from_message(problem, request.start)] if request.start.periods else []
        self._doubts = [*absent_vendors(request.instance), *warnings_of(request.instance, problem)]
        self.today_instance = today_instance(request.instance)
        today = index_instance(self.today_instance, level)
        self.floor = initial_floor(today)
        layout = tuple(cell._replace(workers={}) for cell in self.floor.periods[0].cells)
        today = replace(today, pins=Pins(layouts=(layout,) * len(today.periods)))
        self.today = Variant(today, bound=fixed_floor_bound(today))
        self.curve = Curve(series, self.proposal)
        self._offered: object = None

    def starts(self) -> list[Plan]:
        """For the proposal: the request's plan, and today's in the proposal's cells."""
        return [*self._given, self._today_as_proposal()]

    def _today_as_proposal(self) -> Plan:
        today = self.today.best.solution if self.today.best else self.floor
        return as_proposal(self.proposal.problem, self.today.problem, today)

    def learn_from(self, solved: Variant) -> None:
        """Passes what a solve found to the other side, so that luck is never taken for a saving."""
        problem = self.proposal.problem
        if solved is not self.today and solved.best:
            best = judge_plan(problem, solved.best.solution)
            self.curve.add(best)
            if not any(used.relocations for used in best.detail.usage.periods):
                same = as_today(problem, self.today.problem, best.solution)
                self.today.offer(valid_start(self.today.problem, same))
                self.series.drop_refuted([self.today])
        # Not before the proposal's own solve: the curve would take it that nothing is to move.
        tried = self.proposal.ended != result_pb2.STOP_REASON_UNSPECIFIED
        if tried and self.today.best and self.today.best is not self._offered:
            self._offered = self.today.best
            if staying := valid_start(problem, self._today_as_proposal()):
                self.curve.add(staying)

    @property
    def comparable(self) -> bool:
        return bool(self.today.best and self.proposal.best)

    def message(self, final: bool) -> pb.SavingsResult:
        today, proposal = self.today.best, self.proposal.best
        message = pb.SavingsResult(
            today_cost=tidy(today.objective) if today else None,
            proposal_cost=tidy(proposal.objective) if proposal else None,
            machines_moved=self.curve.moves if proposal else None,
            today=self._result(self.today),
            proposal=self._result(self.proposal),
            assumptions=self._instance.assumptions,
            solve_seconds=self.series.seconds,
        )
        if today and proposal:
            before, after = today.detail.costs, proposal.detail.costs
            periods = len(self.today.problem.periods)
            message.MergeFrom(pb.SavingsResult(**saving_figures(before, after, periods)))
            bound = min(self.today.bound, today.objective)
            message.certain_saving = difference(bound, proposal.objective)
            terms = {t: difference(n, getattr(after, t)) for t, n in asdict(before).items()}
            message.savings.CopyFrom(Costs(**terms))
            for limit in self.curve.limits():
                point = self.curve.point(limit)
                message.curve.append(point_message(limit, point, before))
                if final and point.best:
                    plan = plan_to_message(point.problem, point.best.solution)
                    message.curve[-1].plan.CopyFrom(plan)
            message.warnings.extend(unpriced_changes(self.proposal.problem, proposal.detail.usage))
        message.warnings.extend([*self._doubts, *self.series.warnings])
        # These are about the solvers, not the data. A report shows them beside the proposal.
        message.proposal.warnings.extend(self.series.warnings)
        if final:
            message.today_instance.CopyFrom(self.today_instance)
            message.stop_reason = self._stop_reason()
        return message

    def _result(self, variant: Variant) -> result_pb2.Result:
        reason = self.series.stop_reason([] if variant.proven else [variant])
        outcome = Outcome(variant.standing(self.series.seconds), reason, reasons=variant.reasons)
        result = result_message(variant.problem, outcome)
        if self.level is not None and variant.best:
            result.fuzzy.level = self.level
        return result

    def _stop_reason(self) -> Reason:
        unsettled = [variant for variant in (self.today, self.proposal) if not variant.proven]
        curve = self.curve
        for limit in curve.limits()[:-1] if self.comparable else ():
            if not (point := curve.point(limit)).proven:
                exhausted = replace(point, ended=result_pb2.STOP_REASON_EXHAUSTED)
                unsettled += curve.unproven_attempts(limit) or [exhausted]
        if self.comparable and curve.next_limit(self.today.cost) is not None:
            unsettled.append(Variant(self.proposal.problem))
        return self.series.stop_reason(unsettled)
