"""The quantities that go with given setups, planned from the last period to the first.

Each lot covers the demand until the next. Where a period has no room for that, pieces go back to
their item's previous lot, those first whose stock costs least for the time that they free.
"""

import math

from cellwright_jit.compiling import kernel
from cellwright_search.parameters.sketches import LOT_SIZING
from cellwright_search.shop import NONE
from cellwright_search.sketches.lot_sizing.records import SetupSchedule


@kernel
def replan(s: SetupSchedule, earliest: int, latest: int) -> None:
    """After changes in these periods: back from the latest, until the stock is as it was."""
    for t in range(latest, -1, -1):
        if not _plan_period(s, t) and t <= earliest:
            return


@kernel
def _plan_period(s: SetupSchedule, t: int) -> bool:
    """True if it needs another opening stock than before."""
    for p in range(s.items):
        s.made[p] = s.slots[t, p].is_set_up * (s.demand[t, p] + s.slots[t + 1, p].stock)
    excess = 0.0
    for m in range(s.machines):
        over = _relieve(s, t, m)
        if over > 0:
            excess += over / s.typical_work[m] + LOT_SIZING.least_excess
    cost, changed = 0.0, False
    for p in range(s.items):
        slot, closing = s.slots[t, p], s.slots[t + 1, p].stock
        cost += slot.is_set_up * s.item_terms[p].setup_cost
        cost += closing * (s.holding[t + 1, p] - s.holding[t, p])
        opening = closing + s.demand[t, p] - s.made[p]
        if opening != slot.stock:
            slot.stock, changed = opening, True
    own, totals = s.period_totals[t], s.totals
    totals.cost += cost - own.cost
    own.cost = cost
    if excess != own.excess:
        totals.excess += excess - own.excess
        totals.overloads += int(excess > 0) - int(own.excess > 0)
        own.excess = excess
    s.controls.work += 1 + s.items * (1 + s.machines) // LOT_SIZING.items_per_work
    return changed


@kernel
def _relieve(s: SetupSchedule, t: int, m: int) -> float:
    """Take pieces off a machine's lots until they fit. Gives the work that still has no room."""
    over = -s.capacity[t, m]
    for p in range(s.items):
        over += s.slots[t, p].is_set_up * s.setup_time[m, p] + s.made[p] * s.unit_time[m, p]
    while over > 0:
        cheapest, least = NONE, math.inf
        for p in range(s.items):
            previous = s.slots[t, p].previous
            if s.made[p] > 0 and previous != NONE and s.unit_time[m, p] > 0:
                rate = (s.holding[t, p] - s.holding[previous, p]) / s.unit_time[m, p]
                if rate < least:
                    cheapest, least = p, rate
        if cheapest == NONE:
            break
        pieces = math.ceil(min(over / s.unit_time[m, cheapest], s.made[cheapest]))
        s.made[cheapest] -= pieces
        over -= pieces * s.unit_time[m, cheapest]
        s.controls.work += 1 + s.items // LOT_SIZING.items_per_work
    return over
