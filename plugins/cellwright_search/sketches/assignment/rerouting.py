"""Prices a lot's steps on other units, and keeps the flows and the delta table current.

A step's stop is its pick among the units that can run it. A lot's picks on a route that it does
not take are scratch space.
"""

from cellwright_jit.compiling import kernel
from cellwright_search.kernels.chance import between
from cellwright_search.shop import ENDLESS
from cellwright_search.shop.terms import Span
from cellwright_search.sketches.assignment.records import Assignment, Lot


@kernel
def _hop_cost(s: Assignment, lot: Lot, origin: int, target: int) -> float:
    m, n = s.stops[origin].machine, s.stops[target].machine
    a, b = s.seats[lot.period, m].site, s.seats[lot.period, n].site
    is_near = a == b and s.movers[m].kind != s.movers[n].kind
    return lot.far * s.between[a, b] + lot.near * s.within[a] * is_near


@kernel
def load_stop(s: Assignment, lot: Lot, stop: int, sign: int) -> float:
    """Adds or removes its load, and returns the change in its cost and that of overloads."""
    t, m = lot.period, s.stops[stop].machine
    before = s.free_time[t, m]
    s.free_time[t, m] = before - sign * s.stops[stop].time
    overload = min(0.0, before) - min(0.0, s.free_time[t, m])
    return sign * s.stops[stop].cost + overload * s.overload_prices[t]


@kernel
def stop_price(s: Assignment, lot: Lot, stop: int) -> float:
    """What `load_stop` would add."""
    free = s.free_time[lot.period, s.stops[stop].machine]
    overload = min(0.0, free) - min(0.0, free - s.stops[stop].time)
    return s.stops[stop].cost + overload * s.overload_prices[lot.period]


@kernel
def handling_at(s: Assignment, lot: Lot, route: Span, k: int, stop: int) -> float:
    """Of the two moves of step k, if it had this stop."""
    cost = _hop_cost(s, lot, s.picks[k - 1], stop) if k > route.first else 0.0
    return cost + (_hop_cost(s, lot, stop, s.picks[k + 1]) if k + 1 < route.end else 0.0)


@kernel
def load_route(s: Assignment, lot: Lot, route: Span, sign: int) -> float:
    """Adds or removes the loads of its picks, and returns the change in cost with handling."""
    change = 0.0
    for k in range(route.first, route.end):
        change += load_stop(s, lot, s.picks[k], sign)
        change += sign * _hop_cost(s, lot, s.picks[k - 1], s.picks[k]) if k > route.first else 0.0
    return change


@kernel
def pick_greedily(s: Assignment, lot: Lot, route: Span) -> None:
    """Any stop for the first step, and for each further one the cheapest from there."""
    s.picks[route.first] = between(s, s.steps[route.first].first, s.steps[route.first].end)
    for k in range(route.first + 1, route.end):
        step, least = s.steps[k], ENDLESS
        for stop in range(step.first, step.end if step.end > step.first + 1 else 0):
            price = stop_price(s, lot, stop) + _hop_cost(s, lot, s.picks[k - 1], stop)
            if price < least:
                least, s.picks[k] = price, stop


@kernel
def add_flows(s: Assignment, lot: Lot, first: int, end: int, sign: int) -> None:
    """Adds or removes those between the picks of these steps."""
    t, far = lot.period, sign * lot.far
    for k in range(first, end - 1):
        m, n = s.stops[s.picks[k]].machine, s.stops[s.picks[k + 1]].machine
        if m == n:
            continue
        a, b = s.seats[t, m].site, s.seats[t, n].site
        near = sign * lot.near * (s.movers[m].kind != s.movers[n].kind)
        s.outflow[t, m, n] += far
        s.inflow[t, n, m] += far
        s.near_flow[t, m, n] += near
        s.near_flow[t, n, m] += near
        s.prices[t, b, m] += near * s.within[b]
        s.prices[t, a, n] += near * s.within[a]
        for site in range(s.sites):
            s.prices[t, site, m] += far * s.between[site, b]
            s.prices[t, site, n] += far * s.between[a, site]
