"""Simulated annealing of the periods in which each item is set up."""

import math

from cellwright_jit.compiling import entry, kernel
from cellwright_jit.lowering import commit, mark, opener, roll_back
from cellwright_search.kernels.chance import between, uniform
from cellwright_search.parameters.sketches import LOT_SIZING
from cellwright_search.shop import NONE
from cellwright_search.sketches.lot_sizing.quantities import replan
from cellwright_search.sketches.lot_sizing.records import SetupSchedule

_open = opener(SetupSchedule)

Change = tuple[int, int]
"""The earliest and the latest period that a move bears on. The first is NONE if there is none."""


@entry
def anneal_setups(address: int, work: int, temperature: float, cooling: float) -> None:
    """Do this much work, while the temperature falls by the factor `cooling`."""
    s = _open(address)
    course, start, empty = s.controls, s.controls.work, mark(s)
    replan(s, 0, s.periods - 1)
    commit(s, empty)
    _keep_if_best(s)
    while course.work < start + work:
        heat = temperature * cooling ** ((course.work - start) / work)
        factor = LOT_SIZING.rise if s.totals.overloads else LOT_SIZING.fall
        course.weight = min(max(course.weight * factor, heat), LOT_SIZING.most_weight * heat)
        for _ in range(s.items):
            _try_move(s, heat)


@kernel
def _try_move(s: SetupSchedule, heat: float) -> None:
    course, totals, start = s.controls, s.totals, mark(s)
    before = totals.cost + course.weight * totals.excess
    earliest, latest = _propose(s)
    course.work += 1
    if earliest != NONE:
        replan(s, earliest, latest)
        change = totals.cost + course.weight * totals.excess - before
        course.tries += 1
        if change <= -heat * math.log(1 - uniform(s)):
            commit(s, start)
            course.climbs += int(change > LOT_SIZING.least_climb * heat)
            _keep_if_best(s)
            return
    roll_back(s, start)


@kernel
def _propose(s: SetupSchedule) -> Change:
    """A setup comes or goes; or it shifts, alone or with a change that makes up for that."""
    p, t, draw = between(s, 0, s.items), between(s, 0, s.periods), uniform(s)
    if draw < LOT_SIZING.toggle_below:
        return _toggle(s, t, p, (t, t))
    t = t if s.slots[t, p].is_set_up else s.slots[t, p].previous
    side = 1 if uniform(s) < 0.5 else -1
    step = side * (2 if uniform(s) < LOT_SIZING.two_periods else 1)
    change = _shift(s, t, t + step, p, (t, t))
    if change[0] == NONE or draw < LOT_SIZING.shift_below:
        return change
    if draw < LOT_SIZING.exchange_below:
        offset = between(s, 0, s.items)
        for i in range(offset, offset + s.items):
            other = i % s.items
            if other != p and s.slots[t + step, other].is_set_up > s.slots[t, other].is_set_up:
                return _shift(s, t + step, t, other, change)
        return NONE, NONE
    if draw > LOT_SIZING.split_above:
        return _toggle(s, t - step, p, change) if 0 <= t - step < s.periods else (NONE, NONE)
    neighbour = t + step + side
    while 0 <= neighbour < s.periods and not s.slots[neighbour, p].is_set_up:
        neighbour += side
    if not 0 <= neighbour < s.periods:
        return NONE, NONE
    if uniform(s) < 0.5:
        return _shift(s, neighbour, neighbour + step, p, change)
    return _toggle(s, neighbour, p, change)


@kernel
def _shift(s: SetupSchedule, old: int, new: int, p: int, change: Change) -> Change:
    if old == NONE or not 0 <= new < s.periods or s.slots[new, p].is_set_up:
        return NONE, NONE
    return _toggle(s, old, p, _toggle(s, new, p, change))


@kernel
def _toggle(s: SetupSchedule, t: int, p: int, change: Change) -> Change:
    """Add a setup, or take it away unless that leaves a demand without any before it."""
    slot, later = s.slots[t, p], t
    slot.is_set_up = 1 - slot.is_set_up
    while later + 1 < s.periods:
        later += 1
        s.slots[later, p].previous = t if slot.is_set_up else slot.previous
        if s.slots[later, p].is_set_up:
            break
    due = s.slots[s.item_terms[p].first_due, p]
    if not due.is_set_up and due.previous == NONE:
        return NONE, NONE
    return min(change[0], t), max(change[1], later)


@kernel
def _keep_if_best(s: SetupSchedule) -> None:
    if s.totals.overloads == 0 and s.totals.cost < s.controls.best_cost:
        s.controls.best_cost = s.totals.cost
        for t in range(s.periods):
            for p in range(s.items):
                s.best_setups[t, p] = s.slots[t, p].is_set_up
