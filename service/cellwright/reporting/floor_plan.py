"""One period's floor to scale: bays, machines in their order, flows, and families to pick out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cellwright.reporting import floor_scale
from cellwright.reporting.floor import FloorLocation, PeriodFloor, Units
from cellwright.reporting.floor_lines import FlowLine, lines
from cellwright.reporting.floor_scale import Box
from cellwright.reporting.flows import End, carried
from cellwright.v1.drawing_pb2 import PartFamily
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import PeriodPlan

MOST_FAMILIES = 12


class Station(NamedTuple):
    """The units of one machine type in a cell."""

    machine: str
    units: int
    rank: int
    changes: list[Units]
    box: Box
    text: list[str]
    font: float
    families: list[int]


class Area(NamedTuple):
    place: FloorLocation
    box: Box
    to_scale: bool
    font: float
    letters: int
    """How many fit across it."""
    stations: list[Station]


class FloorPlan(NamedTuple):
    sheet: floor_scale.Canvas
    areas: list[Area]
    lines: list[FlowLine]
    families: list[tuple[PartFamily, list[FlowLine]]]
    left_out: int
    """Flows that are too light to be among those drawn."""
    full: float


def heaviest_flow(period: PeriodPlan) -> int:
    return max(carried(period.lots).values(), default=1)


def home_families(instance: Instance, period: PeriodPlan, vendors: set[str]) -> list[PartFamily]:
    """For each cell, the parts that have most of their steps in it. A vendor is nobody's home."""
    outside = {cell.cell for cell in period.cells if (cell.location or cell.cell) in vendors}
    steps: dict[str, Counter[str]] = defaultdict(Counter)
    for lot in period.lots:
        steps[lot.part].update(step.cell for step in lot.steps if step.cell not in outside)
    members: dict[str, list[str]] = defaultdict(list)
    for part in instance.parts:
        for home, _ in steps[part.id].most_common(1):
            members[home].append(part.id)
    return [PartFamily(name=c.id, parts=members[c.id]) for c in instance.cells if c.id in members]


def floor_plan(
    instance: Instance,
    period: PeriodPlan,
    shown: PeriodFloor,
    families: Sequence[PartFamily],
    full: float,
) -> FloorPlan:
    bays = {bay.location for bay in instance.floor}
    others = {p.location: len(p.order.machines) for p in shown.places if p.location not in bays}
    sheet = floor_scale.lay_out(instance.floor, others)
    families = families[:MOST_FAMILIES]
    members = [set(family.parts) for family in families]
    lots = [[lot for lot in period.lots if lot.part in parts] for parts in members]
    visited = [{(s.cell, s.machine) for lot in own for s in lot.steps} for own in lots]
    areas = [
        _area(place, sheet.places[place.location], place.location in bays, visited)
        for place in shown.places
    ]
    boxes: dict[End, Box] = {(area.place.cell, ""): area.box for area in areas if area.place.cell}
    stations = {(area.place.cell, s.machine): s for area in areas for s in area.stations}
    boxes |= {end: station.box for end, station in stations.items()}
    ranks = {end: station.rank for end, station in stations.items()}
    drawn = lines(period.lots, boxes, ranks, full)
    picked = [(f, lines(own, boxes, ranks, full)) for f, own in zip(families, lots, strict=True)]
    return FloorPlan(sheet, areas, drawn, picked, len(carried(period.lots)) - len(drawn), full)


def _area(place: FloorLocation, box: Box, to_scale: bool, visited: Sequence[set[End]]) -> Area:
    stations = []
    boxes = floor_scale.stations(box, len(place.order.machines))
    for rank, (machine, spot) in enumerate(zip(place.order.machines, boxes, strict=True), 1):
        present = [units for units in place.units if units.machine == machine and units.present]
        count = sum(units.amount for units in present)
        text, font = floor_scale.fitted(machine + f"\N{NO-BREAK SPACE}×{count}" * (count > 1), spot)
        changes = [units for units in present if units.story != "stays"]
        families = [n for n, ends in enumerate(visited) if (place.cell, machine) in ends]
        stations.append(Station(machine, count, rank, changes, spot, text, font, families))
    font = max(floor_scale.LEAST_FONT, floor_scale.FONT * floor_scale.text_scale(box))
    letters = int((box.width - 12) / (floor_scale.LETTER * font))
    return Area(place, box, to_scale, round(font, 1), letters, stations)
