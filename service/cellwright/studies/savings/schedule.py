"""Shares a savings study's time among today, the proposal and the points of the curve."""

from collections.abc import Iterable
from dataclasses import replace

from cellwright.domain.faults import counted
from cellwright.domain.plan import Plan
from cellwright.domain.validation import plain_infeasibilities
from cellwright.solving.engine import Engine
from cellwright.solving.messages.responses import progress_message
from cellwright.solving.series import Variant
from cellwright.solving.supervision.task import Event
from cellwright.studies.events import Send, emitter
from cellwright.studies.savings.shortage import explain_shortage
from cellwright.studies.savings.stages import Layout, on_floor, stages
from cellwright.studies.savings.study import Study
from cellwright.v1 import savings_pb2 as pb

TODAY_SHARE, PROPOSAL_SHARE, CURVE_SHARE = 0.2, 0.4, 0.4
"""Of the time and the work. Today's floor is fixed, which makes it the easiest of the solves."""
SHORTAGE_SHARE = 0.3
"""Of the time left, to say why today has no plan. There is then no curve to trace."""
POINTS = 8
"""The curve's share is cut into so many. Solves that end early leave room for more points."""
SOLVES_PER_POINT = 2
"""One on a floor on the way to the proposal, and one on any floor."""
RANKING_SHARE = 0.2
"""The most of the curve's time that finding those floors may take."""
LEAST_SECONDS, SECONDS_PER_STEP = 0.1, 3e-4
"""A shorter solve is over before it has a plan, so a large plant gets fewer points instead."""


class SolveSchedule:
    def __init__(self, engine: Engine, study: Study, send: Send) -> None:
        self._engine, self._study, self._series = engine, study, study.series
        self._options = study.series.options
        self._emit = emitter(send, pb.EstimateSavingsResponse, lambda: study.series.seconds)

    def run(self) -> pb.SavingsResult:
        """In rounds, so that the time which one solve does not need goes to the others."""
        study, series = self._study, self._series
        while self._has_time() and any(shares := self._shares()):
            if shares[0]:
                self._solve_today(series.left * shares[0] / sum(shares))
            if (shares := self._shares())[1] and self._has_time():
                seconds = series.left * shares[1] / sum(shares[1:])
                self._solve(study.proposal, "the proposal", seconds, PROPOSAL_SHARE, study.starts())
            if study.comparable and self._has_time():
                self._trace_curve()
        result = study.message(final=True)
        self._emit(result=result)
        return result

    @property
    def _least_seconds(self) -> float:
        """0 until there is a proposal: a first plan is worth any try."""
        if (best := self._study.proposal.best) is None:
            return 0.0
        steps = sum(len(used.work) for used in best.detail.usage.periods)
        return LEAST_SECONDS + SECONDS_PER_STEP * steps

    def _has_time(self) -> bool:
        return not self._series.over and self._series.left >= self._least_seconds / 2

    def _shares(self) -> tuple[float, float, float]:
        """Of today, the proposal and the curve; 0 for one that needs no more time."""
        study, curve = self._study, self._study.curve
        if study.comparable:
            tracing = curve.next_limit(study.today.cost) is not None or bool(curve.open_limits())
        else:
            tracing = all(side.best or side.unfinished for side in (study.today, study.proposal))
        return (
            TODAY_SHARE * study.today.unfinished,
            PROPOSAL_SHARE * study.proposal.unfinished,
            CURVE_SHARE * tracing,
        )

    def _solve_today(self, seconds: float) -> None:
        study = self._study
        self._solve(study.today, "today's floor", seconds, TODAY_SHARE, [study.floor])
        if study.today.infeasible and not plain_infeasibilities(study.today.problem):
            explain_shortage(self._engine, study, self._options, self._series.left * SHORTAGE_SHARE)

    def _trace_curve(self) -> None:
        """New points if there are any; otherwise a further try at each that is still open."""
        series, curve, today = self._series, self._study.curve, self._study.today
        if curve.next_limit(today.cost) is None:
            waiting = curve.open_limits()
            for place, tried in enumerate(waiting):
                self._solve_point(tried, series.left / (len(waiting) - place))
            return
        floors = self._stage_floors()
        slot = series.left / min(POINTS, curve.moves)
        while self._has_time() and (limit := curve.next_limit(today.cost)) is not None:
            end = series.seconds + slot
            within = [moves for moves in floors if moves <= limit]
            if curve.attempts(limit) and within:
                self._solve_stage(floors.pop(max(within)), max(within), slot / SOLVES_PER_POINT)
            if not within or end - series.seconds >= self._least_seconds:
                self._solve_point(limit, end - series.seconds)

    def _stage_floors(self) -> dict[int, Layout]:
        """By their moves. On a huge plant there may be time for the first few only."""
        series, proposal = self._series, self._study.proposal
        end = series.seconds + series.left * RANKING_SHARE
        assert proposal.best is not None
        found = stages(proposal.problem, proposal.best, lambda: series.over or series.seconds > end)
        return dict(found)

    def _solve_stage(self, floor: Layout, moves: int, seconds: float) -> None:
        proposal = self._study.proposal
        if proposal.best and (problem := on_floor(proposal.problem, floor)):
            activity = f"one floor with {counted(moves, 'move')}"
            self._solve_for_curve(Variant(problem), activity, seconds, proposal.best.solution)

    def _solve_point(self, limit: int, seconds: float) -> None:
        curve = self._study.curve
        for variant in curve.attempts(limit)[:1]:
            start = curve.best(limit) or curve.fewest_moves()
            self._solve_for_curve(variant, curve.describe(limit, variant), seconds, start.solution)

    def _solve_for_curve(
        self, variant: Variant, activity: str, seconds: float, start: Plan
    ) -> None:
        if self._has_time():
            self._solve(
                variant, activity, seconds, CURVE_SHARE / POINTS / SOLVES_PER_POINT, [start]
            )

    def _solve(
        self, variant: Variant, activity: str, seconds: float, share: float, starts: Iterable[Plan]
    ) -> None:
        """`activity` names what the progress's bound holds for. `share` is of the work limit."""

        def listen(event: Event[Plan]) -> None:
            self._emit(event.note, activity=activity, progress=progress_message(event))

        series, work = self._series, self._options.work
        series.options = replace(self._options, work=work and work * share)
        series.solve(variant, max(seconds, self._least_seconds), starts, listen)
        self._study.learn_from(variant)
        if self._has_time():
            self._emit(interim=self._study.message(final=False))
