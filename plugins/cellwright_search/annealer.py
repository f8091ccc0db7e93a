"""One thread's shop, and the simulated annealing of one run.

A run has two temperatures. Changes of layout are annealed at the higher, while the lots stay
nearly cold: were they as hot, the layout would be fitted to lots of random sizes on random routes.
"""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from cellwright_search.allocation import allocate
from cellwright_search.budget import Budget
from cellwright_search.draft import PlanDraft
from cellwright_search.kernels.anneal import anneal
from cellwright_search.operator_selection import OperatorSelection, suitable_operators
from cellwright_search.packing import Packing
from cellwright_search.parameters.annealing import CALIBRATION, COOLING, PENALTY
from cellwright_search.parameters.effort import PACE
from cellwright_search.parameters.moves import LOTS
from cellwright_search.penalties import Penalties
from cellwright_search.shop import ENDLESS


class AnnealingRun(NamedTuple):
    """Temperatures are relative to the reference temperature."""

    seconds: float
    temperature: float
    focus: range
    """The periods that are worked on, until the quench takes in all."""
    lot_temperature: float = COOLING.lots
    wage_cap: float | None = None
    """Where the cap of `Penalties.adapt` starts, if there is one."""
    layout_effort: float = 1.0
    """The factor on the work of the dear changes of layout, which a sketch needs less."""
    adaptation: float = 1.0
    """The exponent on the factors by which penalties adapt."""


class Loading(Enum):
    """How the counts of a draft follow its loads."""

    AS_GIVEN = auto()
    """They stay, unless some lot's steps are still to be chosen."""
    STRICT = auto()
    """They grow wherever that avoids a breach."""
    LOOSE = auto()
    """They grow where that is cheaper than the penalty with which a run begins."""


