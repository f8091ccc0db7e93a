"""The order of magnitude of one decision's cost, which is the first guess at a temperature."""

import numpy as np

from cellwright_search.packing import Packing
from cellwright_search.parameters.annealing import CALIBRATION


def typical_cost(packing: Packing) -> float:
    kinds, needs, parts = (packing.tables[name] for name in ("kinds", "needs", "part_terms"))
    lots = needs["demand"].mean(axis=0)
    samples = [
        kinds["fixed_cost"] * kinds["can_grow"],
        kinds["move_cost"] + kinds["shift_cost"],
        np.ceil(lots / parts["inter_batch"])
        * parts["inter_cost"]
        * packing.tables["distance"].mean(),
        packing.tables["ways"]["lot_cost"],
        packing.tables["ways"]["piece_cost"]
        * lots.sum()
        / max(1, len(lots))
        * CALIBRATION.lot_share,
        needs["holding_cost"] * lots * CALIBRATION.lot_share,
        needs["backorder_cost"] * lots * CALIBRATION.late_share,
        needs["order_cost"] * lots * CALIBRATION.lot_share,
        packing.tables["cell_terms"]["fixed_cost"] * CALIBRATION.cell_share,
    ]
    medians = (float(np.median(s[s > 0])) for s in samples if (s > 0).any())
    return max(medians, default=packing.problem.least_price)
