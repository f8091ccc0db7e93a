"""Routing tables: each part's routes, with its demand beside them or not."""

from collections import defaultdict

from cellwright.domain.faults import quoted
from cellwright.tables.forms.layout import DEFAULT_ROUTE
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.subjects import step_texts
from cellwright.tables.importing.inquiry import some_of
from cellwright.tables.importing.reading.demand import read_demand
from cellwright.tables.importing.reading.lines import LineReader, RoutingLine
from cellwright.tables.importing.reading.shop import ExportedShop
from cellwright.tables.importing.reading.spellings import folded
from cellwright.tables.importing.reading.steps import RoutingStep, steps_of
from cellwright.tables.sequence import distinct_ids, operation_numbers

Routes = dict[str, list[tuple[str, list[RoutingStep]]]]
"""By part: each route's name, which may be empty, and its steps."""


def read_routings(readers: list[LineReader], shop: ExportedShop) -> None:
    routes: Routes = defaultdict(list)
    known: set[tuple[object, ...]] = set()
    for reader in readers:
        _ask_about_letter_case(reader.source, whole_routes=reader.shape.whole_routes)
        for part, found in _read(reader, shop).items():
            for name, steps in found:
                content = _content(steps) if len(found) > 1 or len(readers) > 1 else ()
                if (part, name, content) in known:
                    _count_as_repeats(steps)
                elif reader.shape.whole_routes or not _joined(routes[part], name, steps):
                    routes[part].append((name, steps))
                known.add((part, name, content))
        if demand := read_demand(reader.source, reader.shape.periods, shop, repeated=True):
            shop.demands.append(demand)
    for part, found in routes.items():
        ids = distinct_ids(
            [
                name or f"R{n}" if len(found) > 1 else name or DEFAULT_ROUTE
                for n, (name, _) in enumerate(found, 1)
            ]
        )
        for name, (_, steps) in zip(ids, found, strict=True):
            _fill(shop, part, name, steps, 1 / len(found))
    if several := [part for part, found in routes.items() if len(found) > 1]:
        text = "a plan may choose among the routes of"
        readers[0].source.inquiry.note(f"{text} {some_of(several)}")


def _read(reader: LineReader, shop: ExportedShop) -> Routes:
    source, whole = reader.source, reader.shape.whole_routes
    # A table with a row for each period repeats the route.
    repeats = [source.columns[role] for role in ("period", "order") if role in source.columns]
    source.number_columns += reader.shape.periods
    source.number_columns += (source.columns[r] for r in ("demand",) if r in source.columns)
    blocks: dict[tuple[str, str, int], dict[str, list[RoutingLine]]] = {}
    for row in source.rows:
        part, lines = reader.part(row), reader.lines(row)
        if row.line in source.bad_lines:
            if not whole:
                shop.rates[part] += (("", x.unit_time, x.setup_time) for x in lines[:1])
            continue
        block = source.text(row, repeats[0]) if repeats else ""
        at = part, reader.route(row), row.line if whole else source.records.get(row.line, 0)
        blocks.setdefault(at, {}).setdefault(block, []).extend(lines)
    routes: Routes = defaultdict(list)
    by_row = False
    for (part, route, _), by_period in blocks.items():
        lines = _without_repeats(list(by_period.values()))
        routes[part].append((route, steps_of(lines)))
        if not by_row and len(lines) > 1 and lines[0].mention.step is None:
            by_row = operation_numbers([x.mention.operation for x in lines]) is None
    if by_row:
        source.inquiry.assume("operations without a number run in the order of their rows")
    return routes


def _without_repeats(by_period: list[list[RoutingLine]]) -> list[RoutingLine]:
    lines, *others = by_period
    seen = {line[2:] for line in lines} if others else set()
    for line in (line for period in others for line in period):
        if line[2:] not in seen:
            seen.add(line[2:])
            lines.append(line)
    return lines


def _content(steps: list[RoutingStep]) -> tuple[object, ...]:
    return tuple(tuple((x.mention.machine, x.figures) for x in step.lines) for step in steps)


def _count_as_repeats(steps: list[RoutingStep]) -> None:
    """Unless the rows still give a demand."""
    for line in (line for step in steps for line in step.lines):
        if not {"period", "demand"} & line.source.columns.keys():
            line.source.skipped[line.row.line] = "repeats an earlier row"


def _joined(
    routes: list[tuple[str, list[RoutingStep]]], name: str, steps: list[RoutingStep]
) -> bool:
    """Adds the steps to another table's route, if their numbers go on from it."""
    for other_name, others in routes:
        if other_name != name or others[0].lines[0].source is steps[0].lines[0].source:
            continue
        mentions = [step.lines[0].mention for step in (*others, *steps)]
        numbers = [m.step for m in mentions if m.step is not None]
        numbers = numbers or operation_numbers([m.operation for m in mentions]) or []
        if len(set(numbers)) == len(mentions):
            ranked = sorted(zip(numbers, (*others, *steps), strict=True), key=lambda pair: pair[0])
            ids = distinct_ids([step.id for _, step in ranked])
            others[:] = [
                RoutingStep(id_, step.lines) for id_, (_, step) in zip(ids, ranked, strict=True)
            ]
            return True
    return False


def _fill(shop: ExportedShop, part: str, name: str, steps: list[RoutingStep], share: float) -> None:
    route, rates = shop.part(part).routes.add(id=name), shop.rates[part]
    for step in steps:
        options, weight = route.operations.add(id=step.id).options, share / len(step.lines)
        for _, _, (_, _, machine), unit_time, setup_time, unit_cost in step.lines:
            options.add(
                machine=machine, unit_time=unit_time, setup_time=setup_time, unit_cost=unit_cost
            )
            rates.append((machine, weight * unit_time, weight * setup_time))


def _ask_about_letter_case(source: Source, *, whole_routes: bool) -> None:
    """Two spellings that each have a route of their own may well be two parts."""
    parts = source.texts("part")
    spellings = defaultdict(list)
    for name in dict.fromkeys(parts):
        spellings[folded(name)].append(name)
    if not (twins := [names for names in spellings.values() if len(names) > 1]):
        return
    steps = defaultdict(list)
    for part, step in zip(parts, step_texts(source), strict=True):
        steps[part].append(step)
    stepped = bool({"operation", "sequence"} & source.columns.keys())
    for first, second, *_ in twins:
        shared = set(steps[first]) & set(steps[second])
        long = not stepped and min(len(steps[first]), len(steps[second])) > 1
        if whole_routes or long or shared:
            meanings = {"different": "they are two parts", "same": "they are one part"}
            text = f"Are {quoted(first)} and {quoted(second)} the same part?"
            source.choose("letter_case", source.columns["part"], text, meanings, [first, second])
            return
