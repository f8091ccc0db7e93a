"""Machines that stand side by side in a row: a route across columns, alternatives, or a grid."""

import re
from collections import defaultdict
from typing import NamedTuple

from cellwright.tables.grids.text import key
from cellwright.tables.importing.columns import names
from cellwright.tables.importing.columns.candidates import candidates, holds_times, unexplained
from cellwright.tables.importing.columns.headers import parse_header
from cellwright.tables.importing.columns.periods import period_name
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.values import determines

_NUMBER = re.compile(r"(?i)#?([0-9]{1,4})(?:st|nd|rd|th)?(?![0-9])")
_OTHER = re.compile(r"(?i)(?<![a-z])(alt|alternate|alternative|backup|secondary|ausweich)(?![a-z])")
_FIRST = re.compile(r"(?i)(?<![a-z])(primary|main|preferred)(?![a-z])")
_LETTERED = re.compile(r"(?:(?<=[Ss]tep[ _])|(?<=[Oo]p[ _])|(?<=ration[ _]))[A-Z](?![A-Za-z/.])")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_ORDINAL = re.compile(rf"(?i)^(?:{'|'.join(_ORDINALS)})(?=[ _-])")
_STEP = re.compile(r"(?i)(?<![a-z])(op|oper|operation|step|stage)(?![a-z])")
_LETTERS = {"m": "machine", "mc": "machine", "o": "operation", "": "operation", "t": "unit_time"}
_OTHER_FROM = 10_000

Family = dict[int, int]
"""Columns by the number in their header. One without a number has 0."""


class MachineColumns(NamedTuple):
    """The columns of one machine in a row."""

    machine: int
    unit_time: int | None = None
    setup_time: int | None = None
    operation: int | None = None


class Across(NamedTuple):
    slots: list[MachineColumns]
    meaning: str
    """ "route", "alternatives", or for a column for each machine, "steps" or "times"."""


def find_across(source: Source) -> Across | None:
    """Takes the columns, if the table has this shape."""
    if source.chosen.get("machine") is not None or source.chosen.get("steps") is not None:
        return None
    families = _families(source)
    machines, operations = families["machine"], families["operation"]
    if len(machines) < 2 and not candidates(source, "machine"):
        machines, operations = {n: i for n, i in operations.items() if n}, {}
    if len(machines) < 2:
        return None
    times, setups = (_beside(families[role], machines) for role in ("unit_time", "setup_time"))
    operations = _beside(operations, machines)
    filled = [i for i in machines.values() if source.values(i).distinct]
    stepped = any(
        i not in operations.values() and i not in machines.values()
        for role in ("operation", "sequence")
        for i in candidates(source, role)
    )
    if not filled or (stepped and _is_id_and_name(source, filled)):
        return None
    if not times and not stepped and all(source.values(i).mostly("number") for i in filled):
        if all(period_name(source, i) for i in filled):
            return None
        if (meaning := _grid_meaning(source, filled, numbered=True)) != "machines":
            return _grid(source, filled, meaning)
    slots = [
        MachineColumns(i, times.get(n), setups.get(n), operations.get(n))
        for n, i in machines.items()
    ]
    for slot in slots:
        source.used |= {
            i: r for r, i in zip(MachineColumns._fields, slot, strict=True) if i is not None
        }
    return Across(slots, "alternatives" if stepped or max(machines) >= _OTHER_FROM else "route")


def find_grid(source: Source) -> Across | None:
    """A column for each machine, with step numbers or times, and a row for each part."""
    parts = source.texts("part")
    found = [
        i
        for i in unexplained(source)
        if source.values(i).mostly("number")
        and not source.headers[i].ranks
        and not period_name(source, i)
    ]
    if len(found) < 2 or len(set(parts)) < len(parts):
        return None
    return _grid(source, found, _grid_meaning(source, found, numbered=False))


def _grid(source: Source, indices: list[int], meaning: str) -> Across:
    source.used |= dict.fromkeys(indices, "sequence" if meaning == "steps" else "unit_time")
    return Across([MachineColumns(i, i if meaning == "times" else None) for i in indices], meaning)


def _grid_meaning(source: Source, indices: list[int], *, numbered: bool) -> str:
    rows = zip(*(source.values(i).texts for i in indices), strict=True)
    filled = [[text for text in row if text not in ("", "0", "-")] for row in rows]
    counts = all(set(row) == {str(n + 1) for n in range(len(row))} for row in filled)
    if counts and not numbered and source.inquiry.answer("grid") in ("", "machines"):
        return "steps"
    meanings = {"steps": "each column is a machine, with the number of its step"} if counts else {}
    if numbered and all(source.values(i).is_whole for i in indices):
        meanings["machines"] = "each column is a step, with the number of its machine"
    meanings["times"] = "each column is a machine, with its time; parts go from left to right"
    listed = ", ".join(source.name(i) for i in indices[:4])
    return source.choose("grid", indices[0], f"What are the numbers under {listed}?", meanings)


def _families(source: Source) -> dict[str, Family]:
    """For each role, the largest set of columns whose headers differ only in a number."""
    groups: dict[tuple[str, str], Family] = defaultdict(dict)
    for index, label in enumerate(source.labels):
        header = source.headers[index]
        if not label or index in source.chosen.values() or header.of_other_line:
            continue
        label = _LETTERED.sub(lambda found: str(ord(found[0]) - ord("@")), label)
        label = _ORDINAL.sub(lambda found: str(_ORDINALS.index(found[0].lower()) + 1), label)
        numbers = _NUMBER.findall(label)
        # SAP's VGW01 and VGW02 are different things.
        is_code = "#" not in label and any(header.stem in names.NAMES[r] for r in header.ranks)
        if len(numbers) > 1 or (numbers and is_code and len(header.stem) > 2):
            continue
        number = int(numbers[0]) if numbers else 0
        number += _OTHER_FROM * bool(_OTHER.search(label))
        template = _FIRST.sub("", _OTHER.sub("", _NUMBER.sub(" ", label)))
        bare = parse_header(template)
        if numbers and not bare.ranks:
            bare = parse_header(_STEP.sub("", template))
        role = _LETTERS.get(key(template), "") if numbers else ""
        role = role or next(
            (r for r in ("machine", "setup_time", "unit_time") if r in bare.ranks), ""
        )
        if not role and {"operation", "sequence", "steps"} & bare.ranks.keys():
            role = "operation"
        if role.endswith("_time") and source.values(index).distinct:
            role = role if holds_times(source.values(index)) else ""
        if role and (role not in source.chosen or role == "machine"):
            groups[role, bare.stem].setdefault(number, index)
    families: dict[str, Family] = defaultdict(dict)
    for (role, _), family in sorted(groups.items(), key=lambda item: len(item[1])):
        families[role] = dict(sorted(family.items()))
    return families


def _beside(family: Family, machines: Family) -> Family:
    """A single column is the whole row's, not one machine's."""
    return {n: i for n, i in family.items() if n in machines} if len(family) > 1 else {}


def _is_id_and_name(source: Source, indices: list[int]) -> bool:
    if len({source.names[i] for i in indices}) > 1:
        return False
    first, last = (source.values(i).texts for i in (indices[0], indices[-1]))
    return determines(first, last) and determines(last, first)


def has_machines_across(source: Source) -> bool:
    families = _families(source)
    return len(families["machine"]) > 1 or len(families["operation"].keys() - {0}) > 1
