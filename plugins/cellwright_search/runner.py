"""A thread's single runs: from which draft each starts, how hot it is, and what it reports."""

import math

import numpy as np

from cellwright.plugin import Plan
from cellwright_search.annealer import Annealer, AnnealingRun, Loading
from cellwright_search.budget import Budget
from cellwright_search.construction import construct
from cellwright_search.cost_scale import typical_cost
from cellwright_search.draft import PlanDraft
from cellwright_search.levels import Levels
from cellwright_search.parameters.annealing import COOLING, VARIETY
from cellwright_search.parameters.effort import PACE, RACE, WARM_UP
from cellwright_search.parameters.sketches import REFINEMENT
from cellwright_search.shared_best import Entry, SharedBest


class Runner:
    """Each run gives its own best plan, if it saw a valid one."""

    def __init__(
        self, levels: Levels, shared: SharedBest, budget: Budget, rng: np.random.Generator
    ) -> None:
        packing, coarse = levels.whole, levels.coarse
        self.packing, self.shared, self.budget, self.rng = packing, shared, budget, rng
        self.annealer = Annealer(packing, budget, rng)
        self._reshaping = typical_cost(packing)
        """The reference temperature at which the cells begin to change freely."""
        self._refining = coarse.reference / len(packing.periods) if coarse else None
        """That of one period's changes within given cells, where a coarse level tells it."""
        self._next_offer = 0.0

    @property
    def goes_on(self) -> bool:
        return self.budget.left > PACE.least_run and not self.budget.interrupted

    def draft(self, plan: Plan | None) -> PlanDraft:
        """The initial floor may be what traps the runs, so some ignore it."""
        chance = RACE.empty_floor_when_stuck if not self.shared.best else RACE.empty_floor
        from_initial = self.budget.spent == 0 or self.rng.random() >= chance
        return construct(self.packing, self.annealer.shop, plan, self.rng, from_initial)

    def best(self) -> PlanDraft | None:
        """The best plan of any thread or solver."""
        self.shared.catch_up(self.draft)
        return self.shared.best.draft if self.shared.best else None

    def load(
        self, draft: PlanDraft, loading: Loading = Loading.AS_GIVEN, gently: bool = False
    ) -> None:
        """For a run that is to reshape its cells, or to keep them."""
        self.annealer.load(draft, (gently and self._refining) or self._reshaping, loading)
        self._offer()

    def repair(self) -> None:
        self.annealer.repair()
        self._offer()

    def descend(self, seconds: float) -> None:
        """Polish the loaded plan."""
        seconds = min(seconds, self.budget.left)
        run = AnnealingRun(seconds, WARM_UP.descent_temperature, self.packing.periods)
        self._run(self._gentle(run) if self._refining else run)

    def calibrate(self, seconds: float) -> None:
        """Find the reference temperature on the loaded plan."""
        seconds = min(seconds, WARM_UP.calibration_share * self.budget.left)
        self._reshaping = self.annealer.calibrate(seconds)
        self._offer()

    def anneal(self, seconds: float) -> Entry | None:
        """Cool the loaded plan from a temperature at which its layout changes freely."""
        return self._run(self._varied(seconds))

    def refine(self, sketch: Plan, seconds: float) -> Entry | None:
        """Anneal a sketch from a temperature low enough to keep its cells."""
        self.load(self.draft(sketch), Loading.LOOSE, gently=True)
        run = AnnealingRun(seconds, REFINEMENT.temperature, self.packing.periods, REFINEMENT.lots)
        return self._run(self._gentle(run))

    def reheat(self, draft: PlanDraft, seconds: float, gently: bool) -> Entry | None:
        """Reheat the whole plan, or one period of it, and anneal it again."""
        self.load(draft, gently=gently)
        rng, free = self.rng, self.packing.periods[self.annealer.shop.first_free :]
        run = self._varied(seconds)._replace(temperature=rng.uniform(*VARIETY.reheats))
        if rng.random() < VARIETY.reheat_without_cap:
            run = run._replace(wage_cap=None)
        if len(free) > 1 and rng.random() < VARIETY.reheat_one_period:
            t, temperature = int(rng.choice(free)), VARIETY.one_period_factor * run.temperature
            run = AnnealingRun(
                seconds / len(free), temperature, range(t, t + 1), run.lot_temperature
            )
        return self._run(self._gentle(run) if gently else run)

    @staticmethod
    def _gentle(run: AnnealingRun) -> AnnealingRun:
        return run._replace(
            wage_cap=None, layout_effort=REFINEMENT.layout_effort, adaptation=REFINEMENT.adaptation
        )

    def _varied(self, seconds: float) -> AnnealingRun:
        """Settings vary between runs, since no one of them suits every plant."""
        rng, small = self.rng, math.exp(-self.packing.size / VARIETY.small_size)
        spread = VARIETY.least_spread + small
        temperature = COOLING.first * math.exp(abs(spread * rng.normal()) - VARIETY.offset)
        usual = COOLING.lots_with_workers if self.packing.problem.workers else COOLING.lots
        lots = usual * temperature * math.exp(VARIETY.lot_spread * spread * rng.normal())
        wage_cap = rng.uniform(*VARIETY.wage_caps) if rng.random() < 1 - small else None
        return AnnealingRun(seconds, temperature, self.packing.periods, lots, wage_cap)

    def _run(self, run: AnnealingRun) -> Entry | None:
        if run.seconds <= 0:
            return None
        self.annealer.run(run, self._offer_now_and_then)
        self._offer()
        cost = self.annealer.best_cost
        return Entry(cost, PlanDraft.saved(self.annealer.shop)) if cost < math.inf else None

    def _offer(self) -> None:
        if self.shared.beaten_by(self.annealer.best_cost):
            self.shared.offer(PlanDraft.saved(self.annealer.shop))
            pause = PACE.report_pause + PACE.report_pause_per_size * self.packing.size
            self._next_offer = self.budget.spent + pause

    def _offer_now_and_then(self) -> None:
        if self.budget.spent >= self._next_offer:
            self._offer()
