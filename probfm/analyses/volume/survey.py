"""An estimate of every voxel's risk by each horizon, from which importance sampling draws places.

It may be off by orders of magnitude, which costs time and no accuracy. It is therefore mixed with
flatter powers of itself, in which a voxel that it underrates still gets samples.
"""

from typing import NamedTuple

import numpy as np

from probfm.analyses.volume.problem import Problem
from probfm.analyses.volume.screening import adverse_conditions
from probfm.arrays import Floats, Ints
from probfm.compute.importance import PLAIN, horizon_cycles
from probfm.distributions import Distribution
from probfm.fracture.screen import likely_loads, likely_size
from probfm.jit import entry_kernel

_TAILS = np.array([0.5, 2.0**-5, 2.0**-12, 2.0**-24])  # of the material's scatter
_POWERS = {1.0: 0.6, 0.5: 0.25, 0.2: 0.15}  # and their shares of the mix


class Survey(NamedTuple):
    before: Floats  # (horizons, voxels in their ranked order): the chance of an earlier voxel
    over_true: Floats  # (voxels, horizons): a voxel's chance over its share of the flaws


def no_survey() -> Survey:
    return Survey(np.zeros((PLAIN, 0)), np.zeros((0, PLAIN)))


def survey(problem: Problem, flaws: Floats, ranked: Ints, diameter: Distribution) -> Survey:
    """`flaws` goes with their number in each voxel. Those `ranked` are all that have any."""
    sizes = np.empty((problem.first_site[-1], len(_TAILS), PLAIN))
    _fill(problem, sizes)
    sizes = np.minimum.reduceat(sizes, problem.first_site[:-1])[ranked]
    shares = flaws[ranked, None] / flaws.sum()
    failing = diameter.exceedance(2 * sizes.ravel() + 1e-12).reshape(sizes.shape)
    risk = shares * (np.einsum("vth,t->vh", failing, _TAILS) + 1e-60)
    chances = np.sum([share * risk**n / (risk**n).sum(axis=0) for n, share in _POWERS.items()], 0)
    # The chances are taken back from their running sum, so that they are those that are drawn.
    ends = chances.cumsum(axis=0) / chances.cumsum(axis=0)[-1]
    over_true = np.zeros((len(flaws), PLAIN))
    over_true[ranked] = np.diff(ends, axis=0, prepend=0) / shares
    return Survey(np.pad(ends[:-1], ((1, 0), (0, 0))).T.copy(), over_true)


@entry_kernel
def _fill(problem: Problem, sizes: Floats) -> None:
    screen, last = problem.screen, float(problem.cycles[-1])
    for site in range(len(sizes)):
        for level, tail in enumerate(_TAILS):
            worst = adverse_conditions(problem, site, tail)
            loads = likely_loads(problem.model.rules, screen, worst)
            for horizon in range(PLAIN):
                cycles = horizon_cycles(horizon, last)
                sizes[site, level, horizon] = likely_size(screen, worst, loads, cycles)
