"""Lots: their routes and quantities, and where and by whom each step is run."""

import math
from collections.abc import Sequence
from itertools import pairwise

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.plant import Operation, Option
from cellwright.domain.shortcuts import Shortcut
from cellwright.formulation.draft import Draft, Making, Pick
from cellwright.formulation.grids import NOISE
from cellwright.formulation.linear import LinearModel, Sum, total
from cellwright.formulation.scope import LotChoice, StepPlace

LOT_LIMITS = Shortcut("the limit that capacities set on a lot", FIRST_RELEASE | REAL_PLANT)
LOT_CUTS = Shortcut("the facility-location form of lot sizing", FIRST_RELEASE | REAL_PLANT)
LOT_ORDER = Shortcut("the ordering and merging of split lots", FIRST_RELEASE | REAL_PLANT)

_Way = tuple[StepPlace, Option, int]
"""The fields of a `Pick` but its variable."""


def define_lots(draft: Draft) -> None:
    """A part has a slot for each lot that it may have in a period. A slot holds at most one lot, of
    at least one piece, with one pick per operation."""
    for p in range(len(draft.problem.parts)):
        for t in draft.periods:
            draft.facts.check()
            _define_slots(draft, t, p)


def _define_slots(draft: Draft, t: int, p: int) -> None:
    """Slots that the scope leaves free are alike, so their lots go in order of size."""
    least, most = draft.facts.needs[p].lot_range(t)
    choices = draft.scope.choices.get((t, p))
    ordered = choices is None and draft.facts.uses(LOT_ORDER)
    if choices is None:
        count, routes = _slot_count(draft, t, p, most), range(len(draft.problem.parts[p].routes))
        choices = [LotChoice(r, 1, most, slot=slot) for slot in range(count) for r in routes]
    count = 1 + max((choice.slot for choice in choices), default=0)
    slots = []
    for slot in range(count):
        fewest = -(-least // count) if count == 1 or (ordered and slot == 0) else 0
        largest = most // (slot + 1) if ordered else most
        own = [
            choice._replace(least=max(1, fewest, choice.least), most=min(largest, choice.most))
            for choice in choices
            if choice.slot == slot
        ]
        slots.append(_define_slot(draft, t, p, own, fewest > 0 or (t, p) in draft.scope.required))
    draft.makings[t, p] = [making for makings in slots for making in makings]
    first = slots[0] if ordered else draft.makings[t, p]
    draft.has_lot[t, p] = total(making.chosen for making in first)
    for larger, smaller in pairwise(slots) if ordered else ():
        draft.model.at_least(total(m.chosen for m in larger), total(m.chosen for m in smaller))
        draft.model.at_least(total(m.quantity for m in larger), total(m.quantity for m in smaller))


def _slot_count(draft: Draft, t: int, p: int, most: int) -> int:
    """Two lots with the same steps may as well be one, unless a least load wants their setups."""
    problem = draft.problem
    count = max(1, min(most, problem.max_lots.get(p, 1)))
    if count == 1 or Feature.MIN_LOADS in problem.features or not draft.facts.uses(LOT_ORDER):
        return count
    paths = sum(
        math.prod(len(_spots(draft, t, operation, None)) for operation in route.operations)
        for route in problem.parts[p].routes
        if t in route.periods
    )
    return max(1, min(count, paths))


def _define_slot(
    draft: Draft, t: int, p: int, choices: list[LotChoice], required: bool
) -> list[Making]:
    model, candidates = draft.model, _candidates(draft, t, p, choices)
    if required:
        flags = _one_of(model, len(candidates), Sum(1))
    else:
        flags = [model.binary() for _ in candidates]
        if len(flags) > 1:
            model.at_most(total(flags), 1)
    makings = []
    for (choice, steps), chosen in zip(candidates, flags, strict=True):
        making = _making(draft, t, p, choice, chosen)
        for ways in steps:
            picked = zip(ways, _one_of(model, len(ways), chosen, draft.form.loose), strict=True)
            making.picks.append([Pick(*way, flag) for way, flag in picked])
        makings.append(making)
    return makings


def _candidates(
    draft: Draft, t: int, p: int, choices: list[LotChoice]
) -> list[tuple[LotChoice, list[list[_Way]]]]:
    routes = draft.problem.parts[p].routes
    pinned = draft.problem.pins.routes.get((t, p))
    candidates = []
    for choice in choices:
        route = routes[choice.route]
        if t not in route.periods or pinned not in (None, choice.route):
            continue
        spots = choice.spots or [None] * len(route.operations)
        if choice.least <= choice.most and len(spots) == len(route.operations):
            steps = [
                _ways(draft, t, choice, *step) for step in zip(route.operations, spots, strict=True)
            ]
            if all(steps) and choice.spots != ():
                largest = min(max(most for _, _, most in ways) for ways in steps)
                candidates.append((choice._replace(most=largest), steps))
    return candidates


def _ways(
    draft: Draft,
    t: int,
    choice: LotChoice,
    operation: Operation,
    allowed: Sequence[StepPlace] | None,
) -> list[_Way]:
    limited = draft.facts.uses(LOT_LIMITS)
    ways = [
        (
            spot,
            option,
            _largest_lot(draft, t, spot, option, choice.most) if limited else choice.most,
        )
        for spot, option in _spots(draft, t, operation, allowed)
    ]
    return [way for way in ways if way[2] >= choice.least]


def _largest_lot(draft: Draft, t: int, spot: StepPlace, option: Option, most: int) -> int:
    """What the most units and heads there could run, with no other work.

    It is the "big M" that ties pieces to a yes or no, so the smaller the better.
    """
    m, location, w = spot
    if draft.facts.machine_capacity_binds(t, m):
        offered = draft.most_machine_time(t, m, location)
        most = _fitting(offered, option.setup_time, option.operators[w], most)
    if w is not None and draft.facts.worker_capacity_binds(t, w):
        offered = draft.most_worker_time(t, w, location)
        most = _fitting(offered, option.setup_time, draft.problem.attended_time(option, w), most)
    return most


def _fitting(offered: float, setup_time: float, unit_time: float, most: int) -> int:
    room = offered * (1 + NOISE) - setup_time
    if room >= unit_time * most:
        return most
    return math.floor(room / unit_time) if room > 0 else 0


def _spots(
    draft: Draft, t: int, operation: Operation, allowed: Sequence[StepPlace] | None
) -> list[tuple[StepPlace, Option]]:
    if draft.form.shared_hours:
        return [
            (StepPlace(option.machine, location, None), _for_anyone(draft, option))
            for option in operation.options
            for location in draft.units[t, option.machine]
            if option.operators
        ]
    return [
        (spot, option)
        for option in operation.options
        for location in draft.units[t, option.machine]
        for w in option.operators
        if w is None or draft.post(w, location) in draft.heads[t, w]
        for spot in [StepPlace(option.machine, location, w)]
        if allowed is None or spot in allowed
    ]


def _for_anyone(draft: Draft, option: Option) -> Option:
    skills = [draft.problem.workers[w].skills for w in option.operators if w is not None]
    fees = (skill[option.machine].assignment_cost for skill in skills)
    return option._replace(
        setup_cost=option.setup_cost + min(fees, default=0.0),
        operators={None: min(option.operators.values())},
    )


def _one_of(model: LinearModel, count: int, chosen: Sum, loose: bool = False) -> list[Sum]:
    if count == 1:
        return [chosen]
    flags = [model.continuous(0, 1) if loose else model.binary() for _ in range(count)]
    model.equal(total(flags), chosen)
    return flags


def _making(draft: Draft, t: int, p: int, choice: LotChoice, chosen: Sum) -> Making:
    model = draft.model
    if not choice.intervals:
        return Making(t, p, choice, chosen, _quantity(draft, choice, chosen))
    flags = dict(zip(choice.intervals, _one_of(model, len(choice.intervals), chosen), strict=True))
    quantity = total(interval.quantity * flag for interval, flag in flags.items())
    return Making(t, p, choice, chosen, quantity, intervals=flags)


def _quantity(draft: Draft, choice: LotChoice, chosen: Sum) -> Sum:
    model = draft.model
    pieces = model.continuous if draft.form.loose else model.integer
    if choice.least == choice.most:
        return choice.most * chosen
    if not chosen.terms:
        return pieces(choice.least, choice.most)
    quantity = pieces(0, choice.most)
    model.at_least(quantity, choice.least * chosen)
    model.at_most(quantity, choice.most * chosen)
    return quantity


def share_out(
    draft: Draft, making: Making, flags: Sequence[Sum], limits: Sequence[int] = ()
) -> list[Sum]:
    """The lot's quantity × each flag, for flags that add up to whether the lot is chosen.

    `limits` has the largest quantity that goes with each flag, if any is below the lot's own.
    """
    model, choice = draft.model, making.choice
    if len(flags) == 1:
        return [making.quantity]
    if choice.least == choice.most:
        return [choice.most * flag for flag in flags]
    if making.intervals:
        return _share_intervals(model, making, flags)
    largest = [min(choice.most, limit) for limit in limits] or [choice.most] * len(flags)
    shares = [model.continuous(0, most) for most in largest]
    model.equal(total(shares), making.quantity)
    for share, flag, most in zip(shares, flags, largest, strict=True):
        model.at_most(share, most * flag)
        if has_lot_cuts(draft) and not draft.form.loose:
            limit_to_own_demand(draft, making, share, flag)
    return shares


def _share_intervals(model: LinearModel, making: Making, flags: Sequence[Sum]) -> list[Sum]:
    """The smallest quantity rides on the flags, and the rest on (interval and flag) variables."""
    least = making.choice.least
    shares = [least * flag for flag in flags]
    joint = [[model.continuous(0, 1) for _ in flags] for _ in making.intervals]
    for (interval, taken), row in zip(making.intervals.items(), joint, strict=True):
        model.equal(total(row), taken)
        for share, both in zip(shares, row, strict=True):
            share.add(both, interval.quantity - least)
    for flag, column in zip(flags, zip(*joint, strict=True), strict=True):
        model.equal(total(column), flag)
    return shares


def has_lot_cuts(draft: Draft) -> bool:
    return draft.form.lot_cuts and draft.facts.uses(LOT_CUTS)


def limit_to_own_demand(draft: Draft, making: Making, share: Sum, flag: Sum) -> None:
    """share ≤ the period's demand × flag + the stock after it + the backlog before it.

    If the flag is 1, this follows from the stock balance. If it is 0, so is the share.
    """
    t, p = making.period, making.part
    demand = draft.facts.needs[p].demand[t]
    if demand < making.choice.most and (t, p) in draft.stock:
        carried = draft.stock[t, p] + draft.backlog.get((t - 1, p), 0)
        draft.model.at_most(share, demand * flag + carried)
