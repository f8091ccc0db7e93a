"""The demands as lots that pass from unit to unit, and what they add to the flows and the loads."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import Any

import numpy as np

from cellwright.domain.plant import Option
from cellwright.domain.problem import Problem
from cellwright_jit.records import rows
from cellwright_search.parameters.sketches import ROUTING
from cellwright_search.shop import ENDLESS
from cellwright_search.shop.terms import Span
from cellwright_search.sketches.assignment.records import Lot, Stop

_Stop = tuple[int, float, float]


class Lots:
    """Each is as large as its demand. The flows and loads are those of each lot's first path.

    Only lots that have another path are listed.
    """

    def __init__(self, problem: Problem, types: Sequence[int]) -> None:
        """`types` has the machine type of each unit."""
        self._problem, self._types, periods = problem, types, range(len(problem.periods))
        self._units: list[list[int]] = [[] for _ in problem.machines]
        for unit, m in enumerate(types):
            self._units[m].append(unit)
        self.flow, self.near_flow = np.zeros((2, len(periods), len(types), len(types)))
        limits = [[problem.machine_limit(m, t) for m in types] for t in periods]
        self.free_time = np.minimum(limits, ENDLESS)
        self._lots: list[tuple[Any, ...]] = []
        self._routes: list[tuple[int, int]] = []
        self._steps: list[tuple[int, int]] = []
        self._stops: list[_Stop] = []
        for p, part in enumerate(problem.parts):
            for t in (t for t in periods if part.demand[t]):
                self._add(p, t)
        self.near_flow = self.near_flow + self.near_flow.transpose(0, 2, 1)
        self.lots, self.steps = rows(Lot, self._lots), rows(Span, self._steps)

    def contents(self) -> dict[str, Any]:
        return {
            "lot_count": len(self.lots),
            "lots": self.lots,
            "routes": rows(Span, self._routes),
            "steps": self.steps,
            "stops": rows(Stop, self._stops),
            "overload_prices": np.array([*map(self._overload_price, range(len(self.flow)))]),
        }

    def _add(self, p: int, t: int) -> None:
        problem, part = self._problem, self._problem.parts[p]
        demand, routes = part.demand[t], []
        for r in problem.usable_routes(p, t):
            steps = [problem.usable_options(step) for step in part.routes[r].operations]
            routes.append([self._stops_of(options, t, demand) for options in steps])
        far, near = part.inter_cell.price(demand), part.intra_cell.price(demand)
        for route in routes[:1]:
            self._book(t, [stops[0] for stops in route], far, near)
        if len(routes) > 1 or any(len(stops) > 1 for route in routes for stops in route):
            self._lots.append((t, len(self._routes), len(self._routes) + len(routes), far, near))
            for route in routes:
                self._routes.append((len(self._steps), len(self._steps) + len(route)))
                for stops in route:
                    self._steps.append((len(self._stops), len(self._stops) + len(stops)))
                    self._stops += stops

    def _stops_of(self, options: Sequence[Option], t: int, demand: int) -> list[_Stop]:
        stops = []
        for option in options:
            machine = self._problem.machines[option.machine]
            time = option.setup_time + demand * option.unit_time
            cost = option.setup_cost + demand * option.unit_cost + time * machine.operating_cost
            time += demand * option.time_deviation * min(1.0, machine.budget[t])
            stops += [(unit, time, cost) for unit in self._units[option.machine]]
        return stops

    def _book(self, t: int, stops: list[_Stop], far: float, near: float) -> None:
        for unit, time, _ in stops:
            self.free_time[t, unit] -= time
        for (a, _, _), (b, _, _) in pairwise(stops):
            self.flow[t, a, b] += far * (a != b)
            self.near_flow[t, a, b] += near * (self._types[a] != self._types[b])

    def _overload_price(self, t: int) -> float:
        """Of a unit of time: about what it costs to make a usual part's pieces at another time."""
        prices = []
        for part in self._problem.parts if self._lots else ():
            steps = (step for route in part.routes for step in route.operations)
            times = [o.unit_time + o.time_deviation for step in steps for o in step.options]
            ways = [ROUTING.dearest_overload * part.inter_cell.cost / part.inter_cell.batch_size]
            ways += [part.holding_cost[t - 1]] if t and part.holding_cost else []
            ways += [part.backorder_cost[t]] if part.backorder_cost else []
            prices += [min(ways) / fmean(times)] if any(times) else []
        return ROUTING.overload * median(prices) if prices else 0.0
