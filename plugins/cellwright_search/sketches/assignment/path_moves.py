"""The moves that give a lot other units or another route."""

from cellwright_jit.compiling import kernel
from cellwright_search.kernels.chance import between, uniform
from cellwright_search.parameters.sketches import ROUTING
from cellwright_search.shop.terms import Span
from cellwright_search.sketches.assignment.deltas import passes
from cellwright_search.sketches.assignment.records import Assignment, Lot
from cellwright_search.sketches.assignment.rerouting import (
    add_flows,
    handling_at,
    load_route,
    load_stop,
    pick_greedily,
    stop_price,
)


@kernel
def try_paths(s: Assignment, i: int, heat: float) -> None:
    """Lot i tries another stop for each step, and now and then another path as a whole."""
    lot, route, has_options = s.lots[i], s.routes[s.taken[i]], False
    for k in range(route.first, route.end):
        if s.steps[k].end > s.steps[k].first + 1:
            _try_stop(s, lot, route, k, heat)
            has_options = True
    others = lot.end_route - lot.first_route - 1
    if has_options and uniform(s) < ROUTING.same_route:
        _try_route(s, i, s.taken[i], heat)
    elif others:
        other = between(s, lot.first_route, lot.end_route - 1)
        _try_route(s, i, other + int(other >= s.taken[i]), heat)


@kernel
def _try_stop(s: Assignment, lot: Lot, route: Span, k: int, heat: float) -> None:
    old, new = s.picks[k], between(s, s.steps[k].first, s.steps[k].end - 1)
    new += int(new >= old)
    change = load_stop(s, lot, old, -1) + stop_price(s, lot, new)
    change += handling_at(s, lot, route, k, new) - handling_at(s, lot, route, k, old)
    if passes(s, change, heat):
        first, end = max(route.first, k - 1), min(route.end, k + 2)
        add_flows(s, lot, first, end, -1)
        s.picks[k] = new
        add_flows(s, lot, first, end, 1)
        s.controls.cost += change
        s.controls.work += 1
    load_stop(s, lot, s.picks[k], 1)
    s.controls.work += 1


@kernel
def _try_route(s: Assignment, i: int, other: int, heat: float) -> None:
    lot, old, new = s.lots[i], s.routes[s.taken[i]], s.routes[other]
    change = load_route(s, lot, old, -1)
    for k in range(old.first, old.end):
        s.spare_picks[k] = s.picks[k]
    pick_greedily(s, lot, new)
    change += load_route(s, lot, new, 1)
    s.controls.work += new.end - new.first
    if passes(s, change, heat):
        add_flows(s, lot, new.first, new.end, 1)
        _swap_picks(s, old)
        add_flows(s, lot, old.first, old.end, -1)
        _swap_picks(s, old)
        s.taken[i] = other
        s.controls.cost += change
    else:
        load_route(s, lot, new, -1)
        _swap_picks(s, old)
        load_route(s, lot, old, 1)


@kernel
def _swap_picks(s: Assignment, route: Span) -> None:
    for k in range(route.first, route.end):
        s.picks[k], s.spare_picks[k] = s.spare_picks[k], s.picks[k]
