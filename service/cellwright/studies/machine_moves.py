"""Moves a machine to another cell by hand. Its work and its people follow, and all else stays.

The outcome is a guess at what a planner means, not an optimum, and may break any rule.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from cellwright.domain.evaluator.usage import protection
from cellwright.domain.limits import MAX_WHOLE_NUMBER
from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Step
from cellwright.domain.plant import Option
from cellwright.domain.problem import Problem
from cellwright.domain.tolerances import load_tolerance
from cellwright.solving.repair.places import needed

_Spot = tuple[int, int]
"""A step, by the position of its lot and its own position there."""


class RequestedMove(NamedTuple):
    machine: int
    origin: int
    destination: int

    def applies_to(self, period: PeriodPlan) -> bool:
        cells = {cell.cell: cell for cell in period.cells}
        standing = self.origin in cells and cells[self.origin].machines.get(self.machine, 0) > 0
        return standing and self.destination in cells


def moved(problem: Problem, t: int, period: PeriodPlan, move: RequestedMove) -> PeriodPlan:
    return _Mover(problem, t, period, move).run()


class _Mover:
    def __init__(self, problem: Problem, t: int, period: PeriodPlan, move: RequestedMove) -> None:
        self.problem, self.t, self.period, self.move = problem, t, period, move
        self.steps = [list(lot.steps) for lot in period.lots]
        self.location = {cell.cell: cell.location for cell in period.cells}
        self.units = {cell.cell: Counter(cell.machines) for cell in period.cells}
        self.heads = {cell.cell: Counter(cell.workers) for cell in period.cells}

    def run(self) -> PeriodPlan:
        m, origin, destination = self.move
        self.units[origin][m] -= 1
        self.units[destination][m] += 1
        taken = self._share() if self.units[origin][m] else self._work(origin)
        for k, i in taken:
            self.steps[k][i] = self.steps[k][i]._replace(cell=destination)
        self._staff(taken)
        cells = (CellPlan(c, at, +self.units[c], +self.heads[c]) for c, at in self.location.items())
        paired = zip(self.period.lots, self.steps, strict=True)
        lots = (lot._replace(steps=tuple(steps)) for lot, steps in paired)
        return self.period._replace(cells=tuple(cells), lots=tuple(lots))

    def _spots(self) -> Iterator[tuple[_Spot, Step]]:
        return (((k, i), step) for k, lot in enumerate(self.steps) for i, step in enumerate(lot))

    def _work(self, cell: int) -> list[_Spot]:
        return [spot for spot, step in self._spots() if step[:2] == (self.move.machine, cell)]

    def _option(self, spot: _Spot) -> tuple[Lot, Option | None]:
        lot, step = self.period.lots[spot[0]], self.steps[spot[0]][spot[1]]
        operations = self.problem.parts[lot.part].routes[lot.route].operations
        known = spot[1] < len(operations)
        return lot, operations[spot[1]].option_on(step.machine) if known else None

    def _load(self, spots: list[_Spot]) -> float:
        """With the robust margin."""
        load, exposures = 0.0, defaultdict[int, float](float)
        for k, i in spots:
            lot, option = self._option((k, i))
            if option:
                unit_time = option.operators.get(self.steps[k][i].worker, option.unit_time)
                load += option.setup_time + unit_time * lot.quantity
                exposures[lot.part] += option.time_deviation * lot.quantity
        budget = self.problem.machines[self.move.machine].budget[self.t]
        return load + protection(exposures.values(), budget)

    def _share(self) -> list[_Spot]:
        """The steps that one of several units takes along: first those that save most handling."""
        m, origin, destination = self.move
        here, there, taken = self._work(origin), self._work(destination), list[_Spot]()

        def fits(spots: list[_Spot], cell: int, time: float) -> bool:
            offered = self.units[cell][m] * time
            return self._load(spots) <= offered + load_tolerance(offered)

        gains = {
            spot: self._handling(spot, origin) - self._handling(spot, destination) for spot in here
        }
        ranked = sorted(here, key=lambda spot: -gains[spot])
        # Overtime at the destination is a last resort, for work that cannot stay.
        plain, most = (
            self.problem.machines[m].capacity[self.t],
            self.problem.machine_limit(m, self.t),
        )
        for time in (plain, most):
            for spot in ranked:
                if spot not in here:
                    continue
                wanted = (gains[spot] > 0 and time == plain) or not fits(here, origin, time)
                if wanted and fits([*there, *taken, spot], destination, time):
                    here.remove(spot)
                    taken.append(spot)
        return taken

    def _handling(self, spot: _Spot, cell: int) -> float:
        """Of the moves to and from a step, were it in this cell."""
        (k, i), lot = spot, self.period.lots[spot[0]]
        part, cost = self.problem.parts[lot.part], 0.0
        for j in (i - 1, i + 1):
            other = self.steps[k][j] if 0 <= j < len(lot.steps) else None
            if other and other.machine != self.move.machine and other.cell in self.location:
                tariff = part.intra_cell if other.cell == cell else part.inter_cell
                start, end = (other.cell, cell) if j < i else (cell, other.cell)
                distance = self.problem.distance[self.location[start]][self.location[end]]
                cost += tariff.price(lot.quantity) * distance
        return cost

    def _labour(self, spot: _Spot, worker: int) -> float:
        lot, option = self._option(spot)
        if option is None:
            return 0.0
        return option.setup_time + self.problem.attended_time(option, worker) * lot.quantity

    def _staff(self, taken: list[_Spot]) -> None:
        """Spare people go along. Failing that, one who is there steps in, or one is hired."""
        _, origin, destination = self.move
        workers, ours = self.problem.workers, set(taken)
        loads: dict[tuple[int, int], float] = {}
        waiting: list[tuple[_Spot, int]] = []
        for spot, (_, c, w) in self._spots():
            if w is None or workers[w].floating:
                continue
            if spot in ours:
                waiting.append((spot, w))
            else:
                loads[w, c] = loads.get((w, c), 0.0) + self._labour(spot, w)

        def short(w: int, cell: int, more: float | None = None) -> int:
            idle = more is None and (w, cell) not in loads
            load = loads.get((w, cell), 0.0) + (more or 0.0)
            heads = 0 if idle else needed(load, self.problem.worker_limit(w, self.t))
            return min(heads, MAX_WHOLE_NUMBER) - self.heads[cell][w]

        for spot, w in waiting:
            spare = max(0, -short(w, origin))
            if short(w, destination, self._labour(spot, w)) > spare:
                option = self._option(spot)[1]
                able = (o for o in (option.operators if option else ()) if o is not None)
                present = (o for o in able if not workers[o].floating)
                w = next(
                    (o for o in present if short(o, destination, self._labour(spot, o)) <= 0), w
                )
            more = max(0, short(w, destination, self._labour(spot, w)))
            self.heads[origin][w] -= min(more, spare)
            self.heads[destination][w] += more
            loads[w, destination] = loads.get((w, destination), 0.0) + self._labour(spot, w)
            self.steps[spot[0]][spot[1]] = self.steps[spot[0]][spot[1]]._replace(worker=w)
