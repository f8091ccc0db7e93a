"""The memory of one thread's shop: the shared tables, and room for a plan and for any move."""

import math

import numpy as np

from cellwright_jit.records import Memory
from cellwright_search.packing import Packing
from cellwright_search.parameters.effort import PACE
from cellwright_search.parameters.moves import EJECTION
from cellwright_search.shop import Shop


def allocate(packing: Packing, operators: int) -> Memory:
    periods, parts, steps = len(packing.periods), len(packing.problem.parts), packing.first_step[-1]
    resources, sites, slots = packing.floor.resources, packing.floor.sites, len(packing.slot_part)
    spots = (periods + 1, resources, sites + 1)
    options = np.diff(packing.tables["operations"]["first"], append=len(packing.options))
    most_options = max((options[a:b].sum() for a, b in packing.routes), default=0)
    most_routes = max((len(part.routes) for part in packing.problem.parts), default=0)
    transfers = 3 + 2 * EJECTION.longest
    shapes = {
        "move_operator_count": operators,
        "save_interval": (math.prod(spots) + periods * steps) // PACE.words_saved_per_work,
        "period_work": PACE.period_work_per_step * steps,
        "totals": (),
        "spots": spots,
        "fleets": spots[:2],
        "floor": (periods, sites),
        "period_totals": (periods,),
        "lots": (periods, slots),
        "orders": (periods, parts),
        "purchases": (resources,),
        "steps": (periods, steps),
        "accounts": (parts,),
        "pair_uses": (len(packing.pairs),),
        "partners": (resources,),
        "controls": (),
        "weights": (periods, resources),
        "overloaded": (periods * resources,),
        "move_operators": (operators,),
        "move": (),
        "edits": (2 * math.prod(spots),),
        "jobs": (periods * slots,),
        "job_stamps": (periods, slots),
        "marks": spots,
        "nodes": (int(most_routes * most_options * sites),),
        "hauls": (sites,),
        "flow": (sites, sites),
        "exposures": (parts + 1,),
        "stocks": (parts, periods),
        "transfers": (transfers,),
        "trial_loads": spots,
        "trial_places": (2 * transfers * int(np.diff(packing.first_step).max(initial=0)),),
    }
    # A move books a step at most four times, each with two spots and perhaps their counts
    # (in all periods, under one layout), and edits a spot twice. Untouched pages cost nothing.
    resizes = (
        8 * steps * (periods if packing.problem.pins.one_layout else 1) + 4 * resources * sites
    )
    journal = periods * (50 * resizes + 120 * steps + 40 * (slots + sites + resources))
    return Memory(Shop, packing.tables | shapes, min(journal, 2**27) + 1000)
