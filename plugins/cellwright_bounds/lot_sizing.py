"""Each part's cheapest lots and orders at given prices: Wagner–Whitin with backlog, after Zangwill.

Give every lot one line of its cost, and so a fixed price per piece. Each demand then draws on the
lot whose pieces reach it cheapest, after buying what is cheaper still. Carrying costs add up along
the periods and none is negative, so a lot that is best for some period is best for its own and for
all between. Lots therefore serve intervals, over which the programme runs.

An order's limit is kept for each demand alone; the limit on their sum is in its price.
"""

import math
from typing import NamedTuple

import numpy as np

from cellwright.exact.bounds.arrays import Floats, Ints
from cellwright.exact.bounds.lagrangian.tables import Paths, SupplyTable, Tariff, Use
from cellwright_bounds.paths import (
    MOST_LINES,
    Labels,
    book_path,
    cheapest_path,
    find_lines,
    price_choices,
)
from cellwright_jit.compiling import entry, kernel

MOST_OFFERS = 6
"""For one demand. If there are more, the dearest that is kept has no limit."""


class Stages(NamedTuple):
    """Scratch space, by period."""

    offers: Floats
    """The ways to meet its demand without a lot, cheapest first: price, most pieces, arrival."""
    offer_count: Ints
    best: Floats
    """For all the demand before it: the least cost; the last lot's piece cost and quantity."""
    last_lot: Ints
    """That lot's period or -1, and the first period that it serves."""


def scratch_for(paths: Paths, horizon: int) -> tuple[Labels, Stages]:
    options, lines = len(paths.options), (2 * MOST_LINES + 2, 3)
    labels = Labels(
        np.zeros((len(paths.choices), 2)),
        np.zeros((options, 2)),
        np.zeros((options, 3), np.int64),
        np.zeros(lines),
        np.zeros(lines),
    )
    stages = Stages(
        np.zeros((horizon, MOST_OFFERS + 1, 3)),
        np.zeros(horizon, np.int64),
        np.zeros((horizon + 1, 3)),
        np.zeros((horizon + 1, 2), np.int64),
    )
    return labels, stages


@kernel
def _offer(stages: Stages, s: int, price: float, most: float, arrival: int) -> None:
    if most <= 0 or price == math.inf:
        return
    offers, k = stages.offers, stages.offer_count[s]
    while k and offers[s, k - 1, 0] > price:
        for field in range(3):
            offers[s, k, field] = offers[s, k - 1, field]
        k -= 1
    offers[s, k, 0], offers[s, k, 1], offers[s, k, 2] = price, most, arrival
    if stages.offer_count[s] < MOST_OFFERS:
        stages.offer_count[s] += 1
    else:
        offers[s, MOST_OFFERS - 1, 1] = math.inf


@kernel
def _list_offers(supply: SupplyTable, tariff: Tariff, stages: Stages, p: int) -> None:
    horizon = len(stages.offer_count)
    for s in range(horizon):
        stages.offer_count[s] = 0
        if supply.demand[p, s] == 0:
            continue
        carrying = 0.0
        for k in range(s, horizon):
            _offer(stages, s, tariff.order[p, k] + carrying, supply.most_bought[p, k], k)
            carrying += supply.backorder[p, k]
        _offer(stages, s, carrying, math.inf, horizon)  # Never delivered.
        carrying = 0.0
        for k in range(s - 1, -1, -1):
            carrying += supply.holding[p, k]
            _offer(stages, s, tariff.order[p, k] + carrying, supply.most_bought[p, k], k)


@kernel
def _meet(stages: Stages, s: int, demand: float, price: float) -> float:
    """The cost of a demand, if a lot's pieces reach it at this price."""
    cost = 0.0
    for k in range(stages.offer_count[s]):
        if stages.offers[s, k, 0] >= price or demand == 0:
            break
        taken = min(demand, stages.offers[s, k, 1])
        cost, demand = cost + taken * stages.offers[s, k, 0], demand - taken
    return cost + demand * price if demand > 0 else cost


