"""Find the size from which each sample's flaw fails, at its own place and in its own material.

All sizes are logarithms.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.flaws import Flaws
from probfm.compute.inputs import GROWTH, NUCLEATION
from probfm.compute.problem import Problem
from probfm.compute.scouts import scout
from probfm.compute.size_ladder import Aim, SizeLadder
from probfm.compute.survey import Survey
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import draw_many, tails_at

_GROWTH_TAILS = tails_at(np.arange(-1, 9.01, 0.5))
_MOST_SCOUTS = 3
_NEAR_ENOUGH, _REACH = 0.15, 2.0  # a scout tells little of sizes far from its own
_DOUBT = 0.02
_DOUBT_PER_MISS = 0.2
_DOUBT_BY_SURFACE = 0.07
_BY_SURFACE = 0.7
_BELOW_BRINK = 0.1
_LOOK_BELOW = 1.5
_IF_FAILING, _IF_NOT = 0.55, 0.25  # shares of the sizes that are drawn from below the brink


class _Reading(NamedTuple):
    limiting: Floats  # at the likeliest growth factor of a failure
    slope: Floats  # its fall for each unit of that factor's score
    miss: Floats  # of the scout's own size
    brink: Floats

    @property
    def blur(self) -> Floats:
        doubt = _DOUBT + _DOUBT_PER_MISS * self.miss.clip(max=1)
        doubt += _DOUBT_BY_SURFACE * (self.brink < self.limiting + _BY_SURFACE)
        return np.sqrt(self.slope**2 + doubt**2)


def aim_at_failure(
    problem: Problem, ladder: SizeLadder, found: Survey, flaws: Flaws, horizon: Ints, guess: Floats
) -> Aim:
    """`guess` is the survey's limiting size for each flaw, at the median growth factor."""
    voxels = flaws.voxels
    ends = (ladder.smallest, ladder.largest)
    score = 0.5 * np.rint(2 * found.centres[0, horizon, voxels])
    left = np.maximum(found.horizons[horizon] - flaws.values[NUCLEATION], 0)
    factors = draw_many(problem.quantiles[GROWTH], _GROWTH_TAILS)
    row = (2 * score).astype(np.int64)
    slow, fast = left * factors[row], left * factors[row + 4]  # at that score, ∓ 1

    def read(which: Ints, sizes: Floats) -> _Reading:
        trend = scout(problem, flaws.of(which), sizes, found.trend.of(voxels[which]))
        large, small = (np.maximum(trend.limiting(n[which]), sizes - _REACH) for n in (slow, fast))
        middle = 0.5 * (large + small)
        return _Reading(middle, large - middle, np.abs(middle.clip(*ends) - sizes), trend.brink)

    sizes = (guess + found.slopes[0, horizon, voxels] * score).clip(*ends)
    first = read(np.arange(len(voxels)), sizes)
    for _ in range(_MOST_SCOUTS - 1):
        again = np.flatnonzero(first.miss > _NEAR_ENOUGH + first.slope)
        if len(again):
            sizes[again] = first.limiting[again].clip(*ends)
            for own, new in zip(first, read(again, sizes[again]), strict=True):
                own[again] = new

    # A flaw with a thin ligament may fail sooner than a larger one that is open to the surface.
    guess = first.limiting + score * first.slope
    blur = first.blur
    aim = Aim(guess, blur, guess.copy(), blur.copy(), np.zeros(len(sizes)))
    gap = first.limiting - first.slope - first.brink
    jumped = np.flatnonzero((sizes > first.brink) & (gap > -_BELOW_BRINK) & (gap < _LOOK_BELOW))
    if len(jumped):
        brink = first.brink[jumped] - _BELOW_BRINK
        second = read(jumped, brink)
        fails = second.limiting - second.slope < brink
        aim.other[jumped] = np.where(fails, second.limiting + score[jumped] * second.slope, brink)
        aim.other_blur[jumped] = np.where(fails, second.blur, 0.5 * _BELOW_BRINK)
        aim.other_share[jumped] = np.where(fails, _IF_FAILING, _IF_NOT)
    return aim
