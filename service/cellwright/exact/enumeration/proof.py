"""Works through the sequences of layouts, lowest bound first."""

import math
from functools import partial

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.problem import Problem
from cellwright.domain.shortcuts import Shortcut
from cellwright.exact import tuning
from cellwright.exact.bounds.cells.partitions import Partitions
from cellwright.exact.bounds.pooling import pooled, pooled_form
from cellwright.exact.enumeration.layouts import Indices, Layouts, count_layouts, count_placings
from cellwright.exact.enumeration.pricing import Prices, Pricing, count_paths, prices_from
from cellwright.exact.enumeration.queue import Queue
from cellwright.exact.enumeration.sequences import cheapest_sequences
from cellwright.exact.session import Session
from cellwright.formulation.backend import Aim
from cellwright.formulation.build import STRONG, build
from cellwright.formulation.decoding import decode
from cellwright.formulation.draft import Draft
from cellwright.formulation.facts import Facts
from cellwright.formulation.scope import Scope

ENUMERATION = Shortcut(
    "the enumeration of layouts",
    (FIRST_RELEASE | REAL_PLANT)
    - {
        Feature.WORKERS,
        Feature.FLOATING_WORKERS,
        Feature.STAFFING,
        Feature.TRAINING,
        Feature.ATTENDANCE,
        Feature.FROZEN_PERIODS,
        Feature.INVESTMENT_BUDGET,
    },
)
"""Of the layouts with equal handling it tries only the cheapest, which a budget may rule out."""


def enumeration_effort(problem: Problem) -> float:
    """Roughly the seconds of one pass over all layouts; infinite if the method does not apply."""
    layouts = count_layouts(problem) if _suits(problem) else math.inf
    if not 0 < layouts <= tuning.MOST_LAYOUTS:
        return math.inf
    return _pass_effort(layouts, count_paths(problem))


def takes_shortlists(problem: Problem) -> bool:
    """Whether the method applies, given few enough partitions of the machines."""
    return _suits(problem) and count_placings(problem) < math.inf


def _suits(problem: Problem) -> bool:
    if problem.workers or problem.pins.frozen or not problem.parts:
        return False
    return count_paths(problem) <= tuning.MOST_PATHS


def _pass_effort(layouts: float, paths: int) -> float:
    return layouts * (paths + 50) * tuning.WORK_PER_PATH


def prove_by_enumeration(session: Session, facts: Facts, effort: float) -> None:
    """Raise the bound and find plans, until the optimum is proven or the effort is spent."""
    _Proof(session, facts, Layouts(facts.problem, session.check), session.spent + effort).run()


def prove_by_shortlists(
    session: Session, facts: Facts, effort: float, partitions: Partitions
) -> None:
    """The same on ever more of the best partitions, while the bound reaches each list's ceiling."""
    end, placings = session.spent + effort, count_placings(facts.problem)
    for count in tuning.SHORTLISTS:
        for work in partitions.widen(count):
            session.count(work)
            session.check()
            if session.spent >= end:
                return
        groups, ceiling = partitions.shortlist()
        if len(groups) * placings > tuning.MOST_LAYOUTS:
            return
        if session.bound < ceiling:
            layouts = Layouts(facts.problem, session.check, groups)
            if len(layouts.location):
                _Proof(session, facts, layouts, end, ceiling).run()
            else:
                session.prove(ENUMERATION.name, ceiling)
        if session.bound < ceiling:
            return


class _Proof:
    def __init__(
        self,
        session: Session,
        facts: Facts,
        layouts: Layouts,
        end: float,
        ceiling: float = math.inf,
    ) -> None:
        """`ceiling` is a bound on the plans that have other layouts than these."""
        self.session, self.facts, self.end, self.ceiling = session, facts, end, ceiling
        self.layouts, problem = layouts, facts.problem
        self.pricing = Pricing(facts, self.layouts)
        self.own_costs = [self.layouts.own_costs(t) for t in range(len(problem.periods))]
        self.solved: dict[tuple[int, ...], float] = {}
        """The bound of each sequence of patterns that has been solved."""
        relaxed = build(Facts(pooled(problem)), pooled_form(problem))
        self.prices = [prices_from(relaxed, session.duals(relaxed.model))]
        self.pass_effort = _pass_effort(len(self.layouts.location), count_paths(problem))

    def run(self) -> None:
        for width, most, trials in tuning.ENUMERATION_ROUNDS:
            if not self.round(width, most, trials):
                return

    def cutoff(self) -> float:
        return min(self.ceiling, self.session.cutoff())

    def round(self, width: int, most: int, trials: int) -> bool:
        """Returns whether a wider round could prove more."""
        session = self.session
        recent = self.prices[-tuning.RECENT_PRICES :]
        lead = Prices(*(np.mean(arrays, axis=0) for arrays in zip(*recent, strict=True)))
        lots = self.pricing.by_period(lead)
        lots[0] += self.pricing.constant(lead)
        scores = [own + lot for own, lot in zip(self.own_costs, lots, strict=True)]
        found = cheapest_sequences(self.layouts, scores, self.cutoff(), width, most, session.check)
        session.count(self.pass_effort + tuning.WORK_PER_SEQUENCE * len(found.bounds))
        floor_costs = found.bounds - sum(lot[found.layouts[:, t]] for t, lot in enumerate(lots))
        queue = Queue(self.pricing, found, floor_costs, self.solved)
        for prices in [lead, *recent]:
            session.check()
            queue.reprice(prices, self.cutoff())
        relaxed: dict[tuple[int, ...], Draft] = {}
        while True:
            lowest = min([queue.lowest(), found.ceiling, *self.solved.values()])
            session.prove(ENUMERATION.name, min(lowest, self.ceiling))
            session.check()
            complete = found.ceiling >= self.cutoff()
            if session.spent >= self.end:
                return False
            if queue.lowest() >= self.cutoff() or not (complete or trials > 0):
                return not complete
            trials -= 1
            key, sequence = queue.first()
            if key not in relaxed:
                draft = relaxed[key] = self._build(sequence)
                self.prices.append(prices_from(draft, session.duals(draft.model)))
                queue.reprice(self.prices[-1], self.cutoff())
                if session.best is not None:
                    continue
            # Until the queue is complete, its first may be a poor layout that is hard to close.
            effort = self.end - session.spent if complete else tuning.TRIAL_EFFORT
            draft = relaxed.pop(key)
            outcome = session.solve(draft.model, Aim.QUICK, effort, decoder=partial(decode, draft))
            if not outcome.finished:
                return not complete
            if outcome.bound == math.inf:
                return False  # No layout has feasible lots then, which is easier to show without.
            self.solved[key] = outcome.bound
            queue.remove(key)

    def _build(self, sequence: Indices) -> Draft:
        scope = Scope()
        for t, index in enumerate(sequence):
            scope.fix_layout(self.facts.problem, t, self.layouts.cells(index))
        return build(self.facts, STRONG, scope)
