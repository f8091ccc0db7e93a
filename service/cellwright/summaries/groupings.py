"""A grouping's measures, and the verdict on it."""

from collections.abc import Iterator, Sequence

from cellwright.domain.faults import counted
from cellwright.summaries.plans import ending_of
from cellwright.summaries.text import MOST_NAMES, StyledLine, percent
from cellwright.v1 import grouping_pb2 as pb
from cellwright.v1 import result_pb2


def value_text(request: pb.GroupMatrixRequest, value: float) -> str:
    """An objective or a bound."""
    exceptions = request.objective == pb.GROUPING_OBJECTIVE_EXCEPTIONS
    return f"{value:,.0f}" if exceptions else f"{value:.4f}"


def measures(result: pb.GroupingResult) -> Iterator[StyledLine]:
    yield StyledLine(
        f"{counted(len(result.cells), 'cell')}, efficacy {result.efficacy:.4f}, "
        f"GCI {result.gci:.4f}, {counted(result.exceptional_elements, 'exceptional element')}, "
        f"{counted(result.voids, 'void')}."
    )
    if result.bottleneck_machines:
        yield StyledLine(
            f"Bottleneck machines, the most visited first: {names(result.bottleneck_machines)}"
        )


def grouping_verdict(
    request: pb.GroupMatrixRequest, result: pb.GroupingResult
) -> Iterator[StyledLine]:
    seconds = f"{result.solve_seconds:.1f} s"
    if result.status == result_pb2.STATUS_OPTIMAL:
        yield StyledLine(f"Optimal: proven in {seconds}.", "bold green")
    elif result.status == result_pb2.STATUS_INFEASIBLE:
        yield StyledLine(f"Infeasible: {' '.join(result.reasons)}", "bold red")
    elif not result.cells:
        yield StyledLine("The work was stopped before there was a grouping.", "bold red")
    elif request.method in (pb.GROUPING_METHOD_ROC, pb.GROUPING_METHOD_DCA):
        yield StyledLine(
            "Feasible: this method proves nothing; --method auto seeks the best.", "bold"
        )
    else:
        bound = value_text(request, result.bound)
        yield StyledLine(f"Feasible: bound {bound}, gap {percent(result.gap)}.", "bold")
        yield StyledLine(ending_of("search", result.stop_reason, result.solve_seconds))


def names(ids: Sequence[str]) -> str:
    rest = f" and {len(ids) - MOST_NAMES:,} more" if len(ids) > MOST_NAMES else ""
    return ", ".join(ids[:MOST_NAMES]) + rest or "none"
