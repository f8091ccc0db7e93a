"""One run of the clustering, from nothing to a draft of the aggregate."""

import numpy as np

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, Feature
from cellwright.domain.shortcuts import Shortcut
from cellwright_jit.records import Memory
from cellwright_search.budget import Budget
from cellwright_search.draft import PlanDraft
from cellwright_search.parameters.effort import PACE
from cellwright_search.parameters.sketches import CLUSTERING
from cellwright_search.shop import NONE
from cellwright_search.sketches.clustering.moves import cluster
from cellwright_search.sketches.clustering.records import Floor
from cellwright_search.sketches.clustering.tables import ClusteringTables

CLUSTERS = Shortcut(
    "the search's clustering",
    (FIRST_RELEASE | REAL_PLANT)
    - {Feature.MACHINE_PINS, Feature.MACHINE_GROUPS, Feature.MOVE_LIMIT},
)


class Clustering:
    def __init__(self, tables: ClusteringTables, budget: Budget, rng: np.random.Generator) -> None:
        self.tables, self.budget, self.rng = tables, budget, rng

    def fill(self, draft: PlanDraft, seconds: float) -> None:
        """Replace a draft's machines and steps; its cells stay where they are."""
        memory, budget = self._allocate(draft), self.budget
        course, scale = memory.controls, self.tables.scale
        start, variety = budget.spent, self.rng.random()
        course["steepness"] = np.interp(variety, (0, 1), CLUSTERING.steepness)
        shares = CLUSTERING.first_share, np.interp(variety, (0, 1), CLUSTERING.last_share)
        while True:
            left = max(0.0, budget.until(start + seconds))
            done = 1 - left / (budget.spent - start + left or 1.0)
            course["least_share"] = np.interp(done, (0, CLUSTERING.whole_from), shares)
            course["weight"] = self.tables.unit_price * _along(CLUSTERING.weights, done)
            work = int(min(seconds / CLUSTERING.epochs, PACE.longest_slice) * PACE.work_per_second)
            before = int(course["work"])
            cluster(
                memory.address,
                max(work, PACE.least_slice_work),
                scale * _along(CLUSTERING.temperatures, done),
            )
            budget.work += int(course["work"]) - before
            if not left or budget.interrupted:
                break
        self._write(memory, draft)

    def _allocate(self, draft: PlanDraft) -> Memory:
        contents = self.tables.contents(draft.cell[0])
        machines, sites, steps = contents["machines"], contents["sites"], draft.steps.shape[1]
        shapes = {
            "totals": (),
            "spots": (machines, sites),
            "floor": (sites,),
            "fleets": (machines,),
            "steps": (steps,),
            "lots": (contents["item_count"],),
            "controls": (),
        }
        # A move sets each step once at most, with fewer than 30 writes.
        memory = Memory(Floor, contents | shapes, 60 * steps + 100)
        memory.steps["choice"] = memory.steps["site"] = memory.lots["route"] = NONE
        memory.controls["random"] = self.rng.integers(1, 2**62)
        memory.totals["outlay"] = memory.machine_terms["loss_cost"] @ memory.spot_terms[
            "initial"
        ].sum(axis=1)
        return memory

    def _write(self, memory: Memory, draft: PlanDraft) -> None:
        tables, locations = self.tables, len(self.tables.packing.problem.locations)
        sites = np.flatnonzero(draft.cell[0, :locations] != NONE)
        units = np.maximum(
            memory.spots["uses"] > 0, np.ceil(memory.spots["load"] - CLUSTERING.rounding)
        )
        draft.count[0] = 0
        draft.count[0, : tables.machines, sites] = units.T
        draft.route[0, tables.first_slots] = memory.lots["route"]
        draft.steps["way"][0] = tables.ways[memory.steps["choice"]]
        draft.steps["site"][0] = sites[memory.steps["site"]]


def _along(ends: tuple[float, float], share: float) -> float:
    """On a geometric scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** share)
