"""Lays an assignment problem out as tables."""

import math
from collections import Counter
from typing import Any

import numpy as np

from cellwright.domain.features import Feature
from cellwright.domain.plan import CellPlan, PeriodPlan, Plan
from cellwright.domain.problem import Problem
from cellwright_jit.records import Array, rows
from cellwright_search.floor_terms import limit
from cellwright_search.parameters.rounding import ROUNDING
from cellwright_search.parameters.sketches import ROUTING
from cellwright_search.shop import ENDLESS, NONE
from cellwright_search.sketches.assignment.lots import Lots
from cellwright_search.sketches.assignment.records import Mover, SiteLimits
from cellwright_search.sketches.assignment.structure import cell_places, is_plain

_SUPPLY_CHOICES = {Feature.STOCK, Feature.BACKORDERS, Feature.SUBCONTRACTING}


class AssignmentTables:
    """Site i is cell i, at the location `places[i]`."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.places = problem, cell_places(problem)
        self.types = [m for m, kind in enumerate(problem.machines) for _ in range(kind.min_units)]
        """By machine."""
        self.lots = Lots(problem, self.types)
        self.shape = periods, _, sites = len(problem.periods), len(self.types), len(problem.cells)
        self.distance = np.array(problem.distance, float)[np.ix_(self.places, self.places)]
        self.between = self.distance * (1 - np.eye(sites))
        self.is_symmetric = np.array_equal(self.between, self.between.T)
        self.flow, self.near_flow = self.lots.flow, self.lots.near_flow
        self.site_costs, self.hours = np.zeros((2, *self.shape))
        """By period, machine and site."""
        self.site_hours = np.full((periods, sites), ENDLESS)
        barred = np.array(
            [[problem.room_for(m, place) == 0 for place in self.places] for m in self.types]
        )
        # No layout costs more than this, so it keeps a machine from a site, and spares precision.
        dearest = (self.flow.sum() + self.near_flow.sum()) * self.distance.max() + periods * sum(
            m.install_cost + m.removal_cost + m.move_cost * self.distance.max()
            for m in problem.machines
        )
        self.keeps_staff = bool(problem.workers) and self._staff_stays()
        if self.keeps_staff:
            barred |= self._add_staff()
        self.site_costs += barred * 2 * (dearest + self.site_costs.sum() + problem.least_price)
        self.is_whole = (
            is_plain(problem)
            and problem.features.isdisjoint(_SUPPLY_CHOICES)
            and (self.keeps_staff or not problem.workers)
        )
        """Whether hardly anything but the layout is left to decide."""

    def _staff_stays(self) -> bool:
        """Whether nobody can be hired, and a transfer costs more than moving a machine can save."""
        flows = (self.flow.sum(axis=(0, 1)) + self.flow.sum(axis=(0, 2))).max()
        return all(
            not worker.floating
            and worker.headcount == sum(worker.initial.values())
            and worker.transfer_price(0) > flows * self.between.mean()
            for worker in self.problem.workers
        )

    def _add_staff(self) -> Array:
        """A site's heads pool their time. Gives the machines and sites that nobody can staff."""
        problem, (periods, machines, sites) = self.problem, self.shape
        work, costs = np.zeros((2, periods, machines, len(problem.workers)))
        unable, needed = np.zeros((machines, len(problem.workers)), bool), np.zeros(machines, bool)
        for part in problem.parts:
            demand = np.array(part.demand)
            for option in (op.options[0] for route in part.routes for op in route.operations):
                if demand.any() and None not in option.operators:
                    m, able = option.machine, [w for w in option.operators if w is not None]
                    times = [problem.attended_time(option, w) for w in able]
                    work[:, m, able] += np.outer(demand, times)
                    work[:, m] += option.setup_time * (demand > 0)[:, None]
                    costs[:, m] += (demand > 0)[:, None]
                    unable[m, np.setdiff1d(np.arange(len(problem.workers)), able)] = needed[m] = (
                        True
                    )
        for w, worker in enumerate(problem.workers):
            for m, skill in worker.skills.items():
                costs[:, m, w] *= skill.assignment_cost
                costs[:, m, w] += needed[m] * skill.training_cost / periods
        barred = np.zeros((machines, sites), bool)
        for site in range(sites):
            heads = np.array([worker.initial.get(site, 0) for worker in problem.workers])
            offers = np.where(unable | (heads == 0), np.inf, costs.sum(axis=0))
            chosen = offers.argmin(axis=1)
            barred[:, site] = needed & np.isinf(offers.min(axis=1))
            self.site_costs[:, :, site] = costs[:, range(machines), chosen]
            self.hours[:, :, site] = work[:, range(machines), chosen]
            for t in range(periods):
                time = sum(
                    heads[w] * problem.worker_limit(int(w), t) for w in np.flatnonzero(heads)
                )
                self.site_hours[t, site] = min(ENDLESS, time * (1 + ROUNDING.cost))
        return barred

    def contents(self) -> dict[str, Any]:
        """Of an `Assignment`'s fields that a search only reads."""
        problem, (periods, machines, sites) = self.problem, self.shape
        site_at = {place: site for site, place in enumerate(self.places)}
        homes = [Counter(machine.initial).elements() for machine in problem.machines]
        movers = [
            (
                *(m, machine.install_cost + machine.removal_cost, machine.move_cost),
                *(site_at.get(next(homes[m], NONE), NONE), problem.areas.get(m, 0.0)),
            )
            for m in self.types
            for machine in [problem.machines[m]]
        ]
        rooms = rows(
            SiteLimits,
            [
                (c.min_machines, min(machines, limit(c.max_machines)), problem.usable_area(i), time)
                for times in self.site_hours
                for c, i, time in zip(problem.cells, self.places, times, strict=True)
            ],
        ).reshape(periods, sites)
        return self.lots.contents() | {
            "periods": periods,
            "machines": machines,
            "sites": sites,
            "symmetric": self.is_symmetric,
            "one_layout": problem.pins.one_layout,
            "is_limited": self.keeps_staff or Feature.FLOOR_SPACE in problem.features,
            "is_rigid": machines in (rooms["fewest"][0].sum(), rooms["most"][0].sum()),
            "typical_area": np.mean([*problem.areas.values()] or 1.0),
            "typical_hours": self.hours.mean() or 1.0,
            "between": self.between,
            "within": self.distance.diagonal().copy(),
            "rerouting_tries": math.ceil(ROUTING.tries * len(self.lots.lots) / machines),
            "hours": np.ascontiguousarray(self.hours),
            "movers": rows(Mover, movers),
            "rooms": rooms,
        }

    def routed(self) -> dict[str, Array]:
        """The fields that a search changes as it reroutes, with every lot on its first path."""
        inflow = np.ascontiguousarray(self.flow.transpose(0, 2, 1))
        outflow = self.flow + inflow if self.is_symmetric else self.flow.copy()
        return {
            "outflow": outflow,
            "inflow": outflow if self.is_symmetric else inflow,
            "near_flow": self.near_flow.copy(),
            "free_time": self.lots.free_time.copy(),
            "taken": self.lots.lots["first_route"].copy(),
            "picks": self.lots.steps["first"].copy(),
            "spare_picks": self.lots.steps["first"].copy(),
        }

    def plan(self, sites: Array) -> Plan:
        """The floor of an assignment by period and machine, without lots."""
        workers, types = self.problem.workers if self.keeps_staff else (), np.array(self.types)

        def cell(site: int, homes: Array) -> CellPlan:
            units = dict(Counter(types[homes == site].tolist()))
            heads = {
                w: kind.initial[site] for w, kind in enumerate(workers) if site in kind.initial
            }
            return CellPlan(site, self.places[site], units, heads)

        floors = (tuple(cell(site, homes) for site in range(self.shape[2])) for homes in sites)
        return Plan(tuple(PeriodPlan(floor, {}, (), {}) for floor in floors))
