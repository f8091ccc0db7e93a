"""Reads times as minutes, for a piece and for a lot."""

import datetime as dt
from collections.abc import Sequence

from cellwright.domain.faults import quoted
from cellwright.domain.messages import tidy
from cellwright.tables.grids.grid import Row, Value
from cellwright.tables.importing.columns.across import MachineColumns
from cellwright.tables.importing.columns.basis import FIXED, basis_in, take_basis
from cellwright.tables.importing.columns.measures import CLOCK, Measure, measure_in, spelled_minutes
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.units import Unit, find_units, unit_choices

_NOTHING = ("-", "–", "n/a", "N/A")
_UNSTATED = Measure()
_PER_LOT = Measure(per_lot=True)


def minutes(
    source: Source, row: Row, index: int, unit: Unit, *, required: bool = False
) -> float | None:
    """Of one cell. For a rate, the minutes that a piece takes."""
    value = row.cells[index]
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return tidy(abs(value.total_seconds()) / 60)
    clock = None
    if isinstance(value, str) and value and not value.replace(".", "").isdigit():
        text = value.strip()
        if (clock := CLOCK.fullmatch(text)) and clock[3]:
            return tidy(int(clock[1]) * 60 + int(clock[2]) + float(clock[3]) / 60)
        if (spelled := spelled_minutes(text)) is not None:
            return tidy(spelled)
        if text in _NOTHING and not required:
            return None
    number = None if clock else source.number(row, index, required=required)
    if not number and not clock:
        return number
    scale, is_rate = unit.minutes, source.headers[index].measure.is_rate
    if unit.column is not None and (said := source.text(row, unit.column, required=not scale)):
        if (measure := measure_in(said)) and measure.minutes:
            scale, is_rate = measure.minutes, measure.is_rate
        else:
            source.fault(row, unit.column, f"unknown time unit {quoted(said)}; use s, min or h")
    if clock:
        if scale is None and unit.column is None:
            text = f"{quoted(clock[0])} is ambiguous. Does it start with hours or with minutes?"
            source.question(index, text, unit_choices("h", "min"))
        number = int(clock[1]) + int(clock[2]) / 60
    if is_rate and number:
        return tidy((scale or 1) / number)
    return number if scale in (None, 1) else tidy((number or 0) * (scale or 1))


def with_cell(row: Row, index: int, value: Value) -> Row:
    """The row as if one item of a list stood alone in its cell."""
    return Row(row.line, [*row.cells[:index], value, *row.cells[index + 1 :]])


class Timing:
    """The run and setup times of a routing table or an order list."""

    def __init__(self, source: Source, slots: Sequence[MachineColumns]) -> None:
        self.source = source
        runs = list(dict.fromkeys(s.unit_time for s in slots if s.unit_time is not None))
        setups = list(dict.fromkeys(s.setup_time for s in slots if s.setup_time is not None))
        times = [*(("unit_time", i) for i in runs), *(("setup_time", i) for i in setups)]
        self.units = find_units(source, times)
        self._by_lot = bool(runs) and take_basis(source, runs[0])
        columns = source.columns
        self._base = columns.get("base_quantity")
        self._lot = columns.get("lot_size", self._base)
        self._once = self._lot is None and source.inquiry.answer("time_per") == "period"
        self._lot = columns.get("demand") if self._lot is None else self._lot
        self._basis = columns.get("time_basis")
        self._is_flag = self._basis is not None and source.values(self._basis).is_flag
        sizes = (i for i in (self._base, self._lot) if i is not None)
        source.number_columns += (*runs, *setups, *sizes)
        per_lot = self._by_lot or any(source.headers[i].measure.per_lot for i in runs)
        varies = self._basis is not None or any(u.column is not None for u in self.units.values())
        beside = (self._base, self._lot if per_lot or varies else None, self._basis)
        self._beside = [
            i for i in (*beside, *(u.column for u in self.units.values())) if i is not None
        ]
        self._known: dict[tuple[object, ...], tuple[float, float]] = {}

    def read(self, row: Row, slot: MachineColumns, *, required: bool = True) -> tuple[float, float]:
        """Minutes for a piece, and for a lot. Without a column, a piece takes one minute."""
        # Large tables repeat their times, and reading each anew would take a third of the load.
        cells = row.cells
        at = (slot.unit_time, slot.setup_time, *self._beside)
        given = (slot, required, *[cells[i] for i in at if i is not None])
        if (times := self._known.get(given)) is None:
            times = self._read(row, slot, required)
            if row.line not in self.source.bad_lines:
                self._known[given] = times
        return times

    def _read(self, row: Row, slot: MachineColumns, required: bool) -> tuple[float, float]:
        source, setup = self.source, 0.0
        if slot.setup_time is not None:
            setup = minutes(source, row, slot.setup_time, self.units[slot.setup_time]) or 0.0
        if slot.unit_time is None:
            return float(required), setup
        unit = self.units[slot.unit_time]
        run = minutes(source, row, slot.unit_time, unit, required=required) or 0.0
        basis = self._basis_of(row, slot.unit_time, unit) if run else _UNSTATED
        if basis == FIXED or (basis.per_lot and self._once):
            run, setup = 0.0, tidy(setup + run)
        elif basis.per_lot and self._lot is not None:
            run = self._divided(run, row, self._lot, required=basis is not _PER_LOT)
        elif self._base is not None and not basis.is_rate:
            run = self._divided(run, row, self._base, required=False)
        elif basis.pieces:
            run = tidy(run / basis.pieces)
        if slot.setup_time is not None and (each := source.headers[slot.setup_time].measure.pieces):
            return tidy(run + setup / each), 0.0
        return run, setup

    def _basis_of(self, row: Row, index: int, unit: Unit) -> Measure:
        source = self.source
        if self._basis is not None:
            said = source.text(row, self._basis)
            if (basis := basis_in(said, is_flag=self._is_flag)) is None:
                source.fault(row, self._basis, f"expected piece, lot or fixed, not {quoted(said)}")
            elif basis != _UNSTATED:
                return basis
        if unit.column is not None:
            basis = measure_in(source.text(row, unit.column))
            if basis and basis.has_basis:
                return basis
        basis = source.headers[index].measure
        return _PER_LOT if self._by_lot and not basis.has_basis else basis

    def _divided(self, time: float, row: Row, index: int, *, required: bool) -> float:
        pieces = self.source.number(row, index, required=required)
        # Business Central leaves a lot size at 0 to mean 1.
        if pieces == 0 and (required or index == self._base):
            self.source.fault(row, index, "the time is for this many pieces, so it must be above 0")
        return tidy(time / pieces) if pieces else time
