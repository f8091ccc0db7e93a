"""A limit that can give way, and a request's data with some limits relaxed."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cellwright.domain.messages import tidy
from cellwright.studies.diagnosis.floor import settle
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins

Peaks = Mapping[Hashable, float]
"""The extremes that a plan reaches, as `peaks_of` keys them."""


class PinnedInstance(NamedTuple):
    instance: Instance
    pins: Pins


@dataclass(frozen=True, slots=True, eq=False)
class Limit:
    """Relaxing it never takes a plan away, on which every proof of a diagnosis rests.

    The defaults are those of a switch, which is either kept or dropped.
    """

    field: str
    says: str
    relax: Callable[[PinnedInstance, float], object]
    """Makes it give way by an amount, in place."""
    change: Callable[[float], str]
    """That in words."""
    size: float | None = None
    """The amount that counts as much as dropping a switch."""
    most: float = 1
    """The steps that lift it; if infinite, it has a `need`."""
    step: float = 1
    need: Callable[[Peaks], float] | None = None
    """The amount by which a plan passes it."""
    period: str = ""
    effort: float = 1
    """How much harder it is to change than another limit by the same share."""

    def amount(self, steps: float) -> float:
        return tidy(steps * self.step)

    def weight(self, steps: float) -> float:
        return self.effort * self.amount(steps) / (self.size or 1)

    def steps_needed(self, peaks: Peaks) -> float:
        if self.need is None:
            return self.most
        need = self.need(peaks)
        return math.ceil(need / self.step) if need > 0 else 0


Steps = Mapping[Limit, float]
"""By how many steps each limit gives way. One that is kept is not listed."""


def weight(steps: Steps) -> float:
    return sum(limit.weight(count) for limit, count in steps.items())


def relaxed(case: PinnedInstance, steps: Steps) -> PinnedInstance:
    copy = PinnedInstance(Instance(), Pins())
    copy.instance.CopyFrom(case.instance)
    copy.pins.CopyFrom(case.pins)
    for limit, count in steps.items():
        limit.relax(copy, limit.amount(count))
    settle(case.instance, copy.instance)
    # A dropped pin is only cleared at first, so that the others keep their positions.
    for name in ("machines", "routes", "together", "apart"):
        for i, pin in reversed(list(enumerate(getattr(copy.pins, name)))):
            if pin != getattr(case.pins, name)[i]:
                del getattr(copy.pins, name)[i]
    if not (copy.pins.freeze_periods or copy.pins.freeze_layout):
        copy.pins.ClearField("plan")
    return copy
