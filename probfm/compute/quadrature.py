"""Integrate over a flaw's size by the midpoint rule, where nothing else is random.

Node n has the size that is exceeded with the probability q_n = exp(−h (n + ½)), with h = 0.001. It
stands for the probability between its neighbouring midpoints:

    exp(−h n) − exp(−h (n + 1)) = 2 sinh(h/2) q_n

The sum of that over the failed nodes is the probability that a flaw fails. Nothing assumes that a
larger flaw fails sooner.
"""

import math
from dataclasses import dataclass

import numpy as np

from probfm.compute.flaw_sampler import FlawSampler, SimulatedSamples
from probfm.compute.flaws import flaws_of, median_tails
from probfm.compute.inputs import SIZE
from probfm.numerics.arrays import Ints
from probfm.numerics.quantiles import upper_tails

_SPACING = 0.001
NODES = 42_000  # down to a probability of 6e-19
QUADRATURE_ERROR = _SPACING / 2  # relative, from the step between survival and failure


@dataclass(frozen=True)
class Quadrature(FlawSampler):
    """Its samples are the `NODES`, in the problem's one voxel."""

    def simulate(self, numbers: Ints) -> SimulatedSamples:
        exceedances = np.exp(-_SPACING * (numbers + 0.5))
        tails = median_tails(len(numbers))
        tails[SIZE] = upper_tails(exceedances)
        flaws = flaws_of(self.problem, 0 * numbers, np.full((3, len(numbers)), 0.5), tails)
        return self.grow_as_drawn(numbers, flaws, NODES * 2 * math.sinh(_SPACING / 2) * exceedances)
