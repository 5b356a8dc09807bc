"""Estimate every voxel's risk by each of several horizons, and what its failing flaws are like.

Scouts are grown at the centre of every voxel, so no place can be overlooked. The logarithm of the
limiting size is then taken as linear in the normal score of each input, which is the first-order
reliability method.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.arrays import Floats, Ints
from probfm.compute import inputs as i
from probfm.compute.flaws import Flaws, flaws_of, median_tails
from probfm.compute.problem import Problem
from probfm.compute.scouts import Trend, scout
from probfm.compute.size_ladder import SizeLadder
from probfm.quantiles import MEDIAN, draw_many, exceeded, tails_at, upper_tails, varies

_HORIZONS = np.array([1, 0.6, 0.33, 0.15, 0.04, 0])  # of the last cycle, but at least cycle 1

_PROBE = 3.0  # the adverse score at which each input is tried
_FIRST_TAIL = 2e-4  # of the size from which the first scout starts
_MOST_SCOUTS = 6
_LEAST_BLUR = 0.03
_CHUNK = 4096


class Survey(NamedTuple):
    """The last axes are the horizons and the voxels. Sizes are logarithms."""

    rates: Floats  # the chance that a flaw fails
    limiting: Floats  # the size that just fails, with all inputs at their medians
    slopes: Floats  # of that size, by the score of each of `steered_inputs`
    centres: Floats  # the mean of each such score among the failures
    spreads: Floats  # and its standard deviation
    trends: Floats  # the fields of a `Trend`, by voxel alone
    scouts: Ints  # that were grown in each voxel


def horizons(problem: Problem) -> Floats:
    return np.maximum(_HORIZONS * problem.cycles[-1], 1.0)


def steered_inputs(problem: Problem) -> list[int]:
    """The growth factor, and the other inputs that vary and have an adverse side, but the size."""
    return [i.GROWTH] + [
        which
        for which, own in enumerate(i.INPUTS)
        if own.adverse and varies(problem.quantiles[which]) and which not in (i.GROWTH, i.SIZE)
    ]


def nucleated(problem: Problem) -> Floats:
    """The chance that a flaw has nucleated by each horizon. No other is ever drawn."""
    return 1 - exceeded(problem.quantiles[i.NUCLEATION], horizons(problem), or_equal=False)


def nucleation_tails(chance: Floats, scores: Floats | float) -> Floats:
    """Given that it lies in the lowest `chance` of its distribution."""
    return -upper_tails(chance * ndtr(scores))


def survey(problem: Problem, ladder: SizeLadder, workers: int = 1) -> Survey:
    chunks = np.array_split(np.arange(len(problem.shares)), len(problem.shares) // _CHUNK + 1)
    with ThreadPoolExecutor(workers) as pool:
        parts = list(pool.map(partial(_survey, problem, ladder), chunks))
    return Survey(*(np.concatenate(own, axis=-1) for own in zip(*parts, strict=True)))


def _at_centres(problem: Problem, voxels: Ints, which: int = i.SIZE, tail: float = MEDIAN) -> Flaws:
    tails = median_tails(len(voxels))
    tails[which] = tail
    return flaws_of(problem, voxels, np.full((3, len(voxels)), 0.5), tails)


def _nominal(problem: Problem, ladder: SizeLadder, voxels: Ints) -> tuple[Trend, Floats, Ints]:
    """The trend, from a scout near the limiting size, that size, and the count of scouts."""
    first = draw_many(problem.quantiles[i.SIZE], np.array([_FIRST_TAIL]))
    sizes = np.full(len(voxels), np.log(first).clip(ladder.smallest, ladder.largest))
    trend, counts = scout(problem, _at_centres(problem, voxels), sizes), np.ones_like(voxels)
    failing = np.where(np.isinf(trend.arrested), sizes, np.inf)  # the least that has failed
    for _ in range(_MOST_SCOUTS - 1):
        # Above a threshold of growth, the limiting size may be that at which a crack first grows.
        wanted = trend.limiting(problem.cycles[-1:]).clip(ladder.smallest, ladder.largest)
        bounded = np.isfinite(trend.arrested) & ((wanted <= trend.arrested) | np.isinf(failing))
        upper = np.minimum(np.minimum(failing, trend.critical), ladder.largest + 0.5)
        wanted = np.where(bounded, 0.5 * (trend.arrested + upper), wanted)
        again = np.flatnonzero(np.abs(wanted - sizes) > np.where(bounded, 0.05, 0.6))
        if not len(again):
            break
        sizes[again], counts[again] = wanted[again], counts[again] + 1
        known = Trend(*(own[again] for own in trend))
        found = scout(problem, _at_centres(problem, voxels[again]), sizes[again], known)
        survived = found.arrested > sizes[again]
        failing[again] = np.where(survived, failing[again], sizes[again])
        for own, new in zip(trend, found, strict=True):
            own[again] = new
        trend.arrested[again] = np.where(survived, found.arrested, known.arrested)
    return trend, sizes, counts


def _survey(problem: Problem, ladder: SizeLadder, voxels: Ints) -> Survey:
    trend, sizes, counts = _nominal(problem, ladder, voxels)
    tables, chance = problem.quantiles, nucleated(problem)

    def cycles(growth_score: float = 0.0, nucleation_score: float = 0.0) -> Floats:
        delay = draw_many(tables[i.NUCLEATION], nucleation_tails(chance, nucleation_score))
        growth = draw_many(tables[i.GROWTH], tails_at(np.array([growth_score])))
        return (np.maximum(horizons(problem) - delay, 0) * growth)[:, None]

    limiting, steered = trend.limiting(cycles()), steered_inputs(problem)
    slopes = np.empty((len(steered), *limiting.shape))
    for slope, which in zip(slopes, steered, strict=True):
        score = _PROBE * i.INPUTS[which].adverse
        if which == i.GROWTH:
            adverse = trend.limiting(cycles(growth_score=score))
        elif which == i.NUCLEATION:
            adverse = trend.limiting(cycles(nucleation_score=score))
        else:
            flaws = _at_centres(problem, voxels, which, tails_at(np.array(score)).item())
            found, counts = scout(problem, flaws, sizes, trend), counts + 1
            if which != i.STRESS:  # nothing else moves a threshold
                found = found._replace(arrested=trend.arrested)
            adverse = found.limiting(cycles())
        slope[:] = (np.maximum(adverse, ladder.smallest - 3) - limiting).clip(max=0) / score

    blur = np.sqrt(np.square(slopes).sum(axis=0) + _LEAST_BLUR**2)
    outlook, directions = ladder.outlook(limiting, blur), slopes / blur
    return Survey(
        rates=outlook.chance * chance[:, None],
        limiting=limiting,
        slopes=slopes,
        centres=-directions * outlook.score.clip(0, 8),
        spreads=np.sqrt(1 - directions**2 * (1 - outlook.variance.clip(0.3, 1))),
        trends=np.array(trend),
        scouts=counts,
    )
