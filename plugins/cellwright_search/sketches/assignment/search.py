"""The annealing of an assignment, as seen from Python."""

import numpy as np

from cellwright.domain.plan import Plan
from cellwright_jit.records import Array, Memory
from cellwright_search.budget import Budget
from cellwright_search.parameters.sketches import ASSIGNMENT, ROUTING
from cellwright_search.shop import NONE
from cellwright_search.sketches.assignment.records import Assignment
from cellwright_search.sketches.assignment.sweeps import sweep
from cellwright_search.sketches.assignment.tables import AssignmentTables
from cellwright_search.sketches.restarts import Restarts


class AssignmentSearch(Restarts):
    def __init__(self, tables: AssignmentTables, budget: Budget, rng: np.random.Generator) -> None:
        self.tables = tables
        periods, machines, sites = tables.shape
        shapes = {
            "controls": (),
            "seats": (periods, machines),
            "fills": (periods, sites),
            "prices": (periods, sites, machines),
            "change": (machines,),
        }
        memory = Memory(Assignment, tables.contents() | tables.routed() | shapes, 0)
        super().__init__(memory, periods * machines**2, budget, rng)

    def plan(self) -> Plan:
        return self.tables.plan(self.best)

    def sketch(self, seconds: float) -> Plan:
        """A layout's cost with its paths is only an estimate, so each call gives another."""
        if not self.memory.lot_count:
            return super().sketch(seconds)
        return self.fresh_sketch(seconds, (self.tables.shape[1] / ROUTING.few_machines) ** 2)

    def _too_hot(self) -> float:
        return float(np.ptp(self.memory.prices, axis=1).max()) or self.tables.problem.least_price

    def _frozen_share(self) -> float:
        return ASSIGNMENT.cold_climbs / self.tables.shape[1]

    def _anneal(self, work: int, temperature: float, cooling: float) -> None:
        sweep(self.memory.address, work, temperature, cooling)

    def _saved(self) -> Array:
        return np.array(self.memory.seats["best_site"])

    def _fresh(self) -> Array:
        """The same in all periods, with as many machines at each site as it may hold."""
        rooms, (periods, machines, _) = self.memory.rooms[0], self.tables.shape
        sites = np.arange(len(rooms))
        needed = np.repeat(sites, rooms["fewest"])
        spare = self.rng.permutation(np.repeat(sites, rooms["most"] - rooms["fewest"]))
        chosen = self.rng.permutation(np.concatenate((needed, spare))[:machines])
        return np.tile(chosen, (periods, 1))

    def _load(self, sites: Array) -> None:
        memory, tables = self.memory, self.tables
        for name, table in tables.routed().items() if memory.lot_count else ():
            getattr(memory, name)[:] = table
        memory.seats["site"], fills, movers = sites, memory.fills, memory.movers
        cost, before, machines = 0.0, movers["initial_site"], np.arange(sites.shape[1])
        for t, homes in enumerate(sites):
            at = np.eye(tables.shape[2])[homes]
            prices = (
                tables.between[:, homes] @ tables.flow[t].T
                + tables.between[homes].T @ tables.flow[t]
            )
            prices += memory.within[:, None] * (at.T @ tables.near_flow[t])
            memory.prices[t] = prices + tables.site_costs[t].T
            cost += prices[homes, machines].sum() / 2 + tables.site_costs[t, machines, homes].sum()
            moves = movers["shift_cost"] + movers["move_cost"] * tables.between[before, homes]
            cost, before = cost + moves[(before != homes) & (before != NONE)].sum(), homes
            fills["machines"][t], fills["area"][t] = at.sum(axis=0), movers["area"] @ at
            fills["hours"][t] = tables.hours[t, machines, homes] @ at
        memory.controls["cost"] = cost
        self.budget.work += ASSIGNMENT.load_work * len(sites) + memory.prices.size // 4
