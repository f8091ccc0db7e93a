"""A table that was not made for us: its columns' roles, and what became of each row."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from cellwright.domain.faults import Fault, quoted
from cellwright.tables.grids.grid import Grid, Row
from cellwright.tables.grids.table import Table, find_header
from cellwright.tables.grids.text import as_text, key
from cellwright.tables.importing.columns.headers import is_known, parse_header
from cellwright.tables.importing.columns.values import ColumnValues
from cellwright.tables.importing.inquiry import Choice, Inquiry
from cellwright.v1.importing_pb2 import TABLE_KIND_UNSPECIFIED, ImportMapping, TableKind

_TITLE_ROWS = 100
_PARTICULARS = re.compile(r"""'.*?'|".*?"|-?[0-9][0-9.,:e+-]*""")


def header_test(mapping: ImportMapping) -> Callable[[str], bool]:
    named = {key(entry.header) for entry in mapping.columns} - {""}
    return lambda text: is_known(text) or key(text[:200]) in named


class Source(Table):
    def __init__(self, grid: Grid, file: str, inquiry: Inquiry) -> None:
        self.inquiry, self.file = inquiry, file
        self.causes: dict[tuple[int | None, str], tuple[Fault, list[int]]] = {}
        """Of faulty rows: the first fault of each kind, and the lines that have it."""
        self.skipped: dict[int, str] = {}
        """The cause by line, for rows that are rightly left out."""
        top, self.known_headers = find_header(grid, header_test(inquiry.mapping))
        if self.known_headers < 2:
            # One familiar word may as well stand among the data, below a header in other words.
            widths = [sum(map(bool, map(as_text, row.cells))) for row in grid.rows[:_TITLE_ROWS]]
            full = next(r for r, width in enumerate(widths) if 3 * width >= 2 * max(widths))
            top, self.known_headers = full, self.known_headers * (top == full)
        super().__init__(grid, top, inquiry.options)
        self.kind: TableKind.ValueType = TABLE_KIND_UNSPECIFIED
        self.columns: dict[str, int] = {}
        self.used: dict[int, str] = {}
        """What each column that is read stands for. Several may share a role."""
        self.is_doubtful = False
        """Its rows are read under a guess, so their faults may be the guess's."""
        self.is_extra = False
        """A further sheet of a workbook, which the user did not point to."""
        self.headers = [parse_header(name) for name in self.names]
        self.holds_recipes = any(header.of_operation for header in self.headers)
        """Its operations are lines of records, such as bills of materials."""
        self.labels = _labels(self.names)
        self.titles = [" ".join(map(as_text, row.cells)).strip() for row in grid.rows[:top]]
        """The lines above the header."""
        self.first_rows, self.rows_read = self.rows[:10], len(grid.rows) - top - 1
        kept = {row.line for row in self.rows}
        for row in grid.rows[top + 1 :]:
            if row.line not in kept:
                repeat = row.cells == self.header.cells
                self.skipped[row.line] = "repeats the header" if repeat else "is a total"
        self.records: dict[int, int] = {}
        """By line, the block that a row belongs to, where no column tells a part's blocks apart."""
        self.days: dict[str, dt.datetime] = {}
        """The dates that were read, by their text."""
        self._values: dict[int, ColumnValues] = {}
        self.chosen = self._chosen(inquiry.mapping)

    def left_out_total(self, row: Row) -> None:
        """The reconciliation counts it."""

    @property
    def title(self) -> str:
        return self.grid._replace(file=self.file).place()

    def values(self, index: int) -> ColumnValues:
        if index not in self._values:
            self._values[index] = ColumnValues(self.rows, index)
        return self._values[index]

    def texts(self, role: str) -> list[str]:
        """One for each row; empty ones if no column has the role."""
        index = self.columns.get(role)
        return [""] * len(self.rows) if index is None else self.values(index).texts

    def replace_rows(self, rows: list[Row]) -> None:
        self.rows, self._values = rows, {}

    def add_columns(self, names: list[str], rows: list[Row]) -> None:
        """`rows` have cells for them, and replace the table's."""
        self.names += names
        self.headers += map(parse_header, names)
        self.labels, self.first_rows = _labels(self.names), rows[:10]
        self.chosen |= self._chosen(self.inquiry.mapping)
        self.replace_rows(rows)

    def skip(self, causes: Mapping[int, str]) -> None:
        """Takes rows out, by line."""
        if causes:
            self.skipped.update(causes)
            self.replace_rows([row for row in self.rows if row.line not in causes])

    def find(self, header: str) -> int | None:
        if header in self.labels:
            return self.labels.index(header)
        for spellings in (map(key, self.labels), (h.stem for h in self.headers)):
            if key(header) in (found := list(spellings)) and key(header):
                return found.index(key(header))
        return None

    def _chosen(self, mapping: ImportMapping) -> dict[str, int | None]:
        """The user's column for each role; None where they said that there is none."""
        chosen: dict[str, int | None] = {}
        for entry in mapping.columns:
            if not entry.header or (index := self.find(entry.header)) is not None:
                chosen[entry.role] = index if entry.header else None
        return chosen

    def assign(self, role: str, index: int) -> None:
        self.columns.setdefault(role, index)
        self.used.setdefault(index, role)

    def release(self, role: str) -> None:
        if (index := self.columns.pop(role, None)) is not None and self.used.get(index) == role:
            del self.used[index]

    def free(self) -> list[int]:
        """The columns that have a header and values, but no role."""
        taken = {*self.used, *self.chosen.values()}
        named = (i for i, name in enumerate(self.names) if name and i not in taken)
        return [i for i in named if not self.headers[i].of_other_line and self.values(i).distinct]

    def name(self, index: int) -> str:
        return quoted(self.labels[index])

    def at(self, index: int | None) -> str:
        """The place of a column, or of the table."""
        return self.grid.place(None, index, "" if index is None else self.names[index])

    def question(self, index: int | None, text: str, choices: Iterable[Choice]) -> None:
        samples = [] if index is None else self.values(index).samples
        self.inquiry.ask(self.at(index), text, samples, choices)
        self.is_doubtful = True

    def choose(
        self,
        topic: str,
        index: int,
        text: str,
        meanings: dict[str, str],
        samples: Iterable[str] = (),
    ) -> str:
        self.is_doubtful |= self.inquiry.answer(topic) not in meanings
        shown = list(samples) or self.values(index).samples
        return self.inquiry.choose(topic, self.at(index), text, shown, meanings)

    def note(self, text: str) -> None:
        self.inquiry.note(f"{self.grid.place()}: {text}" if self.grid.place() else text)

    def ask(self, row: Row, column: int, text: str, option: str, meanings: dict[str, str]) -> None:
        choices = [(m, ImportMapping(**{option: name})) for name, m in meanings.items()]  # type: ignore[arg-type]
        self.inquiry.ask(self.place(row, column), f"{quoted(text)} is ambiguous.", [text], choices)
        self.bad_lines.add(row.line)

    def fault(self, row: Row, column: int | None, message: str) -> None:
        # A row counts under its first fault, which the others often follow from.
        cause = column, _PARTICULARS.sub("", message)
        if cause not in self.causes:
            self.causes[cause] = Fault(self.place(row, column), message), []
        if row.line not in self.bad_lines:
            self.causes[cause][1].append(row.line)
        self.bad_lines.add(row.line)


def _labels(names: list[str]) -> list[str]:
    """The headers, with "#2" and so on after those that come again."""
    seen: Counter[str] = Counter()
    labels = []
    for name in map(as_text, names):
        seen[name] += 1
        labels.append(f"{name}#{seen[name]}" if name and seen[name] > 1 else name)
    return labels
