"""What a solver must offer to solve linear models."""

import math
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, Protocol

from cellwright.formulation.linear import LinearModel


class Aim(Enum):
    """What a run is for; a back end chooses its settings by this."""

    DEFAULT = "default"
    """Leave the solver's own settings as they are."""
    PROOF = "proof"
    """Close a model in which the linear relaxation matters."""
    COMBINATORIAL_PROOF = "combinatorial proof"
    """Close a model that is nearly all yes-or-no choices, with a weak linear relaxation."""
    BOUND = "bound"
    """Raise the bound of a model that is too large to close."""
    QUICK = "quick"
    """Close one of many small models."""
    IMPROVE = "improve"
    """Find a better solution than the hint, in a small model."""
    FIRST = "first"
    """Find any solution, and return."""


@dataclass(frozen=True, slots=True)
class ModelRun:
    """The limits of one solve of a model, and its links to the caller, called from any thread."""

    seconds: float
    work: float | None = None
    """A limit that needs no clock, in units of roughly a second."""
    threads: int = 1
    seed: int = 0
    aim: Aim = Aim.PROOF
    precise: bool = False
    """Use the finest tolerances, at a cost in speed, for a model that plain ones got wrong."""
    hint: Mapping[int, float] = field(default_factory=dict)
    """Values to try first, by variable."""
    cutoff: Callable[[], float] = lambda: math.inf
    """Solutions that cost more are of no interest. It may fall during the run, as for a gap."""
    stopped: Callable[[], bool] = lambda: False
    on_solution: Callable[[Sequence[float]], object] = lambda values: None
    on_bound: Callable[[float], object] = lambda bound: None


class ModelOutcome(NamedTuple):
    bound: float
    """No solution costs less, in the model's true numbers; infinite if there is no solution."""
    values: Sequence[float] | None
    """The best solution found. It keeps the rows only as far as the solver's arithmetic goes."""
    finished: bool
    """Whether the search ended because nothing below the cutoff was left."""
    work: float = 0.0


class Backend(Protocol):
    def solve(self, model: LinearModel, run: ModelRun) -> ModelOutcome:
        """Minimise the model's objective."""

    def duals(self, model: LinearModel, run: ModelRun) -> Sequence[float] | None:
        """By row, the rate at which the linear relaxation's optimum grows with the row's limit.

        None if the relaxation was not solved within the run's time.
        """


@contextmanager
def watching(check: Callable[[], object], interval: float = 0.02) -> Iterator[None]:
    """Call `check` again and again from a thread, while the body is inside a solver."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(interval):
            check()

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
