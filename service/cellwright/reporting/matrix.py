"""A period's machine-part matrix, sorted so that each cell is a block on the diagonal."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cellwright.reporting.flows import WIDTH
from cellwright.reporting.wording import clipped, width
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Lot, Plan

MOST_MATRICES = 6
_MOST_HEIGHT, _MOST_HEIGHT_IN_ALL = 620, 1500
_CELL_LETTERS = 20
_SQUARE, _LEGIBLE, _DOT, _LETTER = 20, 9.5, 2.2, 5.9
"""In pixels: a full square, the least that takes a label, the least mark, a letter's width."""


class Label(NamedTuple):
    at: float
    text: str
    full: str


class BlockOutline(NamedTuple):
    cell: Label
    x: float
    y: float
    width: float
    height: float


class MatrixDrawing(NamedTuple):
    """The grid's corner is the origin, and its labels lie at negative x and y."""

    period: str
    at_home: float
    """The share of steps. It is the GCI unless a part's lots have different homes."""
    steps: int
    left: float
    top: float
    width: float
    height: float
    machines: list[Label]
    parts: list[Label]
    """Either is empty if its labels would be too small to read."""
    blocks: list[BlockOutline]
    inside: str
    outside: str


def home_of(lot: Lot) -> str:
    """The cell with most of a lot's steps."""
    return Counter(step.cell for step in lot.steps).most_common(1)[0][0]


def matrices(instance: Instance, plan: Plan) -> list[MatrixDrawing]:
    """The busiest periods, in order: as many as fit a page or two, or one that has no labels."""
    drawn: dict[int, MatrixDrawing] = {}
    area = 0.0
    for t in sorted(range(len(plan.periods)), key=lambda t: -len(plan.periods[t].lots)):
        if lots := [lot for lot in plan.periods[t].lots if lot.steps]:
            matrix = _matrix(instance, lots, instance.periods[t])
            # One that is wider than half the page has its row to itself.
            wide = matrix.left + matrix.width
            area += (WIDTH if wide > WIDTH / 2 else wide) * matrix.height
            full = area > WIDTH * _MOST_HEIGHT_IN_ALL or len(drawn) == MOST_MATRICES
            if drawn and (full or not matrix.parts):
                break
            drawn[t] = matrix
    return [drawn[t] for t in sorted(drawn)]


def _matrix(instance: Instance, lots: Sequence[Lot], period: str) -> MatrixDrawing:
    cells = {cell.id: c for c, cell in enumerate(instance.cells)}
    machines = {machine.id: m for m, machine in enumerate(instance.machines)}
    spots = {(step.cell, step.machine) for lot in lots for step in lot.steps}
    rows = sorted(spots, key=lambda spot: (cells[spot[0]], machines[spot[1]]))
    row_of = {spot: row for row, spot in enumerate(rows)}

    def place(lot: Lot) -> tuple[int, list[int]]:
        home = home_of(lot)
        return cells[home], sorted(row_of[home, s.machine] for s in lot.steps if s.cell == home)

    columns = sorted(lots, key=place)
    homes = [home_of(lot) for lot in columns]
    tall = min(_SQUARE, _MOST_HEIGHT / len(rows))
    row_labels = _labels([machine for _, machine in rows], tall, 32)
    left = (
        _room(row_labels) + _room(_labels([cell for cell, _ in rows], _SQUARE, _CELL_LETTERS)) + 10
    )
    wide = min(_SQUARE, (WIDTH - left - 2) / len(columns))
    column_labels = _labels(_lot_names(columns), wide, 24)
    marks: dict[bool, set[str]] = defaultdict(set)
    for column, (lot, home) in enumerate(zip(columns, homes, strict=True)):
        for step in lot.steps:
            mark = _mark(column, row_of[step.cell, step.machine], wide, tall)
            marks[step.cell == home].add(mark)
    at_home = [
        step.cell == home for lot, home in zip(columns, homes, strict=True) for step in lot.steps
    ]
    return MatrixDrawing(
        period,
        sum(at_home) / len(at_home),
        len(at_home),
        left,
        _room(column_labels) + 2,
        round(wide * len(columns), 1),
        round(tall * len(rows), 1),
        row_labels,
        column_labels,
        _blocks([cell for cell, _ in rows], homes, wide, tall),
        "".join(sorted(marks[True])),
        "".join(sorted(marks[False])),
    )


def _lot_names(lots: Sequence[Lot]) -> list[str]:
    """The lots of a split part are told apart by their quantities."""
    counts = Counter(lot.part for lot in lots)
    return [lot.part + f" ×{lot.quantity:,}" * (counts[lot.part] > 1) for lot in lots]


def _labels(names: Sequence[str], pitch: float, room: int) -> list[Label]:
    if pitch < _LEGIBLE:
        return []
    return [Label(round((i + 0.5) * pitch, 1), clipped(n, room), n) for i, n in enumerate(names)]


def _room(labels: Sequence[Label]) -> float:
    return round(max((width(label.text) * _LETTER + 10 for label in labels), default=0))


def _mark(column: int, row: int, wide: float, tall: float) -> str:
    """On whole pixels, so that a huge matrix has no more marks than it has room for."""
    w, h = (max(_DOT, 0.7 * side) for side in (wide, tall))
    return f"M{(column + 0.5) * wide - w / 2:.0f} {(row + 0.5) * tall - h / 2:.0f}" + (
        f"h{w:.0f}v{h:.0f}h{-w:.0f}z"
    )


def _blocks(rows: list[str], columns: list[str], wide: float, tall: float) -> list[BlockOutline]:
    """From the cell of each row and of each column, both sorted by cell."""
    blocks, widths, x, y = [], Counter(columns), 0.0, 0.0
    for cell, count in Counter(rows).items():
        w, h = widths[cell] * wide, count * tall
        label = Label(
            round(y + h / 2, 1), clipped(cell, _CELL_LETTERS) if h >= _LEGIBLE else "", cell
        )
        blocks.append(BlockOutline(label, *(round(value, 1) for value in (x, y, w, h))))
        x, y = x + w, y + h
    return blocks
