"""The grid over a crack's plane on which the uncracked stress is sampled.

The grid's lines close in on the crack's origin by a constant ratio, and are also the levels of the
tables in `probfm.fracture.faces`. Every size of crack therefore has the same pattern of nodes, and
the same weights.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.numerics.arrays import Floats, Ints


class Spacing(NamedTuple):
    """How finely one axis is divided."""

    per_doubling: int  # the number of levels over which the size doubles
    window: tuple[int, ...]  # a crack's nodes, as numbers of levels below its own
    most_doublings: int  # of the size, from the first level to the last

    def levels(self, largest: Floats, smallest: Floats, least_doublings: int = 2) -> Ints:
        """The number of levels that reach from the `smallest` size to the `largest`."""
        doublings = np.ceil(np.log2(largest / smallest) - 1e-6)
        doublings = doublings.clip(least_doublings, self.most_doublings).astype(np.int64)
        return 1 + self.per_doubling * doublings


# For each origin, the spacings along x and y. `SAMPLING` is for the many sites of a sampled run,
# and `SINGLE` is the finer one for single cracks.
Resolution = dict[int, tuple[Spacing, Spacing]]

_IN_BULK = Spacing(1, (2, 1, 0), 8)
_INTO_SURFACE = Spacing(2, (20, 16, 14, 12, 10, 8, 6, 4, 3, 2, 1, 0), 14)
_ALONG_SURFACE = Spacing(2, (6, 4, 2, 1, 0), 14)
_FINE_X = Spacing(6, (*range(78, 24, -2), *range(24, -1, -1)), 22)
_FINE_Y = Spacing(3, (18, 15, 12, *range(10, -1, -1)), 22)

SAMPLING: Resolution = {
    m.EMBEDDED: (_IN_BULK, _IN_BULK),
    m.SURFACE: (_INTO_SURFACE, _ALONG_SURFACE),
    m.CORNER: (_INTO_SURFACE, Spacing(1, (8, 6, 5, 4, 3, 2, 1, 0), 14)),
}
SINGLE: Resolution = {
    m.EMBEDDED: (_FINE_X._replace(window=(30, 24, *range(18, -1, -1))), _FINE_Y),
    m.SURFACE: (_FINE_X, _FINE_Y),
    m.CORNER: (_FINE_X, _FINE_Y._replace(window=(*range(36, 12, -2), *range(12, -1, -1)))),
}


@dataclass(frozen=True)
class Axis:
    """The lines of a grid along x or y, as shares of the largest semi-axis."""

    spacing: Spacing
    count: int  # of levels
    signed: bool  # whether the crack lies on both sides of its centre
    uniform: bool = False  # whether the stress is the same all along, so that one line will do

    @property
    def levels(self) -> Floats:
        return 2.0 ** (np.arange(1 - self.count, 1) / self.spacing.per_doubling)

    @property
    def lines(self) -> Floats:
        return self._mirrored(self.levels)

    @property
    def centre(self) -> int:
        """The number of the line through the origin."""
        return self.count if self.signed and not self.uniform else 0

    @property
    def nodes(self) -> Floats:
        """The nodes of one crack, as shares of its semi-axis."""
        return self._mirrored(2.0 ** -(np.array(self.spacing.window) / self.spacing.per_doubling))

    def _mirrored(self, sizes: Floats) -> Floats:
        if self.uniform:
            return np.zeros(1)
        return np.concatenate([-sizes[::-1] if self.signed else [], [0.0], sizes])


class Grid(NamedTuple):
    """The pattern of points around the centre of an embedded, surface or corner crack."""

    origin: int
    x: Axis
    y: Axis

    @classmethod
    def of(
        cls, origin: int, resolution: Resolution, counts: tuple[int, int], profile: bool = False
    ) -> "Grid":
        """`counts` are the levels of a and of c. In a `profile`, stress varies with depth alone."""
        x, y = resolution[origin]
        across = Axis(y, counts[1], signed=origin != m.CORNER, uniform=profile)
        return cls(origin, Axis(x, counts[0], signed=origin == m.EMBEDDED), across)
