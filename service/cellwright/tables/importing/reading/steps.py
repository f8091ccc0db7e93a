"""Puts the lines of one route in order, with the alternatives of each step together."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from operator import attrgetter, lt
from typing import NamedTuple

from cellwright.domain.faults import quoted
from cellwright.tables.importing.reading.lines import RoutingLine
from cellwright.tables.sequence import distinct_ids, operation_numbers, operations

_PLACE = attrgetter("mention.step", "mention.operation")


class RoutingStep(NamedTuple):
    id: str
    lines: list[RoutingLine]
    """One for each machine."""


def steps_of(lines: Sequence[RoutingLine]) -> list[RoutingStep]:
    groups = _in_rising_order(lines) or _gathered(lines)
    names = [
        ("" if m.operation[:1] == "\0" else m.operation)
        or ("" if m.step is None else f"{m.step:.15g}")
        for m in [group[0].mention for group in groups]
    ]
    ids = distinct_ids([name or str(10 * i) for i, name in enumerate(names, 1)])
    return [
        RoutingStep(name, group if len(group) == 1 else _options(name, group))
        for name, group in zip(ids, groups, strict=True)
    ]


def _in_rising_order(lines: Sequence[RoutingLine]) -> list[list[RoutingLine]]:
    """The lines of each step, if the rows are sorted by their numbers, as they mostly are."""
    groups = [list(group) for _, group in groupby(lines, _PLACE)]
    numbers = [step for group in groups if (step := group[0].mention.step) is not None]
    if not numbers:
        numbers = operation_numbers([group[0].mention.operation for group in groups]) or []
    return groups if len(numbers) == len(groups) and all(map(lt, numbers, numbers[1:])) else []


def _gathered(lines: Sequence[RoutingLine]) -> list[list[RoutingLine]]:
    mentions = [line.mention for line in lines]
    groups = operations(mentions)
    if len(groups) < len(lines) and not operation_numbers([m.operation for m in mentions]):
        groups = _split_returns(lines, groups)
    return [[lines[i] for i in group] for group in groups]


def _split_returns(lines: Sequence[RoutingLine], groups: list[list[int]]) -> list[list[int]]:
    """A name that comes back after other work is a later step, not an alternative to the first."""
    runs: list[list[int]] = []
    returns = []
    for group in groups:
        runs.append(group[:1])
        for before, i in pairwise(group):
            own = lines[i].mention
            if any(
                x.mention.step == own.step and x.mention.operation != own.operation
                for x in lines[before + 1 : i]
            ):
                runs.append([])
                returns.append(i)
            runs[-1].append(i)
    if not returns:
        return groups
    source = lines[0].source
    name = lines[returns[0]].mention.operation
    said = source.inquiry.answer("repeated_operation")
    # A whole stretch that comes again may be a list of second choices, added below.
    if not said and any(b == a + 1 for a, b in pairwise(returns)):
        meanings = {
            "step": "the part goes there again",
            "alternative": "it is another machine for the earlier step",
        }
        text = "Operations come again in a part's rows, on other machines. What does that mean?"
        said = source.choose(
            "repeated_operation", source.columns["operation"], text, meanings, [name]
        )
    elif not said:
        text = "an operation whose name comes again after other work is a further step"
        source.note(f"{text} (--answer repeated_operation=alternative)")
    if said == "alternative":
        return groups
    return sorted(runs, key=lambda run: (lines[run[0]].mention.step or 0, run[0]))


def _options(name: str, lines: list[RoutingLine]) -> list[RoutingLine]:
    if len({line.mention.machine for line in lines}) == len(lines):
        return lines
    first: dict[str, RoutingLine] = {}
    for line in lines:
        source, machine = line.source, line.mention.machine
        if (other := first.setdefault(machine, line)).row.line == line.row.line:
            continue
        if other.figures == line.figures:
            source.skipped[line.row.line] = "repeats an earlier row"
        else:
            text = f"operation {quoted(name)} on {quoted(machine)} has other times at"
            at = other.source.grid.place(other.row.line)
            source.fault(line.row, source.columns.get("unit_time"), f"{text} {at}")
    return list(first.values())
