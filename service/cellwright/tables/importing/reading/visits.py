"""An order's way through the shop, and the way that is typical of a part's orders."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, combinations
from typing import NamedTuple

from cellwright.tables.importing.reading.events import LogEvent

_MOST_VARIANTS = 200
_MOST_VOTED = 60
_MOST_REWORK = 0.25

Visit = tuple[str, int]
"""An operation, and how often the order had it before."""


@dataclass(slots=True)
class LoggedWork:
    """By machine."""

    minutes: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    pieces: dict[str, float] = field(default_factory=lambda: defaultdict(float))


class LoggedOrder(NamedTuple):
    size: int
    visits: dict[Visit, LoggedWork]


def order_of(events: Sequence[LogEvent], counts_output: bool) -> LoggedOrder:
    stated = max(event.order_quantity or 0 for event in events)
    if not counts_output:
        stated = stated or events[0].quantity or 0
    visits: dict[Visit, LoggedWork] = {}
    earlier: Counter[str] = Counter()
    lot = stated or max(event.quantity or 0 for event in events)
    for i, event in enumerate(events):
        name = event.operation
        work = visits.get((name, earlier[name]))
        # Operations overlap, so a return is a new visit only once the last one is complete.
        returns = work is not None and events[i - 1].operation != name
        if work and returns and (not counts_output or 0 < lot <= sum(work.pieces.values())):
            earlier[name] += bool(stated or not counts_output)
        if (work := visits.get((name, earlier[name]))) is None:
            work = visits[name, earlier[name]] = LoggedWork()
        work.minutes[event.machine] += event.minutes
        work.pieces[event.machine] += (event.quantity or 0) * counts_output
    return LoggedOrder(int(stated or _completed(events, visits) or 1), visits)


def _completed(events: Sequence[LogEvent], visits: dict[Visit, LoggedWork]) -> float:
    """The most that one operation completed, without a few pieces that it did again."""
    totals = {name: sum(work.pieces.values()) for (name, _), work in visits.items()}
    most, passed_on = max(totals.values()), totals[events[-1].operation]
    if not 0 < most - passed_on <= _MOST_REWORK * passed_on:
        return most
    for name in (name for name, total in totals.items() if total > passed_on):
        if passed_on not in accumulate(e.quantity or 0 for e in events if e.operation == name):
            return most
    return passed_on


def typical_route(orders: Sequence[LoggedOrder]) -> tuple[Visit, ...]:
    """The sequence that shares most with the others, so neither a fragment nor a rework loop."""
    variants = Counter(tuple(order.visits) for order in orders).most_common(_MOST_VARIANTS)
    sets = [(set(variant), count) for variant, count in variants]

    def likeness(variant: tuple[Visit, ...]) -> tuple[float, int]:
        own = set(variant)
        shared = sum(count * len(own & other) / len(own | other) for other, count in sets)
        return round(shared, 9), len(variant)

    typical = max((variant for variant, _ in variants), key=likeness)
    return typical if len(typical) > _MOST_VOTED else _in_usual_order(typical, variants)


def _in_usual_order(
    visits: tuple[Visit, ...], variants: Sequence[tuple[tuple[Visit, ...], int]]
) -> tuple[Visit, ...]:
    """The orders vote on each pair, since any one of them may have been booked out of turn."""
    votes: Counter[tuple[Visit, Visit]] = Counter()
    for variant, count in variants:
        for pair in combinations([visit for visit in variant if visit in visits], 2):
            votes[pair] += count
    later = Counter(a if votes[b, a] > votes[a, b] else b for a, b in combinations(visits, 2))
    return tuple(sorted(visits, key=later.__getitem__))
