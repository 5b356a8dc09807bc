"""Integrate over a flaw's size, where nothing else is random.

The nodes are evenly spaced in the logarithm of the chance of a larger flaw. Nothing assumes that a
larger flaw fails sooner.
"""

import math
from dataclasses import dataclass

import numpy as np

from probfm.compute.flaw_sampler import Batch, FlawSampler
from probfm.compute.flaws import flaws_of, median_tails
from probfm.compute.inputs import SIZE
from probfm.numerics.arrays import Ints
from probfm.numerics.quantiles import upper_tails

_SPACING = 0.001
NODES = 42_000  # down to a chance of 6e-19
QUADRATURE_ERROR = _SPACING / 2  # relative, where the nodes step from survival to failure


@dataclass(frozen=True)
class Quadrature(FlawSampler):
    """Its samples are the `NODES`, in the problem's one voxel."""

    def follow(self, numbers: Ints) -> Batch:
        larger = np.exp(-_SPACING * (numbers + 0.5))
        tails = median_tails(len(numbers))
        tails[SIZE] = upper_tails(larger)
        flaws = flaws_of(self.problem, 0 * numbers, np.full((3, len(numbers)), 0.5), tails)
        return self.as_drawn(numbers, flaws, NODES * 2 * math.sinh(_SPACING / 2) * larger)
