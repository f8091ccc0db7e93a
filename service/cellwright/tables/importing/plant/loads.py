"""The work that the demand puts on each machine, in a plan that is simple to find."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from operator import itemgetter

from cellwright.v1.instance_pb2 import Instance

Loads = dict[str, list[float]]
"""Minutes by machine and period."""

_Way = tuple[str, float, float]
"""A machine, with its setup time and its unit time."""
_Step = tuple[float, int, int, list[_Way]]
"""The least minutes of a lot at one operation, its period, its pieces, and its options."""


class FirstRouteLoads:
    """The steps of each part's first route."""

    def __init__(self, instance: Instance) -> None:
        self.forced: Loads = defaultdict(([0.0] * len(instance.periods)).copy)
        """Of steps that only one machine can do. It has all machines, in the order first met."""
        self.choices: list[tuple[int, list[tuple[int, int]], list[_Way]]] = []
        """For the other steps: the part, its pieces by period, and the options."""
        for p, part in enumerate(instance.parts):
            demand = [(t, pieces) for t, pieces in enumerate(part.demand) if pieces]
            for r, route in enumerate(part.routes):
                for operation in route.operations:
                    ways = [(o.machine, o.setup_time, o.unit_time) for o in operation.options]
                    loads = [self.forced[machine] for machine, _, _ in ways]
                    if r == 0 and len(ways) > 1:
                        self.choices.append((p, demand, ways))
                    for t, pieces in demand if r == 0 and len(ways) == 1 else ():
                        loads[0][t] += ways[0][1] + ways[0][2] * pieces

    def spread(self, room: Mapping[str, float], lots: Mapping[int, int]) -> Loads:
        """Longest step first, each on the machine that it fills least. So this much is enough.

        `room` is each machine's time in a period, and `lots` the number of equal lots by part.
        """
        loads = {machine: list(load) for machine, load in self.forced.items()}
        for _, t, size, ways in self._longest_first(lots) if lots else self._whole_lots:
            least, chosen, chosen_end = math.inf, ways[0][0], 0.0
            for machine, setup, unit in ways:
                end = loads[machine][t] + setup + unit * size
                if (share := end / room[machine]) < least:
                    least, chosen, chosen_end = share, machine, end
            loads[chosen][t] = chosen_end
        return loads

    def least_in_busiest_period(self) -> float:
        """On all machines together, however the work is spread."""
        totals = defaultdict[int, float](float)
        for load in self.forced.values():
            for t, minutes in enumerate(load):
                totals[t] += minutes
        for least, t, _, _ in self._whole_lots:
            totals[t] += least
        return max(totals.values(), default=0)

    @cached_property
    def _whole_lots(self) -> list[_Step]:
        return self._longest_first({})

    def _longest_first(self, lots: Mapping[int, int]) -> list[_Step]:
        steps: list[_Step] = []
        for p, demand, ways in self.choices:
            count, least = lots.get(p, 1), min([unit for _, _, unit in ways])
            for t, pieces in demand:
                for n in range(count):
                    if size := (pieces + n) // count:
                        steps.append((least * size, t, size, ways))
        return sorted(steps, key=itemgetter(0), reverse=True)

    def large_parts(self, machines: set[str], limit: float) -> set[int]:
        """Those with a step that may take longer than `limit` on one of the machines."""
        return {
            p
            for p, demand, ways in self.choices
            if any(
                m in machines and unit * pieces > limit
                for m, _, unit in ways
                for _, pieces in demand
            )
        }
