"""The simpler problems on which a layout is sketched before the whole is annealed."""

from typing import NamedTuple


class AggregateParameters(NamedTuple):
    """The horizon as one period."""

    firm_share: float = 0.9
    """Of a unit's capacity, what a mean load fills at no cost; demand varies around it."""
    soft_share: float = 0.3
    """So much more is to be had at the unit's own cost of time: a further unit would be needed in
    the busy periods only."""
    wage_factor: float = 1.05
    """Heads are whole, so some of their paid time is idle."""


class CoarseParameters(NamedTuple):
    """Sketches from the aggregate."""

    least_size: float = 150.0
    """Below this the whole problem is as quick to anneal."""
    shortest: float = 0.08
    growth: float = 6e-6
    """A sketch lasts shortest + growth × the aggregate's size^1.5; more hardly improves it."""
    clustering_share: float = 0.7
    """Of a sketch's time."""
    reference: float = 2.0
    """The reference temperature, in the clustering's scale: a step has two moves."""
    clustered: float = 0.2
    unclustered: float = 0.8
    lots: float = 0.03
    """Temperatures on the aggregate; the first is too cool to undo the clustering."""


class RefinementParameters(NamedTuple):
    """The run that refines a sketch, and the choice between such starts and plain ones."""

    seconds_per_size: float = 3e-4
    """Its moves are local, so its length grows in step with the size."""
    temperature: float = 0.5
    lots: float = 0.07
    """Enough to reshape a period's floor, but not the cells."""
    layout_effort: float = 0.3
    """With the cells given, changes of many lots at once are seldom accepted."""
    adaptation: float = 0.4
    """Penalties that move slowly give small moves the time to empty a unit."""
    always_above: int = 20_000
    """Above this size a plain start cannot cool in time, and its greedy first draft scatters the
    units until the cell limits break."""
    clear_lead: float = 0.02
    least_share: float = 0.2
    """Each kind has half of the time if they are level, and none if it is so much dearer."""
    least_trial: float = 0.05
    """In seconds. How a shorter run ends is mostly luck."""
    handicap: float = 0.006
    most_handicap: float = 0.03
    """Plain starts gain more from the longer runs to come. So one is taken to be cheaper by this
    share for each factor e by which it was too short."""
    most_lead: float = 0.03
    learning: float = 0.45
    """One race moves the estimate of the lead only so far, since runs vary."""
    memory: float = 0.75
    """The lead fades in a race without a comparison, since runs grow longer."""


class ClusteringParameters(NamedTuple):
    """The annealing with divisible machines."""

    step_below: float = 0.8
    item_below: float = 0.93
    carry_below: float = 0.98
    close_below: float = 0.997
    """One draw chooses the move; the larger ones are rarer, so that each kind gets similar work."""
    site_exchange_items: float = 10.0
    """The rest exchange two sites, which touches most items, so less often the more there are."""
    own_site_below: float = 0.6
    shared_site_below: float = 0.85
    """Targets that save handling, or a unit. The rest are random, to reach every site."""
    homing: float = 0.5
    """Of the handling to an item's home, charged to a step elsewhere: it must mostly come back."""
    exchange: float = 0.5
    """A spot is carried in exchange for another, which full cells need."""
    trained_share: float = 0.5
    """Of the steps that could use a trained pair, those taken to share its cost."""
    fill: float = 1.1
    """Of a unit's firm capacity, what fills it; part of its soft capacity is worth using."""
    filler_quantile: float = 0.2
    """Among the types' fixed costs, that of a unit that only fills a cell."""
    unit_scale: float = 0.1
    unit_moves: float = 3.0
    """A unit serves some ten steps, and its room is worth a few moves at least. These keep both
    scales above 0 where handling or units are free."""
    temperatures: tuple[float, float] = (1.0, 0.09)
    """First and last, in the scale of a move: the cells form in this range."""
    weights: tuple[float, float] = (0.5, 3.0)
    """First and last, in the price of a unit. Limits are soft while the cells form."""
    first_share: float = 0.4
    whole_from: float = 0.6
    """How far counts are rounded up at first, and the share of the run by which that has risen."""
    last_share: tuple[float, float] = (0.85, 1.0)
    steepness: tuple[float, float] = (3.0, 1.0)
    """Runs vary between two models of a unit. In one, a little-used unit need not stand in every
    period, and a further one counts in full once a third is needed. In the other, the first is
    whole and the rest are divisible."""
    rounding: float = 0.25
    """Of a unit; less than this over a whole number is left to the soft capacity."""
    epochs: int = 100


