"""Gives each machine type hours that the calendar holds, and the units that its work needs."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from cellwright.domain.faults import counted
from cellwright.domain.limits import MAX_WHOLE_NUMBER
from cellwright.domain.messages import tidy
from cellwright.tables.grids.grid import bad_table
from cellwright.tables.importing.calendar import SHIFT_HOURS, working_days
from cellwright.tables.importing.inquiry import Inquiry, some_of
from cellwright.tables.importing.plant.loads import FirstRouteLoads, Loads
from cellwright.tables.importing.reading.machine_list import Listed
from cellwright.v1.instance_pb2 import Instance

_MOST_LOTS = 6
_MOST_NAMED = 10
_LARGE_STEP = 0.25
"""Of a unit's time. Only parts with such a step are split, as each lot enlarges the model."""


class Pattern(NamedTuple):
    words: str
    minutes: list[float]
    """By period."""


def _shifts(count: int, days: list[int]) -> Pattern:
    words = f"on {('one shift', 'two shifts', 'three shifts')[count - 1]}"
    return Pattern(words, [60.0 * SHIFT_HOURS * count * working_days(d) for d in days])


def _patterns(inquiry: Inquiry, days: list[int]) -> list[Pattern]:
    mapping = inquiry.mapping
    if mapping.HasField("shifts"):
        return [_shifts(mapping.shifts, days)]
    if mapping.HasField("hours"):
        if mapping.hours > 24 * (max(days) + (max(days) == 30)):
            text = f"{mapping.hours:g} hours do not fit in a period of {counted(max(days), 'day')}"
            raise bad_table(f"{text}; --period-length says how long a period is", "--hours")
        minutes = [60 * min(mapping.hours, 24.0 * d) for d in days]
        return [Pattern(f"at {mapping.hours:g} hours", minutes)]
    return [
        _shifts(2, days),
        _shifts(3, days),
        Pattern("round the clock", [1440.0 * d for d in days]),
    ]


def _needed(load: list[float], minutes: list[float]) -> int:
    most = max(work / max(room, 1e-9) for work, room in zip(load, minutes, strict=True))
    return min(max(1, math.ceil(most - 1e-9)), MAX_WHOLE_NUMBER)


def set_capacities(
    instance: Instance,
    work: FirstRouteLoads,
    listed: Mapping[str, Listed],
    outside: set[str],
    days: list[int],
    inquiry: Inquiry,
) -> None:
    """Sets `capacity`, `units` and `min_units`. A count that the user gave is never changed."""
    own = [machine for machine in instance.machines if machine.id not in outside]
    counts = {name: entry.units.total() for name, entry in listed.items()}
    stated = {
        name: [sum(period) / len(period) for period in zip(*entry.capacity, strict=True)]
        for name, entry in listed.items()
        if entry.capacity
    }

    def attempt(pattern: Pattern, lots: dict[int, int]) -> tuple[Loads, set[str]]:
        hours = {m.id: stated.get(m.id, pattern.minutes) for m in own}
        room = {m: max(1e-9, counts.get(m, 1) * min(found)) for m, found in hours.items()}
        loads = work.spread(room | dict.fromkeys(outside, 1e18), lots)
        busy = (m for m in hours if any(loads.get(m, ())))
        return loads, {m for m in busy if _needed(loads[m], hours[m]) > counts.get(m, 1)}

    patterns = _patterns(inquiry, days)
    units = math.inf if stated or outside else sum(counts.get(m.id, 1) for m in own)
    least = work.least_in_busiest_period()
    # Spreading the work is slow, and needless where all hours together are too few.
    possible = [p for p in patterns[:-1] if least <= units * max(p.minutes)]
    for pattern in (*possible, patterns[-1]):
        loads, short = attempt(pattern, {})
        if short <= stated.keys():
            break
    large = work.large_parts(short & counts.keys(), _LARGE_STEP * min(pattern.minutes))
    lots = 1
    for count in range(2, _MOST_LOTS + 1) if large else ():
        split_loads, still = attempt(pattern, dict.fromkeys(large, count))
        if len(still) < len(short):
            loads, short, lots = split_loads, still, count
    if lots > 1:
        for p in large:
            instance.parts[p].max_lots = lots
        names = some_of([instance.parts[p].id for p in sorted(large)])
        inquiry.assume(
            f"so that machines can share the work, up to {lots} lots a period make {names}"
        )
    for machine in own:
        minutes = stated.get(machine.id, pattern.minutes)
        machine.capacity.extend(map(tidy, minutes[:1] if len(set(minutes)) == 1 else minutes))
        needed = _needed(loads[machine.id], minutes) if machine.id in short else 1
        machine.units = machine.min_units = min(counts.get(machine.id, needed), MAX_WHOLE_NUMBER)
    if any(machine.id not in stated for machine in own):
        _explain_hours(pattern, len(patterns) > 1, bool(stated), inquiry)
    for name in sorted(short, key=lambda m: (-max(loads[m]), m))[:_MOST_NAMED]:
        usual = Pattern("at its hours", stated[name]) if name in stated else pattern
        other = patterns[0] if usual is patterns[-1] and len(patterns) > 1 else None
        _explain_need(name, loads[name], usual, other, counts.get(name), inquiry)
    if len(short) > _MOST_NAMED:
        inquiry.assume(f"{counted(len(short) - _MOST_NAMED, 'other machine')} need more units too")


def _explain_hours(pattern: Pattern, is_assumed: bool, some_stated: bool, inquiry: Inquiry) -> None:
    least, most = (f"{pick(pattern.minutes) / 60:,.0f}" for pick in (min, max))
    hours = least if least == most else f"{least} to {most}"
    who = "machines without hours in the list" if some_stated else "machines"
    text = f"{who} work {pattern.words}, {hours} hours a period"
    if is_assumed:
        inquiry.assume(f"{text} (--shifts, --hours)")
    elif inquiry.mapping.HasField("shifts"):
        inquiry.assume(f"{text}: {SHIFT_HOURS} hours a shift, five days a week (--hours)")


def _explain_need(
    name: str,
    load: list[float],
    usual: Pattern,
    other: Pattern | None,
    count: int | None,
    inquiry: Inquiry,
) -> None:
    text = f"machine {name} needs {counted(_needed(load, usual.minutes), 'unit')} {usual.words}"
    text += f", or {_needed(load, other.minutes):,} {other.words}" if other else ""
    text += f", for {max(load):,.0f} minutes of work in its busiest period"
    if count is None:
        inquiry.assume(f"{text}; the instance has that many (--machines FILE)")
    else:
        inquiry.warn(f"{text}, but the list has {count:,}; there may be no plan")
