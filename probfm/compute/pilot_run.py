"""The pilot run: estimate how likely a flaw is to fail in each voxel, and with which inputs.

Pilot cracks are grown in every voxel, so no place can be overlooked. The first-order reliability
method (FORM) then turns them into estimates for several cycle counts, called horizons. The results
only shape the importance sampling, so their errors cost time but cause no bias.

The limiting size is the initial size that just fails by a horizon. All sizes are natural logarithms
of metres. An input's normal score is z = Φ⁻¹(F(x)), where F is its distribution function.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.compute import inputs as i
from probfm.compute.flaws import Flaws, flaws_of, median_tails
from probfm.compute.pilot_cracks import LifeCurves, converged_life_curves, grow_pilot_cracks
from probfm.compute.problem import Problem
from probfm.compute.size_grid import SizeGrid
from probfm.fea.elements import unit_corners
from probfm.fracture.sites import SIDE
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import MEDIAN, draw_many, exceeded, tails_at, upper_tails, varies
from probfm.numerics.threads import even_slices, in_parallel

GROWTH_ROW = 0  # the place of the growth factor in `shifted_inputs`
_OTHER_ROWS = slice(1, None)

_HORIZONS = 8
# The shares of the last cycle at which the risk is estimated, to place the horizons.
_TRIAL_HORIZONS = np.concatenate([np.linspace(1, 0.1, 19), [0.06, 0.03, 0.01, 0.003, 0]])
_POINTS_FOR_HORIZONS = 150

_ADVERSE_SCORE = 3.0  # the size of the normal score at which each input is tried
_MIN_STD = 0.03  # of a limiting size
_CHUNK = 4096

# A voxel near a free surface has a second pilot point, towards that surface.
_INSET = 0.12  # its distance from the voxel's boundary, as a share of the voxel
_NEAR_SURFACE_SHARE = 0.35  # the part of the voxel that it stands for
_NEAR_SURFACE_SHIFT = 0.7  # the factor on the mean scores in such a voxel
_NEAR_SURFACE_STD = 1.1  # and their standard deviation
_MAX_SURFACE_BIAS = 2.0


class _PilotPoints(NamedTuple):
    """The places where pilot cracks were grown. The last axis of each array runs over them."""

    voxels: Ints
    sides: Floats  # (3, points): the side of each axis on which it lies, or zeros at the centre
    curves: Floats  # (shifted inputs, fields of `LifeCurves`, points), with that input adverse
    crack_counts: Ints

    @property
    def median_curves(self) -> LifeCurves:
        """The curves with all inputs at their medians. The growth factor changes none."""
        return LifeCurves(*self.curves[GROWTH_ROW])


class _FormEstimates(NamedTuple):
    """The fields of `PilotRun` with these names, for pilot points in place of voxels."""

    failure_probabilities: Floats
    limiting_sizes: Floats
    slopes: Floats
    score_means: Floats
    score_stds: Floats


class PilotRun(NamedTuple):
    """The last two axes of the first six arrays are the horizons and the voxels."""

    failure_probabilities: Floats  # of one flaw
    limiting_sizes: Floats  # with all inputs at their medians
    slopes: Floats  # of that size against the normal score of each of `shifted_inputs`
    score_means: Floats  # of each such score among the flaws that fail
    score_stds: Floats  # likewise
    surface_bias: Floats  # how strongly places near a free surface are to be favoured
    surface_sides: Floats  # (3, voxels): the side of each axis on which that surface lies, or 0
    horizons: Floats  # cycles, from the last down to the first
    nucleated: Floats  # the probability that a flaw has nucleated by each; only those are drawn
    life_curves: LifeCurves  # at each voxel's centre
    crack_count: int  # of the pilot cracks


def shifted_inputs(problem: Problem) -> list[int]:
    """The inputs whose normal scores FORM deals with.

    They are the growth factor, and then all that vary and have an adverse side, except the size.
    """
    return [i.GROWTH] + [
        which
        for which, entry in enumerate(i.INPUTS)
        if entry.adverse_side
        and varies(problem.quantiles[which])
        and which not in (i.GROWTH, i.SIZE)
    ]


def nucleation_tails(nucleated: Floats, scores: Floats | float) -> Floats:
    """The tails of nucleation times N₀ that are conditional on nucleation by a horizon.

    F(N₀) = P Φ(z), where P is the probability `nucleated` and z the normal score.
    """
    return -upper_tails(nucleated * ndtr(scores))


def run_pilot(problem: Problem, grid: SizeGrid) -> PilotRun:
    count = len(problem.shares)

    def in_chunks(work: Callable[[Ints], tuple[Floats | Ints, ...]], total: int) -> list[Any]:
        parts = in_parallel(work, [np.arange(total)[part] for part in even_slices(total, _CHUNK)])
        return [np.concatenate(pieces, axis=-1) for pieces in zip(*parts, strict=True)]

    points = _PilotPoints(*in_chunks(lambda voxels: _pilot_points(problem, grid, voxels), count))
    horizons = _horizons(problem, grid, points)
    at_points = _FormEstimates(
        *in_chunks(
            lambda chunk: _form_estimates(problem, grid, points.curves[..., chunk], horizons),
            len(points.voxels),
        )
    )
    order = np.argsort(points.sides.any(axis=0), kind="stable")
    centres = order[:count]
    near_surface = order[count:]
    voxels = points.voxels[near_surface]
    in_voxels = _FormEstimates(*(array[..., centres] for array in at_points))
    probabilities = in_voxels.failure_probabilities
    at_surface = at_points.failure_probabilities[:, near_surface]

    surface_bias = np.zeros_like(probabilities)
    contrast = (at_surface + 1e-300) / (probabilities[:, voxels] + 1e-300)
    surface_bias[:, voxels] = (0.45 * np.log(contrast)).clip(0, _MAX_SURFACE_BIAS)
    surface_sides = np.zeros((3, count))
    surface_sides[:, voxels] = points.sides[:, near_surface]

    # A voxel with two points takes the mean of their estimates, weighted by their risk.
    from_surface = _NEAR_SURFACE_SHARE * at_surface
    probabilities[:, voxels] = (1 - _NEAR_SURFACE_SHARE) * probabilities[:, voxels] + from_surface
    weight = from_surface / np.maximum(probabilities[:, voxels], 1e-300)
    for mean, each in zip(in_voxels, at_points, strict=True):
        if mean is not probabilities:
            mean[..., voxels] += weight * (each[..., near_surface] - mean[..., voxels])
    # Near a surface a flaw may fail by its place alone, so its material is shifted less.
    in_voxels.score_means[_OTHER_ROWS, :, voxels] *= _NEAR_SURFACE_SHIFT
    in_voxels.score_stds[_OTHER_ROWS, :, voxels] = _NEAR_SURFACE_STD
    return PilotRun(
        **in_voxels._asdict(),
        surface_bias=surface_bias,
        surface_sides=surface_sides,
        horizons=horizons,
        nucleated=_nucleated(problem, horizons),
        life_curves=points.median_curves.subset(centres),
        crack_count=int(points.crack_counts.sum()),
    )


def _nucleated(problem: Problem, horizons: Floats) -> Floats:
    return 1 - exceeded(problem.quantiles[i.NUCLEATION], horizons, or_equal=False)


def _grow_at(problem: Problem, grid: SizeGrid, voxels: Ints, sides: Floats) -> _PilotPoints:
    """Grow pilot cracks at one point of each voxel: at the medians, and with each input adverse."""
    uniforms = 0.5 + (0.5 - _INSET) * sides

    def flaws(which: int = i.SIZE, tail: float = MEDIAN) -> Flaws:
        tails = median_tails(len(voxels))
        tails[which] = tail
        return flaws_of(problem, voxels, uniforms, tails)

    at_medians, sizes, crack_counts = converged_life_curves(problem, grid, flaws())
    curves = []
    for which in shifted_inputs(problem):
        adverse = at_medians
        if which not in (i.GROWTH, i.NUCLEATION):  # these change only the cycles that a crack has
            tail = tails_at(np.array(_ADVERSE_SCORE * i.INPUTS[which].adverse_side)).item()
            adverse = grow_pilot_cracks(problem, flaws(which, tail), sizes, at_medians)
            crack_counts = crack_counts + 1
            if which != i.STRESS:  # nothing else changes which cracks are below the threshold
                adverse = adverse._replace(arrested=at_medians.arrested)
        curves.append(adverse)
    return _PilotPoints(
        voxels=voxels, sides=sides, curves=np.array(curves), crack_counts=crack_counts
    )


def _pilot_points(problem: Problem, grid: SizeGrid, voxels: Ints) -> _PilotPoints:
    """The voxels' centres, and then a second point in each that is near a free surface.

    A surface is near if it is within 0.6 of the size that fails in one cycle.
    """
    centres = _grow_at(problem, grid, voxels, np.zeros((3, len(voxels))))
    # (voxels, corners, 2): the distances to the front and to the side of the section.
    corners = problem.model.sites.corners[problem.first_site[voxels], :, : SIDE + 1].clip(0, 1e3)
    critical = centres.median_curves.limiting_size(np.ones(1))
    size = np.exp(critical.clip(grid.smallest, grid.largest))[:, None]
    is_near = (corners.min(axis=1) < 0.6 * size) & (np.ptp(corners, axis=1) > 0.02 * size)
    near = np.flatnonzero(is_near.any(axis=1))
    distances = (corners[near] * is_near[near, None]).sum(axis=2)
    gradients = (distances @ (2 * unit_corners(3)[: distances.shape[1]] - 1)).T
    gradients[distances.shape[1].bit_length() - 1 :] = 0  # an axis that the voxel does not have
    sides = -np.sign(gradients) * (np.abs(gradients) > 0.4 * np.abs(gradients).max(axis=0))
    near = near[sides.any(axis=0)]
    sides = sides[:, sides.any(axis=0)]
    both = centres, _grow_at(problem, grid, voxels[near], sides)
    return _PilotPoints(*(np.concatenate(pair, axis=-1) for pair in zip(*both, strict=True)))


def _horizons(problem: Problem, grid: SizeGrid, points: _PilotPoints) -> Floats:
    """Cycle counts that lie closest together where ln(risk) rises most steeply.

    The risk is estimated from evenly spaced pilot points and from the worst ones.
    """
    trials = np.unique(np.maximum(_TRIAL_HORIZONS * problem.cycles[-1], 1.0))[::-1]
    curves = points.median_curves
    stride = len(points.voxels) // _POINTS_FOR_HORIZONS + 1
    worst = [curves.limiting_size(end).argsort(kind="stable")[:20] for end in trials[[0, -1], None]]
    regular = np.arange(0, len(points.voxels), stride)
    chosen = np.concatenate([regular, *worst])
    shares = problem.shares[points.voxels[chosen]] * np.where(
        np.arange(len(chosen)) < len(regular), stride, 1
    )
    estimates = _form_estimates(problem, grid, points.curves[..., chosen], trials)
    fall = -np.log(np.maximum((estimates.failure_probabilities * shares).sum(axis=1), 1e-30))
    distance = np.maximum.accumulate(fall - fall[0]).clip(max=25) + 0.25 * np.arange(len(fall))
    steps = np.linspace(0, distance[-1], _HORIZONS)[:-1]
    return np.unique(np.append(np.interp(steps, distance, trials), 1.0))[::-1].copy()


def _form_estimates(
    problem: Problem, grid: SizeGrid, curves: Floats, horizons: Floats
) -> _FormEstimates:
    """FORM, with the limiting size taken as linear in the normal scores z_j of the inputs:

        ℓ = ℓ₀ + Σ b_j z_j,    b = √(Σ b_j² + 0.03²)

    Each slope b_j is a secant from the median to the input's adverse score. A flaw fails if its
    size exceeds ℓ, which is normal with the standard deviation b. Among the failures, let
    u = (ℓ₀ − ℓ) / b have the mean m and the variance v. Then z_j has the mean −α_j m and the
    variance 1 − α_j² (1 − v), with the direction cosine α_j = b_j / b.
    """
    tables = problem.quantiles
    nucleated = _nucleated(problem, horizons)

    def nominal_cycles(which: int = i.SIZE, score: float = 0.0) -> Floats:
        """The life at a growth factor of 1 that just reaches each horizon, with one input moved."""
        tails = nucleation_tails(nucleated, score * (which == i.NUCLEATION))
        cycles_left = np.maximum(horizons - draw_many(tables[i.NUCLEATION], tails), 0)
        tail = tails_at(np.array(score * (which == i.GROWTH)))
        return (cycles_left * draw_many(tables[i.GROWTH], tail))[:, None]

    limiting = LifeCurves(*curves[GROWTH_ROW]).limiting_size(nominal_cycles())
    slopes = np.empty((len(curves), *limiting.shape))
    for slope, curve, which in zip(slopes, curves, shifted_inputs(problem), strict=True):
        score = _ADVERSE_SCORE * i.INPUTS[which].adverse_side
        adverse = LifeCurves(*curve).limiting_size(nominal_cycles(which, score))
        slope[:] = (np.maximum(adverse, grid.smallest - 3) - limiting).clip(max=0) / score
    std = np.sqrt(np.square(slopes).sum(axis=0) + _MIN_STD**2)
    moments = grid.failure_moments(limiting, std)
    cosines = slopes / std
    return _FormEstimates(
        failure_probabilities=moments.probability * nucleated[:, None],
        limiting_sizes=limiting,
        slopes=slopes,
        score_means=-cosines * moments.mean.clip(0, 8),
        score_stds=np.sqrt(1 - cosines**2 * (1 - moments.variance.clip(0.5, 1))),
    )
