"""The lives of one given flaw at many places, and the largest flaw that lasts a given life there.

The size is guessed by scouts, and then bracketed with the crack model at its full accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.flaws import Flaws, median_tails, on_each_plane
from probfm.compute.problem import Problem
from probfm.compute.scouts import scout
from probfm.fracture.vector.lives import CYCLES
from probfm.numerics.arrays import Flags, Floats, Ints

SMALLEST, LARGEST = math.log(1e-6), math.log(2.0)  # of a diameter in metres
_FIRST_GUESS = math.log(3e-3)
_BRACKET = 0.003  # in ln size
_WIDENING = 4.0
_BELOW = (0.3, 0.9)  # how far below its limit, in ln size, a flaw is tried again


class Places(NamedTuple):
    voxels: Ints
    within: Floats  # (3, places), from 0 to 1

    def of(self, which: Ints | Flags | slice) -> "Places":
        return Places(self.voxels[which], self.within[:, which])


def _flaws(places: Places, values: Floats, sizes: Floats | None = None) -> Flaws:
    count = len(places.voxels)
    table = np.repeat(values[:, None], count, axis=1)
    if sizes is not None:
        table[i.SIZE] = sizes
    return Flaws(places.voxels, places.within, median_tails(count), table)


def lives_at(
    problem: Problem, places: Places, values: Floats, horizon: float, sizes: Floats | None = None
) -> Floats:
    """The shortest on any plane, or inf beyond the horizon. `values` has one of each input."""
    lives = np.full(len(places.voxels), np.inf)
    growth = values[i.GROWTH]
    for which, fates in on_each_plane(
        problem, _flaws(places, values, sizes), horizon * growth, False
    ):
        lives[which] = np.minimum(lives[which], fates.table[:, CYCLES] / growth)
    return lives


def largest_lasting(problem: Problem, places: Places, values: Floats, cycles: float) -> Floats:
    """The diameter up to which a flaw lasts the cycles: 0 if none does, and inf if all do.

    It errs low, by 0.3% at most.
    """
    count = len(places.voxels)
    trial = np.full(count, _FIRST_GUESS)
    for _ in range(2):
        trend = scout(problem, _flaws(places, values), trial)
        trial = trend.limiting(cycles * values[i.GROWTH]).clip(trial - 3, trial + 3)
    lasts = np.full(count, -np.inf)
    fails = np.full(count, np.inf)

    def judge(which: Ints, sizes: Floats) -> Flags:
        survives = np.isinf(lives_at(problem, places.of(which), values, cycles, np.exp(sizes)))
        lasts[which[survives]] = np.maximum(lasts[which], sizes)[survives]
        fails[which[~survives]] = sizes[~survives]
        return survives

    def close_in(which: Ints) -> None:
        step = _BRACKET
        while len(which):
            judge(which, trial[which].clip(SMALLEST, LARGEST))
            low = lasts[which]
            high = fails[which]
            is_open = (high - low > 1.001 * _BRACKET) & (high > SMALLEST) & (low < LARGEST)
            which = which[is_open]
            low = low[is_open]
            high = high[is_open]
            widened = np.where(np.isinf(low), high - step, low + step)
            trial[which] = np.where(np.isinf(high - low), widened, (low + high) / 2)
            step *= _WIDENING

    close_in(np.arange(count))
    # A smaller flaw may fail although a larger one lasts, as where that reaches a compressed skin.
    for below in _BELOW:
        which = np.flatnonzero(lasts - below > SMALLEST)
        which = which[~judge(which, lasts[which] - below)]
        lasts[which], trial[which] = -np.inf, fails[which] - _BRACKET
        close_in(which)
    return np.where(lasts < LARGEST, np.exp(lasts), np.inf)
