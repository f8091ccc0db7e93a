"""Prices a change of sites from the delta table, and keeps that table current."""

import math

from cellwright_jit.compiling import kernel
from cellwright_search.kernels.chance import uniform
from cellwright_search.parameters.sketches import ASSIGNMENT
from cellwright_search.shop import ENDLESS, NONE
from cellwright_search.sketches.assignment.records import Assignment


@kernel
def passes(s: Assignment, change: float, heat: float) -> bool:
    """The Metropolis criterion, without a draw for what is hopeless."""
    return change <= 0 or (
        change <= ASSIGNMENT.hopeless * heat and uniform(s) <= math.exp(-change / heat)
    )


@kernel
def excess(s: Assignment, t: int, site: int, area: float, hours: float) -> float:
    """Of a site with this much more in it. Any overflow counts for a little at least."""
    room, fill = s.rooms[t, site], s.fills[t, site]
    over = max(0.0, fill.area + area - room.area) / s.typical_area
    over += max(0.0, fill.hours + hours - room.hours) / s.typical_hours
    return over + ASSIGNMENT.least_excess if over > 0 else 0.0


@kernel
def handling_change(s: Assignment, t: int, m: int, n: int, a: int, b: int) -> float:
    """If machine m goes from site a to b, and n, unless it is NONE, from b to a."""
    change = s.prices[t, b, m] - s.prices[t, a, m]
    if n != NONE:
        # The table prices each of the two as if the other stayed.
        flow = s.outflow[t, m, n] + (0.0 if s.symmetric else s.inflow[t, m, n])
        change += s.prices[t, a, n] - s.prices[t, b, n] + flow * (s.between[a, b] + s.between[b, a])
        change -= s.near_flow[t, m, n] * (s.within[a] + s.within[b])
    return change


@kernel
def penalty_change(s: Assignment, t: int, m: int, n: int, a: int, b: int) -> float:
    """Of the same move; ENDLESS if it breaks a limit on the number of machines."""
    if n == NONE and (
        s.fills[t, a].machines <= s.rooms[t, a].fewest
        or s.fills[t, b].machines >= s.rooms[t, b].most
    ):
        return ENDLESS
    if not s.is_limited:
        return 0.0
    area, leaving, coming = s.movers[m].area, s.hours[t, m, a], s.hours[t, m, b]
    if n != NONE:
        area -= s.movers[n].area
        leaving, coming = leaving - s.hours[t, n, a], coming - s.hours[t, n, b]
    after = excess(s, t, a, -area, -leaving) + excess(s, t, b, area, coming)
    return s.controls.weight * (after - s.fills[t, a].excess - s.fills[t, b].excess)


@kernel
def relocation(s: Assignment, m: int, origin: int, destination: int) -> float:
    if origin in (NONE, destination):
        return 0.0
    return s.movers[m].shift_cost + s.movers[m].move_cost * s.between[origin, destination]


@kernel
def site_before(s: Assignment, t: int, m: int) -> int:
    return s.seats[t - 1, m].site if t > 0 else s.movers[m].initial_site


@kernel
def shift(s: Assignment, t: int, m: int, n: int, a: int, b: int) -> None:
    """Make that move in one period."""
    s.controls.cost += handling_change(s, t, m, n, a, b)
    for direction in range(1 if s.symmetric else 2):
        flows = s.outflow if direction else s.inflow
        for other in range(s.machines):
            s.change[other] = flows[t, m, other] - (flows[t, n, other] if n != NONE else 0.0)
        for site in range(s.sites):
            further = s.between[site, b] - s.between[site, a]
            if direction:
                further = s.between[b, site] - s.between[a, site]
            for other in range(s.machines if further != 0 else 0):
                s.prices[t, site, other] += further * s.change[other]
    for other in range(s.machines):
        near = s.near_flow[t, m, other] - (s.near_flow[t, n, other] if n != NONE else 0.0)
        s.prices[t, b, other] += near * s.within[b]
        s.prices[t, a, other] -= near * s.within[a]
    _seat(s, t, m, b)
    if n != NONE:
        _seat(s, t, n, a)
    s.controls.work += 2 + s.sites * (s.machines + 16) // 300


@kernel
def _seat(s: Assignment, t: int, m: int, site: int) -> None:
    old, before = s.seats[t, m].site, site_before(s, t, m)
    s.controls.cost += relocation(s, m, before, site) - relocation(s, m, before, old)
    if t + 1 < s.periods:
        after = s.seats[t + 1, m].site
        s.controls.cost += relocation(s, m, site, after) - relocation(s, m, old, after)
    s.seats[t, m].site = site
    _fill(s, t, m, old, -1)
    _fill(s, t, m, site, 1)


@kernel
def _fill(s: Assignment, t: int, m: int, site: int, sign: int) -> None:
    fill = s.fills[t, site]
    fill.machines += sign
    fill.area += sign * s.movers[m].area
    fill.hours += sign * s.hours[t, m, site]
    over = excess(s, t, site, 0.0, 0.0)
    s.controls.overfull += int(over > 0) - int(fill.excess > 0)
    fill.excess = over
