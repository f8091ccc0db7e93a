"""Lays a problem out as the shop's tables."""

import itertools
import math
from functools import cached_property
from statistics import fmean
from typing import Any

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.plant import Machine, Option, Worker
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright_jit.records import rows
from cellwright_search.floor_terms import FloorTerms, limit
from cellwright_search.parameters.moves import SCREEN, SUPPLY
from cellwright_search.shop import NONE, UNLIMITED
from cellwright_search.shop.terms import Kind, Need, Part, Path, Slot, Span, User, Way

SCREEN_BY_HANDLING = Shortcut("the search's screen by handling", FIRST_RELEASE | REAL_PLANT)
"""Refuses a change of layout whose added handling outweighs all that it can save on the floor."""
LISTED_PATHS = Shortcut(
    "the search's listing of paths", (FIRST_RELEASE | REAL_PLANT) - {Feature.WORKERS}
)
"""Where each machine is unique, prices a lot's few paths from the layout alone."""


class Packing:
    """The tables that all threads share, and the indices that lead back to the problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.periods = range(len(problem.periods))
        self.floor = FloorTerms(problem)
        self.route_index: dict[tuple[int, int], int] = {}
        """(part, its route) to the shop's route."""
        self.own_route: list[int] = []
        self.routes: list[tuple[int, int]] = []
        self.operations: list[tuple[int, int]] = []
        self.options: list[tuple[int, int]] = []
        self.ways: list[tuple[Any, ...]] = []
        self.first_slot = [0]
        """By part, and the end of the last."""
        self.first_step = [0]
        """By slot, likewise."""
        self.slot_part: list[int] = []
        self._served_by: list[set[int]] = []
        self.pairs: dict[tuple[int, int], int] = {}
        self._usable_routes: list[int] = []
        self._routes_by_period: list[list[list[int]]] = [[] for _ in self.periods]
        self._paths: list[tuple[Any, ...]] = []
        self._path_machines: list[int] = []
        unique = all(m.units in (0, 1) for m in problem.machines)
        self._lists_paths = unique and LISTED_PATHS.applies_to(problem)
        needs = [self._add_part(p) for p in range(len(problem.parts))]
        self.tables = self._shared_tables(needs)

    def _add_part(self, p: int) -> list[tuple[Any, ...]]:
        part, needs = self.problem.parts[p], []
        longest = max((len(route.operations) for route in part.routes), default=0)
        for _ in range(self._slot_count(p)):
            self.slot_part.append(p)
            self.first_step.append(self.first_step[-1] + longest)
        self.first_slot.append(len(self.slot_part))
        for t in self.periods:
            usable = [self._route(p, own) for own in self.problem.usable_routes(p, t)]
            self._routes_by_period[t].append(usable)
            routes = (len(self._usable_routes), len(self._usable_routes) + len(usable))
            self._usable_routes += usable
            needs.append((*self._need(p, t), *routes, *self._list_paths(*routes)))
        return needs

    def slots_of(self, p: int) -> range:
        return range(self.first_slot[p], self.first_slot[p + 1])

    def _slot_count(self, p: int) -> int:
        problem, part = self.problem, self.problem.parts[p]
        if p not in problem.max_lots:
            return 1
        filled = (
            option.unit_time * max(part.demand) / capacity
            for route in part.routes
            for operation in route.operations
            for option in operation.options
            if (capacity := max(problem.machines[option.machine].capacity)) > 0
        )
        useful = min(max(filled, default=0) + 1 + SUPPLY.spare_slots, SUPPLY.most_slots)
        frozen = (sum(lot.part == p for lot in period.lots) for period in problem.pins.frozen)
        return max([min(problem.max_lots[p], int(useful)), *frozen])

    def _list_paths(self, first_route: int, end_route: int) -> tuple[int, int]:
        """Only without workers, so each option has one way."""
        first = len(self._paths)
        for route in self._usable_routes[first_route:end_route] if self._lists_paths else ():
            choices = [
                self.ways[slice(*span)] for span in self.operations[slice(*self.routes[route])]
            ]
            count = math.prod(map(len, choices))
            if len(self._paths) - first + count > SCREEN.most_paths:
                self._lists_paths = False
                break
            for ways in itertools.product(*choices):
                machines, *_, piece_costs, lot_costs = zip(*ways, strict=True)
                span = (len(self._path_machines), len(self._path_machines) + len(ways))
                self._paths.append((route, count > 1, *span, sum(piece_costs), sum(lot_costs)))
                self._path_machines += machines
        return first, len(self._paths)

    def _need(self, p: int, t: int) -> tuple[Any, ...]:
        part, last = self.problem.parts[p], self.periods[-1]
        holding, backorder, terms = part.holding_cost, part.backorder_cost, part.subcontracting
        can_owe = backorder is not None and (t < last or self.problem.rules.allow_final_backorder)
        orders = (0, 0, 0.0)
        if terms and t + terms.lead_periods <= last:
            orders = (terms.min_quantity, limit(terms.max_quantity), terms.unit_cost[t])
        return (
            part.demand[t],
            *((1, holding[t]) if holding else (0, 0.0)),
            *(can_owe, backorder[t] if backorder else 0.0),
            *orders,
        )

    def _route(self, p: int, own: int) -> int:
        if (p, own) not in self.route_index:
            first_operation = len(self.operations)
            for operation in self.problem.parts[p].routes[own].operations:
                first_option, first_way = len(self.options), len(self.ways)
                for option in self.problem.usable_options(operation):
                    self._add_option(option)
                self.operations.append((first_option, len(self.options)))
                self._served_by.append({r for w in self.ways[first_way:] for r in w[:2]} - {NONE})
            self.route_index[p, own] = len(self.routes)
            self.own_route.append(own)
            self.routes.append((first_operation, len(self.operations)))
        return self.route_index[p, own]

    def _add_option(self, option: Option) -> None:
        problem, m, first = self.problem, option.machine, len(self.ways)
        rate = problem.machines[m].operating_cost
        for w, unit_time in option.operators.items():
            resource, pair, assignment = NONE, NONE, 0.0
            if w is not None:
                worker = problem.workers[w]
                if worker.headcount == 0:
                    continue
                resource, assignment = len(problem.machines) + w, worker.skills[m].assignment_cost
                if (
                    worker.skills[m].training_cost
                    or worker.max_machine_types is not None
                    or problem.rules.one_worker_type_per_machine
                ):
                    pair = self.pairs.setdefault((w, m), len(self.pairs))
            piece_cost = option.unit_cost + rate * unit_time
            lot_cost = option.setup_cost + rate * option.setup_time + assignment
            deviation = option.time_deviation if any(problem.machines[m].budget) else 0.0
            attended = unit_time * problem.attendance.get(m, 1.0)
            times = (unit_time, attended, option.setup_time, deviation)
            self.ways.append((m, resource, pair, *times, piece_cost, lot_cost))
        self.options.append((first, len(self.ways)))

    def _part_terms(self, p: int) -> tuple[Any, ...]:
        part = self.problem.parts[p]
        return (
            *self.first_slot[p : p + 2],
            part.initial_inventory,
            max(0, part.initial_inventory - sum(part.demand)),
            *part.inter_cell,
            *part.intra_cell,
            part.subcontracting.lead_periods if part.subcontracting else UNLIMITED,
        )

    def _list_users(
        self, routes: list[list[int]], users: list[tuple[int, int, int]]
    ) -> list[tuple[int, int]]:
        """Append each resource's users under these routes by part, and give where they lie."""
        served: list[list[tuple[int, int, int]]] = [[] for _ in range(self.floor.resources)]
        for slot, p in enumerate(self.slot_part):
            for route in routes[p]:
                for step, operation in enumerate(range(*self.routes[route]), self.first_step[slot]):
                    for r in self._served_by[operation]:
                        served[r].append((slot, route, step))
        ends = list(itertools.accumulate(map(len, served), initial=len(users)))
        users += itertools.chain.from_iterable(served)
        return list(itertools.pairwise(ends))

    def _shared_tables(self, needs: list[list[tuple[Any, ...]]]) -> dict[str, Any]:
        problem, periods = self.problem, len(self.periods)
        least_excess = self._typical_time()
        users: list[tuple[int, int, int]] = []
        kinds = []
        spans: list[tuple[int, int]] = []
        for t, routes in enumerate(self._routes_by_period):
            if t == 0 or routes != self._routes_by_period[t - 1]:
                spans = self._list_users(routes, users)
            kinds += [(*self.floor.kind(t, r, least_excess), *span) for r, span in enumerate(spans)]
        training = [problem.workers[w].skills[m].training_cost for w, m in self.pairs]
        by_period = [part_needs[t] for t in self.periods for part_needs in needs]
        return self.floor.tables() | {
            "parts": len(problem.parts),
            "slots": len(self.slot_part),
            "slot_terms": rows(Slot, list(zip(self.slot_part, self.first_step, strict=False))),
            "least_price": problem.least_price,
            "kinds": rows(Kind, kinds).reshape(periods, self.floor.resources),
            "users": rows(User, users),
            "part_terms": rows(Part, [self._part_terms(p) for p in range(len(needs))]),
            "needs": rows(Need, by_period).reshape(periods, len(needs)),
            "usable_routes": rows(int, self._usable_routes),
            "routes": rows(Span, self.routes),
            "operations": rows(Span, self.operations),
            "options": rows(Span, self.options),
            "ways": rows(Way, self.ways),
            "lists_paths": self._lists_paths,
            "screen_chance": SCREEN.chance if SCREEN_BY_HANDLING.applies_to(problem) else 0.0,
            "unrecovered": SCREEN.unrecovered_listed if self._lists_paths else SCREEN.unrecovered,
            "paths": rows(Path, self._paths),
            "path_machines": rows(int, self._path_machines),
            "training_cost": rows(float, training),
        }

    def _typical_time(self) -> float:
        """A piece's work, or else any time in the data. Without any, nothing can be in excess."""
        resources: tuple[Machine | Worker, ...] = (*self.problem.machines, *self.problem.workers)
        unit_times = [way[3] for way in self.ways if way[3]]
        others = (
            *(time for way in self.ways for time in way[5:7]),
            *(r.min_load for r in resources),
        )
        return fmean(unit_times or list(filter(None, others)) or [1.0])

    @cached_property
    def size(self) -> int:
        """The number of ways in which lots can use resources, which a search must weigh."""
        firsts = np.isin(self.tables["users"]["slot"], self.first_slot)
        counted, kinds = np.concatenate(([0], firsts.cumsum())), self.tables["kinds"]
        uses = counted[kinds["end_user"]] - counted[kinds["first_user"]]
        return int(uses.sum()) + len(self.periods) * len(self.problem.parts)
