"""How a thread's time is divided among runs."""

from typing import NamedTuple


class PaceParameters(NamedTuple):
    """The clock, and what is done between moves."""

    work_per_second: int = 20_000_000
    """About what the kernels count in a second on one core."""
    prior_seconds: float = 0.1
    """Taken to have passed at that pace, so that a slow first moment does not shorten all runs."""
    least_margin: float = 0.02
    margin_share: float = 0.01
    """With `least_margin`, the time kept back to send the last plan; long solves spare more."""
    most_margin: float = 0.3
    margin_per_size: float = 2e-6
    most_margin_share: float = 0.25
    """Sending takes no longer than the first two say, and a very short solve must still search."""
    least_run: float = 1e-3
    """A shorter run would be mostly Python's overhead."""
    least_slice_work: int = 1000
    """Likewise for one call of the kernels."""
    longest_slice: float = 0.01
    """A stop is noticed only between calls."""
    report_pause: float = 0.05
    report_pause_per_size: float = 3e-5
    """A plan is dear to build and to check, so reports within a run are this far apart."""
    period_work_per_step: int = 10
    """A period's turn lasts for about one move of each step."""
    words_saved_per_work: int = 4
    """Saving the best plan copies the state, so it waits for work in proportion to that."""


class WarmUpParameters(NamedTuple):
    """The short runs that give early plans."""

    descent: float = 0.002
    descent_per_size: float = 1e-5
    """Enough seconds to try each decision a few times."""
    descent_temperature: float = 0.01
    """Nearly greedy, so that a start plan is polished before anything disturbs it."""
    calibration: float = 2.0
    """In descents; a rough temperature will do, since runs vary it anyway."""
    calibration_share: float = 1 / 8
    """The most of the budget, which leaves a short solve time to anneal."""
    first_race: float = 1.0
    first_sketch: float = 0.1
    """In descents. The sketch is for the first plan, which must not wait."""


class RaceParameters(NamedTuple):
    """Fresh starts, and the reheats among which the worst drop out."""

    shortest_run: float = 0.015
    growth: float = 8e-7
    """A run lasts shortest_run + growth × size²: both the decisions and a move's work grow."""
    fresh_share: float = 0.4
    """Of a race, for its fresh starts. The rest refines them."""
    single_share: float = 0.75
    """The same if there is time for only one, whose cooling is then what counts."""
    longer_races: float = 2.5
    """Each is this much longer, so the last whole one has had a quarter of the time or more."""
    most_starts: int = 32
    """Beyond this another start adds little, and runs grow instead."""
    last_stretch: float = 2.5
    """A race takes all the time if less than this many of it are left: the next would not fit."""
    reserved_runs: float = 3.0
    fewest_reheats: int = 3
    """If the clock runs short, starts are dropped and reheats shortened to leave this many."""
    empty_floor: float = 0.15
    empty_floor_when_stuck: float = 0.5
    """The chance that a start ignores the initial floor, once a plan is known and before. The
    others keep it, since a limit on moves may allow little else."""
    finalists: int = 2
    """The best plan of all joins a field no larger than this, lest it crowd the others out."""


PACE, WARM_UP, RACE = PaceParameters(), WarmUpParameters(), RaceParameters()
