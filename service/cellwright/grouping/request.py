"""Checks a `GroupMatrixRequest` and indexes it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from cellwright.domain.faults import BadInputError, Fault, quoted, refuse
from cellwright.domain.validation import instance_errors
from cellwright.grouping.matrix import Matrix, index_matrix, matrix_of_instance
from cellwright.grouping.ordering import direct_clustering, rank_order
from cellwright.grouping.problem import GroupingProblem, Objective
from cellwright.grouping.tuning import MOST_CUTS
from cellwright.v1 import grouping_pb2 as pb

_MOST_NAMES = 5
"""In one warning; the rest are counted."""

SORTS = {
    pb.GROUPING_METHOD_ROC: ("roc", rank_order),
    pb.GROUPING_METHOD_DCA: ("dca", direct_clustering),
}


@dataclass(frozen=True, slots=True)
class CheckedGrouping:
    """A request that is known to be well formed."""

    request: pb.GroupMatrixRequest
    matrix: Matrix
    problem: GroupingProblem
    warnings: tuple[str, ...]


def check_request(request: pb.GroupMatrixRequest, more: Sequence[Fault] = ()) -> CheckedGrouping:
    """Raises `BadInputError` with all faults, and with those in `more`."""
    faults = [*more, *_setting_faults(request)]
    source = request.WhichOneof("source")
    if source is None:
        raise BadInputError([Fault("matrix", "a matrix or an instance is required"), *faults])
    try:
        if source == "instance":
            refuse(instance_errors(request.instance))
        message = matrix_of_instance(request.instance) if source == "instance" else request.matrix
        matrix = index_matrix(message)
    except BadInputError as error:
        raise BadInputError([*faults, *error.under(source).faults]) from None
    refuse(faults)
    exceptions = request.objective == pb.GROUPING_OBJECTIVE_EXCEPTIONS
    problem = GroupingProblem(
        matrix.ones,
        Objective.EXCEPTIONS if exceptions else Objective.EFFICACY,
        request.max_cells or None,
        request.max_machines or None,
        request.residual_cells or exceptions,
    )
    if request.method in SORTS and problem.fewest_cells > MOST_CUTS:
        why = f"it forces {problem.fewest_cells} cells, and ROC and DCA take {MOST_CUTS} at most"
        refuse([Fault("max_machines", why)])
    return CheckedGrouping(request, matrix, problem, tuple(_warnings(request, matrix, problem)))


def _setting_faults(request: pb.GroupMatrixRequest) -> Iterator[Fault]:
    for field, kinds in (("method", pb.GroupingMethod), ("objective", pb.GroupingObjective)):
        if getattr(request, field) not in kinds.values():
            yield Fault(field, f"unknown {field} {getattr(request, field)}")
    for given, value in request.ListFields():
        if given.name in ("max_cells", "max_machines") and value < 1:
            yield Fault(given.name, f"must be at least 1, not {value}")


def _warnings(
    request: pb.GroupMatrixRequest, matrix: Matrix, problem: GroupingProblem
) -> Iterator[str]:
    if idle := list(compress(matrix.machines, matrix.ones.sum(axis=1) == 0)):
        yield f"machines that no part visits: {_some(idle)}"
    if unrouted := list(compress(matrix.parts, matrix.ones.sum(axis=0) == 0)):
        yield f"parts that visit no machine: {_some(unrouted)}"
    if flexible := [
        part.id
        for part in request.instance.parts
        if len(part.routes) > 1
        or any(len(step.options) > 1 for route in part.routes for step in route.operations)
    ]:
        yield f"every alternative route and machine counts as a visit, for parts {_some(flexible)}"
    if problem.objective is Objective.EXCEPTIONS and problem.fewest_cells == 1:
        yield "one cell of all machines has no exceptional elements; set max_machines to split it"


def _some(ids: Sequence[str]) -> str:
    rest = f" and {len(ids) - _MOST_NAMES:,} more" if len(ids) > _MOST_NAMES else ""
    return ", ".join(map(quoted, ids[:_MOST_NAMES])) + rest
