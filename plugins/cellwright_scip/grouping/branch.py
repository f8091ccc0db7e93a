"""A node of Ryan–Foster branching: some pairs of rows must share a cell, and others must not."""

from dataclasses import dataclass, replace

import numpy as np

from cellwright_scip.grouping.master import CellColumn
from cellwright_scip.grouping.pricing import Bits, Floats


@dataclass(slots=True)
class Branch:
    bound: float
    """No grouping of this branch scores higher, unless it is no better than the incumbent."""
    together: Bits
    apart: Bits
    prices: Floats
    """Where the linear program's box starts."""
    cells: list[CellColumn]
    """The allowed cells that it starts with."""

    def __lt__(self, other: "Branch") -> bool:
        """The highest bound goes first, so that the bound on the whole falls soonest."""
        return self.bound > other.bound

    def split(self, first: int, second: int) -> tuple["Branch", "Branch"]:
        """The branch in which two rows share a cell, and the one in which they do not."""
        bits, pair = 1 << np.arange(len(self.together)), 1 << first | 1 << second
        one, other = self.together[first], self.together[second]
        both, banned = one | other, self.apart[first] | self.apart[second]
        joined = replace(
            self,
            together=np.where(bits & both, both, self.together),
            apart=np.where(
                bits & both, banned, np.where(bits & banned, self.apart | both, self.apart)
            ),
            cells=[cell for cell in self.cells if cell.rows & pair in (0, pair)],
        )
        parted = replace(
            self,
            apart=self.apart | np.where(bits & one, other, 0) | np.where(bits & other, one, 0),
            cells=[cell for cell in self.cells if cell.rows & pair != pair],
        )
        return joined, parted
