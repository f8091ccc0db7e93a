"""What the supervision loop needs to know of a kind of problem, and what it says back."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, TypeVar

from cellwright.domain.features import listed
from cellwright.domain.tolerances import OPTIMALITY_GAP
from cellwright.plugin import Incumbent
from cellwright.solving.processes.host import Host
from cellwright.solving.processes.run_process import RunChannel
from cellwright.v1 import result_pb2

S = TypeVar("S")


class RejectedError(Exception):
    """A judge's refusal of a solution, with the reason."""


@dataclass(frozen=True, slots=True)
class Judged(Generic[S]):
    """A solution that is known to be valid."""

    solution: S
    objective: float
    detail: Any = None
    """Whatever else the judge worked out; for a plan, its `Evaluation`."""


@dataclass(frozen=True, slots=True)
class Requirements:
    """What a plugin must declare in order to be asked."""

    capabilities: frozenset[str] = frozenset()
    features: frozenset[str] = frozenset()

    def lacked_by(self, host: Host) -> str:
        """Why a plugin is not asked; empty if it is, or has not declared anything yet."""
        if not host.imported:
            return ""
        if missing := self.capabilities - host.capabilities:
            return f"it lacks the capability {', '.join(sorted(missing))}"
        missing = self.features - host.features
        return f"it does not support {listed(missing)}" if missing else ""


def _refutes(objective: float, bound: float) -> bool:
    return bound > objective + OPTIMALITY_GAP * max(1.0, abs(objective))


@dataclass(frozen=True, slots=True)
class Task(Generic[S]):
    """A problem for the plugins' `method(problem, limits, channel)`."""

    method: str
    problem: object
    needs: Requirements
    judge: Callable[[Any], Judged[S]]
    """Checks a reported solution, which arrives as plain tuples and dicts and is not trusted."""
    trivial_bound: float
    """Holds for every problem of the kind."""
    maximise: bool = False
    refutes: Callable[[float, float], bool] = _refutes
    """Whether an objective shows a bound to be false. Both are negated if they are maximised."""
    assess: str | None = None
    """The method that returns a plugin's `Fit`. A plugin is given the default one if None."""
    start: Judged[S] | None = None
    hint: object = None
    incumbent: Callable[[Any, float], object] = Incumbent
    """Makes what the channel's `incumbent()` returns, from a solution and its objective."""
    channel: type[RunChannel] = RunChannel
    finish: Callable[[Judged[S]], Judged[S]] | None = None
    """Gives the solution to return in place of the best. It must be no worse."""


@dataclass(frozen=True, slots=True)
class Standing(Generic[S]):
    """Where a solve stands."""

    seconds: float
    best: Judged[S] | None
    best_solver: str
    bound: float | None
    """None once it is proven that there is no solution."""
    bound_solver: str

    @property
    def gap(self) -> float | None:
        if self.best is None or self.bound is None:
            return None
        return abs(self.best.objective - self.bound) / (abs(self.best.objective) or 1e-9)

    @property
    def status(self) -> result_pb2.Status.ValueType:
        if self.bound is None:
            return result_pb2.STATUS_INFEASIBLE
        if self.gap is None:
            return result_pb2.STATUS_UNKNOWN
        proven = self.gap <= OPTIMALITY_GAP
        return result_pb2.STATUS_OPTIMAL if proven else result_pb2.STATUS_FEASIBLE


class News(StrEnum):
    INCUMBENT = "incumbent"
    BOUND = "bound"
    HEARTBEAT = "heartbeat"


@dataclass(frozen=True, slots=True)
class Event(Generic[S]):
    news: News
    standing: Standing[S]
    note: str = ""


@dataclass(frozen=True, slots=True)
class Outcome(Generic[S]):
    standing: Standing[S]
    stop_reason: result_pb2.StopReason.ValueType
    first_seconds: float | None = None
    """When the first solution was found."""
    solvers: tuple[result_pb2.SolverReport, ...] = ()
    reasons: tuple[str, ...] = ()
    """Why there is no solution."""
    warnings: tuple[str, ...] = ()