class Annealer:
    def __init__(self, packing: Packing, budget: Budget, rng: np.random.Generator) -> None:
        self.packing, self.budget = packing, budget
        self.operators = suitable_operators(packing)
        self.shop = allocate(packing, len(self.operators))
        self.selection = OperatorSelection(self.operators, self.shop.move_operators)
        self.penalties = Penalties(self.shop)
        self.shop.controls["random"] = rng.integers(1, 2**62)
        self.shop.controls["urgency"] = LOTS.urgency
        self._repair_epoch = PENALTY.repair_epoch + PENALTY.repair_epoch_per_size * packing.size
        self._reference = 0.0

    @property
    def best_cost(self) -> float:
        """Of the feasible plans that the last `load` or `run` saw; infinite if there was none."""
        cost = float(self.shop.controls["saved_cost"])
        return cost if cost < ENDLESS else math.inf

    def load(self, draft: PlanDraft, reference: float, loading: Loading) -> None:
        """Temperatures and penalties are relative to `reference` until the next load."""
        self._reference = reference
        factor = PENALTY.first_factor if loading is Loading.LOOSE else PENALTY.loading_factor
        self.penalties.restart(self._reference, factor)
        draft.install(self.packing, self.shop, loading is not Loading.AS_GIVEN)

    def repair(self) -> None:
        """Work on the breaches of a loaded draft, as long as they become fewer."""
        self.penalties.restart(self._reference, PENALTY.repair_factor)
        self._set_temperatures(COOLING.lots, COOLING.lots, self.packing.periods)
        self._restore_feasibility(PENALTY.repair_epoch_per_size * self.packing.size)

    def calibrate(self, seconds: float) -> float:
        """Find the reference temperature, by steering the share of layout moves that climb."""
        operators, of_layout = self.shop.move_operators, self.selection.of_layout
        self.selection.set_layout_effort(1.0)
        watched = self.selection.compound if self.selection.compound.any() else ~of_layout
        start, epochs, guess = self.budget.spent, CALIBRATION.epochs, self._reference
        lowest, highest = guess / CALIBRATION.most_below, guess * CALIBRATION.most_above
        self.penalties.restart(self._reference, PENALTY.first_factor)
        for epoch in range(epochs):
            self._set_temperatures(1.0, COOLING.lots, self.packing.periods)
            self._work_until(start + seconds * (epoch + 1) / epochs)
            wanted = CALIBRATION.uphill_share * operators["tries"][watched].sum()
            error = (wanted - operators["climbs"][watched].sum()) / (wanted + 1)
            step = max(error, -1) * CALIBRATION.gain / math.sqrt(1 + epoch / CALIBRATION.settling)
            self._reference = min(max(self._reference * math.exp(step), lowest), highest)
            self.penalties.adapt(PENALTY.rise, PENALTY.fall, PENALTY.early_wage_cap)
            # No `update` of the selection: it would favour the operators that climb most.
            for count in ("tries", "climbs", "work", "travel"):
                operators[count] = 0
        return self._reference

    def run(self, run: AnnealingRun, progress: Callable[[], None]) -> None:
        """Cool the present plan; `progress` is called after each epoch."""
        start = self.budget.spent
        most = COOLING.epochs * max(1, run.seconds / COOLING.long_run)
        epochs = min(max(run.seconds / COOLING.shortest_epoch, COOLING.fewest_epochs), most)
        pace = run.adaptation * max(1.0, math.sqrt(COOLING.epochs / epochs))
        self.penalties.restart(self._reference, PENALTY.first_factor)
        self.shop.controls["saved_cost"] = ENDLESS
        self.selection.set_layout_effort(run.layout_effort)
        while (left := self.budget.until(start + run.seconds)) > 0:
            if self.budget.interrupted:
                return
            length = self.budget.spent - start + left
            done = 1 - left / length
            rise, fall = self._cool(run, done)
            self._work_until(self.budget.spent + length / epochs)
            wage_cap = None
            if run.wage_cap is not None and done < PENALTY.wage_cap_until:
                share = done / PENALTY.wage_cap_until
                wage_cap = _between(run.wage_cap, PENALTY.last_wage_cap, share)
            self.penalties.adapt(rise**pace, fall**pace, wage_cap)
            self.selection.update()
            progress()
        self._restore_feasibility(min(run.seconds / epochs, self._repair_epoch))

    def _cool(self, run: AnnealingRun, done: float) -> tuple[float, float]:
        """Set the temperatures for this stage of a run, and give the factors for the penalties."""
        lots = min(run.temperature, run.lot_temperature) * COOLING.lots_fall**done
        if done < COOLING.quench_from:
            last = min(run.temperature, COOLING.last)
            layout = _between(run.temperature, last, done / COOLING.quench_from)
            self._set_temperatures(layout, lots, run.focus)
            return PENALTY.rise, PENALTY.fall
        quenched = (done - COOLING.quench_from) / (1 - COOLING.quench_from)
        lots *= _between(1, COOLING.quench_fall, quenched)
        self._set_temperatures(lots, lots, self.packing.periods)
        return PENALTY.quench_rise * PENALTY.rise, 1.0

    def _restore_feasibility(self, epoch_seconds: float) -> None:
        """Raise the prices while breaches become fewer, so that a near miss is not lost."""
        totals, controls = self.shop.totals, self.shop.controls
        fewest, patience = math.inf, 0
        controls["urgency"] = LOTS.repair_urgency
        while broken := int(totals["overloads"] + totals["breaches"] + totals["misfits"]):
            fewest, patience = (broken, 0) if broken < fewest else (fewest, patience + 1)
            if patience == PENALTY.repair_epochs or self.budget.interrupted:
                break
            self.penalties.adapt(PENALTY.repair_rise, 1.0)
            self._work_until(self.budget.spent + epoch_seconds)
        controls["urgency"] = LOTS.urgency

    def _set_temperatures(self, layout: float, lots: float, focus: range) -> None:
        shop = self.shop
        shop.move_operators["temperature"] = self._reference * np.where(
            self.selection.of_layout, layout, lots
        )
        shop.controls["noise"] = COOLING.path_noise * self._reference * lots
        shop.controls["focus_first"], shop.controls["focus_end"] = focus.start, focus.stop

    def _work_until(self, end: float) -> None:
        controls, budget = self.shop.controls, self.budget
        while (left := end - budget.spent) > 0 and not budget.interrupted:
            before = int(controls["work"])
            work = max(
                PACE.least_slice_work, int(min(left, PACE.longest_slice) * PACE.work_per_second)
            )
            if not anneal(self.shop.address, work, False):
                raise MemoryError("a move was too large for the search's journal")
            budget.work += int(controls["work"]) - before


def _between(first: float, last: float, share: float) -> float:
    """On a geometric scale."""
    return first * math.pow(last / first, share)
