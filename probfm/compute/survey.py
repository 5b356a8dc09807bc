"""Estimate every voxel's risk by each of several horizons, and what its failing flaws are like.

Scouts are grown in every voxel, so no place can be overlooked. The logarithm of the limiting size
is then taken as linear in each input's normal score, which is the first-order reliability method.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.compute import inputs as i
from probfm.compute.flaws import Flaws, flaws_of, median_tails
from probfm.compute.problem import Problem
from probfm.compute.scouts import Trend, scout, settled_trend
from probfm.compute.size_ladder import SizeLadder
from probfm.fea.elements import unit_corners
from probfm.fracture.sites import SIDE
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import MEDIAN, draw_many, exceeded, tails_at, upper_tails, varies
from probfm.numerics.threads import even_slices, side_by_side

_HORIZONS = 8
_CANDIDATES = np.concatenate(
    [np.linspace(1, 0.1, 19), [0.06, 0.03, 0.01, 0.003, 0]]
)  # of the cycles
_VOXELS_FOR_HORIZONS = 150

_PROBE = 3.0  # the adverse score at which each input is tried
_LEAST_BLUR = 0.03
_INSET, _CORNER_SHARE = (
    0.12,
    0.35,
)  # of a voxel's second probe, and the part of it that this stands for
_BY_SURFACE = 0.7
_MOST_CROWDING = 2.0
_CHUNK = 4096


class _Probes(NamedTuple):
    """Places in voxels. The last axis of each array has one entry for each."""

    voxels: Ints
    towards: Floats  # (3, probes): the side of each axis on which it lies, or zeros at the centre
    trends: Floats  # (steered inputs, fields of `Trend`, probes), with that input adverse
    scouts: Ints


class _Outlooks(NamedTuple):
    rates: Floats
    limiting: Floats
    slopes: Floats
    centres: Floats
    spreads: Floats


class Survey(NamedTuple):
    """The last axes of the first six are the horizons and the voxels. Sizes are logarithms."""

    rates: Floats  # the chance that a flaw fails
    limiting: Floats  # the size that just fails, with all inputs at their medians
    slopes: Floats  # of that size, by the score of each of `steered_inputs`
    centres: Floats  # the mean of each such score among the failures
    spreads: Floats  # and its standard deviation
    crowding: Floats  # the logarithm of the factor by which places are crowded towards a surface
    towards: Floats  # (3, voxels): the side of each axis on which that surface lies, or 0
    horizons: Floats  # from the last cycle down to the first
    nucleated: Floats  # the chance that a flaw has nucleated by each; no other is ever drawn
    trend: Trend  # at each voxel's centre
    scouts: int


def steered_inputs(problem: Problem) -> list[int]:
    """The growth factor, and the other inputs that vary and have an adverse side, but the size."""
    return [i.GROWTH] + [
        which
        for which, own in enumerate(i.INPUTS)
        if own.adverse and varies(problem.quantiles[which]) and which not in (i.GROWTH, i.SIZE)
    ]


def nucleation_tails(chance: Floats, scores: Floats | float) -> Floats:
    """Given that it lies in the lowest `chance` of its distribution."""
    return -upper_tails(chance * ndtr(scores))


def survey(problem: Problem, ladder: SizeLadder) -> Survey:
    count = len(problem.shares)

    def in_chunks(work: Callable[[Ints], tuple[Floats | Ints, ...]], total: int) -> list[Any]:
        parts = side_by_side(work, [np.arange(total)[part] for part in even_slices(total, _CHUNK)])
        return [np.concatenate(own, axis=-1) for own in zip(*parts, strict=True)]

    probes = _Probes(*in_chunks(lambda voxels: _probes(problem, ladder, voxels), count))
    horizons = _horizons(problem, ladder, probes)
    found = _Outlooks(
        *in_chunks(
            lambda own: _outlooks(problem, ladder, probes.trends[..., own], horizons),
            len(probes.voxels),
        )
    )
    # A voxel with a second probe takes the mean of the two, weighted by their risk.
    order = np.argsort(probes.towards.any(axis=0), kind="stable")
    centres = order[:count]
    corners = order[count:]
    merged = _Outlooks(*(own[..., centres] for own in found))
    voxels = probes.voxels[corners]
    at_corner = _CORNER_SHARE * found.rates[:, corners]
    crowding = np.zeros_like(merged.rates)
    towards = np.zeros((3, count))
    contrast = (found.rates[:, corners] + 1e-300) / (merged.rates[:, voxels] + 1e-300)
    crowding[:, voxels] = (0.45 * np.log(contrast)).clip(0, _MOST_CROWDING)
    towards[:, voxels] = probes.towards[:, corners]
    merged.rates[:, voxels] = (1 - _CORNER_SHARE) * merged.rates[:, voxels] + at_corner
    weight = at_corner / np.maximum(merged.rates[:, voxels], 1e-300)
    for own, both in zip(merged[1:], found[1:], strict=True):
        own[..., voxels] += weight * (both[..., corners] - own[..., voxels])
    # There a flaw may fail by its place alone, whatever its material.
    merged.centres[1:, :, voxels] *= _BY_SURFACE
    merged.spreads[1:, :, voxels] = 1.1
    trend = Trend(*probes.trends[0][:, centres])
    return Survey(
        *merged,
        crowding,
        towards,
        horizons,
        _nucleated(problem, horizons),
        trend,
        int(probes.scouts.sum()),
    )


def _nucleated(problem: Problem, horizons: Floats) -> Floats:
    return 1 - exceeded(problem.quantiles[i.NUCLEATION], horizons, or_equal=False)


def _probes(problem: Problem, ladder: SizeLadder, voxels: Ints) -> _Probes:
    """At the centres, and towards the surface where that is near enough to matter."""

    def probe(voxels: Ints, towards: Floats) -> _Probes:
        uniforms = 0.5 + (0.5 - _INSET) * towards

        def flaws(which: int = i.SIZE, tail: float = MEDIAN) -> Flaws:
            tails = median_tails(len(voxels))
            tails[which] = tail
            return flaws_of(problem, voxels, uniforms, tails)

        trend, sizes, counts = settled_trend(problem, ladder, flaws())
        trends = []
        for which in steered_inputs(problem):
            found = trend
            if which not in (i.GROWTH, i.NUCLEATION):  # which change only the cycles that it has
                tail = tails_at(np.array(_PROBE * i.INPUTS[which].adverse)).item()
                found = scout(problem, flaws(which, tail), sizes, trend)
                counts = counts + 1
                if which != i.STRESS:  # nothing else moves a threshold
                    found = found._replace(arrested=trend.arrested)
            trends.append(found)
        return _Probes(voxels, towards, np.array(trends), counts)

    centres = probe(voxels, np.zeros((3, len(voxels))))
    corners = problem.model.sites.corners[problem.first_site[voxels], :, : SIDE + 1].clip(0, 1e3)
    first = Trend(*centres.trends[0]).limiting(np.ones(1))
    reach = np.exp(first.clip(ladder.smallest, ladder.largest))[:, None]
    is_near = (corners.min(axis=1) < 0.6 * reach) & (np.ptp(corners, axis=1) > 0.02 * reach)
    near = np.flatnonzero(is_near.any(axis=1))
    distances = (corners[near] * is_near[near, None]).sum(axis=2)
    rises = (distances @ (2 * unit_corners(3)[: distances.shape[1]] - 1)).T
    rises[distances.shape[1].bit_length() - 1 :] = 0  # an axis that the voxel does not have
    towards = -np.sign(rises) * (np.abs(rises) > 0.4 * np.abs(rises).max(axis=0))
    near = near[towards.any(axis=0)]
    towards = towards[:, towards.any(axis=0)]
    both = centres, probe(voxels[near], towards)
    return _Probes(*(np.concatenate(own, axis=-1) for own in zip(*both, strict=True)))


def _horizons(problem: Problem, ladder: SizeLadder, probes: _Probes) -> Floats:
    """They are closest where the risk rises most steeply, as a few of the voxels tell."""
    candidates = np.unique(np.maximum(_CANDIDATES * problem.cycles[-1], 1.0))[::-1]
    trend = Trend(*probes.trends[0])
    stride = len(probes.voxels) // _VOXELS_FOR_HORIZONS + 1
    worst = [trend.limiting(own).argsort(kind="stable")[:20] for own in candidates[[0, -1], None]]
    regular = np.arange(0, len(probes.voxels), stride)
    chosen = np.concatenate([regular, *worst])
    shares = problem.shares[probes.voxels[chosen]] * np.where(
        np.arange(len(chosen)) < len(regular), stride, 1
    )
    rates = _outlooks(problem, ladder, probes.trends[..., chosen], candidates).rates
    fall = -np.log(np.maximum((rates * shares).sum(axis=1), 1e-30))
    distance = np.maximum.accumulate(fall - fall[0]).clip(max=25) + 0.25 * np.arange(len(fall))
    steps = np.linspace(0, distance[-1], _HORIZONS)[:-1]
    return np.unique(np.append(np.interp(steps, distance, candidates), 1.0))[::-1].copy()


def _outlooks(problem: Problem, ladder: SizeLadder, trends: Floats, horizons: Floats) -> _Outlooks:
    tables = problem.quantiles
    nucleated = _nucleated(problem, horizons)

    def cycles(which: int = i.SIZE, score: float = 0.0) -> Floats:
        """Those that a flaw has by each horizon at a growth factor of 1, with one input moved."""
        tails = nucleation_tails(nucleated, score * (which == i.NUCLEATION))
        left = np.maximum(horizons - draw_many(tables[i.NUCLEATION], tails), 0)
        tail = tails_at(np.array(score * (which == i.GROWTH)))
        return (left * draw_many(tables[i.GROWTH], tail))[:, None]

    limiting = Trend(*trends[0]).limiting(cycles())
    slopes = np.empty((len(trends), *limiting.shape))
    for slope, trend, which in zip(slopes, trends, steered_inputs(problem), strict=True):
        score = _PROBE * i.INPUTS[which].adverse
        adverse = np.maximum(Trend(*trend).limiting(cycles(which, score)), ladder.smallest - 3)
        slope[:] = (adverse - limiting).clip(max=0) / score
    blur = np.sqrt(np.square(slopes).sum(axis=0) + _LEAST_BLUR**2)
    outlook = ladder.outlook(limiting, blur)
    directions = slopes / blur
    return _Outlooks(
        rates=outlook.chance * nucleated[:, None],
        limiting=limiting,
        slopes=slopes,
        centres=-directions * outlook.score.clip(0, 8),
        spreads=np.sqrt(1 - directions**2 * (1 - outlook.variance.clip(0.5, 1))),
    )
