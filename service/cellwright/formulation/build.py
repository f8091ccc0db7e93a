"""Builds the linear model of a problem."""

from cellwright.domain.features import FIRST_RELEASE, REAL_PLANT, listed
from cellwright.formulation.counts import COUNT_LIMITS
from cellwright.formulation.draft import Draft, ModelForm
from cellwright.formulation.facts import Facts
from cellwright.formulation.features import (
    cells,
    handling,
    investment,
    loads,
    lots,
    machines,
    overtime,
    pins,
    steps,
    stock,
    workers,
)
from cellwright.formulation.quantities import PEAK_LOADS
from cellwright.formulation.scope import Scope

FEATURES = FIRST_RELEASE | REAL_PLANT
"""Those that the `define_*` functions model."""
TIGHTENINGS = (
    PEAK_LOADS,
    COUNT_LIMITS,
    cells.SHARED_CELLS,
    lots.LOT_LIMITS,
    lots.LOT_CUTS,
    lots.LOT_ORDER,
)

PLAIN = ModelForm()
STRONG = ModelForm(lot_cuts=True)

_DEFINITIONS = (
    cells.define_cells,
    machines.define_units,
    workers.define_heads,
    cells.define_cell_sizes,
    cells.define_floor_space,
    machines.define_relocation,
    investment.define_investment,
    investment.define_budget,
    workers.define_staffing,
    lots.define_lots,
    stock.define_stock,
    stock.define_lot_cuts,
    steps.define_work,
    steps.define_presence,
    steps.define_no_idle_machines,
    handling.define_handling,
    workers.define_skills,
    workers.define_skilled_heads,
    loads.define_machine_loads,
    loads.define_worker_loads,
    overtime.define_overtime,
    pins.define_pinned_machines,
    pins.define_machine_groups,
    pins.define_pinned_layouts,
)


def build(facts: Facts, form: ModelForm = PLAIN, scope: Scope | None = None) -> Draft:
    """The model of all plans within a scope, to which the problem's pins are added in place.

    A solution's objective is at least its plan's cost, and equals it at the optimum.
    """
    if unknown := facts.problem.features - FEATURES:
        raise ValueError(f"the linear model does not support {listed(unknown)}")
    scope = scope or Scope()
    scope.add_pins(facts.problem)
    draft = Draft(facts, scope, form)
    for define in _DEFINITIONS:
        if not draft.model.impossible:
            define(draft)
    return draft
