"""Shares out a cell of times among the several machines of its row."""

from cellwright.domain.faults import quoted
from cellwright.domain.messages import tidy
from cellwright.tables.grids.grid import Row
from cellwright.tables.grids.numbers import readings
from cellwright.tables.grids.text import as_text
from cellwright.tables.importing.columns.across import MachineColumns
from cellwright.tables.importing.columns.lists import Routes, split_values
from cellwright.tables.importing.columns.measures import spelled_minutes
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.reading.times import with_cell

_SURPLUS = 8
"""A list with up to so many times too many is still told from a faulty number."""


class Portions:
    def __init__(self, source: Source, lists: Routes) -> None:
        self.source, self.lists = source, lists
        self._commas: dict[int, bool] = {}

    def of(self, row: Row, slot: MachineColumns, count: int, *, is_route: bool) -> list[Row]:
        """The row for each of so many machines, with that machine's times in the cells."""
        source, rows = self.source, [row] * count
        for index in (slot.unit_time, slot.setup_time):
            if index is None or index == source.columns.get("machine"):
                continue
            cell = row.cells[index]
            if not is_route and (not isinstance(cell, str) or cell.replace(".", "").isdigit()):
                continue
            if not (text := as_text(cell)):
                continue
            spelled = spelled_minutes(text)
            is_single = spelled is not None or bool(readings(text))
            items = split_values(text, count) if spelled is None else None
            if items and (not is_single or (count > 1 and self._commas_separate(row, index))):
                rows = [with_cell(r, index, item) for r, item in zip(rows, items, strict=True)]
            elif not is_single and any(split_values(text, n) for n in range(2, count + _SURPLUS)):
                expected = "one time" if count == 1 else f"{count} times"
                source.fault(row, index, f"expected {expected}, but found {quoted(text)}")
            elif is_route and count > 1 and is_single and self._is_total(index):
                whole = (source.number(row, index) or 0) if spelled is None else spelled
                share = tidy(whole / count)
                each = share if spelled is None else f"{share:.6f} min"
                rows = [with_cell(r, index, each) for r in rows]
            elif is_route and count > 1 and not is_single:
                source.fault(row, index, f"expected {count} times, but found {quoted(text)}")
        return rows

    def _commas_separate(self, row: Row, index: int) -> bool:
        """Whether 4,5 beside two machines is two times."""
        if index not in self._commas:
            self._commas[index] = self._judge_commas(row, index)
        return self._commas[index]

    def _judge_commas(self, row: Row, index: int) -> bool:
        source = self.source
        if (said := source.options.decimal) is not None:
            return said == "point"
        pairs = set(zip(source.texts("machine"), source.values(index).texts, strict=True))
        if self.lists and any("," in time and self._count(cell) == 1 for cell, time in pairs):
            return False
        if source.grid.separator == "," or any(time.count(",") > 1 for _, time in pairs):
            return True
        meanings = {"point": "a time for each machine", "comma": "one time with a decimal comma"}
        source.ask(row, index, as_text(row.cells[index]), "decimal", meanings)
        return True

    def _count(self, cell: str) -> int:
        return sum(map(len, self.lists[cell])) if cell in self.lists else 1

    def _is_total(self, index: int) -> bool:
        meanings = {
            "total": "it is for the whole route, and is spread evenly over the steps",
            "each": "each step takes this long",
        }
        text = f"{self.source.name(index)} has one time for a route of several steps. What is it?"
        return self.source.choose("route_time", index, text, meanings) == "total"
