"""Where bays and machines lie on a drawing of the floor to scale, in pixels."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cellwright.reporting.flows import WIDTH
from cellwright.reporting.wording import clipped, width
from cellwright.v1.instance_pb2 import Bay

MOST_HEIGHT = 560
FONT, LEAST_FONT = 13.0, 8.0
LETTER = 0.56
"""A letter's width, as a share of the font's size."""
_MARGIN, _RULER = 6, 30
_EDGE, _EDGE_GAP, _EDGE_HEIGHT = 138, 44, 104
"""The column of places that have no bay: its width, its distance, and the height of each."""
_BOX, _GAP, _TITLE, _FOOT = (124.0, 50.0), 20.0, 24.0, 18.0

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, point: Point) -> bool:
        return 0 <= point[0] - self.x <= self.width and 0 <= point[1] - self.y <= self.height


class Canvas(NamedTuple):
    height: float
    places: dict[str, Box]
    """By location."""
    ruler: tuple[float, float]
    """A round distance, and its length on the drawing."""


def lay_out(bays: Sequence[Bay], others: Mapping[str, int]) -> Canvas:
    """`others` are the locations without a bay, with their numbers of machine types."""
    left, top = min(bay.x for bay in bays), min(bay.y for bay in bays)
    across = max(bay.x - left + bay.width for bay in bays)
    down = max(bay.y - top + bay.depth for bay in bays)
    room = WIDTH - 2 * _MARGIN - (_EDGE + _EDGE_GAP if others else 0)
    longest = max(across / room, down / MOST_HEIGHT) or 1.0
    places = {
        bay.location: Box(
            _MARGIN + (bay.x - left) / longest,
            _MARGIN + (bay.y - top) / longest,
            bay.width / longest,
            bay.depth / longest,
        )
        for bay in bays
    }
    heights = [_EDGE_HEIGHT + 48 * max(0, min(types, 10) - 1) for types in others.values()]
    column = sum(heights) + _GAP * (len(heights) - 1)
    y = _MARGIN + max(0.0, (down / longest - column) / 2)
    for location, height in zip(others, heights, strict=True):
        places[location] = Box(_MARGIN + across / longest + _EDGE_GAP, y, _EDGE, height)
        y += height + _GAP
    power = 10.0 ** math.floor(math.log10(150 * longest))
    distance = max((n * power for n in (2, 5) if n * power <= 150 * longest), default=power)
    bottom = max(box.y + box.height for box in places.values())
    return Canvas(bottom + _RULER, places, (distance, distance / longest))


def text_scale(place: Box) -> float:
    """By how much the writing in a small bay shrinks."""
    return min(1.0, place.height / 90, place.width / 110)


def stations(place: Box, count: int) -> list[Box]:
    """In rows that turn back at each end, so that each stands next to the one before."""
    shrink = text_scale(place)
    wide, high = place.width, place.height - (_TITLE + _FOOT) * shrink

    def size(columns: int) -> tuple[float, float]:
        pitches = wide / columns, high / math.ceil(count / columns)
        w, h = (min(most, p - min(_GAP, p / 4)) for most, p in zip(_BOX, pitches, strict=True))
        return w, h

    if not count:
        return []
    columns = max(range(1, count + 1), key=lambda n: (min(size(n)[0] / 2.2, size(n)[1]), n))
    (w, h), rows, boxes = size(columns), math.ceil(count / columns), []
    for at in range(count):
        row, column = divmod(at, columns)
        column = columns - 1 - column if row % 2 else column
        x = place.x + (column + 0.5) * wide / columns - w / 2
        boxes.append(Box(x, place.y + _TITLE * shrink + (row + 0.5) * high / rows - h / 2, w, h))
    return boxes


def fitted(text: str, box: Box) -> tuple[list[str], float]:
    """The lines and the font's size: the largest that shows all, or the least, cut short."""
    for size in range(round(FONT), round(LEAST_FONT) - 1, -1):
        room, rows = int((box.width - 6) / (LETTER * size)), int((box.height - 2) / (1.1 * size))
        lines = textwrap.wrap(text, max(1, room), break_long_words=False) or [""]
        if len(lines) <= rows and max(map(width, lines)) <= room:
            return lines, size
    return [clipped(text, room)] if rows and room >= 3 else [], LEAST_FONT
