"""The margins that keep rounding errors from deciding anything."""

from typing import NamedTuple


class RoundingParameters(NamedTuple):
    """Each is a share of what is compared."""

    cost: float = 1e-9
    """A smaller saving may be the drift of a running sum."""
    reported_cost: float = 1e-8
    """Wider, since the costs of other solvers' plans are summed in another order."""
    load: float = 0.5
    """Of the evaluator's tolerance, so that sums in another order cannot cross that one."""
    distance: float = 1e-12
    """Of the longest distance; far above the error of a sum of a few distances."""


ROUNDING = RoundingParameters()
