"""Recognises a lot-sizing problem, and lays it out as tables."""

from typing import Any

import numpy as np

from cellwright.domain.features import Feature
from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan, Step
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.domain.tolerances import load_tolerance
from cellwright_jit.records import Array, rows
from cellwright_search.parameters.rounding import ROUNDING
from cellwright_search.parameters.sketches import LOT_SIZING
from cellwright_search.shop import ENDLESS
from cellwright_search.sketches.lot_sizing.records import Item

SETUP_SEARCH = Shortcut(
    "the search over setups",
    frozenset({Feature.CAPACITIES, Feature.SETUPS, Feature.STOCK, Feature.INITIAL_INVENTORY})
    # On a given floor, these cost the same in every plan, or leave no plan at all.
    | {Feature.UNIT_LIMITS, Feature.CELL_SIZES, Feature.FIXED_COSTS, Feature.HANDLING}
    | {Feature.DISTANCES, Feature.INITIAL_FLOOR, Feature.RELOCATION, Feature.FLOOR_SPACE},
)


def is_lot_sizing(problem: Problem) -> bool:
    """Whether one cell holds given units, each part has one path, and all may be stocked."""
    parts = problem.parts
    return (
        SETUP_SEARCH.applies_to(problem)
        and Feature.SETUPS in problem.features
        and len(problem.cells) == 1 < len(problem.periods)
        and all(machine.units == machine.min_units for machine in problem.machines)
        and all(part.holding_cost and problem.usable_routes(p, 0) for p, part in enumerate(parts))
        and any(part.net_demand for part in parts)
        and len(parts) * len(problem.machines) <= LOT_SIZING.most_loads
    )


class LotSizingTables:
    is_whole = True
    """Nothing else is left to decide."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.parts = [p for p, part in enumerate(problem.parts) if part.net_demand]
        """By item."""
        parts = [problem.parts[p] for p in self.parts]
        self._paths = [[step.options[0] for step in part.routes[0].operations] for part in parts]
        stocks = np.array([part.initial_inventory for part in parts])
        due = np.maximum(0, np.cumsum([part.demand for part in parts], axis=1).T - stocks)
        self.demand = np.ascontiguousarray(np.diff(due, axis=0, prepend=0))
        """By period and item, what the initial stock leaves."""
        self._holding = np.zeros((len(problem.periods) + 1, len(parts)))
        self._holding[1:] = np.cumsum([part.holding_cost or () for part in parts], axis=1).T
        self._setup_time, self._unit_time = np.zeros((2, len(problem.machines), len(parts)))
        self._setup_costs = np.zeros(len(parts))
        for item, path in enumerate(self._paths):
            for option in path:
                rate = problem.machines[option.machine].operating_cost
                self._setup_costs[item] += option.setup_cost + rate * option.setup_time
                self._setup_time[option.machine, item] += option.setup_time
                self._unit_time[option.machine, item] += option.unit_time

    @property
    def dearest_change(self) -> float:
        """A setup, or a demand that is held for a period."""
        held = self.demand * np.diff(self._holding, axis=0)
        return float(max(self._setup_costs.max(), held.max(), self.problem.least_price))

    def contents(self) -> dict[str, Any]:
        """Of a `SetupSchedule`'s fields that a search only reads."""
        capacity = [
            [
                min(ENDLESS, machine.min_units * time + ROUNDING.load * load_tolerance(time))
                for time in (min(time, ENDLESS) for time in machine.capacity)
            ]
            for machine in self.problem.machines
        ]
        work = self._setup_time + self._unit_time * self.demand.mean(axis=0)
        first_due = (self.demand > 0).argmax(axis=0)
        return {
            "periods": len(self.demand),
            "items": len(self.parts),
            "machines": len(capacity),
            "item_terms": rows(Item, list(zip(self._setup_costs, first_due, strict=True))),
            "demand": self.demand,
            "holding": self._holding,
            "capacity": np.ascontiguousarray(np.transpose(capacity)),
            "setup_time": self._setup_time,
            "unit_time": self._unit_time,
            "typical_work": work.sum(axis=1) / np.maximum(1, (work > 0).sum(axis=1)),
        }

    def plan(self, quantities: Array) -> Plan:
        """From the pieces made, by period and item."""
        units = {m: kind.min_units for m, kind in enumerate(self.problem.machines) if kind.units}
        cells = (CellPlan(0, 0, units, {}),)
        steps = [tuple(Step(option.machine, 0) for option in path) for path in self._paths]
        lots = (
            tuple(
                Lot(self.parts[i], 0, pieces, steps[i]) for i, pieces in enumerate(made) if pieces
            )
            for made in quantities.tolist()
        )
        return Plan(tuple(PeriodPlan(cells, {}, own, {}) for own in lots))
