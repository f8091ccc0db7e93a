"""What steers the search, and the working space of one move. None of it is undone."""

from cellwright_jit.records import Record


class Controls(Record):
    """The settings and counters that Python and the kernels share."""

    random: int
    noise: float
    """The most by which a step's price is blurred when a lot seeks a new path."""
    breach_weight: float
    work: int
    turn: int
    """Of the move operators."""
    saved_cost: float
    next_save: int
    urgency: float
    overloaded_count: int
    focus_first: int
    focus_end: int
    """Moves start from the periods focus_first..focus_end − 1."""
    period: int
    period_until: int
    """One of them has its turn until this much work is done, and so stays in the cache."""


class MoveOperator(Record):
    """One kind of move, and how it has fared."""

    proposer: int
    reach: int
    placing: int
    first_elastic: int
    """From this resource on, counts follow the loads of the lots that a move touches."""
    on_trial: int
    """Whether a move is priced before it is made."""
    ejections: int
    temperature: float
    share: float
    credit: float
    """The work that it may still do before the next operator's turn."""
    tries: int
    work: int
    climbs: int
    """Accepted moves that raised the energy."""
    travel: float
    """The sum of the sizes of its accepted changes in energy, in temperatures."""


class Move(Record):
    """The move being made."""

    stamp: int
    edit_count: int
    job_count: int
    transfer_count: int
    trial_count: int
    on_trial: int
    ejections: int
    allowance: float
    """The most that the move may add to the energy."""
    estimate: float
    placing: int
    first_elastic: int
    screened: int
    noise: float
    banned_pair: int
    first_period: int
    end_period: int


class Edit(Record):
    """Units that leave one site and join another; either may be NONE."""

    period: int
    resource: int
    source: int
    target: int
    units: int


class Job(Record):
    """A lot to place anew."""

    period: int
    slot: int
    placing: int


class Transfer(Record):
    """Pieces that one source of a part gains, or loses."""

    part: int
    period: int
    slot: int
    arrival: int
    pieces: int


class SpotIndex(Record):
    """Where a spot is."""

    period: int
    resource: int
    site: int


class Mark(Record):
    """Set on a spot by an edit of the move with this stamp."""

    stamp: int
    drawn: int
    carry_to: int


class PathNode(Record):
    """A choice for one operation, and the cheapest path found that ends in it."""

    cost: float
    previous: int
    machine: int
    way: int
    site: int


class Haul(Record):
    """A site's part in the matching of a fleet to its next period."""

    supply: int
    room: int
    origin_length: float
    destination_length: float
    origin: int
    drained: int
