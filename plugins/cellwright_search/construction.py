"""First drafts: from nothing, or from a plan that may be for other data."""

from collections.abc import Iterable, Iterator

import numpy as np

from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan
from cellwright_jit.records import Array, Memory
from cellwright_search.draft import PlanDraft
from cellwright_search.first_layout import FirstLayout
from cellwright_search.packing import Packing
from cellwright_search.shop import NONE


def construct(
    packing: Packing,
    shop: Memory,
    plan: Plan | None,
    rng: np.random.Generator,
    from_initial: bool = True,
) -> PlanDraft:
    """A draft that keeps the frozen pins and as much of the plan as fits, and meets demand.

    Where the plan has no first layout, it starts from the initial floor, or else from an empty one.
    """
    problem, floor = packing.problem, packing.floor
    draft = PlanDraft.blank(shop)
    periods = list(plan.periods) if plan else []
    periods[: len(problem.pins.frozen)] = problem.pins.frozen
    pinned_periods = {t for t, _ in floor.pinned}
    for t in packing.periods:
        given = periods[t] if t < len(periods) else None
        if t < len(floor.layouts):
            _copy_layout(packing, draft, t, floor.layouts[t])
        elif t and (floor.one_layout or not (given and given.cells)):
            draft.cell[t] = draft.cell[t - 1]
            draft.count[t, : shop.machines] = draft.count[t - 1, : shop.machines]
            if t in pinned_periods and not floor.one_layout:
                mend_layout(packing, draft, t, rng)
        else:
            if given and given.cells:
                _copy_layout(packing, draft, t, given.cells)
            else:
                _copy_initial_floor(packing, draft, rng, from_initial)
            mend_layout(packing, draft, t, rng)
        if given:
            _copy_work(packing, draft, t, given)
    for p in range(len(problem.parts)):
        _meet_demand(packing, draft, p)
    return draft


def _place_cells(packing: Packing, cell_at: Array, wanted: Iterable[tuple[int, int]]) -> None:
    """Put cells on the sites they want where these are free, and the others on the rest."""
    problem = packing.problem
    if problem.own_locations:
        return
    cell_at[:] = NONE
    for c, site in wanted:
        site = problem.cell_locations.get(c, site)
        if cell_at[site] == NONE and c not in cell_at:
            cell_at[site] = c
    for c, site in problem.cell_locations.items():
        if cell_at[site] == NONE and c not in cell_at:
            cell_at[site] = c
    others = [c for c in range(len(problem.cells)) if c not in cell_at]
    others.sort(key=lambda c: problem.cells[c].optional)
    cell_at[np.flatnonzero(cell_at == NONE)[: len(others)]] = others


def _sites(packing: Packing, draft: PlanDraft, t: int) -> dict[int, int]:
    """By cell, for those on a real location."""
    cells = draft.cell[t, : len(packing.problem.locations)].tolist()
    return {c: site for site, c in enumerate(cells) if c != NONE}


def _copy_layout(packing: Packing, draft: PlanDraft, t: int, cells: tuple[CellPlan, ...]) -> None:
    _place_cells(packing, draft.cell[t], [(entry.cell, entry.location) for entry in cells])
    sites = _sites(packing, draft, t)
    for entry in cells:
        for m, units in entry.machines.items() if entry.cell in sites else ():
            draft.count[t, m, sites[entry.cell]] = units


def mend_layout(packing: Packing, draft: PlanDraft, t: int, rng: np.random.Generator) -> None:
    """A cell that must be open but has no location takes over that of one that need not be."""
    cell_at, required = draft.cell[t], packing.tables["cell_terms"]["required"][t]
    locations = len(packing.problem.locations)
    waiting = [site for site in range(locations, len(cell_at)) if required[cell_at[site]]]
    spare = [site for c, site in _sites(packing, draft, t).items() if not required[c]]
    for a, b in zip(waiting, spare, strict=False):
        cell_at[[a, b]] = cell_at[[b, a]]
    FirstLayout(packing, t, _sites(packing, draft, t), rng).mend(draft.count[t])


def _copy_initial_floor(
    packing: Packing, draft: PlanDraft, rng: np.random.Generator, with_units: bool
) -> None:
    problem = packing.problem
    units = np.zeros((len(problem.machines), len(problem.locations)), np.int64)
    for m, machine in enumerate(problem.machines if with_units else ()):
        units[m, list(machine.initial)] = list(machine.initial.values())
    cells = sorted(
        range(len(problem.cells)), key=lambda c: (problem.cells[c].optional, rng.random())
    )
    tied = [(c, problem.cell_locations[c]) for c in cells if c in problem.cell_locations]
    free = [c for c in cells if c not in problem.cell_locations]
    sites = _best_sites(packing, units.sum(axis=0), {site for _, site in tied}, rng)
    _place_cells(packing, draft.cell[0], [*tied, *zip(free, sites, strict=False)])
    for site in _sites(packing, draft, 0).values():
        draft.count[0, : len(units), site] = units[:, site]


