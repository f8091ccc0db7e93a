"""Recognises a problem that has an assignment of given units to cells at its heart."""

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright_search.floor_terms import limit
from cellwright_search.parameters.sketches import ASSIGNMENT, ROUTING

ASSIGNMENT_SEARCH = Shortcut(
    "the search's delta table",
    (FIRST_RELEASE | REAL_PLANT)
    - {Feature.OPTIONAL_CELLS, Feature.MOVE_LIMIT}
    - {Feature.FROZEN_PERIODS, Feature.FROZEN_LAYOUT, Feature.MACHINE_PINS, Feature.MACHINE_GROUPS},
)
_BEYOND_PLAIN = {
    *(Feature.ROUTE_CHOICE, Feature.MACHINE_CHOICE),
    *(Feature.INVESTMENT_BUDGET, Feature.CELL_PLACES),
}
_PLACE_RULES = {Feature.MACHINE_PLACES, Feature.FLOOR_SPACE}


def is_assignment(problem: Problem) -> bool:
    """Whether the units are given, nearly all unique, and the cells can hold them all.

    Workers who belong to cells need a plain problem, and rules on places a cell at every location.
    """
    cells, periods = problem.cells, len(problem.periods)
    units = sum(machine.min_units for machine in problem.machines)
    stops = sum(problem.machines[option.machine].min_units for option in problem.options())
    return (
        ASSIGNMENT_SEARCH.applies_to(problem)
        and 1 < len(cells) <= len(problem.locations)
        and all(machine.units == machine.min_units > 0 for machine in problem.machines)
        and (len(cells) == len(problem.locations) or problem.features.isdisjoint(_PLACE_RULES))
        and (
            is_plain(problem)
            or (all(w.floating for w in problem.workers) and periods * stops <= ROUTING.most_stops)
        )
        and 1 < units <= ROUTING.most_units_per_type * len(problem.machines)
        and periods * units**2 <= ASSIGNMENT.most_flows
        and sum(c.min_machines for c in cells) <= units <= sum(limit(c.max_machines) for c in cells)
        and all(c.min_machines <= limit(c.max_machines) for c in cells)
    )


def is_plain(problem: Problem) -> bool:
    """Whether each machine is unique, each lot has one path, and each location has a cell."""
    return (
        all(machine.units == 1 for machine in problem.machines)
        and len(problem.cells) == len(problem.locations)
        and problem.features.isdisjoint(_BEYOND_PLAIN)
    )


def cell_places(problem: Problem) -> list[int]:
    """By cell, its location. Those that may choose get the busiest, and then the nearest."""
    distance, count = np.array(problem.distance), len(problem.cells)
    distance = (distance + distance.T) * (1 - np.eye(len(distance)))
    units = [sum(m.initial.get(k, 0) for m in problem.machines) for k in range(len(distance))]
    centrality = np.sort(distance, axis=1)[:, :count].sum(axis=1)
    tied = problem.cell_locations
    chosen = [*tied.values()]
    while len(chosen) < count:
        away = distance[chosen].sum(axis=0) if chosen else centrality
        left = (k for k in range(len(distance)) if k not in chosen)
        chosen.append(min(left, key=lambda k: (-units[k], away[k])))
    free = iter(sorted(chosen[len(tied) :]))
    return [tied[c] if c in tied else next(free) for c in range(count)]
