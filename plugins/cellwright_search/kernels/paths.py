"""Chooses a lifted lot's route and steps: a shortest path over options, sites and workers.

The graph has a layer for each operation, so one pass of dynamic programming finds it.
"""

import math

from cellwright_jit.compiling import kernel
from cellwright_search.kernels.chance import any_cell_site, between, uniform
from cellwright_search.kernels.fitting import burden
from cellwright_search.kernels.loads import worker_site
from cellwright_search.kernels.lots import handling_rates, hop_cost, pair_price, step_count
from cellwright_search.parameters.moves import LOTS
from cellwright_search.shop import NONE, Shop
from cellwright_search.shop.scratch import PathNode


@kernel
def choose_path(s: Shop, t: int, slot: int, other_route: bool) -> bool:
    """Give the lot its cheapest steps, on a random other route if asked. True if they change."""
    need, lot = s.needs[t, s.slot_terms[slot].part], s.lots[t, slot]
    first, end = need.first_route, need.end_route
    if other_route and end - first > 1:
        first = between(s, first, end - 1)
        if s.usable_routes[first] == lot.route:
            first = end - 1
        end = first + 1
    rates = handling_rates(s, slot, lot.quantity)
    best, best_route, best_cost, free = NONE, NONE, math.inf, 0
    for i in range(first, end):
        route = s.usable_routes[i]
        layer, layer_end = free, free
        for operation in range(s.routes[route].first, s.routes[route].end):
            following = _extend(s, t, lot.quantity, rates, operation, layer, layer_end)
            layer, layer_end = layer_end, following
        for n in range(layer, layer_end):
            if s.nodes[n].cost < best_cost:
                best, best_route, best_cost, free = n, route, s.nodes[n].cost, layer_end
    changed = best_route != lot.route
    lot.route = best_route
    k = s.slot_terms[slot].first_step + step_count(s, best_route)
    while best != NONE:
        k -= 1
        node, step = s.nodes[best], s.steps[t, k]
        if step.way != node.way or step.site != node.site:
            step.way, step.site, changed = node.way, node.site, True
        best = node.previous
    return changed


@kernel
def _extend(
    s: Shop, t: int, quantity: int, rates: tuple[float, float], operation: int, layer: int, end: int
) -> int:
    """Append a node for each place where the operation can run; gives the end of the nodes."""
    free = end
    for option in range(s.operations[operation].first, s.operations[operation].end):
        m = s.ways[s.options[option].first].machine
        site = s.fleets[t, m].first_site
        anywhere = site == NONE or (
            m >= s.move.first_elastic and s.fleets[t, m].total < s.kinds[t, m].most
        )
        if anywhere:
            site = 0
        while site != NONE and site < s.locations:
            if s.floor[t, site].cell != NONE and (not anywhere or s.most_units[m, site] > 0):
                node = s.nodes[free]
                node.machine, node.site = m, site
                _link(s, node, rates, layer, end)
                _price(s, t, quantity, node, option)
                free += 1
            site = site + 1 if anywhere else s.spots[t, m, site].next_site
    if free == end:
        # No cell stands where these machines may. The step is a misfit until one does.
        option, node = s.operations[operation].first, s.nodes[free]
        node.machine, node.site = s.ways[s.options[option].first].machine, any_cell_site(s, t)
        _link(s, node, rates, layer, end)
        _price(s, t, quantity, node, option)
        free += 1
    return free


@kernel
def _link(s: Shop, node: PathNode, rates: tuple[float, float], layer: int, end: int) -> None:
    cheapest, previous = (math.inf if layer < end else 0.0), NONE
    for n in range(layer, end):
        last = s.nodes[n]
        cost = last.cost + hop_cost(s, rates, last.site, node.site, last.machine == node.machine)
        if cost < cheapest:
            cheapest, previous = cost, n
    node.cost, node.previous = cheapest, previous


@kernel
def _price(s: Shop, t: int, quantity: int, node: PathNode, option: int) -> None:
    """Add the node's own cost with its cheapest worker."""
    cheapest, machine_time, machine_price = math.inf, -1.0, 0.0
    for w in range(s.options[option].first, s.options[option].end):
        way = s.ways[w]
        time = way.setup_time + way.unit_time * quantity
        if time != machine_time:
            exposure = way.deviation * quantity
            machine_price = _marginal(s, t, quantity, node, way.machine, node.site, time, exposure)
            machine_time = time
        price = way.lot_cost + way.piece_cost * quantity + machine_price
        if way.worker != NONE:
            if price > cheapest + s.move.noise and s.kinds[t, way.worker].min_load == 0:
                continue
            site = worker_site(s, way.worker, node.site)
            time = way.setup_time + way.attended_time * quantity
            price += _marginal(s, t, quantity, node, way.worker, site, time, 0.0)
            if way.pair != NONE and s.pair_uses[way.pair].count == 0:
                price += pair_price(s, way)
                if way.pair == s.move.banned_pair:
                    price += LOTS.banned_pair_breaches * s.controls.breach_weight
        if s.move.noise > 0:
            price += s.move.noise * (uniform(s) - 0.5)
        if price < cheapest:
            cheapest, node.way = price, w
        s.controls.work += 2
    node.cost += cheapest


@kernel
def _marginal(
    s: Shop, t: int, quantity: int, node: PathNode, r: int, site: int, time: float, exposure: float
) -> float:
    """What a step adds to a spot's burden, after the earlier steps of its path on that spot."""
    earlier_time, earlier_exposure, shared = 0.0, 0.0, False
    n = node.previous
    while n != NONE:
        last = s.nodes[n]
        if last.site == site or site == s.sites:
            way = s.ways[last.way]
            if way.machine == r or way.worker == r:
                shared = True
                unit_time = way.unit_time if way.machine == r else way.attended_time
                earlier_time += way.setup_time + unit_time * quantity
                earlier_exposure += way.deviation * quantity if way.machine == r else 0.0
        n = last.previous
    spot = s.spots[t, r, site]
    before = s.weights[t, r] * spot.excess + spot.overtime_pay
    if shared:
        before = burden(s, t, r, site, earlier_time, earlier_exposure)
    elif spot.count > 0:
        before += s.controls.breach_weight * spot.misfits
    return burden(s, t, r, site, earlier_time + time, earlier_exposure + exposure) - before
