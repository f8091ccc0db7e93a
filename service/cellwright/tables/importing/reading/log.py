"""Learns routes, times, demand and skills from event logs."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from cellwright.domain.faults import counted, refuse
from cellwright.domain.validation.size import check_counts
from cellwright.tables.importing.calendar import period_of, periods_between
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.inquiry import Inquiry, some_of
from cellwright.tables.importing.reading.events import LogEvent, Orders, gathers_orders, read_events
from cellwright.tables.importing.reading.log_routes import LearnedRoute
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.tables.importing.reading.visits import LoggedOrder, order_of

_NEGLIGIBLE = 0.02
"""Of a machine's work. So much may be left out, to keep stray bookings from becoming flows."""


def read_logs(sources: list[Source], shop: ExportedShop, inquiry: Inquiry) -> None:
    orders: Orders = {}
    for source in sources:
        read_events(source, shop, orders)
    if not orders:
        return
    for events in orders.values():
        events.sort(key=lambda event: event[:4])
    _count_repeated_pieces_once(orders, inquiry)
    length = inquiry.mapping.period_length or "month"
    due = {at: _halfway(events) for at, events in orders.items()}
    periods = periods_between(min(due.values()), max(due.values()), length)
    # A quantity that never changes within an order is the order's size, not a row's output.
    counts_output = any(len({e.quantity for e in events}) > 1 for events in orders.values())
    counts_output |= any(gathers_orders(s) or _names_output(s) for s in sources)
    by_part: dict[str, list[LoggedOrder]] = defaultdict(list)
    pieces: dict[str, dict[str, int]] = defaultdict(Counter)
    for (part, name), events in orders.items():
        by_part[part].append(order := order_of(events, counts_output))
        pieces[part][period_of(due[part, name], length)] += order.size
        for event in events:
            shop.work[event.machine] += event.minutes
    refuse(check_counts(parts=len(by_part), periods=len(periods)))
    shop.demands.append(ExportedDemand(periods, pieces, length))
    routed = shop.routed_already(by_part)
    routes = {p: LearnedRoute(by_part[p]) for p in sorted(by_part) if p not in routed}
    _drop_stray_work(routes, shop)
    for part, route in routes.items():
        route.add_to(shop, part)
    _explain(sources, routes, inquiry, length)


def _count_repeated_pieces_once(orders: Orders, inquiry: Inquiry) -> None:
    """A booking that comes again, as for each person of a crew, made no further pieces."""
    repeated = 0.0
    for events in orders.values():
        for n in [n for n in range(1, len(events)) if events[n] == events[n - 1]]:
            repeated += events[n].minutes
            if events[n].minutes and events[n].quantity:
                events[n] = events[n]._replace(quantity=0)
    if repeated:
        text = "rows that repeat another's machine, times and pieces count as further work"
        inquiry.warn(f"{text}, {counted(repeated, 'minute')} in all; for a crew, keep one row")


def _names_output(source: Source) -> bool:
    """A yield is each row's own, even if two bookings are for as many pieces."""
    if (index := source.columns.get("quantity")) is None:
        return False
    return "demand" not in (header := source.headers[index]).ranks and not header.has({"total"})


def _halfway(events: Sequence[LogEvent]) -> dt.datetime:
    """Not the last event: that would pile the orders that the log cuts off into its last period."""
    done = list(accumulate(event.minutes for event in events))
    return next(e.end for e, spent in zip(events, done, strict=True) if 2 * spent >= done[-1])


def _drop_stray_work(routes: dict[str, LearnedRoute], shop: ExportedShop) -> None:
    detours = [
        (d.minutes, d.machine, part) for part, r in routes.items() for d in r.detours.values()
    ]
    dropped: dict[str, float] = {}
    for minutes, machine, part in sorted(detours):
        if (total := dropped.get(machine, 0) + minutes) <= _NEGLIGIBLE * shop.work[machine]:
            dropped[machine] = total
            del routes[part].detours[machine]
    if dropped:
        largest = sorted(dropped, key=lambda machine: -dropped[machine])
        where = some_of([f"{machine} {dropped[machine]:,.0f}" for machine in largest])
        text = f"{counted(sum(dropped.values()), 'minute')} of rare visits off the routes"
        limit = f"at most {_NEGLIGIBLE:.0%} of a machine's work"
        shop.differences.append(f"{text} are left out, {limit}: {where}")


def _explain(
    sources: list[Source], routes: dict[str, LearnedRoute], inquiry: Inquiry, length: str
) -> None:
    inquiry.assume(
        "a part's route is that of its most typical order, with every machine that did an "
        "operation as an alternative"
    )
    if added := sum(len(route.detours) for route in routes.values()):
        text = f"{counted(added, 'step')} that only some orders had, such as rework"
        inquiry.assume(f"the routes also hold {text}; whole lots are carried there")
    inquiry.assume("a piece takes the logged minutes, setups included, over the pieces ordered")
    inquiry.assume(f"an order is due in the {length} when half its work was done (--period-length)")
    if any(not {"quantity", "order_quantity"} & source.columns.keys() for source in sources):
        inquiry.assume("each order is one piece (--column quantity=HEADER)")
