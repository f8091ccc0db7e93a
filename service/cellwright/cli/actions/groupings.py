"""Follows a grouping to its result, and hands the result to the user."""

from pathlib import Path

from cellwright.cli import exits
from cellwright.cli.actions.delivery import hand_over
from cellwright.cli.actions.streams import follow
from cellwright.cli.services.base import Service
from cellwright.cli.services.local import LocalService
from cellwright.cli.views.groupings import print_grouping
from cellwright.cli.views.progress import ProgressLine
from cellwright.grouping.problem import Grouping
from cellwright.grouping.request import check_request
from cellwright.server.errors import ServiceError
from cellwright.solving.grouping.hosted import HostedGrouper
from cellwright.solving.grouping.responses import result_message
from cellwright.solving.grouping.task import judge_grouping
from cellwright.solving.supervision.task import Outcome, Standing
from cellwright.summaries.groupings import value_text
from cellwright.summaries.text import percent
from cellwright.v1 import grouping_pb2 as pb
from cellwright.v1 import result_pb2


def preload(service: Service, solver: str) -> None:
    """Have local plugins load while the file is read."""
    if isinstance(service, LocalService):
        service.backend.engine.pool.adapted(HostedGrouper).hosts(solver)


def follow_grouping(
    service: Service, request: pb.GroupMatrixRequest
) -> tuple[pb.GroupingResult, ServiceError | None]:
    """As `follow`, with a result even if there was no grouping yet."""
    seconds = request.options.time_limit_seconds
    result, lost = follow(service, "GroupMatrix", request, seconds, _GroupingFollower(request))
    unknown = pb.GroupingResult(
        status=result_pb2.STATUS_UNKNOWN, stop_reason=result_pb2.STOP_REASON_CANCELLED
    )
    return result or unknown, lost


def deliver(
    request: pb.GroupMatrixRequest, result: pb.GroupingResult, out: Path | None, as_json: bool
) -> int:
    """Returns the exit code."""
    hand_over(result, out, as_json, lambda grouping: print_grouping(request, grouping))
    delivered = any(report.HasField("objective") for report in result.solvers)
    if result.stop_reason == result_pb2.STOP_REASON_SOLVER_FAILURE and not delivered:
        return exits.FAILURE
    return exits.OK if result.cells else exits.NO_PLAN


class _GroupingFollower:
    def __init__(self, request: pb.GroupMatrixRequest) -> None:
        self._request = request
        self._last, self._best = pb.GroupMatrixResponse(), pb.GroupingIncumbent()

    def show(self, progress: ProgressLine, event: pb.GroupMatrixResponse) -> None:
        self._last = event
        if event.HasField("incumbent"):
            self._best = event.incumbent
        if event.heartbeat.note:
            progress.note(event.heartbeat.note)
        elif (now := _progress(event)).HasField("gap") and self._best.progress.solver != "start":
            progress.update(event.elapsed_seconds, _progress_text(self._request, now))

    def best_so_far(self) -> pb.GroupingResult | None:
        best, last = self._best, self._last
        if not best.cells:
            return None
        checked = check_request(self._request)
        machines = {name: index for index, cell in enumerate(best.cells) for name in cell.machines}
        parts = {name: index for index, cell in enumerate(best.cells) for name in cell.parts}
        grouping = Grouping(
            tuple(machines[name] for name in checked.matrix.machines),
            tuple(parts[name] for name in checked.matrix.parts),
        )
        judged = judge_grouping(checked.problem, grouping)
        bound = (_progress(last) if _progress(last).HasField("bound") else best.progress).bound
        standing = Standing(last.elapsed_seconds, judged, best.progress.solver, bound, "")
        return result_message(checked, Outcome(standing, result_pb2.STOP_REASON_CANCELLED))


def _progress(event: pb.GroupMatrixResponse) -> pb.GroupingProgress:
    if event.HasField("incumbent"):
        return event.incumbent.progress
    return event.bound if event.HasField("bound") else event.heartbeat


def _progress_text(request: pb.GroupMatrixRequest, now: pb.GroupingProgress) -> str:
    best = f"best {value_text(request, now.objective)}"
    trivial = 0 if request.objective == pb.GROUPING_OBJECTIVE_EXCEPTIONS else 1
    if now.bound == trivial:
        return best
    return f"{best}  bound {value_text(request, now.bound)}  gap {percent(now.gap)}"
