"""Choose the proposal distribution of each sample's size, from pilot cracks at its own place.

A pilot crack has the sample's own material and stress. The limiting size is the initial size that
just fails by the sample's horizon. All sizes are natural logarithms of metres.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.flaws import Flaws
from probfm.compute.inputs import GROWTH, NUCLEATION
from probfm.compute.pilot_cracks import grow_pilot_cracks
from probfm.compute.pilot_run import GROWTH_ROW, PilotRun
from probfm.compute.problem import Problem
from probfm.compute.size_grid import SizeGrid, SizeProposal
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import draw_many, tails_at

_GROWTH_TAILS = tails_at(np.arange(-1, 9.01, 0.5))  # at normal scores from −1, in steps of 0.5
_MAX_PILOT_CRACKS = 3
_CLOSE_ENOUGH = 0.15  # a pilot crack that started further from the limiting size is repeated
_MAX_EXTRAPOLATION = 2.0  # below a pilot crack's own size

# The error that is allowed for in a limiting size has these parts.
_BASE_ERROR = 0.02
_ERROR_PER_EXTRAPOLATION = 0.2
_ERROR_NEAR_SURFACE = 0.07
_NEAR_SURFACE = 0.7  # that last part counts if the flaw breaks through within this much growth

# A second pilot crack starts this much below the size that breaks through to the surface, if that
# size is within the range below the limiting size.
_BELOW_BREAKTHROUGH = 0.1
_BREAKTHROUGH_RANGE = 1.5
# The share of the sizes that is then drawn near it.
_SHARE_IF_IT_FAILS = 0.55
_SHARE_IF_IT_SURVIVES = 0.25


class _LimitingSize(NamedTuple):
    """What one pilot crack tells of each flaw."""

    size: Floats  # at the likeliest growth factor of a failure
    slope: Floats  # its fall for each unit of that factor's normal score
    extrapolation: Floats  # its distance from the pilot crack's own size
    breakthrough: Floats

    @property
    def std(self) -> Floats:
        """Its standard deviation, from the growth scatter and the pilot crack's error."""
        error = _BASE_ERROR + _ERROR_PER_EXTRAPOLATION * self.extrapolation.clip(max=1)
        error += _ERROR_NEAR_SURFACE * (self.breakthrough < self.size + _NEAR_SURFACE)
        return np.sqrt(self.slope**2 + error**2)


def propose_sizes(
    problem: Problem, grid: SizeGrid, pilot: PilotRun, flaws: Flaws, horizon: Ints, guess: Floats
) -> SizeProposal:
    """`guess` is the pilot run's limiting size for each flaw, at the median growth factor."""
    voxels = flaws.voxels
    size_range = (grid.smallest, grid.largest)
    growth_score = 0.5 * np.rint(2 * pilot.score_means[GROWTH_ROW, horizon, voxels])
    cycles_left = np.maximum(pilot.horizons[horizon] - flaws.values[NUCLEATION], 0)
    factors = draw_many(problem.quantiles[GROWTH], _GROWTH_TAILS)
    row = (2 * growth_score).astype(np.int64)
    # The nominal lives that just reach the horizon at that score less 1, and at that score plus 1.
    slow = cycles_left * factors[row]
    fast = cycles_left * factors[row + 4]

    def estimate(which: Ints, sizes: Floats) -> _LimitingSize:
        fallback = pilot.life_curves.subset(voxels[which])
        curves = grow_pilot_cracks(problem, flaws.subset(which), sizes, fallback)
        large, small = (
            np.maximum(curves.limiting_size(cycles[which]), sizes - _MAX_EXTRAPOLATION)
            for cycles in (slow, fast)
        )
        middle = 0.5 * (large + small)
        return _LimitingSize(
            size=middle,
            slope=large - middle,
            extrapolation=np.abs(middle.clip(*size_range) - sizes),
            breakthrough=curves.breakthrough,
        )

    sizes = (guess + pilot.slopes[GROWTH_ROW, horizon, voxels] * growth_score).clip(*size_range)
    first = estimate(np.arange(len(voxels)), sizes)
    for _ in range(_MAX_PILOT_CRACKS - 1):
        repeat = np.flatnonzero(first.extrapolation > _CLOSE_ENOUGH + first.slope)
        if len(repeat):
            sizes[repeat] = first.size[repeat].clip(*size_range)
            for old, new in zip(first, estimate(repeat, sizes[repeat]), strict=True):
                old[repeat] = new

    median = first.size + growth_score * first.slope
    std = first.std
    proposal = SizeProposal(
        median=median,
        std=std,
        second_median=median.copy(),
        second_std=std.copy(),
        second_share=np.zeros(len(sizes)),
    )
    # A flaw with a thin ligament may fail sooner than a larger one that is open to the surface.
    gap = first.size - first.slope - first.breakthrough
    is_in_range = (gap > -_BELOW_BREAKTHROUGH) & (gap < _BREAKTHROUGH_RANGE)
    opened = np.flatnonzero((sizes > first.breakthrough) & is_in_range)
    if len(opened):
        embedded_size = first.breakthrough[opened] - _BELOW_BREAKTHROUGH
        second = estimate(opened, embedded_size)
        fails = second.size - second.slope < embedded_size
        second_median = second.size + growth_score[opened] * second.slope
        proposal.second_median[opened] = np.where(fails, second_median, embedded_size)
        proposal.second_std[opened] = np.where(fails, second.std, 0.5 * _BELOW_BREAKTHROUGH)
        proposal.second_share[opened] = np.where(fails, _SHARE_IF_IT_FAILS, _SHARE_IF_IT_SURVIVES)
    return proposal
