"""The events and the outcome of a grouping as messages."""

from collections.abc import Sequence

from cellwright.domain.messages import tidy
from cellwright.grouping.blocks import Block, blocks_of, bottlenecks
from cellwright.grouping.matrix import Matrix
from cellwright.grouping.plugin import GroupingIncumbent
from cellwright.grouping.request import CheckedGrouping
from cellwright.grouping.seed import seed_plan
from cellwright.solving.messages.responses import scores
from cellwright.solving.supervision.task import Event, News, Outcome
from cellwright.v1 import grouping_pb2 as pb


def event_message(
    checked: CheckedGrouping, event: Event[GroupingIncumbent]
) -> pb.GroupMatrixResponse:
    """Without a sequence number."""
    standing = event.standing
    response = pb.GroupMatrixResponse(elapsed_seconds=standing.seconds)
    progress = pb.GroupingProgress(
        **scores(standing), solver=standing.bound_solver, note=event.note
    )
    if event.news is News.INCUMBENT:
        assert standing.best is not None
        progress.solver = standing.best_solver
        cells = _cells(checked.matrix, blocks_of(checked.problem, standing.best.solution.grouping))
        response.incumbent.CopyFrom(pb.GroupingIncumbent(cells=cells, progress=progress))
    else:
        getattr(response, event.news).CopyFrom(progress)
    return response


def result_message(
    checked: CheckedGrouping, outcome: Outcome[GroupingIncumbent]
) -> pb.GroupingResult:
    standing, matrix = outcome.standing, checked.matrix
    result = pb.GroupingResult(
        status=standing.status,
        stop_reason=outcome.stop_reason,
        solve_seconds=standing.seconds,
        reasons=outcome.reasons,
        warnings=(*outcome.warnings, *checked.warnings),
        solvers=outcome.solvers,
    )
    if standing.best is not None:
        grouping, measures = standing.best.solution.grouping, standing.best.detail
        blocks, values = blocks_of(checked.problem, grouping), scores(standing)
        result.cells.extend(_cells(matrix, blocks))
        result.efficacy, result.gci = tidy(float(measures.efficacy)), tidy(float(measures.gci))
        result.exceptional_elements, result.voids = measures.exceptional_elements, measures.voids
        result.bound, result.gap = values["bound"], values["gap"]
        busiest = bottlenecks(matrix.ones, grouping)
        result.bottleneck_machines.extend(matrix.machines[machine] for machine in busiest)
        if checked.request.HasField("instance"):
            result.plan.CopyFrom(seed_plan(checked.request.instance, matrix.ones, blocks))
    return result


def _cells(matrix: Matrix, blocks: Sequence[Block]) -> list[pb.GroupingCell]:
    return [
        pb.GroupingCell(
            machines=[matrix.machines[machine] for machine in block.machines],
            parts=[matrix.parts[part] for part in block.parts],
        )
        for block in blocks
    ]
