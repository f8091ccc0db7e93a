"""The columns that could have a role: the header must suggest it, and the values allow it."""

from collections.abc import Callable, Sequence

from cellwright.tables.grids.text import key
from cellwright.tables.importing.columns import names
from cellwright.tables.importing.columns.headers import BY_WORDS, Header
from cellwright.tables.importing.columns.moments import coded_moment
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.values import ColumnValues, determines
from cellwright.tables.importing.mapping import column

_DATES = ("date", "moment")
_VAGUE = {key(name) for name in ("machine", "maschine", "labor", "labour", "time", "run", "cycle")}
_BESIDE_THE_POINT = names.UNRELATED | names.NOT_WORK | names.NOT_DEMAND | names.LABELS
NOUNS = {"unit_time": "run time", "steps": "route", "units": "number of units"}


def holds_dates(values: ColumnValues) -> bool:
    if values.mostly("number"):
        coded = [coded_moment(text) for text in values.distinct if text.strip("0.")]
        return bool(coded) and all(coded)
    return values.mostly(*_DATES)


def holds_times(values: ColumnValues) -> bool:
    return values.mostly("number", "numbers", "amount", "clock")


def _holds_numbers(values: ColumnValues) -> bool:
    return values.mostly("number")


def _holds_names(values: ColumnValues) -> bool:
    return not values.mostly("moment", "clock")


_FITS: dict[str, Callable[[ColumnValues], bool]] = {
    **dict.fromkeys(("part", "machine", "order", "operation", "worker"), _holds_names),
    **dict.fromkeys(("unit_time", "setup_time", "duration", "break", "hours"), holds_times),
    **dict.fromkeys(("sequence", "base_quantity", "lot_size", "demand"), _holds_numbers),
    **dict.fromkeys(("quantity", "order_quantity", "units", "area", "shifts"), _holds_numbers),
    **dict.fromkeys(("unit_cost", "operating_cost", "fixed_cost"), _holds_numbers),
    **dict.fromkeys(("move_cost", "purchase_cost"), _holds_numbers),
    **dict.fromkeys(("start", "end", "date"), holds_dates),
    "fixed": lambda values: not values.mostly("number") or values.is_flag,
}


def candidates(source: Source, role: str) -> list[int]:
    """The surest first. The user's choice is the only one."""
    if role in source.chosen:
        return [] if (index := source.chosen[role]) is None else [index]
    taken = {*source.used, *source.chosen.values()}
    named = [i for i, h in enumerate(source.headers) if role in h.ranks and i not in taken]
    found = [i for i in named if source.values(i).distinct and _fits(source, role, i)]
    return sorted(found, key=lambda i: (source.headers[i].ranks[role], source.names[i]))


def _fits(source: Source, role: str, index: int) -> bool:
    header, values = source.headers[index], source.values(index)
    if role not in _FITS or _FITS[role](values):
        return True
    # Under a plain name, values that cannot be read are faults, and no reason to ignore a column.
    plain = len(header.ranks) == 1 or header.stem not in _VAGUE
    if role in ("unit_time", "setup_time", "demand") and header.ranks[role] < BY_WORDS and plain:
        return not values.mostly(*_DATES, "unit", "basis") and not values.is_flag
    return False


def take(source: Source, role: str, among: Sequence[int] | None = None) -> int | None:
    """Gives the role to its surest column. Between two that are as sure, it asks."""
    found = candidates(source, role) if among is None else among
    if not found:
        return None
    best, ranks = found[0], [source.headers[i].ranks.get(role) for i in found]
    rivals = [
        i
        for i, rank in zip(found[1:], ranks[1:], strict=True)
        if rank == ranks[0] and not _says_the_same(source, role, best, i)
    ]
    if rivals:
        ask_which(source, role, [best, *rivals])
    source.assign(role, best)
    return best


def _says_the_same(source: Source, role: str, first: int, second: int) -> bool:
    a, b = source.values(first).texts, source.values(second).texts
    if _FITS.get(role, _holds_names) is _holds_names:
        return determines(a, b) and determines(b, a)
    return a == b


def ask_which(source: Source, role: str, indices: Sequence[int], *, or_none: str = "") -> None:
    choices = [
        (f"{source.name(i)}: {', '.join(source.values(i).samples)}", column(role, source.labels[i]))
        for i in indices[:8]
    ]
    text = f"Which column holds the {NOUNS.get(role, role.replace('_', ' '))}?"
    source.question(None, text, [*choices, *[(or_none, column(role))] * bool(or_none)])


def is_unexplained(header: Header) -> bool:
    """It does not say that its column is beside the point."""
    return not header.has(_BESIDE_THE_POINT)


def unexplained(source: Source) -> list[int]:
    return [i for i in source.free() if is_unexplained(source.headers[i])]
