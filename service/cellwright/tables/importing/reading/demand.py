"""Demand as one column, as a column for each period (wide), or as a row for each (long)."""

import datetime as dt
from itertools import pairwise

from cellwright.domain.faults import quoted
from cellwright.tables.grids.dates import moments
from cellwright.tables.grids.grid import Row
from cellwright.tables.importing.calendar import in_order, period_of, periods_between
from cellwright.tables.importing.columns import outline
from cellwright.tables.importing.columns.candidates import (
    ask_which,
    candidates,
    take,
    unexplained,
)
from cellwright.tables.importing.columns.measures import counts_thousands
from cellwright.tables.importing.columns.moments import coded_moment, day_in
from cellwright.tables.importing.columns.periods import period_columns
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.tables.importing.reading.spellings import matches

_MOST_DATED_PERIODS = 60


def read_demand_table(source: Source, shop: ExportedShop) -> ExportedDemand | None:
    """A table of its own, in which rows add up."""
    if _take_part(source, shop) is None:
        return None
    outline.drop_withdrawn(source)
    dated = candidates(source, "period")
    wide = {} if dated else period_columns(source, bare_numbers=True)
    source.used |= dict.fromkeys(wide, "demand")
    if not wide:
        numbers = [i for i in unexplained(source) if source.values(i).mostly("number")]
        if (
            take(source, "demand", candidates(source, "demand") or candidates(source, "quantity"))
            is None
        ):
            if len(numbers) != 1 or "demand" in source.chosen:
                _lacks(source, "demand", numbers)
                return None
            source.assign("demand", numbers[0])
        if "period" not in source.chosen:
            dated += (i for role in ("end", "date", "start") for i in candidates(source, role))
            dated += (i for i in unexplained(source) if source.values(i).mostly("date", "moment"))
        take(source, "period", dated[:1])
    return read_demand(source, wide, shop, repeated=False)


def _take_part(source: Source, shop: ExportedShop) -> int | None:
    """The column whose values are the parts of the routes, whatever its header."""
    named = candidates(source, "part")
    pool = named if "part" in source.chosen else [*named, *source.free()]
    pool = [i for i in pool if i in named or not source.values(i).mostly("number") or len(pool) < 4]
    found = {i: len(matches(source.values(i).distinct, shop.parts)) for i in pool[:30]}
    best = max(found, key=found.__getitem__, default=None)
    if best is None or not (found[best] or named):
        _lacks(source, "part", [])
        return None
    source.assign("part", best)
    return best


def _lacks(source: Source, role: str, offered: list[int]) -> None:
    if offered:
        return ask_which(source, role, offered)
    text = f"no column holds the {role}; name it with --column {role}=HEADER"
    return source.inquiry.error(source.place(source.header), text)


def read_demand(
    source: Source, wide: dict[int, str], shop: ExportedShop, *, repeated: bool
) -> ExportedDemand | None:
    """Beside a routing, each row of a part repeats its demand."""
    single = source.columns.get("demand")
    if not wide and single is None:
        return None
    for index in (i for i in wide or [single or 0] if counts_thousands(source.names[i])):
        source.fault(source.header, index, "the demand is in thousands; convert it to pieces")
    wide = _named_by_day(source, wide)
    source.number_columns += wide or [single or 0]
    named: dict[int, str] = {}
    horizon = in_order(wide.values(), sort=False) or ["1"]
    if "period" in source.columns:
        named, horizon, _ = row_periods(source, gather=False if repeated else None)
    pieces: dict[str, dict[str, int]] = {}
    origins: dict[tuple[str, str], Row] = {}
    for row in source.rows:
        part = shop.part_names[source.text(row, source.columns["part"], required=True)]
        columns = wide or {single or 0: named.get(row.line, "1")}
        read = [(index, source.number(row, index, whole=True)) for index in columns]
        if not wide and not repeated and read[0][1] is None:
            source.skipped[row.line] = "has no quantity"
        for index, count in read if row.line not in source.bad_lines else ():
            if count is None:
                continue
            known, period = pieces.setdefault(part, {}), columns[index]
            if not repeated:
                known[period] = known.get(period, 0) + int(count)
            elif known.setdefault(period, int(count)) != count:
                first = source.grid.place(origins[part, period].line)
                text = f"part {quoted(part)} has a demand of {known[period]} at {first}"
                source.fault(row, index, f"{text}, but {count} here")
            else:
                origins.setdefault((part, period), row)
    return ExportedDemand(
        horizon, pieces, "" if single is None else source.headers[single].measure.span
    )


def _named_by_day(source: Source, wide: dict[int, str]) -> dict[int, str]:
    source.date_cells = source.header.cells if wide else ()
    found: dict[int, str] = {}
    for index, name in wide.items():
        if name == source.names[index] and moments(name):
            day = source.moment(source.header, index)
            name = day.date().isoformat() if day else name
        if name in found.values():
            source.fault(source.header, index, "the column for this period comes twice")
        found[index] = name
    return found


def row_periods(source: Source, *, gather: bool | None) -> tuple[dict[int, str], list[str], bool]:
    """The period by line, all periods in order, and whether they were gathered from dates.

    Where `gather` is None, dates are periods unless they must be due dates.
    """
    index = source.columns["period"]
    source.date_cells = [row.cells[index] for row in source.rows]
    names = {row.line: source.text(row, index, required=True) for row in source.rows}
    dated = {name for name in set(names.values()) if moments(name) or coded_moment(name)}
    days = {
        row.line: day.date()
        for row in source.rows
        if names[row.line] in dated and (day := day_in(source, row, index))
    }
    said = source.inquiry.mapping.period_length
    if days and len(days) + len(source.bad_lines) >= len(names):
        distinct = sorted(set(days.values()))
        if gather is None:
            uneven = _are_uneven(distinct)
            coded = any(map(coded_moment, dated))
            gather = len(distinct) > _MOST_DATED_PERIODS or (uneven and (bool(said) or coded))
            if uneven and not gather:
                source.note("each date is a period (--period-length month gathers them)")
        if gather:
            length = said or "month"
            source.inquiry.assume(f"dated demand is gathered by {length} (--period-length)")
            horizon = periods_between(distinct[0], distinct[-1], length)
            return names | {at: period_of(day, length) for at, day in days.items()}, horizon, True
    names |= {line: day.isoformat() for line, day in days.items()}
    return names, in_order(filter(None, names.values()), sort=True), False


def _are_uneven(days: list[dt.date]) -> bool:
    """Unlike the first days of weeks or the last days of months."""
    gaps = {(b - a).days for a, b in pairwise(days)}
    return len(gaps) > 1 and not gaps <= {28, 29, 30, 31} and not gaps <= {90, 91, 92}
