"""Finds a plan of the aggregate, and spreads it over the horizon."""

import math

import numpy as np

from cellwright.domain.plan import Plan
from cellwright_search.annealer import Annealer, AnnealingRun, Loading
from cellwright_search.budget import Budget
from cellwright_search.construction import construct, mend_layout
from cellwright_search.draft import PlanDraft
from cellwright_search.packing import Packing
from cellwright_search.parameters.sketches import COARSE
from cellwright_search.sketches.aggregate import Aggregate
from cellwright_search.sketches.clustering import CLUSTERS, Clustering, ClusteringTables


class CoarseLevel:
    """The tables that all threads share."""

    def __init__(self, aggregate: Aggregate) -> None:
        self.aggregate, self.packing = aggregate, Packing(aggregate.problem)
        self.clustering = ClusteringTables(self.packing)
        self.reference = COARSE.reference * self.clustering.scale
        """The aggregate's reference temperature."""
        self.length = COARSE.shortest + COARSE.growth * self.packing.size**1.5
        """Of a sketch beyond which another is worth more than a slower cooling."""


class CoarseSearch:
    def __init__(self, level: CoarseLevel, budget: Budget, rng: np.random.Generator) -> None:
        self.level, self.rng = level, rng
        self.annealer = Annealer(level.packing, budget, rng)
        self.clustering = Clustering(level.clustering, budget, rng)

    def sketch(self, seconds: float) -> Plan:
        """The clustering finds the cells, and a cool run then adds whole units, workers and the
        rules that it does not know. Under pins that it would break, a hot run does it all."""
        packing, shop = self.level.packing, self.annealer.shop
        draft, temperature = construct(packing, shop, None, self.rng), COARSE.unclustered
        if CLUSTERS.applies_to(packing.problem):
            self.clustering.fill(draft, COARSE.clustering_share * seconds)
            mend_layout(packing, draft, 0, self.rng)
            seconds, temperature = (1 - COARSE.clustering_share) * seconds, COARSE.clustered
        self.annealer.load(draft, self.level.reference, Loading.LOOSE)
        self.annealer.run(AnnealingRun(seconds, temperature, range(1), COARSE.lots), lambda: None)
        if self.annealer.best_cost == math.inf:
            shop.saved[:] = shop.state  # It may break a rule of the aggregate, and still be of use.
        return self.level.aggregate.expanded(PlanDraft.saved(shop).plan(packing))
