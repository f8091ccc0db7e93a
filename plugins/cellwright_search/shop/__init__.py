"""The search's memory: the problem as tables, the plan being changed, and scratch space.

Machine and worker types are both *resources*, machines first. They stand at *sites*: the
locations, padded to the number of cells, and one more for the pool of floating workers. A cell is
a label on a site, so distances and relocation never depend on it. A *spot* is one resource at one
site in one period. A *way* is an option with one of its worker types. A *slot* holds one of a
part's lots in each period, or is empty. NONE marks an absent index.
"""

from cellwright_jit.records import Root, Table, Table2, Table3
from cellwright_search.shop.scratch import (
    Controls,
    Edit,
    Haul,
    Job,
    Mark,
    Move,
    MoveOperator,
    PathNode,
    SpotIndex,
    Transfer,
)
from cellwright_search.shop.state import (
    Account,
    Fleet,
    Lot,
    Period,
    Site,
    Spot,
    Step,
    Tally,
    Totals,
)
from cellwright_search.shop.terms import (
    CellTerms,
    Group,
    Kind,
    Need,
    Part,
    Path,
    Resource,
    Slot,
    Span,
    User,
    Way,
)

NONE = -1
UNLIMITED = 10**12
ENDLESS = 1e100
"""Above any load or cost in any unit. Unlike infinity, it is 0 for 0 units of capacity."""

# How a job's lot gets its steps.
KEEP, TWEAK, BEST, OTHER_ROUTE, IMPROVE = range(5)
# The periods to which a move applies.
ONE_PERIOD, SOME_PERIODS, ALL_PERIODS = range(3)


class Shop(Root):
    periods: int
    parts: int
    slots: int
    machines: int
    resources: int
    locations: int
    sites: int
    """Also the index of the floating pool."""
    first_free: int
    """The first period that is not frozen."""
    first_free_layout: int
    own_locations: int
    one_layout: int
    lists_paths: int
    """Whether the layout alone prices each path, and they are few enough to list."""
    screen_chance: float
    """The share of layout moves that are first judged by their handling alone."""
    unrecovered: float
    """The share of added handling that rerouting is taken not to win back."""
    max_open_cells: int
    max_moves: int
    group_count: int
    move_operator_count: int
    save_interval: int
    period_work: int
    state_size: int
    distance_margin: float
    least_price: float
    budget: float
    """For investment and relocation, with its tolerance."""
    budget_step: float
    area_step: float
    """The money over the budget, or the area over a bay's, that counts as one breach."""

    distance: Table2[float]
    kinds: Table2[Kind]
    resource_terms: Table[Resource]
    most_units: Table2[int]
    """By resource and site."""
    site_areas: Table[float]
    users: Table[User]
    cell_terms: Table2[CellTerms]
    groups: Table[Group]
    listed_machines: Table[int]
    part_terms: Table[Part]
    slot_terms: Table[Slot]
    needs: Table2[Need]
    usable_routes: Table[int]
    routes: Table[Span]
    operations: Table[Span]
    options: Table[Span]
    ways: Table[Way]
    paths: Table[Path]
    path_machines: Table[int]
    training_cost: Table[float]

    totals: Totals
    spots: Table3[Spot]
    fleets: Table2[Fleet]
    floor: Table2[Site]
    period_totals: Table[Period]
    lots: Table2[Lot]
    """By period and slot."""
    orders: Table2[Tally]
    steps: Table2[Step]
    purchases: Table[Tally]
    stocks: Table2[Tally]
    """The net stock, by part and period."""
    accounts: Table[Account]
    pair_uses: Table[Tally]
    partners: Table[Tally]
    state_words: Table[int]
    saved_words: Table[int]

    controls: Controls
    weights: Table2[float]
    """The price of a unit of excess, by period and resource."""
    overloaded: Table[int]
    """The fleets with excess at the last reweighing, as period × resources + resource."""
    move_operators: Table[MoveOperator]
    move: Move
    edits: Table[Edit]
    jobs: Table[Job]
    job_stamps: Table2[int]
    marks: Table3[Mark]
    nodes: Table[PathNode]
    hauls: Table[Haul]
    flow: Table2[int]
    exposures: Table[float]
    transfers: Table[Transfer]
    trial_loads: Table3[float]
    trial_places: Table[SpotIndex]
