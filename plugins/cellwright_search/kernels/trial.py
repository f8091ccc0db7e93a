"""Prices changes of load without making them, which is several times quicker than undoing them.

Counts stay as they are, and a robust margin keeps its share of the exposure. A move that passes
its trial is still made and priced exactly, so an error here costs only time or a chance.
"""

from cellwright_jit.compiling import kernel
from cellwright_search.kernels.loads import excess_of, overtime_pay, worker_site
from cellwright_search.kernels.lots import handling_rates, hop_cost, step_count
from cellwright_search.shop import NONE, Shop
from cellwright_search.shop.scratch import SpotIndex
from cellwright_search.shop.terms import Way


@kernel
def load_price(s: Shop, t: int, r: int, site: int, time: float) -> float:
    """What so much more work on a spot, or less, adds to its penalty and its overtime pay."""
    kind, spot = s.kinds[t, r], s.spots[t, r, site]
    load = spot.load + time
    price = s.weights[t, r] * (excess_of(kind, spot.count, load, spot.margin) - spot.excess)
    if kind.overtime_cost > 0:
        price += overtime_pay(kind, spot.count, load) - spot.overtime_pay
    return price


@kernel
def machine_rate(s: Shop, t: int, way: Way, site: int) -> float:
    """A piece's time on its machine, with the share of its deviation that is covered there."""
    if way.deviation == 0:
        return way.unit_time
    spot = s.spots[t, way.machine, site]
    return way.unit_time + way.deviation * (spot.margin / spot.exposure if spot.margin > 0 else 1.0)


@kernel
def _note(s: Shop, t: int, r: int, site: int, time: float) -> None:
    if s.trial_loads[t, r, site] == 0:
        place = s.trial_places[s.move.trial_count]
        place.period, place.resource, place.site = t, r, site
        s.move.trial_count += 1
    s.trial_loads[t, r, site] += time


@kernel
def try_quantity(s: Shop, t: int, model_period: int, slot: int, old: int, new: int) -> float:
    """Note the loads of a change of quantity in period t, and give the change in the lot's cost.

    The steps are those of the slot in `model_period`. Spots that t lacks are taken to have room.
    """
    first, setups = s.slot_terms[slot].first_step, int(new > 0) - int(old > 0)
    before, after = handling_rates(s, slot, old), handling_rates(s, slot, new)
    rates = (after[0] - before[0], after[1] - before[1])
    cost, last_machine, last_site, pieces = 0.0, NONE, NONE, new - old
    steps = step_count(s, s.lots[model_period, slot].route)
    for k in range(first, first + steps):
        way, site = s.ways[s.steps[model_period, k].way], s.steps[model_period, k].site
        cost += way.lot_cost * setups + way.piece_cost * pieces
        if k > first:
            cost += hop_cost(s, rates, last_site, site, last_machine == way.machine)
        last_machine, last_site, setup = way.machine, site, way.setup_time * setups
        _note(s, t, way.machine, site, setup + machine_rate(s, t, way, site) * pieces)
        if way.worker != NONE:
            post = worker_site(s, way.worker, site)
            _note(s, t, way.worker, post, setup + way.attended_time * pieces)
    s.controls.work += steps
    return cost


@kernel
def added_overload(s: Shop, place: SpotIndex) -> float:
    """The part of a spot's noted work that it has no room for."""
    t, r, site = place.period, place.resource, place.site
    kind, spot, time = s.kinds[t, r], s.spots[t, r, site], s.trial_loads[t, r, site]
    over = spot.load + spot.margin + time - spot.count * kind.capacity - kind.over_tolerance
    return min(over, time) if spot.count else 0.0


@kernel
def close_trial(s: Shop) -> float:
    """The price of all noted loads, which are then forgotten."""
    price = 0.0
    for i in range(s.move.trial_count):
        place = s.trial_places[i]
        t, r, site = place.period, place.resource, place.site
        if s.spots[t, r, site].count:
            price += load_price(s, t, r, site, s.trial_loads[t, r, site])
        s.trial_loads[t, r, site] = 0.0
    s.move.trial_count = 0
    return price
