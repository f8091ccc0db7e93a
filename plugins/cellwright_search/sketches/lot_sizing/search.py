"""The annealing of setups, as seen from Python."""

import numpy as np

from cellwright.domain.plan import Plan
from cellwright_jit.records import Array, Memory
from cellwright_search.budget import Budget
from cellwright_search.parameters.sketches import LOT_SIZING
from cellwright_search.shop import NONE
from cellwright_search.sketches.lot_sizing.records import SetupSchedule
from cellwright_search.sketches.lot_sizing.setups import anneal_setups
from cellwright_search.sketches.lot_sizing.tables import LotSizingTables
from cellwright_search.sketches.restarts import Restarts


class LotSizingSearch(Restarts):
    def __init__(self, tables: LotSizingTables, budget: Budget, rng: np.random.Generator) -> None:
        self.tables = tables
        periods, items = tables.demand.shape
        shapes = {
            "totals": (),
            "period_totals": (periods,),
            "slots": (periods + 1, items),
            "controls": (),
            "best_setups": (periods, items),
            "made": (items,),
        }
        # A move changes four setups at most, and a period's plan writes its stocks and five sums.
        memory = Memory(SetupSchedule, tables.contents() | shapes, periods * (items + 9) + 10)
        super().__init__(memory, LOT_SIZING.work_per_move * periods * items, budget, rng)

    def plan(self) -> Plan:
        self._load(self.best)
        self._anneal(0, 1.0, 1.0)
        return self.tables.plan(self.tables.demand + np.diff(self.memory.slots["stock"], axis=0))

    def _fresh(self) -> Array:
        """Lot for lot."""
        return np.array(self.tables.demand > 0, np.int64)

    def _load(self, setups: Array) -> None:
        self.memory.state[:] = 0
        slots, periods = self.memory.slots, np.arange(len(setups))[:, None]
        slots["is_set_up"][:-1] = setups
        slots["previous"][0] = NONE
        slots["previous"][1:] = np.maximum.accumulate(np.where(setups, periods, NONE))

    def _too_hot(self) -> float:
        return self.tables.dearest_change

    def _frozen_share(self) -> float:
        return LOT_SIZING.frozen_share

    def _anneal(self, work: int, temperature: float, cooling: float) -> None:
        anneal_setups(self.memory.address, work, temperature, cooling)

    def _saved(self) -> Array:
        return np.array(self.memory.best_setups)
