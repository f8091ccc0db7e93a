"""A thread's multi-start search: a first plan at once, then ever longer races among fresh starts.

Only the last race heeds the time limit, so a solve that is stopped early holds about as good a plan
as one that had that limit. How good a run ends is mostly settled as its layout freezes, so beyond a
length that suits the problem's size, more starts are worth more than a slower cooling.
"""

import numpy as np

from cellwright.plugin import Plan
from cellwright_search.annealer import Loading
from cellwright_search.budget import Budget
from cellwright_search.levels import Levels
from cellwright_search.parameters.effort import PACE, RACE, WARM_UP
from cellwright_search.parameters.sketches import RESTARTS
from cellwright_search.runner import Runner
from cellwright_search.shared_best import Entry, SharedBest
from cellwright_search.sketches.restarts import Restarts
from cellwright_search.starts import Starts


class MultiStart:
    def __init__(self, levels: Levels, shared: SharedBest, budget: Budget, seed: list[int]) -> None:
        self.levels, self.shared, self.budget = levels, shared, budget
        self.runner = Runner(levels, shared, budget, np.random.default_rng(seed))
        self.classic = levels.classic_search(budget, self.runner.rng)
        self.starts = Starts(levels, self.runner, self.classic)

    def search(self, hint: Plan | None) -> None:
        runner, starts, levels = self.runner, self.starts, self.levels
        descent = WARM_UP.descent + WARM_UP.descent_per_size * levels.whole.size
        known = runner.best()
        aggregated = starts.always_sketches and levels.coarse
        sketched = aggregated and not (hint or known)
        if starts.sketch and sketched:
            runner.load(runner.draft(starts.sketch(WARM_UP.first_sketch * descent)), Loading.STRICT)
        else:
            runner.load(known or runner.draft(hint))
        if not runner.annealer.operators:
            return
        runner.repair()
        if self.classic and levels.classic and levels.classic.is_whole:
            self._search_classic(self.classic)
            return
        if not sketched:
            runner.descend(descent)
        if not aggregated:
            runner.calibrate(WARM_UP.calibration * descent)
        seconds = WARM_UP.first_race * descent
        while runner.goes_on:
            last = self.budget.left < RACE.last_stretch * seconds
            self._race(self.budget.left if last else seconds, last)
            seconds *= RACE.longer_races

    def _search_classic(self, search: Restarts) -> None:
        """The general moves get a little time too, for what the classic problem leaves out."""
        runner, general = self.runner, 0.0
        while runner.goes_on:
            if search.step():
                runner.load(runner.draft(search.plan()))
            share = RESTARTS.general_share if self.shared.best else 1 / 2
            if (due := share * self.budget.spent - general) > max(general, WARM_UP.descent):
                draft = runner.best() or runner.draft(search.plan())
                runner.reheat(draft, min(due, self.budget.left), gently=False)
                general += due

    def _race(self, seconds: float, last: bool) -> None:
        """Anneal fresh drafts, then reheat the better ones by turns while the worst drop out.

        This is successive halving, with a field that shrinks geometrically over the time left.
        """
        runner, budget, end = self.runner, self.budget, self.budget.spent + seconds
        starts = self.starts.for_race(seconds, last)
        count, length = len(starts), starts[0].seconds
        field: list[Entry] = []
        for number, start in enumerate(starts):
            reserve = start.seconds * min(number, RACE.reserved_runs)
            if runner.goes_on and (not field or budget.until(end) > reserve):
                field += filter(None, [self.starts.run(start, count == 1)])
        self.starts.end_race()
        span, turn = budget.until(end), 0
        while min(span, left := budget.until(end)) > PACE.least_run and runner.goes_on:
            field = self._survivors(field, max(1, round((count / 2) ** min(1, left / span))))
            if not field:
                field += filter(None, [runner.anneal(min(left, length))])
                continue
            turn = (turn + 1) % len(field)
            run = min(left, length, span / RACE.fewest_reheats)
            gently = runner.rng.random() < self.starts.sketched_share
            entry = runner.reheat(field[turn].draft, run, gently)
            if entry and entry.cost < field[turn].cost:
                field[turn] = entry

    def _survivors(self, field: list[Entry], count: int) -> list[Entry]:
        """The best plan of all joins only for the final, lest it crowd the others out."""
        self.shared.catch_up(self.runner.draft)
        best = self.shared.best
        if (
            best
            and (count <= RACE.finalists or not field)
            and all(self.shared.is_cheaper(best.cost, e.cost) for e in field)
        ):
            field = [*field, best]
        return sorted(field, key=lambda entry: entry.cost)[:count]
