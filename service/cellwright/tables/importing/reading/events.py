"""The rows of an event log, as the events of each order."""

import datetime as dt
import re
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from cellwright.domain.faults import counted
from cellwright.tables.grids.grid import Row
from cellwright.tables.grids.text import as_text, key
from cellwright.tables.importing.calendar import period_of
from cellwright.tables.importing.columns.candidates import take
from cellwright.tables.importing.columns.durations import take_duration
from cellwright.tables.importing.columns.moments import is_blank, stamp
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.stamps import ENDS, STARTS
from cellwright.tables.importing.columns.units import find_units
from cellwright.tables.importing.reading.places import MachineNames
from cellwright.tables.importing.reading.shop import ExportedShop
from cellwright.tables.importing.reading.spellings import folded
from cellwright.tables.importing.reading.times import minutes

_LONGEST = dt.timedelta(days=3660)
_LONG_EVENT_MINUTES = 24 * 60
_SAMPLE = 2000


class LogEvent(NamedTuple):
    start: dt.datetime
    end: dt.datetime
    operation: str
    machine: str
    minutes: float
    quantity: float | None
    order_quantity: float | None


Orders = dict[tuple[str, str], list[LogEvent]]
"""By part and order."""


def gathers_orders(source: Source) -> bool:
    """Without a column for them, a part's orders in a period count as one."""
    is_job = "order" in source.headers[source.columns["part"]].ranks
    return "order" not in source.columns and not is_job


def read_events(source: Source, shop: ExportedShop, orders: Orders) -> None:
    columns, inquiry = source.columns, source.inquiry
    source.number_columns += (columns[r] for r in ("quantity", "order_quantity") if r in columns)
    dates = [columns[role] for role in ("start", "end") if role in columns]
    source.date_cells = [row.cells[index] for index in dates for row in source.rows]
    spans = _paired(source) if "transition" in columns else _spans(source)
    ended = [
        (r, (b - a).total_seconds() / 60) for r, a, b in spans[:: len(spans) // _SAMPLE + 1] if b
    ]
    units = take_duration(source, ended if any(elapsed for _, elapsed in ended) else [])
    pause = None if units else take(source, "break")
    pauses = {} if pause is None else find_units(source, [("break", pause)])
    source.number_columns += (*units, *pauses)
    if not units and not {"end", "end_time", "transition"} & columns.keys():
        text = "a log needs an end or a duration; name it with --column end=HEADER"
        return inquiry.error(source.place(source.header), text)
    gathers = gathers_orders(source)
    places, long = MachineNames(source, shop), []
    for row, start, end in spans:
        read = [minutes(source, row, index, unit) for index, unit in units.items()]
        if any(time is not None for time in read) and (any(read) or not end):
            spent = sum(time or 0 for time in read)
        elif end is not None:
            # Beside durations, a zero is work that was not booked, and an empty cell a gap.
            spent = 0.0 if 0 in read else (end - start).total_seconds() / 60
            for index, unit in pauses.items():
                if (spent := spent - (minutes(source, row, index, unit) or 0)) < 0:
                    source.fault(row, index, "the break is longer than the work")
            long += [spent] * (spent > _LONG_EVENT_MINUTES)
        else:
            if row.line not in source.bad_lines:
                source.skipped[row.line] = "is not finished"
            continue
        if end is None:
            end = start + min(dt.timedelta(minutes=min(spent, 1e7)), dt.datetime.max - start)
        part = shop.part_names[source.text(row, columns["part"], required=True)]
        order = source.text(row, columns.get("order"), required=True)
        machine, is_outside = places.machine(row, columns["machine"])
        operation = _operation(source.text(row, columns.get("operation")), machine)
        worker = source.text(row, columns.get("worker"))
        quantity = source.number(row, columns.get("quantity"), whole=True)
        ordered = source.number(row, columns.get("order_quantity"), whole=True)
        if row.line in source.bad_lines:
            shop.work[""] += spent
            continue
        order = period_of(start, inquiry.mapping.period_length or "month") if gathers else order
        event = LogEvent(start, end, operation, machine, spent, quantity, ordered)
        orders.setdefault((part, folded(order)), []).append(event)
        if worker and not is_outside:
            shop.operators[worker].add(machine)
    if gathers:
        inquiry.assume("no column names an order, so a part's rows in one period are one order")
    if long:
        text = f"{counted(len(long), 'row')} of more than a day, {sum(long):,.0f} minutes in all"
        inquiry.warn(f"the log has no durations, so nights and weekends count as work in {text}")
    return None


def _spans(source: Source) -> list[tuple[Row, dt.datetime, dt.datetime | None]]:
    columns, spans = source.columns, []
    end_at = columns.get("end", columns.get("end_time"))
    for row in source.rows:
        if is_blank(row, columns["start"]) and is_blank(row, columns.get("end")):
            source.skipped[row.line] = "is not started"
            continue
        start = stamp(source, row, "start")
        blank = (
            is_blank(row, end_at)
            if "end" in columns
            else end_at is None or not as_text(row.cells[end_at])
        )
        end = None if blank else stamp(source, row, "end", start)
        if start and end and end < start and "end" not in columns:
            # Without a date of its own, an earlier time is that of the next day.
            end += dt.timedelta(days=1)
        if start and end and not dt.timedelta() <= end - start <= _LONGEST:
            text = "before it starts" if end < start else "more than ten years after it starts"
            source.fault(row, end_at, f"the work ends at {end}, {text} at {start}")
        if start and row.line not in source.bad_lines:
            spans.append((row, start, end))
    return spans


def _paired(source: Source) -> list[tuple[Row, dt.datetime, dt.datetime | None]]:
    """Each row of an end, with the earliest open start of the same work."""
    roles = ("part", "order", "operation", "machine")
    rows = zip(source.rows, source.texts("transition"), *map(source.texts, roles), strict=True)
    stamped = [
        (at, row, key(said), tuple(work))
        for row, said, *work in rows
        if (at := stamp(source, row, "start"))
    ]
    waiting = defaultdict(list)
    spans: list[tuple[Row, dt.datetime, dt.datetime | None]] = []
    for at, row, said, work in sorted(stamped, key=lambda entry: (entry[0], entry[1].line)):
        if said in STARTS:
            waiting[work].append((row, at))
        elif said in ENDS and waiting[work]:
            spans.append((row, waiting[work].pop(0)[1], at))
        else:
            source.skipped[row.line] = "has no start" if said in ENDS else "is no start and no end"
    source.skipped |= {row.line: "is not finished" for left in waiting.values() for row, _ in left}
    return spans


@lru_cache(maxsize=4096)
def _operation(activity: str, machine: str) -> str:
    """An activity without the machine that some logs append, so that alternatives meet."""
    found = re.fullmatch(r"(.+?)\s+[-–@]\s+(.+)", activity)
    return found[1] if found and key(found[2]) in key(machine) else activity or machine
