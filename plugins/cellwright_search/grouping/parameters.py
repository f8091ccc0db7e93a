"""Every tuning constant of the grouping search, with its reason.

A member is a machine or a part, and a sweep is one move for each member.
"""

from typing import NamedTuple


class GroupingEffortParameters(NamedTuple):
    moves_per_work: float = 2e7
    """About a second's moves on one core."""
    sweeps: int = 400
    """In a round. It only has to settle a local change, so many short rounds beat a long one."""
    most_moves: int = 300_000
    fewest_sweeps: int = 20
    """A stop is noticed only between rounds, but even a large matrix needs some sweeps."""
    idle_rounds: int = 40
    """Without gain, after which the search starts afresh: its basin is then likely exhausted."""
    opening_seconds: float = 1.0
    opening_members: int = 250
    """A shared run this short, on so few members, opens for a proof that waits for its thread."""
    stall_factor: int = 2
    stall_moves_per_member: float = 2e4
    stall_moves: float = 2e6
    """Such a run gives way after this multiple of the moves that its best took, plus the fewer of
    these: a small matrix has most likely reached its optimum by then."""


class GroupingPerturbationParameters(NamedTuple):
    kick_chance: float = 0.3
    most_kicked: int = 3
    """A kick moves a few machines, and finds near neighbours that regrouping would overshoot."""
    most_linked_cells: int = 3
    """Regrouped with the first; more would be close to a fresh start."""
    least_weight: float = 1e-3
    """Lets a machine that shares no part be drawn too."""
    strictness: tuple[float, float] = (-0.1, 1.0)
    """Up to 0 merges all machines that fit; near 1 leaves a leader only its closest fellow."""


class GroupingCoolingParameters(NamedTuple):
    """Temperatures and prices are in ones of the matrix."""

    least_first: float = 0.15
    least_range: float = 2.0
    reach: float = 1.5
    """The first temperature is log-uniform, up to max(least_range, reach × spread) times its
    least, since no one value suits every matrix."""
    reach_without_voids: float = 4.0
    """Without voids to pay for, parts cling to their cells, and need more to let go."""
    last: float = 0.08
    """Low enough that a one is all but never given up."""
    hopeless: float = 14.0
    """A loss of so many temperatures has a chance below a millionth, not worth an exponential."""
    stranding_prices: tuple[float, float] = (0.1, 1.5)
    """Low enough that a cell can be opened or dissolved one member at a time."""
    forbidding_price: float = 1e7
    """Above any move's gain."""


class GroupingMoveParameters(NamedTuple):
    """These divide one draw from 0..15."""

    follow_below: int = 11
    any_cell_below: int = 14
    """Following a one is what gains most often. The rest open a cell."""
    in_pairs: tuple[int, int] = (13, 15)
    """A neighbour comes along, to a cell in use or to a new one, where it has no ones yet."""


EFFORT, PERTURBATION, COOLING, MOVES = (
    GroupingEffortParameters(),
    GroupingPerturbationParameters(),
    GroupingCoolingParameters(),
    GroupingMoveParameters(),
)
