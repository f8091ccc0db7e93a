"""The numbers by which an exact solve shares out its effort. None affects what it may claim.

Effort is in seconds or, under a work limit, in work. Shares are of the effort that is left, unless
they are said to be of the whole.
"""

from typing import NamedTuple


class Effort(NamedTuple):
    """A share of some effort, kept within limits."""

    share: float
    least: float = 0.0
    most: float = float("inf")

    def of(self, effort: float) -> float:
        return min(self.most, max(self.least, self.share * effort))


# Sizes, in estimated rows of the whole model.
SMALL_ROWS = 6_000
"""Up to this, a proof with the whole model is likely."""
TINY_ROWS = 3_000
"""Up to this, the proof comes so soon that early bounds and plans would only delay it."""
LARGEST_ROWS = 150_000
"""A solver nears 2 GB."""
ROWS_PER_FLEXIBLE_PICK, ROWS_PER_RIGID_PICK = 3.0, 0.7
"""For each way to run a step on a fixed floor, if its quantity is open and if it is not."""
ROWS_PER_SECOND = 3_000
"""What can be built, presolved and relaxed."""
WHOLE_MODEL_HEADROOM = 3
"""Beside a known plan, a large model pays only if there is time to relax it so many times over."""

# When a solve counts as settled.
PROOF_GAP = 1e-7
"""The cutoff lies this far below the best plan, so that plans of equal cost are not sought."""
CLOSED_GAP = 9e-7
"""Just inside the gap at which a result is called optimal."""
USEFUL_GAIN = 0.001
"""A bound or a cost that moves by less than this share has stalled."""
NEAR_PROOF = 0.97
"""With a bound above this share of the cost, the whole model is never given up."""

# The steps of a small solve.
EARLY_POOLING, EARLY_RELAXATIONS = Effort(0.1, most=0.5), Effort(0.25, most=2.0)
"""The whole model may take ten seconds to reach the bound that these give in one."""
EARLY_POLISH, EARLY_POLISH_PATIENCE = Effort(0.2), 1.0

# The steps of a large solve. These shares are of the whole.
KERNELS_ALONE_FROM = 6.0
"""With less, and no search beside it, the second that loads the kernels is needed for plans."""
RELAXATIONS, RELAXATIONS_ALONE = Effort(1 / 2), Effort(1 / 5)
"""They rise ever more slowly, and the rest of the time is of more use to the plans."""
SHORTLISTED = Effort(1 / 3)
EARLY_ASSIGNMENT = Effort(0.2, most=2.0)
"""Before an enumeration, which may take all the time and end with a weaker bound."""
PARTITION_GAIN = 0.0005
"""The partition bound ends when two passes over the periods raise it by less than this share."""
POOLING, POOLING_PATIENCE = Effort(1 / 3), Effort(1 / 15, least=2.0)
POOLING_ROWS = 10_000
"""Beyond this its root relaxation takes minutes, and is no better than the Lagrangian bound."""
POOLING_ROWS_PER_SECOND = 2_000
"""The pooled model's patience grows with it, since its first bound needs the root relaxation."""
WHOLE_MODEL_PATIENCE = Effort(0.1, least=3.0)
LAST_POLISH_PATIENCE = Effort(0.1, least=4.0)
"""Beside a search, to which the thread goes next."""

POLISH, POLISH_PATIENCE = Effort(0.5), 5.0
"""Before the whole model, which closes sooner below a good plan."""
CONSTRUCTION, CONSTRUCTION_POLISH = Effort(0.5), Effort(1 / 8, most=10.0)
CONSTRUCTION_ROW_SHARE = 0.25
"""The size of its narrow models, beside the pooled one."""

# The whole model.
FIRST_PLAN = Effort(0.5)
"""For the model without costs, and likewise for the interval lots without the idle waiver."""
CORE_SEARCH = Effort(2 / 3)
"""For a search by cores, before one by linear relaxations takes over."""
NARROW_RANGE, MOST_WIDE_SHARE = 4, 0.02
"""A search by cores suits a model in which hardly any variable has a wider range."""
LOAD_MARGINS = (1e-7, 1e-5)
"""The shares by which limits on loads are drawn in, if solvers keep missing them by a hair."""

# Enumeration.
ENUMERATION_PASSES = 4
"""It is tried if there is time for so many passes over all layouts."""
ENUMERATION, DOUBTFUL_ENUMERATION = Effort(0.95), Effort(0.5)
"""The second is for where its bounds are weak, or the whole model is tiny."""
BEFORE_ENUMERATION = Effort(1 / 3, most=3.0)
"""For the whole model, where the enumeration's bounds are weak."""
MOST_LAYOUTS, MOST_PATHS = 1_000_000, 3_000
ENUMERATION_ROUNDS = (
    (150, 2_000, 4),
    (1_500, 40_000, 8),
    (8_000, 400_000, 20),
    (30_000, 1_000_000, 0),
)
"""The most layouts a period, the most sequences, and the models to try if that is not all."""
TRIAL_EFFORT = 0.5
"""For such a model."""
SHORTLISTS = (200, 1_000, 5_000)
"""The best partitions of each period, where there are too many layouts to try them all."""
RECENT_PRICES = 8
"""The dual prices that are averaged to rank the layouts; one set alone suits only its own."""

# Neighbourhoods.
NEIGHBOURHOOD_EFFORT = 1.0
NEIGHBOURHOOD_STEPS, FEWEST_STEPS, MOST_STEPS = 60, 5, 5_000
"""How many of a plan's steps are freed: at first, at least and at most."""
GROWTH, SHRINKAGE = 1.25, 0.75
"""The factors on that size after a neighbourhood that was solved, and one that was not."""
EXPLORATION = 0.15
"""Every kind is drawn with at least this share of the weight of the best."""
MEMORY, LARGEST_EARNING = 0.6, 0.5
"""A kind's earning is a moving average, in which one lucky step must not count for too much."""

# Work that no solver counts, from timings on one core.
WORK_PER_ROW = 4e-5
"""Building a model and handing it over."""
WORK_PER_PATH = 4e-8
"""The bound of one path in one layout."""
WORK_PER_SEQUENCE = 2e-6
WORK_PER_STEP = 6e-5
"""Building a model around one step of a plan, and checking the result."""
