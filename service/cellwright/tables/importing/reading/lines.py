"""Reads a row of any shape as lines: one for each step, and for each machine that can do it."""

from collections.abc import Sequence
from typing import NamedTuple

from cellwright.tables.grids.grid import Row, Value
from cellwright.tables.grids.text import as_text
from cellwright.tables.importing.columns.across import MachineColumns
from cellwright.tables.importing.columns.lists import split_values
from cellwright.tables.importing.columns.roles import Shape
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.variants import route_columns
from cellwright.tables.importing.reading.places import MachineNames
from cellwright.tables.importing.reading.portions import Portions
from cellwright.tables.importing.reading.shop import ExportedShop
from cellwright.tables.importing.reading.times import Timing, with_cell
from cellwright.tables.sequence import Mention

_EMPTY = ("", "-", "–")


class RoutingLine(NamedTuple):
    source: Source
    row: Row
    mention: Mention
    unit_time: float
    setup_time: float
    unit_cost: float = 0.0

    @property
    def figures(self) -> tuple[float, float, float]:
        return self.unit_time, self.setup_time, self.unit_cost


class LineReader:
    def __init__(self, source: Source, shape: Shape, shop: ExportedShop) -> None:
        self.source, self.shape, self.shop = source, shape, shop
        columns, slots = source.columns, shape.across.slots
        run, setup = columns.get("unit_time"), columns.get("setup_time")
        if shape.has_listed_times:
            run = columns["machine"]
        self._own_times = any(slot.unit_time is not None for slot in slots)
        self.slots = [
            MachineColumns(
                slot.machine,
                slot.unit_time if self._own_times else run,
                setup if slot.setup_time is None else slot.setup_time,
                columns.get("operation") if slot.operation is None else slot.operation,
            )
            for slot in slots
        ]
        self.timing, self.places = Timing(source, self.slots), MachineNames(source, shop)
        self._routes = route_columns(source)
        self._numbered = self._mostly_numbered()
        self._portions = Portions(source, shape.lists)
        self._listed = {} if shape.whole_routes else self._machines_by_cell()
        if self.slots[0].unit_time is None:
            shop.has_times = False
            source.inquiry.assume(
                "every operation takes 1 minute a piece (--column unit_time=HEADER)"
            )

    def _machines_by_cell(self) -> dict[Value, list[str]]:
        """Of the cells that list several."""
        if not (lists := self.shape.lists):
            return {}
        index = self.source.columns["machine"]
        rows = zip(self.source.rows, self.source.values(index).texts, strict=True)
        return {
            row.cells[index]: [name for step in lists[text] for name, _ in step]
            for row, text in rows
            if text in lists
        }

    def _mostly_numbered(self) -> bool:
        """Then a row without a number would silently put its whole route in the order of rows."""
        texts = self.source.texts("operation")[:1000]
        numbered = 2 * sum(map(str.isdigit, texts)) > len(texts)
        return numbered and "sequence" not in self.source.columns

    def part(self, row: Row) -> str:
        return self.shop.part_names[
            self.source.text(row, self.source.columns["part"], required=True)
        ]

    def route(self, row: Row) -> str:
        return "/".join(filter(None, [self.source.text(row, index) for index in self._routes]))

    def lines(self, row: Row) -> list[RoutingLine]:
        if self.shape.whole_routes:
            listed = self.shape.lists or len(self.slots) == 1
            return self._route_in_cell(row) if listed else self._route_across(row)
        source, columns = self.source, self.source.columns
        step = source.number(row, columns.get("sequence"), required="sequence" in columns)
        operation = source.text(row, columns.get("operation"), required=self._numbered)
        if operation.endswith(".0") and operation[:-2].isdigit():
            # Tools that hold a column as floats write 10 as 10.0.
            operation = operation[:-2]
        slots = self.slots
        if len(slots) > 1:
            slots = [s for s in slots if as_text(row.cells[s.machine]) not in _EMPTY] or slots[:1]
        cells = [self._listed.get(row.cells[slot.machine], ()) for slot in slots]
        # Without a number or a name, each row is an operation, whose machines must stay together.
        if step is None and not operation and (len(slots) > 1 or len(cells[0]) > 1):
            operation = f"\0{row.line}"
        lines = []
        for slot, names in zip(slots, cells, strict=True):
            if names:
                lines += self._alternatives(row, slot, step, operation, names)
            else:
                lines.append(self._line(row, slot, step, operation))
        return lines

    def _line(
        self, row: Row, slot: MachineColumns, step: float | None, operation: str
    ) -> RoutingLine:
        machine, is_outside = self.places.machine(row, slot.machine)
        times = self.timing.read(row, slot, required=not is_outside)
        price = self.source.number(row, self.source.columns.get("unit_cost")) if is_outside else 0
        return RoutingLine(
            self.source, row, Mention(step, operation, machine), *times, price or 0.0
        )

    def _alternatives(
        self,
        row: Row,
        slot: MachineColumns,
        step: float | None,
        operation: str,
        names: Sequence[str],
    ) -> list[RoutingLine]:
        rows = self._portions.of(row, slot, len(names), is_route=False)
        if rows[0] is row and (machines := self.places.own_machines(names)):
            # The usual case, in which the row's times need reading only once.
            unit, setup = self.timing.read(row, slot)
            return [
                RoutingLine(self.source, row, Mention(step, operation, m), unit, setup)
                for m in machines
            ]
        return [
            self._line(with_cell(own, slot.machine, name), slot, step, operation)
            for name, own in zip(names, rows, strict=True)
        ]

    def _route_in_cell(self, row: Row) -> list[RoutingLine]:
        source, slot = self.source, self.slots[0]
        text = as_text(row.cells[slot.machine])
        steps = self.shape.lists.get(text) or [
            [(source.text(row, slot.machine, required=True), "")]
        ]
        rows = self._portions.of(row, slot, len(steps), is_route=True)
        named = "" if slot.operation is None else as_text(row.cells[slot.operation])
        names = (named and split_values(named, len(steps))) or [""] * len(steps)
        lines = []
        for n, (stops, own, name) in enumerate(zip(steps, rows, names, strict=True), 1):
            for machine, time in stops:
                timed = (
                    with_cell(own, slot.machine, time) if slot.unit_time == slot.machine else own
                )
                mention = Mention(10 * n, name, self.places.named(row, slot.machine, machine))
                lines.append(RoutingLine(source, row, mention, *self.timing.read(timed, slot)))
        return lines

    def _route_across(self, row: Row) -> list[RoutingLine]:
        source, meaning = self.source, self.shape.across.meaning
        empty = (*_EMPTY, "0")
        slots = [slot for slot in self.slots if as_text(row.cells[slot.machine]) not in empty]
        for slot in self.slots if self._own_times and meaning == "route" else ():
            time = "" if slot.unit_time is None else as_text(row.cells[slot.unit_time])
            if slot not in slots and time not in empty:
                source.fault(row, slot.machine, "the cell is empty, but has a time beside it")
        if not slots:
            source.fault(row, self.slots[0].machine, "the row names no machine")
            return []
        if meaning == "steps":
            slots.sort(key=lambda slot: source.number(row, slot.machine) or 0)
        shared = MachineColumns(
            0, *(source.columns.get(role) for role in ("unit_time", "setup_time"))
        )
        rows = self._portions.of(row, shared, len(slots), is_route=True)
        lines = []
        for n, (slot, own) in enumerate(zip(slots, rows, strict=True), 1):
            text = (
                source.text(row, slot.machine) if meaning == "route" else source.names[slot.machine]
            )
            name, times = source.text(row, slot.operation), self.timing.read(own, slot)
            for machine in self.places.either(text) if meaning == "route" else [text]:
                mention = Mention(10 * n, name, self.places.named(row, slot.machine, machine))
                lines.append(RoutingLine(source, row, mention, *times))
        return lines
