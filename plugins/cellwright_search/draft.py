"""A plan in the shop's terms, on its way into a shop or out of one."""

from dataclasses import dataclass

import numpy as np

from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan, Step
from cellwright_jit.records import Array, Memory
from cellwright_search.kernels.anneal import anneal
from cellwright_search.packing import Packing
from cellwright_search.shop import BEST, ENDLESS, KEEP, NONE


@dataclass(slots=True)
class PlanDraft:
    """Decisions by period. It may break rules, but whatever it counts stands in some cell."""

    cell: Array
    """By site."""
    count: Array
    """By resource and site."""
    order: Array
    """By part."""
    quantity: Array
    """By slot."""
    route: Array
    """NONE for a lot whose steps are still to be chosen."""
    steps: Array

    @classmethod
    def blank(cls, shop: Memory) -> "PlanDraft":
        """An empty floor with the cells on the first sites."""
        cell = np.full(shop.floor.shape, NONE)
        cells = shop.cell_terms.shape[1]
        cell[:, :cells] = np.arange(cells)
        count, lots = np.zeros_like(shop.spots["count"][:-1]), np.zeros(shop.lots.shape, np.int64)
        orders = np.zeros(shop.orders.shape, np.int64)
        return cls(cell, count, orders, lots, lots + NONE, np.zeros_like(shop.steps))

    @classmethod
    def saved(cls, shop: Memory) -> "PlanDraft":
        """The best feasible plan that a shop has seen."""
        lots = shop.in_saved(shop.lots)
        return cls(
            shop.in_saved(shop.floor)["cell"].copy(),
            shop.in_saved(shop.spots)["count"][:-1].copy(),
            shop.in_saved(shop.orders)["count"].copy(),
            lots["quantity"].copy(),
            lots["route"].copy(),
            shop.in_saved(shop.steps).copy(),
        )

    def install(self, packing: Packing, shop: Memory, elastic: bool = False) -> None:
        """Make this the shop's present plan; lots without steps get their cheapest ones.

        It is also the shop's saved plan then, if it is feasible.
        """
        shop.state[:], shop.controls["saved_cost"] = 0, ENDLESS
        shop.fleets["first_site"] = NONE
        _set_initial_floor(packing, shop)
        shop.floor["cell"] = self.cell
        shop.steps[:] = self.steps
        shop.orders["count"] = self.order
        shop.lots["quantity"], shop.lots["route"] = self.quantity, self.route
        shop.lots["booked_route"] = NONE
        spots, lots = np.nonzero(self.count), np.nonzero(self.quantity)
        edits, jobs = shop.edits[: len(spots[0])], shop.jobs[: len(lots[0])]
        edits["period"], edits["resource"], edits["target"] = spots
        edits["source"], edits["units"] = NONE, self.count[spots]
        jobs["period"], jobs["slot"] = lots
        jobs["placing"] = np.where(self.route[lots] == NONE, BEST, KEEP)
        move = shop.move
        move["stamp"] += 1
        move["edit_count"], move["job_count"], move["placing"] = len(edits), len(jobs), KEEP
        elastic = elastic or (jobs["placing"] == BEST).any()
        move["first_elastic"] = 0 if elastic else shop.resources
        move["screened"], move["noise"], move["banned_pair"] = False, 0.0, NONE
        anneal(shop.address, 0, True)

    def plan(self, packing: Packing) -> Plan:
        return Plan(tuple(self._period(packing, t) for t in packing.periods))

    def _period(self, packing: Packing, t: int) -> PeriodPlan:
        machines, cell_at = len(packing.problem.machines), self.cell[t].tolist()
        required = packing.tables["cell_terms"]["required"][t]
        cells = sorted(
            CellPlan(c, site, _sparse(counts[:machines]), _sparse(counts[machines:]))
            for site, (c, counts) in enumerate(zip(cell_at, self.count[t].T, strict=False))
            if c != NONE and (required[c] or counts.any())
        )
        steps, routes, lots = self.steps[t].tolist(), self.route[t].tolist(), []
        for slot, quantity in _sparse(self.quantity[t]).items():
            (first, end), start = packing.routes[routes[slot]], packing.first_step[slot]
            path = []
            for way, site in steps[start : start + end - first]:
                machine, worker = packing.ways[way][:2]
                path.append(Step(machine, cell_at[site], None if worker < 0 else worker - machines))
            p, route = packing.slot_part[slot], packing.own_route[routes[slot]]
            lots.append(Lot(p, route, quantity, tuple(path)))
        floating = _sparse(self.count[t, machines:, -1])
        return PeriodPlan(tuple(cells), floating, tuple(lots), _sparse(self.order[t]))


def _sparse(values: Array) -> dict[int, int]:
    return {index: value for index, value in enumerate(values.tolist()) if value}


def _set_initial_floor(packing: Packing, shop: Memory) -> None:
    problem = packing.problem
    units, heads = [m.initial for m in problem.machines], [w.initial for w in problem.workers]
    for r, initial in enumerate(units + heads):
        fleet = shop.fleets[-1, r]
        for location, count in initial.items():
            site = packing.floor.sites if location is None else location
            spot = shop.spots[-1, r, site]
            spot["count"], spot["next_site"] = count, fleet["first_site"]
            fleet["first_site"], fleet["total"] = site, fleet["total"] + count
