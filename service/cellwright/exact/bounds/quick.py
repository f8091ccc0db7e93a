"""A bound that needs no solver: each period's demand from its cheapest source.

Capacities are replaced by prices. A unit's fixed cost or a head's salary is spread over its
capacity, or with its overtime over both if that is cheaper; a type that must be there anyway is
charged outright instead. Each source's cost is concave, so splitting a demand saves nothing.
A period's demand then pays for a lot of its own, setups included, or is bought, never delivered,
or carried from another period's lot at that lot's cost per piece.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.plant import Option, Overtime, Part, Route
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.domain.tolerances import load_tolerance
from cellwright.formulation.quantities import NetDemand

QUICK_BOUND = Shortcut("the cheapest-source bound", FIRST_RELEASE | REAL_PLANT)


class Demand(NamedTuple):
    """One part's demand in one period, and the least that each source of it costs."""

    period: int
    part: int
    quantity: int
    own: dict[int, float]
    """By route, a lot in the same period, with every move at the least rate."""
    elsewhere: float

    @property
    def least(self) -> float:
        return min([self.elsewhere, *self.own.values()])


class QuickBound(NamedTuple):
    certain: float
    demands: list[Demand]

    @property
    def value(self) -> float:
        return max(0.0, self.certain + sum(demand.least for demand in self.demands))


def time_rates(problem: Problem) -> tuple[list[list[float]], list[list[float]]]:
    """By period, what the bound charges for the time of each machine type, and each worker type."""
    periods = range(len(problem.periods))
    machine_rates = [
        [
            0.0
            if m.min_units
            else _spread(m.fixed_cost, m.capacity, problem.machine_overtime.get(i), t)
            for i, m in enumerate(problem.machines)
        ]
        for t in periods
    ]
    worker_rates = [
        [
            _spread(w.salary, w.capacity, problem.worker_overtime.get(i), t)
            for i, w in enumerate(problem.workers)
        ]
        for t in periods
    ]
    return machine_rates, worker_rates


def quick_bound(problem: Problem, check: Callable[[], None] = lambda: None) -> QuickBound:
    periods = range(len(problem.periods))
    machine_rates, worker_rates = time_rates(problem)
    certain = sum(sum(cell.fixed_cost) for cell in problem.cells if not cell.optional)
    certain += sum(
        m.min_units * sum(m.fixed_cost)
        + m.install_cost * max(0, m.min_units - sum(m.initial.values()))
        for m in problem.machines
    )
    certain += sum(
        price * max(0, problem.machines[m].min_units - owned)
        for m, (price, owned) in problem.purchasing.items()
    )
    shortest, demands = shortest_moves(problem), []
    for p, part in enumerate(problem.parts):
        check()
        needs, rate = NetDemand(problem, part), least_handling_rate(part, shortest)
        costs = [
            {
                r: _route_cost(problem, part.routes[r], rate, machine_rates[t], worker_rates[t])
                for r in problem.usable_routes(p, t)
            }
            for t in periods
        ]
        per_piece = [min((unit for _, unit in c.values()), default=math.inf) for c in costs]
        certain += needs.leftover_cost
        for s, quantity in enumerate(needs.demand):
            if quantity:
                carried = [per_piece[t] + needs.carrying(t, s) for t in periods if t != s]
                elsewhere = quantity * min([price_unmade(needs, s), *carried])
                own = {r: fixed + quantity * unit for r, (fixed, unit) in costs[s].items()}
                demands.append(Demand(s, p, quantity, own, elsewhere))
    return QuickBound(certain, demands)


def price_unmade(needs: NetDemand, due: int) -> float:
    """The least cost per piece of demand that is bought, or never delivered."""
    prices = [needs.carrying(needs.horizon, due)]
    if terms := needs.part.subcontracting:
        prices += [
            terms.unit_cost[t] + needs.carrying(t + terms.lead_periods, due)
            for t in range(needs.horizon)
            if needs.order_range(t)[1]
        ]
    return min(prices)


def shortest_moves(problem: Problem) -> tuple[float, float]:
    """The least distance within a cell, and between two; infinite if two are never open."""
    places = range(len(problem.locations))
    within = min(problem.distance[a][a] for a in places)
    if len(problem.cells) < 2 or problem.max_open_cells in (0, 1):
        return within, math.inf
    between = (problem.distance[a][b] for a in places for b in places if a != b)
    return within, min(between, default=math.inf)


def least_handling_rate(part: Part, shortest: tuple[float, float]) -> float:
    """The least cost per piece of a move between two machine types."""
    return min(
        handling.cost * distance / min(handling.batch_size, max(1, part.net_demand))
        for handling, distance in zip((part.intra_cell, part.inter_cell), shortest, strict=True)
        if distance < math.inf
    )


def _spread(
    costs: Sequence[float], capacities: Sequence[float], overtime: Overtime | None, t: int
) -> float:
    """The least cost of a unit of time: that at the regular capacity, or at the limit."""
    offers = [(costs[t], capacities[t])]
    if overtime:
        extra = overtime.limit[t]
        offers.append((costs[t] + overtime.cost * extra, capacities[t] + extra))
    return min((cost / (time + load_tolerance(time)) for cost, time in offers if time), default=0.0)


def option_cost(
    problem: Problem, option: Option, machine_rates: Sequence[float], worker_rates: Sequence[float]
) -> tuple[float, float]:
    """The least cost per lot and the least per piece; infinite if nobody can run it."""
    m, per_lot, per_piece = option.machine, math.inf, math.inf
    for w, unit_time in option.operators.items():
        rate, wage, fee = problem.machines[m].operating_cost + machine_rates[m], 0.0, 0.0
        if w is not None:
            wage, fee = worker_rates[w], problem.workers[w].skills[m].assignment_cost
        per_lot = min(per_lot, option.setup_cost + fee + (rate + wage) * option.setup_time)
        rate += wage * problem.attendance.get(m, 1.0)
        per_piece = min(per_piece, option.unit_cost + rate * unit_time)
    return per_lot, per_piece


def _route_cost(
    problem: Problem,
    route: Route,
    handling_rate: float,
    machine_rates: Sequence[float],
    worker_rates: Sequence[float],
) -> tuple[float, float]:
    """The least cost per lot and the least per piece."""
    per_lot = per_piece = 0.0
    previous: set[int] = set()
    for operation in route.operations:
        costs = [option_cost(problem, o, machine_rates, worker_rates) for o in operation.options]
        machines = {option.machine for option in operation.options}
        moves = bool(previous) and previous.isdisjoint(machines)
        per_lot += min(lot for lot, _ in costs)
        per_piece += min(piece for _, piece in costs) + moves * handling_rate
        previous = machines
    return per_lot, per_piece
