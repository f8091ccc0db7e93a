"""Order lists: a row for each order and operation. The orders add up, and share their routes."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from cellwright.domain.faults import counted
from cellwright.domain.messages import tidy
from cellwright.tables.importing.inquiry import some_of
from cellwright.tables.importing.reading.demand import row_periods
from cellwright.tables.importing.reading.lines import LineReader, RoutingLine
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.tables.importing.reading.spellings import folded
from cellwright.tables.importing.reading.steps import RoutingStep, steps_of
from cellwright.tables.sequence import distinct_ids, operation_numbers


class _Order(NamedTuple):
    size: int
    route: str
    steps: list[RoutingStep]
    is_whole: bool
    """Its row holds the whole route, so its steps are known only by their place."""


@dataclass(slots=True)
class _Route:
    name: str
    steps: dict[str, dict[str, list[tuple[float, RoutingLine]]]] = field(default_factory=dict)
    """By step and machine: the pieces of each order there, and its line."""
    pieces: float = 0
    orders: int = 0


def read_orders(tables: list[tuple[LineReader, list[str]]], shop: ExportedShop) -> None:
    by_part: dict[str, list[_Order]] = defaultdict(list)
    for reader, names in tables:
        _read(reader, names, shop, by_part)
    partial, setups = [], 0
    is_sized = all("demand" in reader.source.columns for reader, _ in tables)
    routed = shop.routed_already(by_part) if is_sized else set(shop.parts)
    for part, orders in by_part.items():
        for size, _, steps, _ in orders:
            for line, share in ((x, 1 / len(step.lines)) for step in steps for x in step.lines):
                machine, weight = line.mention.machine, share / len(orders)
                if is_sized:
                    shop.work[machine] += share * (size * line.unit_time + line.setup_time)
                    setups += line.setup_time > 0
                elif part not in routed:
                    shop.rates[part].append(
                        (machine, weight * line.unit_time, weight * line.setup_time)
                    )
        if part not in routed and _add_routes(shop, part, orders):
            partial.append(part)
    if partial:
        text = "some orders list only a part of the route, and the instance does all of it for"
        shop.differences.append(f"{text} {some_of(partial)}")
    if setups and any(len(orders) > 1 for orders in by_part.values()):
        shop.differences.append("the files have a setup for each order, the instance one a period")


def _read(
    reader: LineReader, names: list[str], shop: ExportedShop, by_part: dict[str, list[_Order]]
) -> None:
    source, columns = reader.source, reader.source.columns
    sized, whole = "demand" in columns, reader.shape.whole_routes
    source.number_columns += [columns["demand"]] if sized else []
    periods, horizon, dated = (
        row_periods(source, gather=True) if "period" in columns else ({}, ["1"], False)
    )
    found: dict[tuple[str, str, str], tuple[list[RoutingLine], set[int], set[str]]] = {}
    for row, name in zip(source.rows, names, strict=True):
        part, lines = reader.part(row), reader.lines(row)
        source.text(row, columns.get("order"), required=True)
        size = source.number(row, columns.get("demand"), whole=True)
        period = periods.get(row.line, "1")
        if row.line not in source.bad_lines:
            at = (
                part,
                folded(name),
                str(row.line) if whole else "" if dated else period,
            )
            entry = found.get(at) or found.setdefault(at, ([], set(), set()))
            entry[0].extend(lines)
            entry[1].update(() if size is None else (int(size),))
            entry[2].add(period)
    pieces: dict[str, dict[str, int]] = defaultdict(Counter)
    uneven = 0
    for (part, _, _), (lines, sizes, due) in found.items():
        if sized and not sizes:
            for line in lines:
                source.fault(line.row, columns["demand"], "the order has no quantity")
            continue
        size, uneven = max(sizes, default=0), uneven + (len(sizes) > 1)
        pieces[part][max(due)] += size
        routes = defaultdict(list)
        for line in lines:
            routes[reader.route(line.row)].append(line)
        by_part[part] += (
            _Order(size // len(routes), r, steps_of(x), whole) for r, x in routes.items()
        )
    if uneven:
        text = f"the quantity changes along the route of {counted(uneven, 'order')}"
        source.inquiry.assume(f"{text}; the largest counts")
    if sized:
        shop.demands.append(
            ExportedDemand(horizon, pieces, source.headers[columns["demand"]].measure.span)
        )


def _add_routes(shop: ExportedShop, part: str, orders: list[_Order]) -> bool:
    """Whether some order lacks steps of its route."""
    routes: list[_Route] = []
    placed = []
    for order in sorted(orders, key=lambda order: -len(order.steps)):
        route = next((r for r in routes[:50] if _follows(order, r)), None)
        if route is None:
            routes.append(route := _Route(order.route))
        # Orders without pieces still show the route.
        weight = order.size or 1e-9
        route.pieces, route.orders = route.pieces + weight, route.orders + 1
        for step in order.steps:
            for line in step.lines:
                options = route.steps.setdefault(step.id, {})
                options.setdefault(line.mention.machine, []).append(
                    (weight / len(step.lines), line)
                )
        placed.append((order, route))
    routes.sort(key=lambda route: -route.pieces)
    total = sum(route.pieces for route in routes)
    ids = distinct_ids([route.name or f"R{n}" for n, route in enumerate(routes, 1)])
    for name, route in zip(ids, routes, strict=True):
        _fill(shop, part, name, route, route.pieces / total)
    return any(len(order.steps) < len(route.steps) for order, route in placed)


def _fill(shop: ExportedShop, part: str, name: str, route: _Route, share: float) -> None:
    """Where orders state different times, their mean by pieces keeps the total."""
    added, ids = shop.part(part).routes.add(id=name), list(route.steps)
    if numbers := operation_numbers(ids):
        ids = [id_ for _, id_ in sorted(zip(numbers, ids, strict=True))]
    for s, id_ in enumerate(ids):
        options, pieces = added.operations.add(id=id_).options, {}
        for machine, runs in route.steps[id_].items():
            pieces[machine] = total = sum(weight for weight, _ in runs)
            weighted = zip(*([weight * f for f in x.figures] for weight, x in runs), strict=True)
            unit, setup, cost = (tidy(sum(figures) / total) for figures in weighted)
            options.add(machine=machine, unit_time=unit, setup_time=setup, unit_cost=cost)
        scale = share / sum(pieces.values())
        shop.shares[part, name, s] = {machine: n * scale for machine, n in pieces.items()}


def _follows(order: _Order, route: _Route) -> bool:
    """Whether an order takes the route, or a part of it, on mostly the same machines."""
    shared = [step for step in order.steps if step.id in route.steps]
    same = sum(any(x.mention.machine in route.steps[s.id] for x in s.lines) for s in shared)
    if order.route != route.name or 2 * same < len(shared):
        return False
    first = order.steps[0].lines[0].mention
    if order.is_whole or (not first.operation and first.step is None):
        # Steps that are known only by their place cannot be told from those of a fragment.
        return len(shared) == len(order.steps) == len(route.steps)
    ids = [step.id for step in order.steps]
    rest = iter(route.steps)
    return all(id_ in rest for id_ in ids) or bool(operation_numbers([*ids, *route.steps]))
