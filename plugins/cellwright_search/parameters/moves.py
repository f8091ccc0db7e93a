"""The odds within each kind of move.

A plain fraction is a chance. Fields that end in `_below` or `_above` divide one draw from [0, 1).
"""

from typing import NamedTuple


class ShareParameters(NamedTuple):
    """Relative shares of the work, before any is learnt. Most goes to the layout, which decides
    most of the cost; moves that are large and seldom accepted get least."""

    relocate: float = 12.0
    recount: float = 5.0
    trim: float = 0.5
    regroup: float = 1.0
    swap_sites: float = 0.6
    retrain: float = 0.3
    shift_supply: float = 1.5
    trial_supply: float = 2.0
    retime: float = 0.3
    restep: float = 1.5
    resplit: float = 0.5
    reroute: float = 2.5
    reshuffle: float = 1.5


class ScreenParameters(NamedTuple):
    """The cheap first look at a change of layout."""

    chance: float = 0.995
    """Below 1, so that no move is out of reach because the estimate misjudges it."""
    unrecovered: float = 0.55
    """The share of added handling that rerouting is taken not to win back."""
    unrecovered_listed: float = 0.38
    """Listed paths give a second, exact look, so the first can be more lenient."""
    most_paths: int = 24
    """Per lot. Beyond this, a shortest-path search is quicker than comparing listed paths."""


class ReachParameters(NamedTuple):
    """The periods of a move that takes several."""

    to_an_end: float = 0.3
    """For each end of the horizon: a change that lasts to the end pays for one relocation only."""


class LotMoveParameters(NamedTuple):
    """Reroute, reshuffle and retrain, and the placing of lots in any move."""

    urgency: float = 0.27
    repair_urgency: float = 0.85
    """The chance to draw where a rule is broken, which uniform draws would seldom meet."""
    most_reshuffled: int = 4
    """More lots at once are seldom accepted."""
    draws_per_lot: int = 4
    """Many of a resource's possible users are on another route or site."""
    from_other_site: float = 0.3
    """Such a lot may take the room that the others leave."""
    retrain_second_machine: float = 0.3
    """Needed only where worker types are at their limits."""
    banned_pair_breaches: float = 4.0
    """The price of the pair being given up: above the two breaches that another may cost."""
    most_offered: int = 48
    """About the most lots that are offered a new spot, which bounds a move's work."""
    tweak_site: float = 0.3
    tweak_new_unit: float = 0.3
    """A step mostly stays in its cell, or joins a unit, since anything else adds costs."""


class SupplyParameters(NamedTuple):
    """The two sources between which pieces shift."""

    reverse: float = 0.4
    """Below half, because the lot that was drawn is often on an overloaded spot."""
    other_giver: float = 0.1
    """Lets pieces pass between two sources of which neither is a lot."""
    unmet_below: float = 0.1
    order_above: float = 0.6
    same_period_above: float = 0.75
    """Unmet demand seldom pays; an order mostly replaces the lot of the period of its arrival."""
    any_period_below: float = 0.1
    next_lot_above: float = 0.6
    """Otherwise the next period, since stock and backorders cost by the period."""
    two_periods: float = 0.15
    """How often a lot is retimed by two periods, and not one."""
    further_lot: float = 0.1
    """Any slot of that period; mostly a lot that is there takes the pieces, and saves a setup."""
    near_copy: float = 0.4
    """A lot that is split off differs from its source by a random change, not a cheapest path."""
    spare_slots: int = 3
    most_slots: int = 64
    """A part has a slot for each unit that its demand could fill, and some to spare, within its
    `max_lots`. Each slot slows every move that looks for a machine's lots."""


class AmountParameters(NamedTuple):
    """The pieces that shift. Optima lie at corners of costs and limits, so most draws aim at one;
    the rest are log-uniform."""

    all_below: float = 0.2
    zero_stock_below: float = 0.3
    relief_below: float = 0.5
    headroom_below: float = 0.68
    inter_batch_below: float = 0.73
    intra_batch_below: float = 0.78
    givers_batch: float = 0.6
    """Emptying the giver's last batch saves a trip; filling the taker's only avoids one."""
    regular_time: float = 0.5
    """Where there is overtime, its start is as likely a corner as its limit."""


class EjectionParameters(NamedTuple):
    """Chains of transfers."""

    longest: int = 3
    """Ejections in one move; longer chains are seldom accepted."""
    draws: int = 8
    """Of a resource's possible users, many of which are idle or elsewhere."""
    later: float = 0.7
    """Making pieces later saves stock, so it is preferred wherever it is possible."""


class RelocateParameters(NamedTuple):
    along_route_below: float = 0.6
    previous_period_below: float = 0.675
    next_period_below: float = 0.75
    """Targets that save handling, or a relocation. The rest are random, to reach every cell."""
    exchange: float = 0.3
    """Even if the cell has room, since two types may each be better in the other's place."""
    third_cell: float = 0.1
    """The displaced type goes elsewhere: a chain, which full cells need now and then."""


class RecountParameters(NamedTuple):
    drop_below: float = 0.4
    replace_below: float = 0.55
    move_below: float = 0.75
    """The rest add a unit. Drops lead, because placing a lot adds units by itself."""
    beside_others: float = 0.5
    """A new unit joins its own type, whose load it can share without more handling."""
    between_homes: float = 0.2
    """A trimmed unit joins another spot of its type, as a type at its limit needs."""
    levelling: float = 0.5
    """Evening out a count over periods saves changes; shifting it keeps the pattern of demand."""


class RegroupParameters(NamedTuple):
    whole_cell: float = 0.5
    """Of an optional cell, whose fixed cost is saved only when the last unit leaves."""
    fewest_types: int = 2
    most_types: int = 3
    """One type is a relocation, and more are seldom accepted."""
    neighbour_draws: int = 6
    """Tries for a type that shares a route, before any other will do."""


class SwapParameters(NamedTuple):
    cells_too_below: float = 0.7
    contents_below: float = 0.85
    """Cells mostly move with their contents, which keeps their limits. Otherwise only the contents
    move, or only the cells."""


SHARES, SCREEN, REACH, LOTS = (
    ShareParameters(),
    ScreenParameters(),
    ReachParameters(),
    LotMoveParameters(),
)
SUPPLY, AMOUNT, EJECTION = SupplyParameters(), AmountParameters(), EjectionParameters()
RELOCATE, RECOUNT, REGROUP, SWAP = (
    RelocateParameters(),
    RecountParameters(),
    RegroupParameters(),
    SwapParameters(),
)
