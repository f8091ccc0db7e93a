"""The flows on a floor to scale: between bays, and between the machines within one."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cellwright.reporting.floor_scale import Box, Point
from cellwright.reporting.flows import WIDTH, End, carried
from cellwright.v1.plan_pb2 import Lot

FULL_WIDTH, _THINNEST = 12.0, 1.0
MOST_BETWEEN, MOST_WITHIN = 24, 60
_SHORTEST = 44.0
"""A line between bays that touch reaches into both, so as to be this long."""
_BOWS, _SAMPLES, _MOST_OBSTACLES = (0.4, 0.8, 1.2, 1.6), 16, 20
"""Bows to try, in heights of a box; points checked on each; and the crowd in which none helps."""
_MOST_LABELS, _LABEL_DISTANCES, _LABEL_ROOM = 12, (46, 28, 64, 18), 17
"""Lines that get a number; how far along them to try it; and how near another line may pass."""


class FlowLine(NamedTuple):
    origin: End
    destination: End
    pieces: int
    kind: str
    """It is "between" cells, or goes "forward" or "backward" within one."""
    path: str
    head: str
    thickness: float
    label: Point | None
    """Where its pieces are written."""


def lines(
    lots: Iterable[Lot], boxes: Mapping[End, Box], ranks: Mapping[End, int], full: float
) -> list[FlowLine]:
    """The heaviest of each kind. `full` is the number of pieces that fill a line's width."""
    drawn: list[FlowLine] = []
    aisles: dict[int, _Curve] = {}
    room = {True: MOST_BETWEEN, False: MOST_WITHIN}
    for (origin, destination), pieces in carried(lots).most_common():
        between = not origin[1]
        if origin not in boxes or destination not in boxes or not room[between]:
            continue
        room[between] -= 1
        ahead = 0 if between else ranks[destination] - ranks[origin]
        kind = "between" if between else "forward" if ahead > 0 else "backward"
        thickness = max(_THINNEST, FULL_WIDTH * pieces / full)
        start, end = boxes[origin], boxes[destination]
        obstacles = [
            box
            for other, box in boxes.items()
            if other not in (origin, destination)
            and (not other[1] if between else other[1] and other[0] == origin[0])
        ]
        curve = _route(start, end, obstacles, {"between": 14, "forward": 0, "backward": 12}[kind])
        curve = _visible(curve, start, end, _SHORTEST if between else 0)
        if between:
            aisles[len(drawn)] = curve
        shape = _arrow(curve, thickness)
        drawn.append(FlowLine(origin, destination, pieces, kind, *shape, round(thickness, 2), None))
    traces = {at: [curve.at(step / 32) for step in range(33)] for at, curve in aisles.items()}
    for at in list(aisles)[:_MOST_LABELS]:
        others = [point for other, trace in traces.items() if other != at for point in trace]
        drawn[at] = drawn[at]._replace(label=_label(aisles[at], others))
    return drawn


class _Curve(NamedTuple):
    """A quadratic Bézier curve."""

    start: Point
    bend: Point
    end: Point

    def blossom(self, s: float, t: float) -> Point:
        """At (t, t), the curve's point; at (s, t), the bend of its part from s to t."""
        a, b, c = (1 - s) * (1 - t), s + t - 2 * s * t, s * t
        (x0, y0), (x1, y1), (x2, y2) = self
        return a * x0 + b * x1 + c * x2, a * y0 + b * y1 + c * y2

    def at(self, t: float) -> Point:
        return self.blossom(t, t)

    def part(self, s: float, t: float) -> "_Curve":
        return _Curve(self.at(s), self.blossom(s, t), self.at(t))

    @property
    def pixel(self) -> float:
        """About the share of it that one pixel is."""
        return 1 / (math.dist(self.start, self.end) or 1.0)

    def leaves(self, box: Box, inside: float, outside: float) -> float:
        """Where it crosses the box's edge, by bisection."""
        for _ in range(10):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if box.holds(self.at(middle)) else (inside, middle)
        return outside


def _route(start: Box, end: Box, obstacles: Sequence[Box], side: float) -> _Curve:
    """It keeps to its right, so that two directions lie side by side, and bows around others."""
    (x0, y0), (x1, y1) = start.centre, end.centre
    length = math.hypot(x1 - x0, y1 - y0) or 1.0
    nx, ny = (y0 - y1) / length, (x1 - x0) / length
    side = min(side, *(0.3 * min(box.width, box.height) for box in (start, end)))

    def bowed(bow: float) -> _Curve:
        middle = (x0 + x1) / 2 + nx * (side + bow), (y0 + y1) / 2 + ny * (side + bow)
        return _Curve((x0 + nx * side, y0 + ny * side), middle, (x1 + nx * side, y1 + ny * side))

    def hidden(curve: _Curve) -> int:
        points = [curve.at(step / _SAMPLES) for step in range(1, _SAMPLES)]
        astray = sum(min(x, y, WIDTH - x) < 0 for x, y in points)
        return _SAMPLES * astray + sum(box.holds(p) for box in obstacles for p in points)

    if len(obstacles) > _MOST_OBSTACLES or not hidden(straight := bowed(0)):
        return bowed(0)
    bows = (bowed(sign * share * start.height) for share in _BOWS for sign in (1, -1))
    return min((straight, *bows), key=hidden)


def _visible(curve: _Curve, start: Box, end: Box, shortest: float) -> _Curve:
    """From edge to edge."""
    first, last = curve.leaves(start, 0, 1), curve.leaves(end, 1, 0)
    lacking = max(0.0, shortest * curve.pixel - (last - first)) / 2
    return curve.part(first - lacking, last + lacking)


def _arrow(curve: _Curve, thickness: float) -> tuple[str, str]:
    """The paths of its shaft and of its head."""
    shaft = curve.part(0, max(0.0, 1 - (7 + thickness / 2) * curve.pixel))
    tip, neck = curve.end, shaft.end
    spread = (3 + thickness * 0.6) / (math.dist(neck, tip) or 1.0)
    across = (neck[1] - tip[1]) * spread, (tip[0] - neck[0]) * spread
    wings = [(neck[0] + sign * across[0], neck[1] + sign * across[1]) for sign in (1, -1)]
    return f"M{_points(shaft.start)}Q{_points(shaft.bend, neck)}", f"M{_points(tip, *wings)}z"


def _label(curve: _Curve, others: Sequence[Point]) -> Point:
    """Near its start, but not at a crossing, where the number could be either line's."""

    def room(spot: Point) -> float:
        return min([_LABEL_ROOM, *(math.dist(spot, other) for other in others)])

    x, y = max((curve.at(min(0.4, far * curve.pixel)) for far in _LABEL_DISTANCES), key=room)
    return round(x, 1), round(y + 4, 1)


def _points(*points: Point) -> str:
    return " ".join(f"{x:.1f} {y:.1f}" for x, y in points)
