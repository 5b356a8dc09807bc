"""The lives of one given flaw at many places, and the largest flaw that lasts a given life there.

The size is estimated by pilot cracks, and then bisected with the crack model at its full accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.flaws import Flaws, grow_on_each_plane, median_tails
from probfm.compute.pilot_cracks import grow_pilot_cracks
from probfm.compute.problem import Problem
from probfm.fracture.vector.result_columns import CYCLES
from probfm.numerics.arrays import Flags, Floats, Ints

SMALLEST, LARGEST = math.log(1e-6), math.log(2.0)  # of a diameter in metres
_FIRST_GUESS = math.log(3e-3)
_BRACKET = 0.003  # in ln size
_WIDENING = 4.0
_BELOW = (0.3, 0.9)  # how far below its limit, in ln size, a flaw is tried again


class Places(NamedTuple):
    voxels: Ints
    within: Floats  # (3, places), from 0 to 1

    def subset(self, which: Ints | Flags | slice) -> "Places":
        return Places(voxels=self.voxels[which], within=self.within[:, which])


def _flaws(places: Places, values: Floats, sizes: Floats | None = None) -> Flaws:
    count = len(places.voxels)
    table = np.repeat(values[:, None], count, axis=1)
    if sizes is not None:
        table[i.SIZE] = sizes
    return Flaws(
        voxels=places.voxels, places=places.within, tails=median_tails(count), values=table
    )


def lives_at(
    problem: Problem, places: Places, values: Floats, horizon: float, sizes: Floats | None = None
) -> Floats:
    """The shortest life on any crack plane, or inf if that is beyond the horizon.

    `values` has one value of each random input. `sizes` may give each place a size of its own.
    """
    lives = np.full(len(places.voxels), np.inf)
    growth = values[i.GROWTH]
    for which, results in grow_on_each_plane(
        problem, _flaws(places, values, sizes), horizon * growth, False
    ):
        lives[which] = np.minimum(lives[which], results.table[:, CYCLES] / growth)
    return lives


def allowable_size(problem: Problem, places: Places, values: Floats, cycles: float) -> Floats:
    """The diameter up to which a flaw lasts the cycles: 0 if none does, and inf if all do.

    It errs low, by 0.3% at most.
    """
    count = len(places.voxels)
    trial = np.full(count, _FIRST_GUESS)
    for _ in range(2):
        curves = grow_pilot_cracks(problem, _flaws(places, values), trial)
        trial = curves.limiting_size(cycles * values[i.GROWTH]).clip(trial - 3, trial + 3)
    lasting = np.full(count, -np.inf)
    failing = np.full(count, np.inf)

    def survives_at(which: Ints, sizes: Floats) -> Flags:
        """Try those logarithms of the size at those places, and narrow their brackets."""
        survives = np.isinf(lives_at(problem, places.subset(which), values, cycles, np.exp(sizes)))
        lasting[which[survives]] = np.maximum(lasting[which], sizes)[survives]
        failing[which[~survives]] = sizes[~survives]
        return survives

    def bisect(which: Ints) -> None:
        step = _BRACKET
        while len(which):
            survives_at(which, trial[which].clip(SMALLEST, LARGEST))
            low = lasting[which]
            high = failing[which]
            is_open = (high - low > 1.001 * _BRACKET) & (high > SMALLEST) & (low < LARGEST)
            which = which[is_open]
            low = low[is_open]
            high = high[is_open]
            widened = np.where(np.isinf(low), high - step, low + step)
            trial[which] = np.where(np.isinf(high - low), widened, (low + high) / 2)
            step *= _WIDENING

    bisect(np.arange(count))
    # A smaller flaw may fail although a larger one lasts, as where that reaches a compressed skin.
    for below in _BELOW:
        which = np.flatnonzero(lasting - below > SMALLEST)
        which = which[~survives_at(which, lasting[which] - below)]
        lasting[which], trial[which] = -np.inf, failing[which] - _BRACKET
        bisect(which)
    return np.where(lasting < LARGEST, np.exp(lasting), np.inf)