class AssignmentParameters(NamedTuple):
    """The annealing of an assignment."""

    most_flows: int = 2_000_000
    """Periods × machines², for which its tables take some 100 MB."""
    tries_per_work: int = 3
    load_work: int = 1500
    """What counts as a unit of work, and the work of starting a period afresh, from timings."""
    one_period: float = 0.3
    """Otherwise a move takes a range of periods, and so pays for two relocations at most."""
    site_exchange: float = 0.2
    """For each machine of a sweep; it costs as much as all that machine's other moves."""
    hopeless: float = 14.0
    """In temperatures; one such climb in a million would be accepted."""
    least_excess: float = 0.02
    """Added to any overflow, so that the smallest still counts."""
    rise: float = 1.004
    fall: float = 0.99
    """On the price of excess, with and without any: they balance if it is there most of the time,
    since tight assignments are reached only through overfull ones."""
    most_weight: float = 1e6
    """In temperatures."""
    cold_climbs: float = 0.01
    """Accepted for each machine of a sweep, below which the assignment is frozen."""
    sketch_share: float = 0.7
    """Of a refinement's length, where more than the layout is to be decided."""


class RoutingParameters(NamedTuple):
    """The choice of paths within that annealing."""

    tries: float = 2.0
    """For each lot in a sweep."""
    few_machines: float = 18.0
    """With so many, the shortest run will do. The best of many short runs finds the narrow valleys
    that one long run passes by, but their length must grow with the square of the machines."""
    same_route: float = 0.3
    """How often a lot with options tries all its steps anew, so that it can change cells whole."""
    most_units_per_type: float = 1.2
    """Beyond this the aggregate gives better sketches, since it pools a type's units in a cell."""
    most_stops: int = 300_000
    """Periods × the units of all options, beyond which laying them out delays the first plan."""
    overload: float = 0.4
    """Of what it costs to make pieces at another time. The sketch's lots are whole and their
    margins full, so it overstates the overloads."""
    dearest_overload: float = 10.0
    """Where a piece cannot be made at another time, it is priced as so many moves between cells."""


class LotSizingParameters(NamedTuple):
    """The annealing of setups."""

    most_loads: int = 200
    """Parts × machine types. A move takes time in step with that, and among many small lots the
    general moves pack a period as well."""
    items_per_work: int = 16
    work_per_move: int = 10
    """What counts as a unit of work, and about the work of a move, from timings."""
    toggle_below: float = 0.1
    shift_below: float = 0.35
    exchange_below: float = 0.7
    split_above: float = 0.9
    """One draw chooses the move. Under tight capacity most need another item to shift back; the
    rest keep an item's setups evenly spaced, as one more comes, goes or follows."""
    two_periods: float = 0.15
    """How often a setup shifts by two periods, and not one."""
    least_excess: float = 0.02
    """Added to any overload, so that the smallest still counts."""
    rise: float = 1.002
    fall: float = 0.998
    """On the price of excess, with and without any, after a move for each item."""
    most_weight: float = 1e6
    least_climb: float = 1e-3
    """In temperatures. A smaller rise is a tie."""
    frozen_share: float = 0.002


class RestartParameters(NamedTuple):
    """The runs on an assignment or on setups."""

    least_run: float = 0.002
    least_sweeps: float = 40
    """The shortest run, in seconds and in sweeps over all moves."""
    scales: int = 3
    scale_step: float = 6.0
    longest_share: float = 0.4
    """Runs have so many lengths, this factor apart; the longest is this share of all so far."""
    long_bias: float = 0.5
    """Each shorter scale's time counts this much more, since large problems need the long runs."""
    reheat: float = 0.5
    reheat_depth: tuple[float, float] = (0.1, 0.6)
    """The chance that a run reheats the best, and how far down the cooling it then begins."""
    most_levels: int = 200
    level_share: float = 0.1
    level_step: float = 0.8
    """The calibration's temperatures: their number, length in shortest runs, and ratio."""
    hottest_share: float = 0.42
    hot_share: float = 0.08
    """Of moves accepted uphill: where nearly all order is lost, and where it begins to form."""
    fresh_range: tuple[float, float] = (0.5, 2.0)
    """The factors on the hot and the cold temperature for a run that another is to refine."""
    lone_run: float = 0.6
    """The chance that a sketch is one such run, since the best of many is mostly the same."""
    general_share: float = 0.05
    """Of the time, for the general moves, where hardly more is to be decided."""


AGGREGATE, COARSE, CLUSTERING, REFINEMENT = (
    AggregateParameters(),
    CoarseParameters(),
    ClusteringParameters(),
    RefinementParameters(),
)
ASSIGNMENT, ROUTING, LOT_SIZING, RESTARTS = (
    AssignmentParameters(),
    RoutingParameters(),
    LotSizingParameters(),
    RestartParameters(),
)
