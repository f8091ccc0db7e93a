"""The relaxation in which all cells are one.

Merging a plan's cells gives a plan of the pooled problem that costs no more. Capacities and least
loads add up, and so do their tolerances. Robust protection and overtime are subadditive. The floor
as a whole gains and loses no more than its locations do, and nobody moves. Each move between
machine types is priced at the least that it could cost. Places and areas are dropped. Whole
machines and heads, hiring, training, purchases, the budget, lot sizing and the choice of routes,
options and workers all remain.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from cellwright.domain.evaluator import evaluate
from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT
from cellwright.domain.pins import Pins
from cellwright.domain.plan import CellPlan, PeriodPlan, Plan
from cellwright.domain.plant import Cell, Handling, Part
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact.bounds.quick import least_handling_rate, shortest_moves
from cellwright.formulation.draft import ModelForm
from cellwright.formulation.quantities import lesser

POOLING = Shortcut("the relaxation with all cells pooled", FIRST_RELEASE | REAL_PLANT)


def pooled_form(problem: Problem) -> ModelForm:
    """Far smaller and easier than the exact form of the pooled problem, and little weaker."""
    equally_fast = all(
        len(set(option.operators.values())) <= 1
        for part in problem.parts
        for route in part.routes
        for operation in route.operations
        for option in operation.options
    )
    return ModelForm(
        lot_cuts=True,
        pooled_cells=len(problem.cells),
        loose=True,
        shared_hours=bool(problem.workers) and equally_fast and not problem.pins.frozen,
    )


def pooled(problem: Problem) -> Problem:
    most_open = lesser(len(problem.cells), problem.max_open_cells, len(problem.locations))
    shortest, pins = shortest_moves(problem), problem.pins
    machines = [
        machine._replace(
            max_units_per_cell=_sum_of_largest([machine.max_units_per_cell] * most_open, most_open),
            move_cost=0.0,
            initial={0: sum(machine.initial.values())} if machine.initial else {},
        )
        for machine in problem.machines
    ]
    workers = [
        worker._replace(initial={None if worker.floating else 0: sum(worker.initial.values())})
        for worker in problem.workers
    ]
    return replace(
        problem,
        cells=(_cell(problem, most_open),),
        max_open_cells=None,
        locations=("floor",),
        own_locations=True,
        distance=((1.0,),),
        bays={},
        allowed_locations={},
        cell_locations={},
        machines=tuple(machines),
        workers=tuple(workers),
        parts=tuple(_part(part, shortest) for part in problem.parts),
        pins=Pins(
            frozen=tuple(map(_period, pins.frozen)),
            layouts=tuple(map(_floor, pins.layouts)),
            machines=frozenset((t, m, 0) for t, m, _ in pins.machines),
            routes=pins.routes,
            together=pins.together,
            one_layout=pins.one_layout,
        ),
    )


def pooled_cost(problem: Problem, plan: Plan) -> float:
    """What a plan costs with its cells merged, which no bound from pooling can pass."""
    verdict = evaluate(pooled(problem), Plan(tuple(map(_period, plan.periods))))
    return verdict.objective if verdict.feasible else math.inf


def _cell(problem: Problem, most_open: int) -> Cell:
    """Open if any cell is; it then has at least the cells that must be open, or else one."""
    cells = problem.cells
    required = [cell for cell in cells if not cell.optional]
    certain, least = (required, sum) if required else (list(cells), min)
    return Cell(
        id="floor",
        min_machines=least([cell.min_machines for cell in certain]),
        max_machines=_sum_of_largest([cell.max_machines for cell in cells], most_open),
        max_workers=_sum_of_largest([cell.max_workers for cell in cells], most_open),
        optional=not required,
        fixed_cost=tuple(map(least, zip(*(cell.fixed_cost for cell in certain), strict=True))),
    )


def _sum_of_largest(limits: list[int | None], count: int) -> int | None:
    return None if None in limits else sum(sorted(filter(None, limits), reverse=True)[:count])


def _part(part: Part, shortest: tuple[float, float]) -> Part:
    """Moves are priced by the piece, unless they are by the lot whatever their kind."""
    rate, most = least_handling_rate(part, shortest), max(1, part.net_demand)
    by_lot = min(part.intra_cell.batch_size, part.inter_cell.batch_size) >= most
    cheapest = Handling(most, rate * most) if by_lot else Handling(1, rate)
    return part._replace(intra_cell=cheapest, inter_cell=Handling(1, 0.0))


def _floor(cells: tuple[CellPlan, ...]) -> tuple[CellPlan, ...]:
    machines, workers = _added(c.machines for c in cells), _added(c.workers for c in cells)
    return (CellPlan(0, 0, machines, workers),) if cells else ()


def _added(counts: Iterable[Mapping[int, int]]) -> Counter[int]:
    return sum(map(Counter, counts), Counter[int]())


def _period(period: PeriodPlan) -> PeriodPlan:
    lots = [
        lot._replace(steps=tuple(step._replace(cell=0) for step in lot.steps))
        for lot in period.lots
    ]
    return period._replace(cells=_floor(period.cells), lots=tuple(lots))
