"""Fresh starts from a sketch or from a plain draft, and the choice between the two kinds."""

import math
from collections.abc import Callable
from typing import NamedTuple

from cellwright.plugin import Plan
from cellwright_search.levels import Levels
from cellwright_search.parameters.effort import RACE
from cellwright_search.parameters.sketches import ASSIGNMENT, REFINEMENT
from cellwright_search.runner import Runner
from cellwright_search.shared_best import Entry
from cellwright_search.sketches.multilevel import CoarseSearch
from cellwright_search.sketches.restarts import Restarts


class Start(NamedTuple):
    sketched: bool
    seconds: float


class Starts:
    """A race's time goes to the two kinds as their lead in the races before suggests."""

    def __init__(self, levels: Levels, runner: Runner, classic: Restarts | None) -> None:
        self._runner, packing = runner, levels.whole
        self._plain_length = RACE.shortest_run + RACE.growth * packing.size**2
        self._refining = RACE.shortest_run + REFINEMENT.seconds_per_size * packing.size
        self.sketch: Callable[[float], Plan] | None = None
        self._sketching = 0.0
        if levels.coarse:
            self.sketch = CoarseSearch(levels.coarse, runner.budget, runner.rng).sketch
            self._sketching = levels.coarse.length
        elif classic:
            self.sketch = classic.sketch
            self._sketching = ASSIGNMENT.sketch_share * self._refining
        self.always_sketches = bool(self.sketch) and packing.size > REFINEMENT.always_above
        self._lead = 0.0
        """By what share of the cost sketches have lately been ahead."""
        self._costs: dict[bool, float] = {}

    @property
    def sketched_share(self) -> float:
        """Of the time. A kind that would get little gets none, since so short a run is no test."""
        if self.always_sketches or not self.sketch:
            return float(self.always_sketches)
        share = 1 / 2 + self._lead / (2 * REFINEMENT.clear_lead)
        return share if min(share, 1 - share) > REFINEMENT.least_share else float(share > 1 / 2)

    def for_race(self, seconds: float, last: bool) -> list[Start]:
        """The starts of a race of this length; those of the leading kind first."""
        share, lengths = self.sketched_share, (self._plain_length, self._sketching + self._refining)
        if last and seconds < self._plain_length:
            share = round(share)  # There is nothing more to learn, and too little time for both.
        shares = {kind: own for kind, own in ((False, 1 - share), (True, share)) if own}
        counts = {
            kind: max(
                1, round(own * min(RACE.most_starts, RACE.fresh_share * seconds / lengths[kind]))
            )
            for kind, own in shares.items()
        }
        fresh = seconds * max(RACE.fresh_share, RACE.single_share / sum(counts.values()) ** 0.5)
        return [
            Start(kind, fresh * shares[kind] / counts[kind])
            for kind in sorted(shares, key=shares.__getitem__, reverse=True)
            for _ in range(counts[kind])
        ]

    def run(self, start: Start, alone: bool) -> Entry | None:
        """A lone plain start goes on from the best plan."""
        runner, (sketched, seconds) = self._runner, start
        if self.sketch and sketched:
            end = runner.budget.spent + seconds
            plan = self.sketch(seconds * self._sketching / (self._sketching + self._refining))
            entry = runner.refine(plan, runner.budget.until(end))
        else:
            runner.load((alone and runner.best()) or runner.draft(None))
            entry = runner.anneal(seconds)
        cost = entry.cost if entry else math.inf
        if not sketched:
            haste = math.log(max(1.0, self._plain_length / seconds))
            cost *= 1 - min(REFINEMENT.most_handicap, REFINEMENT.handicap * haste)
        if seconds > REFINEMENT.least_trial:
            self._costs[sketched] = min(cost, self._costs.get(sketched, cost))
        return entry

    def end_race(self) -> None:
        costs, self._costs, most = self._costs, {}, REFINEMENT.most_lead
        if len(costs) == 2 and 0 < (best := min(costs.values())) < math.inf:
            lead = min(max((costs[False] - costs[True]) / best, -most), most)
            self._lead += REFINEMENT.learning * (lead - self._lead)
        else:
            self._lead *= REFINEMENT.memory