@kernel
def _book_orders(stages: Stages, use: Use, p: int, s: int, demand: float, price: float) -> float:
    """Follows `_meet`, and returns the pieces that are left to the lot."""
    for k in range(stages.offer_count[s]):
        if stages.offers[s, k, 0] >= price:
            break
        taken, arrival = min(demand, stages.offers[s, k, 1]), int(stages.offers[s, k, 2])
        demand -= taken
        if arrival < len(stages.offer_count):
            use.order[p, arrival] += taken
    return demand


@kernel
def _try_lot(supply: SupplyTable, stages: Stages, lines: Floats, line: int, p: int, t: int) -> None:
    best, per_piece = stages.best, lines[line, 1]
    entry_cost, first, served, price = best[t, 0], t, 0.0, per_piece
    for s in range(t - 1, -1, -1):
        price += supply.backorder[p, s]
        if price == math.inf:
            break
        served += _meet(stages, s, supply.demand[p, s], price)
        if best[s, 0] + served < entry_cost:
            entry_cost, first = best[s, 0] + served, s
    cost, price = entry_cost + lines[line, 0], per_piece
    for s in range(t, len(stages.offer_count)):
        cost += _meet(stages, s, supply.demand[p, s], price)
        if cost < best[s + 1, 0]:
            best[s + 1, 0], best[s + 1, 1], best[s + 1, 2] = cost, per_piece, lines[line, 2]
            stages.last_lot[s + 1, 0], stages.last_lot[s + 1, 1] = t, first
        price += supply.holding[p, s]
        if price == math.inf:
            break


@kernel
def _book_lot(supply: SupplyTable, stages: Stages, use: Use, p: int, end: int) -> float:
    """Books the orders in the interval of the last lot before `end`, and returns its quantity."""
    t, made, price = stages.last_lot[end, 0], 0.0, stages.best[end, 1]
    for s in range(t - 1, stages.last_lot[end, 1] - 1, -1):
        price += supply.backorder[p, s]
        made += _book_orders(stages, use, p, s, supply.demand[p, s], price)
    price = stages.best[end, 1]
    for s in range(t, end):
        made += _book_orders(stages, use, p, s, supply.demand[p, s], price)
        price += supply.holding[p, s]
    return made


@entry
def plan_parts(
    paths: Paths,
    supply: SupplyTable,
    tariff: Tariff,
    use: Use,
    labels: Labels,
    stages: Stages,
    first: int,
    end: int,
) -> float:
    """The least cost of these parts. What they take is added to `use`."""
    horizon, best, total = len(stages.offer_count), stages.best, 0.0
    for p in range(first, end):
        _list_offers(supply, tariff, stages, p)
        for t in range(horizon):
            best[t + 1, 0] = math.inf
        for t in range(horizon):
            without = best[t, 0] + _meet(stages, t, supply.demand[p, t], math.inf)
            if without < best[t + 1, 0]:
                best[t + 1, 0], stages.last_lot[t + 1, 0] = without, -1
            least, most = supply.least_made[p, t], supply.most_made[p, t]
            if most >= least:
                price_choices(paths, tariff, labels, p, t)
                for line in range(find_lines(paths, tariff, labels, p, t, least, most)):
                    _try_lot(supply, stages, labels.lines, line, p, t)
        total += best[horizon, 0]
        stage = horizon if best[horizon, 0] < math.inf else 0
        while stage:
            t = stages.last_lot[stage, 0]
            if t < 0:
                stage -= 1
                _book_orders(stages, use, p, stage, supply.demand[p, stage], math.inf)
                continue
            made = _book_lot(supply, stages, use, p, stage)
            price_choices(paths, tariff, labels, p, t)
            last = cheapest_path(paths, tariff, labels, p, t, best[stage, 2])
            book_path(paths, labels, use, t, last, made)
            stage = stages.last_lot[stage, 1]
    return total
