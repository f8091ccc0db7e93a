"""What the tables tell of a shop, before the gaps are filled."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from cellwright.tables.importing.inquiry import some_of
from cellwright.tables.importing.reading.spellings import Spellings
from cellwright.v1.part_pb2 import Part


class ExportedDemand(NamedTuple):
    periods: list[str]
    pieces: dict[str, dict[str, int]]
    """By part and period."""
    span: str = ""
    """The length of a period, if a header such as "annual demand" gives it."""


Rate = tuple[str, float, float]
"""A routing row's machine, and its minutes a piece and a lot, by its share among alternatives."""


@dataclass(slots=True)
class ExportedShop:
    part_names: Spellings
    machine_names: Spellings
    parts: dict[str, Part] = field(default_factory=dict)
    """With their routes."""
    demands: list[ExportedDemand] = field(default_factory=list)
    """One for each table that has any."""
    operators: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The machines that each worker ran."""
    outside: set[str] = field(default_factory=set)
    has_times: bool = True

    rates: dict[str, list[Rate]] = field(default_factory=lambda: defaultdict(list))
    """By part, the work in routing tables. A faulty row's has no machine."""
    work: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    """By machine, the minutes in logs and order lists."""
    shares: dict[tuple[str, str, int], dict[str, float]] = field(default_factory=dict)
    """By part, route and step, the share of the pieces on each machine, where it is known."""
    differences: list[str] = field(default_factory=list)
    """What the instance leaves out of the files, or adds."""

    def routed_already(self, parts: Iterable[str]) -> set[str]:
        """Those whose routes another table gave. Their work in the files is their orders'."""
        found = [name for name in parts if name in self.parts]
        for name in found:
            self.rates.pop(name, None)
        if found:
            text = "the routes and times of another table count in place of the orders' for"
            self.differences.append(f"{text} {some_of(found)}")
        return set(found)

    def part(self, name: str) -> Part:
        if name not in self.parts:
            self.parts[name] = Part(id=name)
        return self.parts[name]
