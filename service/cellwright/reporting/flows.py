"""Pieces carried between cells, and the lanes above the floor on which they are drawn."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cellwright.v1.plan_pb2 import Lot, PeriodPlan

WIDTH = 880
"""Of every drawing, in pixels at the page's full width."""
_LANE, _BEND, _HEAD, _FIRST_LANE = 22, 7, 8, 22

End = tuple[str, str]
"""A cell and a machine type in it, or a cell as a whole and an empty text."""


class Flow(NamedTuple):
    origin: str
    destination: str
    pieces: int


class Arrow(NamedTuple):
    flow: Flow
    line: str
    head: str
    thickness: float
    label: tuple[float, float]


class Lanes(NamedTuple):
    """The cells' tops are at y = 0, and the lanes at negative y."""

    height: int
    arrows: list[Arrow]


def carried(lots: Iterable[Lot]) -> Counter[tuple[End, End]]:
    pieces = Counter[tuple[End, End]]()
    for lot in lots:
        for a, b in pairwise(lot.steps):
            if a.cell != b.cell:
                pieces[(a.cell, ""), (b.cell, "")] += lot.quantity
            elif a.machine != b.machine:
                pieces[(a.cell, a.machine), (b.cell, b.machine)] += lot.quantity
    return +pieces


def flows(period: PeriodPlan) -> list[Flow]:
    """Those between cells, the heaviest first."""
    ranked = carried(period.lots).most_common()
    return [Flow(a, b, pieces) for ((a, machine), (b, _)), pieces in ranked if not machine]


def lanes(drawn: Sequence[Flow], columns: Mapping[str, int], count: int, heaviest: float) -> Lanes:
    """Arrows between `count` equally wide columns. Short ones run lowest, so few cross."""

    def span(flow: Flow) -> int:
        return abs(columns[flow.origin] - columns[flow.destination])

    ordered = sorted(drawn, key=span)
    ports = _ports(ordered, columns, WIDTH / count)
    taken: list[tuple[float, float, int]] = []
    arrows = []
    for flow in ordered:
        start, end = ports[flow, flow.origin], ports[flow, flow.destination]
        left, right = sorted((start, end))
        lane = 1 + max((n for a, b, n in taken if a < right and left < b), default=-1)
        taken.append((left, right, lane))
        y = -_FIRST_LANE - lane * _LANE
        arrows.append(_arrow(flow, start, end, y, 1.2 + 4.3 * flow.pieces / heaviest))
    return Lanes(_FIRST_LANE + _LANE * max(lane for *_, lane in taken) + 20, arrows)


def _ports(
    ordered: Sequence[Flow], columns: Mapping[str, int], width: float
) -> dict[tuple[Flow, str], float]:
    """Where a flow meets each of its cells: on the side that it heads for, short ones outside."""
    ports = {}
    for cell, column in columns.items():
        others = [
            (flow, columns[flow.origin] + columns[flow.destination] - column)
            for flow in ordered
            if cell in (flow.origin, flow.destination)
        ]
        leftward = [flow for flow, other in others if other < column]
        rightward = [flow for flow, other in reversed(others) if other > column]
        pitch = min(30.0, 0.8 * width / max(1, len(others)))
        for at, flow in enumerate([*leftward, *rightward]):
            ports[flow, cell] = (column + 0.5) * width + (at - (len(others) - 1) / 2) * pitch
    return ports


def _arrow(flow: Flow, start: float, end: float, y: int, thickness: float) -> Arrow:
    bend, wing = _BEND if end > start else -_BEND, 3.2 + thickness / 2
    line = (
        f"M{start:.1f} 0V{y + _BEND}q0 {-_BEND} {bend} {-_BEND}"
        f"H{end - bend:.1f}q{bend} 0 {bend} {_BEND}V{1 - _HEAD}"
    )
    head = f"M{end:.1f} 0l{-wing:.1f} {-_HEAD}h{2 * wing:.1f}z"
    label = round((start + end) / 2, 1), round(y - 3 - thickness / 2, 1)
    return Arrow(flow, line, head, round(thickness, 1), label)
