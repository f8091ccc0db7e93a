"""A bound for a fixed floor, which counts the handling that the floor forces.

The general bounds price every move at the shortest distance, as some layout might achieve. On a
floor of departments that leaves out most of the handling, and so all of the certain saving.
"""

import math
from dataclasses import replace

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.plant import Handling, Part, Route
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact.bounds.quick import QUICK_BOUND, quick_bound

FORCED_HANDLING = Shortcut("the handling that a fixed floor forces", FIRST_RELEASE | REAL_PLANT)

Spots = list[set[int]]
"""By machine type, each location at which it stands in some period. A location has one cell."""


def has_fixed_floor(problem: Problem) -> bool:
    """Whether pins fix every period's layout, or let none of the given units move."""
    if len(problem.pins.fixed_layouts) >= len(problem.periods):
        return True
    given = (m.units == m.min_units == sum(m.initial.values()) for m in problem.machines)
    return problem.pins.max_moves == 0 and all(given)


def fixed_floor_bound(problem: Problem) -> float:
    """Whether there is a plan is left to the solvers."""
    if not (FORCED_HANDLING.applies_to(problem) and QUICK_BOUND.applies_to(problem)):
        return 0.0
    bound = quick_bound(with_forced_handling(problem)).value
    return bound if math.isfinite(bound) else 0.0


def with_forced_handling(problem: Problem) -> Problem:
    """The same plans are valid, and none costs more.

    Moves are free, and each piece pays at its first operation for the cheapest way along its route,
    as a share of full batches. The units that stand in every period become `min_units`.
    """
    layouts = problem.pins.fixed_layouts
    machines, spots = problem.machines, [set(machine.initial) for machine in problem.machines]
    if len(layouts) >= len(problem.periods):
        spots = [
            {entry.location for layout in layouts for entry in layout if entry.machines.get(m)}
            for m in range(len(machines))
        ]
        kept = [
            min(sum(entry.machines.get(m, 0) for entry in layout) for layout in layouts)
            for m in range(len(machines))
        ]
        machines = tuple(
            machine._replace(min_units=max(machine.min_units, units))
            for machine, units in zip(machines, kept, strict=True)
        )
    parts = (
        part._replace(
            inter_cell=Handling(1, 0.0),
            intra_cell=Handling(1, 0.0),
            routes=tuple(
                _charged(r, _least_handling(problem, part, r, spots)) for r in part.routes
            ),
        )
        for part in problem.parts
    )
    return replace(problem, machines=machines, parts=tuple(parts))


def _least_handling(problem: Problem, part: Part, route: Route, spots: Spots) -> float:
    """Per piece, by a shortest path; 0 for a route that the floor cannot run."""
    between, within = (
        handling.cost / min(handling.batch_size, max(1, part.net_demand))
        for handling in (part.inter_cell, part.intra_cell)
    )

    def move(origin: tuple[int, int], to: tuple[int, int]) -> float:
        rate = between if origin[1] != to[1] else within * (origin[0] != to[0])
        return rate * problem.distance[origin[1]][to[1]]

    reached: dict[tuple[int, int], float] | None = None
    for operation in route.operations:
        reached = {
            to: 0.0
            if reached is None
            else min((cost + move(at, to) for at, cost in reached.items()), default=math.inf)
            for to in ((o.machine, spot) for o in operation.options for spot in spots[o.machine])
        }
    least = min((reached or {}).values(), default=math.inf)
    return least if least < math.inf else 0.0


def _charged(route: Route, per_piece: float) -> Route:
    if not per_piece:
        return route
    first, *rest = route.operations
    options = tuple(o._replace(unit_cost=o.unit_cost + per_piece) for o in first.options)
    return route._replace(operations=(first._replace(options=options), *rest))
