"""Load against capacity, of machines and of workers, the tightest first."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from cellwright.domain.tolerances import load_tolerance
from cellwright.v1.evaluation_pb2 import Figures, MachineLoad, WorkerLoad

TIGHT = 0.95
"""The use from which a delay has little room."""


class Load(NamedTuple):
    period: str
    work: float
    margin: float
    """Kept free for overruns in the robust mode."""
    capacity: float | None
    overtime: float
    overtime_limit: float

    @property
    def use(self) -> float:
        """Of the capacity without overtime, so it may pass 1 within the rules."""
        return (self.work + self.margin) / self.capacity if self.capacity else 0.0

    @property
    def over(self) -> bool:
        if self.capacity is None:
            return False
        limit = self.capacity + self.overtime_limit
        return self.work + self.margin > limit + load_tolerance(limit)

    @property
    def tight(self) -> bool:
        return self.over or self.overtime > 0 or self.use >= TIGHT


class StationLoads(NamedTuple):
    """A machine or worker type in one cell; a floating type's cell is empty."""

    name: str
    cell: str
    loads: dict[str, Load]
    """By period."""
    peak: Load


def machine_loads(figures: Figures) -> list[StationLoads]:
    return _stations(
        (load.machine, load.cell, _load(period.period, load, load.protection))
        for period in figures.periods
        for load in period.machine_loads
    )


def worker_loads(figures: Figures) -> list[StationLoads]:
    return _stations(
        (load.worker, load.cell, _load(period.period, load, 0.0))
        for period in figures.periods
        for load in period.worker_loads
    )


def _load(period: str, load: MachineLoad | WorkerLoad, margin: float) -> Load:
    capacity = load.capacity if load.HasField("capacity") else None
    return Load(period, load.load, margin, capacity, load.overtime, load.overtime_limit)


def _strain(load: Load) -> tuple[bool, bool, float, float]:
    return load.over, load.overtime > 0, load.use, load.work


def _stations(entries: Iterable[tuple[str, str, Load]]) -> list[StationLoads]:
    """Without those that have neither work nor a capacity, of which there is nothing to say."""
    loads: dict[tuple[str, str], dict[str, Load]] = defaultdict(dict)
    for name, cell, load in entries:
        loads[name, cell][load.period] = load
    stations = [StationLoads(*key, by, max(by.values(), key=_strain)) for key, by in loads.items()]
    telling = [s for s in stations if s.peak.work or s.peak.capacity is not None]
    return sorted(telling, key=lambda station: _strain(station.peak), reverse=True)
