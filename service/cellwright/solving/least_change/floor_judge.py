"""Judges a plan's floor alone, which is far quicker than judging its lots too."""

from dataclasses import replace

from cellwright.domain.evaluator import evaluate
from cellwright.domain.evaluator.usage import CountChange, Usage
from cellwright.domain.plan import Plan
from cellwright.domain.plant import Rules
from cellwright.domain.problem import Problem

_NOISE = 1e-13
_FEWEST_TRIALS, _ENTRIES = 16, 200_000
"""Trials end once about so many counts have been judged, which takes a second or two."""


def no_dearer(cost: float, before: float) -> bool:
    return cost <= before * (1 + _NOISE)


def disturbance(change: CountChange) -> int:
    """A unit or head that comes or goes counts twice as much as one that moves."""
    return change.moved + 2 * abs(change.gained - change.lost)


def total_disturbance(usage: Usage) -> int:
    changes = [move.change for used in usage.periods for move in used.relocations.values()]
    changes += [change for used in usage.periods for change in used.staff_changes.values()]
    return sum(map(disturbance, changes))


class FloorJudge:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        pins = problem.pins
        self._problem = replace(
            problem,
            machines=tuple(machine._replace(min_load=0.0) for machine in problem.machines),
            workers=tuple(worker._replace(min_load=0.0) for worker in problem.workers),
            parts=(),
            rules=Rules(),
            pins=replace(pins, frozen=(), layouts=pins.fixed_layouts, routes={}),
        )
        self._size = len(plan.periods) * (1 + len(problem.machines) + len(problem.workers))
        self.restart(plan)

    def restart(self, plan: Plan) -> None:
        self._plan = plan
        self._standing: tuple[float, int] | None = None
        self._trials = max(_FEWEST_TRIALS, _ENTRIES // self._size)

    @property
    def exhausted(self) -> bool:
        return self._trials <= 0

    def accepts(self, plan: Plan) -> bool:
        """Whether its floor is valid, no dearer and less disturbed than the last one accepted."""
        if self.exhausted:
            return False
        self._trials -= 1
        before = self._standing = self._standing or self._judged(self._plan)
        after = self._judged(plan)
        if not (before and after and no_dearer(after[0], before[0]) and after[1] < before[1]):
            return False
        self._standing = after
        return True

    def _judged(self, plan: Plan) -> tuple[float, int] | None:
        floors = (period._replace(lots=(), subcontracted={}) for period in plan.periods)
        verdict = evaluate(self._problem, Plan(tuple(floors)))
        return (verdict.objective, total_disturbance(verdict.usage)) if verdict.feasible else None
