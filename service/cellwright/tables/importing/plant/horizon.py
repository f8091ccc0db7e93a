"""Joins the demand of all tables, and finds how long its periods are."""

from collections import Counter

from cellwright.domain.faults import counted, quoted, refuse
from cellwright.domain.validation.size import check_counts
from cellwright.tables.importing.calendar import DAYS, days_in, in_order
from cellwright.tables.importing.inquiry import Inquiry, some_of
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.tables.importing.reading.spellings import matches

_DEMAND = 100


def joined_demand(
    demands: list[ExportedDemand], shop: ExportedShop, inquiry: Inquiry
) -> ExportedDemand:
    """For the parts that have a route; what is left out goes to the shop's differences."""
    if not demands:
        inquiry.assume(f"the demand is {_DEMAND} of each part, in one period (--demand FILE)")
        return ExportedDemand(["1"], {part: {"1": _DEMAND} for part in shop.parts})
    periods = list(dict.fromkeys(period for demand in demands for period in demand.periods))
    if len(demands) > 1:
        if ["1"] in (found := [demand.periods for demand in demands]) and periods != ["1"]:
            other = next(names for names in found if names != ["1"])
            text = f"one table has demand by period ({some_of(other)}) and another has not"
            inquiry.error("", f"{text}; give all demand in one table, with --demand")
        periods = in_order(periods, sort=True)
    refuse(check_counts(parts=len(shop.parts), periods=len(periods)))
    pieces: dict[str, dict[str, int]] = {}
    unrouted: Counter[str] = Counter()
    for demand in demands:
        known = matches(demand.pieces, shop.parts)
        for name, by_period in demand.pieces.items():
            if name not in known:
                unrouted[name] += sum(by_period.values())
                continue
            total = pieces.setdefault(known[name], {})
            for period, count in by_period.items():
                total[period] = total.get(period, 0) + count
    if unrouted and not pieces and shop.parts:
        text = f"no part of the demand, such as {quoted(next(iter(unrouted)))}, has a route"
        inquiry.error(
            "", f"{text}; the routes are for parts such as {quoted(next(iter(shop.parts)))}"
        )
    elif unrouted:
        text = f"{counted(unrouted.total(), 'piece')} of parts without a routing are left out"
        shop.differences.append(f"{text}: {some_of(list(unrouted))}")
    if idle := [part for part in shop.parts if part not in pieces]:
        inquiry.assume(f"the demand is 0 for parts that have none: {some_of(idle)}")
    return ExportedDemand(periods, pieces, demands[0].span)


def period_days(demand: ExportedDemand, inquiry: Inquiry) -> list[int]:
    """What the periods' names show comes first, then the demand's header, then the user's word."""
    if days := days_in(demand.periods):
        return days
    said = inquiry.mapping.period_length
    length = demand.span or said or "month"
    if not demand.span and not said:
        what = (
            "the demand is that of one month" if len(demand.periods) == 1 else "a period is a month"
        )
        inquiry.assume(f"{what} (--period-length)")
    return [DAYS[length]] * len(demand.periods)