def _best_sites(
    packing: Packing, units: Array, taken: set[int], rng: np.random.Generator
) -> Iterator[int]:
    """First those that give most machine types a place to stand, and then the busiest."""
    problem = packing.problem
    allows = packing.tables["most_units"][: len(problem.machines), : len(units)] > 0
    homeless = ~allows[:, sorted(taken)].any(axis=1)
    left = [site for site in rng.permutation(len(units)).tolist() if site not in taken]
    while left:
        housed = allows[homeless].sum(axis=0)
        site = max(left, key=lambda site: (housed[site], units[site], allows[:, site].any()))
        homeless &= ~allows[:, site]
        left.remove(site)
        yield site


def _copy_work(packing: Packing, draft: PlanDraft, t: int, period: PeriodPlan) -> None:
    problem, sites = packing.problem, _sites(packing, draft, t)
    heads, needs = draft.count[t, len(problem.machines) :], packing.tables["needs"][t]
    for entry in period.cells:
        for w, count in entry.workers.items():
            if entry.cell in sites and not problem.workers[w].floating:
                heads[w, sites[entry.cell]] = count
    for w, count in period.floating_workers.items():
        heads[w, -1] = count if problem.workers[w].floating else 0
    if t >= len(problem.pins.frozen):
        _drop_surplus_heads(packing, draft, t)
    for p, quantity in period.subcontracted.items():
        draft.order[t, p] = quantity
    spans, usable = needs[["first_route", "end_route"]].tolist(), packing.tables["usable_routes"]
    for p, lots in period.lots_by_part().items():
        routes, slots = usable[slice(*spans[p])].tolist(), packing.slots_of(p)
        if not routes:
            continue
        draft.quantity[t, slots[0]] = sum(lot.quantity for lot in lots[len(slots) :])
        for slot, lot in zip(slots, lots, strict=False):
            draft.quantity[t, slot] += lot.quantity
            route = packing.route_index.get((p, lot.route), NONE)
            if route in routes and (steps := _steps(packing, lot, route, sites)):
                first = packing.first_step[slot]
                draft.route[t, slot] = route
                draft.steps[t, first : first + len(steps)] = steps


def _drop_surplus_heads(packing: Packing, draft: PlanDraft, t: int) -> None:
    """Over a type's limit or a cell's. Each limit keeps the heads that come first."""
    machines = len(packing.problem.machines)
    heads, most = draft.count[t, machines:], packing.tables["kinds"]["most"][t, machines:]
    for row, limit in zip(heads, most, strict=True):
        row[:] = np.diff(np.minimum(row.cumsum(), limit), prepend=0)
    for c, site in _sites(packing, draft, t).items():
        limit = packing.tables["cell_terms"]["max_workers"][t, c]
        heads[:, site] = np.diff(np.minimum(heads[:, site].cumsum(), limit), prepend=0)


def _steps(packing: Packing, lot: Lot, route: int, sites: dict[int, int]) -> list[tuple[int, int]]:
    """A lot's ways and sites; empty unless all of its steps are possible."""
    machines, operations = len(packing.problem.machines), range(*packing.routes[route])
    steps = []
    for operation, step in zip(operations, lot.steps, strict=False):
        first, end = packing.operations[operation]
        wanted = (step.machine, NONE if step.worker is None else machines + step.worker)
        for way in range(packing.options[first][0], packing.options[end - 1][1]):
            if packing.ways[way][:2] == wanted and step.cell in sites:
                steps.append((way, sites[step.cell]))
    return steps if len(steps) == len(operations) else []


def _meet_demand(packing: Packing, draft: PlanDraft, p: int) -> None:
    """Bring a part's supply to its demand, lot for lot, with the latest source that is on time."""
    part, needs = packing.problem.parts[p], packing.tables["needs"][:, p]
    free = packing.periods[len(packing.problem.pins.frozen) :]
    slots = packing.slots_of(p)
    lots, orders = draft.quantity[:, slots.start : slots.stop], draft.order[:, p]
    np.clip(orders, needs["min_order"], needs["max_order"], out=orders)
    surplus = int(lots.sum() + orders.sum()) - part.net_demand
    for t in reversed(free) if surplus > 0 else ():
        for source, least in [
            *((slot, 0) for slot in lots.T[::-1]),
            (orders, needs["min_order"][t]),
        ]:
            cut = min(surplus, int(source[t] - least))
            source[t], surplus = source[t] - cut, surplus - cut
    if surplus >= 0:
        return
    lead = part.subcontracting.lead_periods if part.subcontracting else 0
    has_route = (needs["first_route"] < needs["end_route"]).tolist()
    made, bought = lots.sum(axis=1).tolist(), orders.tolist()
    latest, owed = None, -part.initial_inventory
    for t in packing.periods:
        latest = t if has_route[t] and t in free else latest
        owed += part.demand[t] - made[t] - (bought[t - lead] if t >= lead else 0)
        if latest is not None and (short := min(-surplus, owed)) > 0:
            lots[latest, 0] += short
            surplus, owed = surplus + short, owed - short
