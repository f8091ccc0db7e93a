"""What a column's values look like, and how two columns relate."""

import datetime as dt
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

from cellwright.tables.grids.dates import moments
from cellwright.tables.grids.grid import Row, Value
from cellwright.tables.grids.numbers import readings
from cellwright.tables.grids.text import as_text, key
from cellwright.tables.importing.columns.measures import CLOCK, measure_in, spelled_minutes

_SAMPLE = 400
"""Distinct values, which are enough to tell a column's kind."""
_NUMBER_LIST = re.compile(r"[\[({]?\s*[0-9.]+(\s*(->|[-,;|/>→+ ])\s*[0-9.]+)*\s*[\])}]?")
YES = {"yes", "y", "true", "1", "x", "ja", "j", "wahr", "si", "oui"}
NO = {"no", "n", "false", "0", "nein", "falsch", "non", ""}


class ColumnValues:
    def __init__(self, rows: Sequence[Row], index: int) -> None:
        self._rows, self._index = rows, index

    @cached_property
    def texts(self) -> list[str]:
        """A text for each row."""
        cells = [row.cells[self._index] for row in self._rows]
        shown = {cell: as_text(cell) for cell in set(cells)}
        return [shown[cell] for cell in cells]

    @cached_property
    def distinct(self) -> list[str]:
        """The first different values that are not empty."""
        return list(dict.fromkeys(map(as_text, self._cells)))

    @cached_property
    def _cells(self) -> list[Value]:
        found: dict[Value, None] = {}
        for start in range(0, len(self._rows), _SAMPLE):
            found |= dict.fromkeys(
                [r.cells[self._index] for r in self._rows[start : start + _SAMPLE]]
            )
            if len(found) > _SAMPLE:
                break
        return [cell for cell in found if as_text(cell)][:_SAMPLE]

    @cached_property
    def _kinds(self) -> Counter[str]:
        return Counter(map(_kind, self._cells))

    def mostly(self, *kinds: str) -> bool:
        """Of number, numbers, amount, clock, date, moment, unit, basis and text."""
        return 2 * sum(self._kinds[kind] for kind in kinds) >= max(1, self._kinds.total())

    def some(self, *kinds: str) -> bool:
        return any(self._kinds[kind] for kind in kinds)

    @cached_property
    def numbers(self) -> list[float]:
        """Roughly: where the decimal mark is in doubt, the smaller reading."""
        return [min(found.values()) for found in map(readings, self.distinct) if found]

    @property
    def is_whole(self) -> bool:
        return self.mostly("number") and all(number.is_integer() for number in self.numbers)

    @cached_property
    def is_flag(self) -> bool:
        return bool(self.distinct) and all(word_of(text) in YES | NO for text in self.distinct)

    @property
    def samples(self) -> list[str]:
        return [text[:60] for text in self.distinct[:4]]


def word_of(text: str) -> str:
    """A cell as a keyword, such as a yes or a no. Tools that hold flags as floats write 1.0."""
    return "x" if text in ("✓", "✔", "☑") else key(text.removesuffix(".0"))


def _kind(value: Value) -> str:
    if isinstance(value, dt.time | dt.timedelta):
        return "clock"
    text = as_text(value)
    if readings(text):
        return "number"
    if CLOCK.fullmatch(re.sub("(?i) ?[ap]m$", "", text)):
        return "clock"
    if found := moments(text):
        return "moment" if next(iter(found.values())).time() != dt.time() else "date"
    if measure := measure_in(text):
        return "unit" if measure.minutes else "basis"
    if spelled_minutes(text) is not None:
        return "amount"
    return "numbers" if len(text) < 500 and _NUMBER_LIST.fullmatch(text) else "text"


def determines(first: Iterable[Hashable], second: Iterable[Hashable]) -> bool:
    """Whether rows that agree in the first column agree in the second."""
    pairs = set(zip(first, second, strict=True))
    return len(pairs) == len({a for a, _ in pairs})


def filled_down(texts: Sequence[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]


def in_blocks(texts: Sequence[str]) -> bool:
    """Whether the rows of each value lie together."""
    starts = sum(a != b for a, b in zip(texts, [None, *texts], strict=False))
    return starts == len(set(texts))


def rows_by(texts: list[str]) -> dict[str, list[int]]:
    rows: dict[str, list[int]] = defaultdict(list)
    for r, text in enumerate(texts):
        rows[text].append(r)
    return rows
