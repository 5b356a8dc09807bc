"""Estimate the initial size that fails within a given life, by growing one crack coarsely.

Such a pilot crack gives a life, a size at failure and an initial growth rate. A power law through
these gives the limiting size for any life. It only shapes the sampling, so its errors cost time but
cause no bias. All sizes are natural logarithms of metres.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.flaws import Flaws, grow_on_each_plane, semi_axes
from probfm.compute.inputs import ASPECT, SIZE
from probfm.compute.problem import Problem
from probfm.compute.size_grid import SizeGrid
from probfm.fracture.model import EMBEDDED, FOR_EVER
from probfm.fracture.transition import OPENING_RATIOS
from probfm.fracture.vector.integrator import ROUGH
from probfm.fracture.vector.result_columns import CYCLES, DEPTH, FIRST_SLOPE, MARGIN, SIDE
from probfm.material.growth import usual_exponent
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import draw_many

_FIRST_TAIL = 2e-4  # the first pilot crack has the size that this share of the flaws exceeds
_MAX_PILOT_CRACKS = 6
_NEVER = 1e30  # cycles
# The growth in ln size at which a pilot crack's own exponent counts as much as the growth law's.
_PRIOR_WEIGHT = 0.1


class LifeCurves(NamedTuple):
    """The life N against the initial size d, for each of some flaws:

        N = N_s ((d_c / d)^p − 1)

    This is the integral of the Paris law with the exponent m at a constant geometry factor, for
    which p = m/2 − 1. The fields hold sizes as logarithms.
    """

    critical: Floats  # d_c, the size that fails at once
    power: Floats  # p
    scale: Floats  # N_s, in cycles
    arrested: Floats  # a size that is known never to fail, or −inf
    breakthrough: Floats  # the size at which an embedded flaw breaks through to a surface

    def subset(self, which: Ints) -> "LifeCurves":
        return LifeCurves(*(field[which] for field in self))

    def update(self, which: Ints, curves: "LifeCurves") -> None:
        for old, new in zip(self, curves, strict=True):
            old[which] = new

    def limiting_size(self, cycles: Floats | float) -> Floats:
        """ln d = ln d_c − ln(1 + N / N_s) / p, but no less than a size that is arrested."""
        return np.maximum(self.critical - np.log1p(cycles / self.scale) / self.power, self.arrested)


class ConvergedCurves(NamedTuple):
    curves: LifeCurves
    sizes: Floats  # from which each flaw's last pilot crack started
    crack_counts: Ints


def _breakthrough_size(problem: Problem, aspect_ratio: Floats, results: Floats) -> Floats:
    """It is out of reach for a flaw that starts at the surface."""
    a, c = semi_axes(problem.kind, np.ones(1), aspect_ratio)
    size = min(OPENING_RATIOS[problem.model.rules.transition], 1) * np.minimum(
        results[:, DEPTH] / a, results[:, SIDE] / c
    )
    return np.log(size.clip(1e-12, 1e3)) + 100 * (problem.kind != EMBEDDED)


def grow_pilot_cracks(
    problem: Problem, flaws: Flaws, log_sizes: Floats, fallback: LifeCurves | None = None
) -> LifeCurves:
    """Grow the flaws from those sizes, and fit the life curve of each one's worst crack plane.

    A crack that never fails takes p and N_s from `fallback`.
    """
    values = flaws.values.copy()
    values[SIZE] = np.exp(log_sizes)
    flaws = flaws._replace(values=values)
    last_cycle = float(problem.cycles[-1])
    planes = []
    for which, results in grow_on_each_plane(problem, flaws, FOR_EVER, False, ROUGH):
        earlier = fallback.subset(which) if fallback else None
        curves = _fit(problem, results.table, log_sizes[which], values[ASPECT, which], earlier)
        planes.append((which, curves))
    (_, worst), *others = planes
    for which, curves in others:
        worst.update(which, _lower_envelope(worst.subset(which), curves, last_cycle))
    return worst


def _lower_envelope(one: LifeCurves, other: LifeCurves, cycles: float) -> LifeCurves:
    """Curves with the smaller limiting size of the two, both for a life of 0 and for `cycles`."""
    is_one_worse = one.limiting_size(cycles) <= other.limiting_size(cycles)
    worse = LifeCurves(*(np.where(is_one_worse, a, b) for a, b in zip(one, other, strict=True)))
    critical = np.minimum(one.critical, other.critical)
    rise = (1 + cycles / worse.scale) * np.exp(worse.power * (critical - worse.critical)) - 1
    return worse._replace(critical=critical, scale=cycles / np.maximum(rise, cycles / _NEVER))


def _fit(
    problem: Problem,
    results: Floats,
    log_sizes: Floats,
    aspect_ratio: Floats,
    fallback: LifeCurves | None,
) -> LifeCurves:
    """Fit a life curve to each pilot crack's life N, margin M = ln(d_c / d) and initial slope S.

    S is the cycles per unit of ln size. The curve has N = S (1 − exp(−p M)) / p. With
    r = N / (S M), that gives p M ≈ 1/r − r, which is blended with the growth law's own p.
    """
    life, slope, margin = results.T[[CYCLES, FIRST_SLOPE, MARGIN]]
    survived = np.isinf(life)
    grew = np.isfinite(life) & (life > 0) & (margin > 1e-4)

    prior = max(0.5 * usual_exponent(problem.model.material.growth) - 1, 0.05)
    growth = np.where(grew, margin, 1.0)
    r = (life / (slope * growth)).clip(0.05, 1)
    blended = (1 / r - r + _PRIOR_WEIGHT * prior) / (growth + _PRIOR_WEIGHT)
    power = np.where(grew, blended, prior).clip(0.02, 4)
    scale_from_slope = slope * np.exp(-power * margin.clip(-20, 0)) / power
    scale = np.where(grew, life / np.expm1(power * growth), scale_from_slope)
    return LifeCurves(
        critical=log_sizes + margin,
        power=np.where(survived, fallback.power if fallback else prior, power),
        scale=np.where(survived, fallback.scale if fallback else _NEVER, scale),
        arrested=np.where(survived, log_sizes + 0.03, -np.inf),
        breakthrough=_breakthrough_size(problem, aspect_ratio, results),
    )


def converged_life_curves(problem: Problem, grid: SizeGrid, flaws: Flaws) -> ConvergedCurves:
    """Repeat each flaw's pilot crack until it starts near the limiting size of the last cycle."""
    first = draw_many(problem.quantiles[SIZE], np.array(_FIRST_TAIL))
    size_range = (grid.smallest, grid.largest)
    sizes = np.full(len(flaws.voxels), np.log(first).clip(*size_range))
    curves = grow_pilot_cracks(problem, flaws, sizes)
    counts = np.ones_like(flaws.voxels)
    failing = np.where(np.isinf(curves.arrested), sizes, np.inf)  # the last size that has failed
    for _ in range(_MAX_PILOT_CRACKS - 1):
        limiting = curves.limiting_size(1.0 * problem.cycles[-1])
        trial = np.maximum(limiting, sizes - 2).clip(*size_range)
        # With a threshold, the limiting size may be the least that grows at all. Bisect for that.
        bisect = np.isfinite(curves.arrested) & ((trial <= curves.arrested) | np.isinf(failing))
        upper = np.minimum(np.minimum(failing, curves.critical), grid.largest + 0.5)
        trial = np.where(bisect, 0.5 * (curves.arrested + upper), trial)
        repeat = np.flatnonzero(np.abs(trial - sizes) > np.where(bisect, 0.05, 0.6))
        if not len(repeat):
            break
        sizes[repeat] = trial[repeat]
        counts[repeat] += 1
        old = curves.subset(repeat)
        new = grow_pilot_cracks(problem, flaws.subset(repeat), sizes[repeat], old)
        failing[repeat] = np.where(np.isinf(new.arrested), sizes[repeat], failing[repeat])
        curves.update(repeat, new._replace(arrested=np.maximum(new.arrested, old.arrested)))
    return ConvergedCurves(curves=curves, sizes=sizes, crack_counts=counts)
