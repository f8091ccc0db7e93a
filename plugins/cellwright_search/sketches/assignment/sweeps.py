"""Simulated annealing of an assignment, in sweeps over all exchanges and shifts, and some paths."""

from cellwright_jit.compiling import entry, kernel
from cellwright_jit.lowering import opener
from cellwright_search.kernels.chance import between, uniform
from cellwright_search.parameters.sketches import ASSIGNMENT
from cellwright_search.shop import NONE
from cellwright_search.sketches.assignment.deltas import (
    excess,
    handling_change,
    passes,
    penalty_change,
    relocation,
    shift,
    site_before,
)
from cellwright_search.sketches.assignment.path_moves import try_paths
from cellwright_search.sketches.assignment.records import Assignment

_open = opener(Assignment)


@entry
def sweep(address: int, work: int, temperature: float, cooling: float) -> None:
    """Do this much work, while the temperature falls by the factor `cooling`."""
    s = _open(address)
    course, start = s.controls, s.controls.work
    course.overfull = 0
    for t in range(s.periods):
        for site in range(s.sites):
            s.fills[t, site].excess = excess(s, t, site, 0.0, 0.0)
            course.overfull += int(s.fills[t, site].excess > 0)
    _keep_if_best(s)
    while course.work < start + work:
        heat = temperature * cooling ** ((course.work - start) / work)
        for _ in range(s.machines):
            m = between(s, 0, s.machines)
            first, end = _any_periods(s)
            for n in range(s.machines):
                if n != m:
                    _try(s, first, end, m, n, NONE, heat)
            for site in range(0 if s.is_rigid else s.sites):
                _try(s, first, end, m, NONE, site, heat)
            if not s.is_rigid:
                _try_sites(s, first, end, s.seats[first, m].site, between(s, 0, s.sites), heat)
            for _ in range(s.rerouting_tries):
                try_paths(s, between(s, 0, s.lot_count), heat)
            tries = s.machines + (0 if s.is_rigid else s.sites)
            course.tries += tries
            course.work += 2 + tries * (end - first + s.is_limited) // ASSIGNMENT.tries_per_work
            if s.is_limited:
                factor = ASSIGNMENT.rise if course.overfull else ASSIGNMENT.fall
                course.weight = min(
                    max(course.weight * factor, heat), ASSIGNMENT.most_weight * heat
                )


@kernel
def _any_periods(s: Assignment) -> tuple[int, int]:
    if s.one_layout or s.periods == 1:
        return 0, s.periods
    first, last = between(s, 0, s.periods), between(s, 0, s.periods)
    if uniform(s) < ASSIGNMENT.one_period:
        return first, first + 1
    return min(first, last), max(first, last) + 1


@kernel
def _accepts(s: Assignment, change: float, heat: float) -> bool:
    """Only changes of layout count as climbs."""
    if not passes(s, change, heat):
        return False
    s.controls.climbs += int(change > 0)
    return True


@kernel
def _try(s: Assignment, first: int, end: int, m: int, n: int, site: int, heat: float) -> None:
    """In these periods, m and n exchange sites, or else m goes to `site`."""
    change, differs = 0.0, False
    old_m = new_m = site_before(s, first, m)
    old_n = new_n = NONE if n == NONE else site_before(s, first, n)
    for t in range(first, min(end + 1, s.periods)):
        a, b = s.seats[t, m].site, site if n == NONE else s.seats[t, n].site
        to_m, to_n = (b, a) if t < end else (a, b)
        if t < end and a != b:
            change += handling_change(s, t, m, n, a, b) + penalty_change(s, t, m, n, a, b)
            differs = True
        change += relocation(s, m, new_m, to_m) - relocation(s, m, old_m, a)
        if n != NONE:
            change += relocation(s, n, new_n, to_n) - relocation(s, n, old_n, b)
        old_m, new_m, old_n, new_n = a, to_m, b, to_n
    if differs and _accepts(s, change, heat):
        for t in range(first, end):
            a, b = s.seats[t, m].site, site if n == NONE else s.seats[t, n].site
            if a != b:
                shift(s, t, m, n, a, b)
        _keep_if_best(s)


@kernel
def _try_sites(s: Assignment, first: int, end: int, a: int, b: int, heat: float) -> None:
    """Two sites exchange all that they hold. It is seldom tried, so it is priced by making it."""
    if a == b or uniform(s) > ASSIGNMENT.site_exchange:
        return
    for t in range(first, end):
        for site, other in ((a, b), (b, a)):
            if not s.rooms[t, site].fewest <= s.fills[t, other].machines <= s.rooms[t, site].most:
                return
    before = _energy(s, first, end, a, b)
    _exchange_sites(s, first, end, a, b)
    if _accepts(s, _energy(s, first, end, a, b) - before, heat):
        _keep_if_best(s)
    else:
        _exchange_sites(s, first, end, a, b)


@kernel
def _energy(s: Assignment, first: int, end: int, a: int, b: int) -> float:
    over = 0.0
    for t in range(first, end):
        over += s.fills[t, a].excess + s.fills[t, b].excess
    return s.controls.cost + s.controls.weight * over


@kernel
def _exchange_sites(s: Assignment, first: int, end: int, a: int, b: int) -> None:
    for t in range(first, end):
        for m in range(s.machines):
            site = s.seats[t, m].site
            if site in (a, b):
                shift(s, t, m, NONE, site, a + b - site)


@kernel
def _keep_if_best(s: Assignment) -> None:
    course = s.controls
    if course.overfull == 0 and course.cost < course.best_cost:
        course.best_cost = course.cost
        for t in range(s.periods):
            for m in range(s.machines):
                s.seats[t, m].best_site = s.seats[t, m].site
