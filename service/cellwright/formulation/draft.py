"""A planning model while it is built: the variables that features share."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from cellwright.domain.plant import Option
from cellwright.domain.tolerances import load_tolerance
from cellwright.formulation.facts import Facts
from cellwright.formulation.linear import LinearModel, Sum
from cellwright.formulation.scope import Interval, LotChoice, Scope, StepPlace


@dataclass(frozen=True, slots=True)
class ModelForm:
    """How a model is written. The default is the plain form."""

    lot_cuts: bool = False
    """Add rows that cut off fractional lots and no plan."""
    idle_waiver: float | None = None
    """The price at which `forbid_idle_machines` may be ignored."""
    pooled_cells: int = 1
    """How many cells a location stands for, each with a tolerance of its own."""
    loose: bool = False
    """Let pieces and the shares of a step's options be fractions: a relaxation, for a bound."""
    shared_hours: bool = False
    """Give workers hours on machine types in place of steps: a relaxation, for a bound. It needs
    one location, and every operator of an option to be as fast as the others."""


class Pick(NamedTuple):
    """One way to run a step."""

    spot: StepPlace
    option: Option
    most: int
    """The largest lot that it can run."""
    chosen: Sum


@dataclass(slots=True)
class Making:
    """The variables of one choice for a lot."""

    period: int
    part: int
    choice: LotChoice
    chosen: Sum
    quantity: Sum
    """0 unless chosen."""
    picks: list[list[Pick]] = field(default_factory=list)
    """By operation."""
    intervals: dict[Interval, Sum] = field(default_factory=dict)
    """Whether the lot is each of its choice's intervals."""


class Draft:
    """Keys start with the period, and name locations where a plan names cells."""

    def __init__(self, facts: Facts, scope: Scope, form: ModelForm) -> None:
        self.facts, self.problem, self.scope, self.form = facts, facts.problem, scope, form
        self.model = LinearModel()
        self.periods = range(len(self.problem.periods))
        self.locations = range(len(self.problem.locations))
        self.stands: dict[tuple[int, int], dict[tuple[int, ...], Sum]] = defaultdict(dict)
        """By (period, location) and group of interchangeable cells: whether one stands there."""
        self.units: dict[tuple[int, int], dict[int, Sum]] = {}
        """By (period, machine) and location; a location that can have none is left out."""
        self.heads: dict[tuple[int, int], dict[int | None, Sum]] = {}
        """By (period, worker) and location, which is None for a floating type."""
        self.makings: dict[tuple[int, int], list[Making]] = {}
        """By (period, part)."""
        self.has_lot: dict[tuple[int, int], Sum] = {}
        """By (period, part): 0 without a lot, and at least 1 with one."""
        self.orders: dict[tuple[int, int], Sum] = {}
        self.stock: dict[tuple[int, int], Sum] = {}
        self.backlog: dict[tuple[int, int], Sum] = {}
        self.machine_load: dict[tuple[int, int, int], Sum] = defaultdict(Sum)
        self.worker_load: dict[tuple[int, int, int | None], Sum] = defaultdict(Sum)
        self.attended_load: dict[tuple[int, int, int], Sum] = defaultdict(Sum)
        """With shared hours, the workers' time on each (period, machine, location)."""
        self.spending = Sum()
        """What the investment budget limits."""
        self.exposure: dict[tuple[int, int, int], dict[int, Sum]] = defaultdict(dict)
        """By (period, machine, location) and part."""
        self.capacity_rows: dict[tuple[int, int, int], int | None] = {}
        self.exposure_rows: dict[tuple[int, int, int], dict[int, int | None]] = {}
        self._present: dict[tuple[int, int, int], Sum] = {}

    def all_makings(self) -> Iterator[Making]:
        for makings in self.makings.values():
            self.facts.check()
            yield from makings

    def tolerance(self, limit: float) -> float:
        """A little more than the evaluator's, whose own rounding errors must not refute a bound."""
        return 1.05 * self.form.pooled_cells * load_tolerance(limit)

    def most_machine_time(self, t: int, m: int, location: int) -> float:
        """The most work that a location's units of a type can carry."""
        return self._offered(self.units[t, m][location], self.problem.machine_limit(m, t))

    def most_worker_time(self, t: int, w: int, location: int) -> float:
        heads = self.heads[t, w][self.post(w, location)]
        return self._offered(heads, self.problem.worker_limit(w, t))

    def _offered(self, count: Sum, limit: float) -> float:
        return self.model.span(count)[1] * limit + self.tolerance(limit)

    def post(self, worker: int, location: int) -> int | None:
        """Where a worker who runs a step at a location is counted."""
        return None if self.problem.workers[worker].floating else location

    def present(self, t: int, m: int, location: int) -> Sum:
        """1 if a location has any unit of a machine type, else 0."""
        if (key := (t, m, location)) not in self._present:
            units = self.units[t, m].get(location, Sum())
            least, most = self.model.span(units)
            flag = Sum(1) if least >= 1 else units if most <= 1 else self.model.binary()
            if least < 1 < most:
                self.model.at_most(flag, units)
                self.model.at_most(units, most * flag)
            self._present[key] = flag
        return self._present[key]
