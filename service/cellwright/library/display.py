"""What the library's results show: a summary, and in a notebook the floor as well."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from cellwright.domain.faults import counted
from cellwright.domain.json_writer import natural_key
from cellwright.library.notebook import result_html, study_html
from cellwright.library.views import View, Views
from cellwright.summaries.groupings import grouping_verdict, measures, names
from cellwright.summaries.plans import evaluation_verdict, solve_verdict
from cellwright.summaries.savings import savings_verdict
from cellwright.summaries.text import StyledLine, money, safe, some, times
from cellwright.v1.check_pb2 import EvaluatePlanResponse
from cellwright.v1.evaluation_pb2 import Costs
from cellwright.v1.grouping_pb2 import GroupingResult, GroupMatrixRequest
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult

_MOST_LINES = 16
"""Of one list; the rest are counted."""

_results, _studies = Views(Result), Views(SavingsResult)
_groupings, _evaluations = Views(GroupingResult), Views(EvaluatePlanResponse)


def add_result(result: Result, instance: Instance) -> None:
    lines = _result_lines(result, instance)
    # As bytes, since a message would keep the whole request alive.
    plant = instance.SerializeToString()
    html = partial(result_html, lines, plant)
    _results.add(result, View(_text([*lines, *_floor(result.plan)]), html, len(plant)))


def add_study(study: SavingsResult, instance: Instance) -> None:
    lines = _study_lines(study, instance.unit_names.money)
    plant = instance.SerializeToString()
    _studies.add(study, View(_text(lines), partial(study_html, lines, plant), len(plant)))
    if study.proposal.status:
        add_result(study.proposal, instance)
    if study.today.status:
        add_result(study.today, study.today_instance)


def add_saved(message: Result | SavingsResult) -> None:
    """A file does not hold the instance, so there is no drawing, and money has no unit."""
    if isinstance(message, SavingsResult):
        if message.stop_reason and not _studies.get(message):
            _studies.add(message, View(_text(_study_lines(message, ""))))
    elif message.status and not _results.get(message):
        lines = [*_result_lines(message, Instance()), *_floor(message.plan)]
        _results.add(message, View(_text(lines)))


def add_evaluation(evaluation: EvaluatePlanResponse) -> None:
    lines = [*_capped(evaluation_verdict(evaluation)), *_costs(evaluation.costs)]
    _evaluations.add(evaluation, View(_text(lines)))


def add_grouping(grouping: GroupingResult, request: GroupMatrixRequest) -> None:
    cells = (
        StyledLine(f"  Cell {number}: {names(cell.machines)}; parts {names(cell.parts)}")
        for number, cell in enumerate(grouping.cells, 1)
    )
    lines = [*grouping_verdict(request, grouping), *(measures(grouping) if grouping.cells else ())]
    lines += [*_capped(cells), *_warnings(grouping.warnings)]
    _groupings.add(grouping, View(_text(lines)))


def _result_lines(result: Result, instance: Instance) -> list[StyledLine]:
    return [
        *_capped(solve_verdict(result, instance.unit_names.money)),
        *_costs(result.costs),
        *_assumptions(instance.assumptions, "instance"),
        *_warnings(result.warnings),
    ]


def _study_lines(study: SavingsResult, unit: str) -> list[StyledLine]:
    return [
        *savings_verdict(study, len(study.today.plan.periods), unit),
        *_assumptions(study.assumptions, "study"),
        *_warnings(study.warnings),
    ]


def _costs(costs: Costs) -> Iterator[StyledLine]:
    if terms := sorted(costs.ListFields(), key=lambda term: -term[1]):
        amounts = (f"{term.name.replace('_', '-')} {money(amount)}" for term, amount in terms)
        yield StyledLine(f"Costs: {'; '.join(amounts)}.")


def _assumptions(assumptions: Sequence[str], holder: str) -> Iterator[StyledLine]:
    if assumptions:
        count = counted(len(assumptions), "assumption")
        yield StyledLine(f"This rests on {count}; see the {holder}'s `assumptions`.")


def _floor(plan: Plan) -> Iterator[StyledLine]:
    if not plan.periods:
        return
    yield StyledLine(
        "Cells:" if len(plan.periods) == 1 else f"Cells, in period 1 of {len(plan.periods)}:"
    )
    lines = []
    for cell in plan.periods[0].cells:
        place = f" at {cell.location}" if cell.location not in ("", cell.cell) else ""
        units = some(times(m, cell.machines[m]) for m in sorted(cell.machines, key=natural_key))
        lines.append(StyledLine(f"  {cell.cell}{place}: {units or 'no machines'}"))
    yield from _capped(lines)


def _warnings(texts: Iterable[str]) -> list[StyledLine]:
    return _capped(StyledLine(f"Warning: {text}") for text in texts)


def _capped(lines: Iterable[StyledLine]) -> list[StyledLine]:
    kept = list(lines)
    if len(kept) > _MOST_LINES + 1:
        kept[_MOST_LINES:] = [StyledLine(f"  and {len(kept) - _MOST_LINES:,} more")]
    return kept


def _text(lines: Iterable[StyledLine]) -> str:
    return "\n".join(safe(line.text) for line in lines)
