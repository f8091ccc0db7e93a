"""The memory of the clustering. An *item* is a part of the aggregate, with its one lot."""

from cellwright_jit.records import Fixed, Record, Root, Table, Table2, Undone
from cellwright_search.shop.terms import Span, User


class Item(Fixed):
    first_route: int
    end_route: int
    first_step: int
    inter_rate: float
    intra_rate: float


class Choice(Fixed):
    """An option, with its cheapest worker."""

    machine: int
    units: float
    """The share of a unit that it fills."""
    cost: float


class MachineTerms(Fixed):
    unit_cost: float
    area: float
    gain_cost: float
    loss_cost: float
    purchase_cost: float
    owned: float
    fewest: float
    most: float
    first_user: int
    end_user: int


class SpotTerms(Fixed):
    initial: float
    allowed: int


class SiteTerms(Fixed):
    fewest: float
    most: float
    area: float
    opening_cost: float


class Totals(Undone):
    energy: float
    outlay: float


class Spot(Undone):
    uses: int
    load: float
    units: float


class Site(Undone):
    units: float
    area: float


class Fleet(Undone):
    units: float


class Step(Undone):
    choice: int
    """NONE while the step is lifted, or its item's route is shorter."""
    site: int


class Lot(Undone):
    route: int


class ClusteringState(Record):
    random: int
    work: int
    least_share: float
    """Of a unit, what a spot in use takes at least."""
    steepness: float
    weight: float
    """The price of a unit over a limit."""


class Floor(Root):
    item_count: int
    machines: int
    sites: int
    filler_cost: float
    """Of a unit that stands idle to bring a cell to its least size."""
    typical_area: float
    budget: float
    budget_step: float

    distance: Table2[float]
    items: Table[Item]
    usable_routes: Table[int]
    routes: Table[Span]
    operations: Table[Span]
    choices: Table[Choice]
    users: Table[User]
    machine_terms: Table[MachineTerms]
    spot_terms: Table2[SpotTerms]
    site_terms: Table[SiteTerms]

    totals: Totals
    spots: Table2[Spot]
    floor: Table[Site]
    fleets: Table[Fleet]
    steps: Table[Step]
    lots: Table[Lot]
    controls: ClusteringState
