"""Fits one period's steps, machines and workers to the lots that it must make."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from copy import copy

from cellwright.domain.evaluator.usage import protection
from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Step
from cellwright.domain.plant import Operation, Option, Route
from cellwright.domain.problem import Problem
from cellwright.solving.repair.places import OpenCells, needed


class PeriodRepair:
    """With a `layout`, the cells and their machine units are fixed."""

    def __init__(
        self, problem: Problem, t: int, old: PeriodPlan, layout: tuple[CellPlan, ...] | None
    ) -> None:
        self.problem, self.t, self.old = problem, t, old
        self.places = OpenCells(problem, t, old, layout)
        self.machine_load: dict[tuple[int, int], float] = defaultdict(float)
        self.worker_load: dict[tuple[int, int | None], float] = defaultdict(float)
        self.exposures: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)

    def running(self, made: Mapping[int, int], bought: Mapping[int, int]) -> PeriodPlan:
        before = self.old.lots_by_part()
        # Old lots go first, so that new ones cannot push them out of their places.
        parts = sorted(made, key=lambda p: p not in before)
        lots = [lot for p in parts for lot in self._lots(p, made[p], before.get(p, []))]
        self.places.trim(self.machine_load, self.worker_load)
        cells, floating = self.places.decisions()
        return PeriodPlan(cells, floating, tuple(lots), bought)

    def _lots(self, p: int, quantity: int, old: list[Lot]) -> Iterator[Lot]:
        """The old lots in their proportions. What one cannot take goes on to the next, if any."""
        slots = self.problem.max_lots.get(p, 1)
        waiting = deque(old[:slots])
        while quantity and slots:
            slots -= 1
            model, share = None, quantity
            if waiting:
                planned = sum(lot.quantity for lot in waiting)
                model = waiting.popleft()
                share = -(-quantity * model.quantity // planned) if planned else quantity
            share = self._most_that_fits(p, share, model) if slots else share
            if share and (lot := self._lot(p, share, model)):
                quantity -= share
                yield lot
            elif not waiting:
                return

    def _most_that_fits(self, p: int, quantity: int, old: Lot | None) -> int:
        def fails(pieces: int) -> bool:
            return self._copy()._lot(p, pieces, old) is None

        if not fails(quantity):
            return quantity
        return bisect_left(range(1, quantity), True, key=fails)

    def _copy(self) -> "PeriodRepair":
        twin = copy(self)
        twin.places, twin.exposures = self.places.copy(), copy(self.exposures)
        twin.machine_load, twin.worker_load = copy(self.machine_load), copy(self.worker_load)
        return twin

    def _lot(self, p: int, quantity: int, old: Lot | None) -> Lot | None:
        routes, usable = self.problem.parts[p].routes, self.problem.usable_routes(p, self.t)
        if old is not None and old.route in usable:
            r, kept = old.route, old.steps
        else:
            r, kept = min(usable, key=lambda r: self._missing(routes[r])), ()
        steps: list[Step] = []
        for i, operation in enumerate(routes[r].operations):
            near = steps[-1].cell if steps else None
            choices = self._choices(operation, kept[i] if i < len(kept) else None, near)
            step = next((s for s, option in choices if self._take(p, quantity, s, option)), None)
            if step is None:
                return None
            steps.append(step)
        return Lot(p, r, quantity, tuple(steps))

    def _missing(self, route: Route) -> int:
        """The number of operations for which no machine stands on the floor."""
        units = self.places.units_of
        return sum(not any(units[o.machine] for o in op.options) for op in route.operations)

    def _choices(
        self, operation: Operation, old: Step | None, near: int | None
    ) -> Iterator[tuple[Step, Option]]:
        """The old step first, and then those that need the least new on the floor."""
        places = self.places
        option = operation.option_on(old.machine) if old else None
        if old and option and old.worker in option.operators and old.cell in places.location:
            yield old, option

        def novelty(choice: tuple[Step, Option]) -> tuple[bool, ...]:
            m, c, w = choice[0]
            unstaffed = w is not None and not places.heads[w, places.post(w, c)]
            return not places.units[m, c], unstaffed, c != near

        options = self.problem.usable_options(operation)
        others = [
            (Step(o.machine, c, w), o)
            for o in options
            for c in places.location
            for w in o.operators
        ]
        yield from sorted(others, key=novelty)
        if (c := places.open_another()) is not None:
            yield from ((Step(o.machine, c, w), o) for o in options for w in o.operators)

    def _take(self, p: int, quantity: int, step: Step, option: Option) -> bool:
        """Books a step, with the units and heads that it needs, if the limits allow them."""
        (m, c, w), places = step, self.places
        machine = self.problem.machines[m]
        time = option.setup_time + option.operators[w] * quantity
        exposures = self.exposures[m, c]
        if option.time_deviation:
            exposures = {**exposures, p: exposures.get(p, 0.0) + option.time_deviation * quantity}
        load = self.machine_load.get((m, c), 0.0) + time
        margin = protection(exposures.values(), machine.budget[self.t])
        units = needed(load + margin, self.problem.machine_limit(m, self.t)) - places.units[m, c]
        if units > 0 and units > places.room_for_units(m, c):
            return False
        if w is not None:
            post = places.post(w, c)
            work = self.worker_load.get((w, post), 0.0) + option.setup_time
            work += self.problem.attended_time(option, w) * quantity
            heads = needed(work, self.problem.worker_limit(w, self.t)) - places.heads[w, post]
            if heads > 0 and heads > places.room_for_heads(w, post):
                return False
            places.add_heads(w, post, max(0, heads))
            self.worker_load[w, post] = work
        places.add_units(m, c, max(0, units))
        self.machine_load[m, c], self.exposures[m, c] = load, exposures
        return True
