"""The quick screen: a few harmless sizes per voxel, for ever more adverse materials.

It spares most samples even the drawing of their position. Those that pass it meet the same bound
again with their own stress and material, and only then are grown.
"""

import numpy as np

from probfm.analyses.volume import problem as p
from probfm.analyses.volume.problem import Problem
from probfm.arrays import Floats, Singles
from probfm.fracture import load_bounds
from probfm.fracture.criterion import constant_lr
from probfm.fracture.screen import Conditions, harmless_size, likely_loads, likely_size
from probfm.fracture.sites import section_range
from probfm.jit import entry_kernel, hot_kernel
from probfm.quantiles import draw

# A sample's level is the number of these that the most adverse of its factors' tails lies below.
LEVELS = (0.25, 2.0**-4, 2.0**-8, 2.0**-14)
# The yield strength matters less, so every level allows for this tail of it.
_WEAK = LEVELS[2]
WEAK_WORD = np.uint64(_WEAK * 2.0**64)
_LEVEL_WORDS = tuple(np.uint64(tail * 2.0**64) for tail in LEVELS)


@hot_kernel
def level_of(tail: np.uint64) -> int:
    """`tail` is a probability times 2^64."""
    first, second, third, fourth = _LEVEL_WORDS
    return int(tail < first) + int(tail < second) + int(tail < third) + int(tail < fourth)


@hot_kernel
def most_elongation(problem: Problem) -> float:
    return max(1.0 / problem.quantiles[p.ASPECT, 0, 0], problem.quantiles[p.ASPECT, 1, 0], 1.0)


def voxel_sizes(problem: Problem) -> tuple[Singles, Floats]:
    """The harmless sizes, (voxels, levels), and a guess at the sizes that fail in each voxel.

    No flaw fails whose longer semi-axis is below a harmless size. Those of the last level are zero.
    """
    sites = len(problem.model.sites.corners)
    harmless, likely = np.zeros((sites, len(LEVELS) + 1), dtype=np.float32), np.empty(sites)
    _fill(problem, harmless, likely)
    likely -= 1e-12 * problem.screen.loads.stresses[:, 0, 0, load_bounds.FRACTURE].astype(float)
    first = problem.first_site[:-1]
    return np.minimum.reduceat(harmless, first), np.minimum.reduceat(likely, first)


@entry_kernel
def _fill(problem: Problem, harmless: Singles, likely: Floats) -> None:
    rules, screen, cycles = problem.model.rules, problem.screen, float(problem.cycles[-1])
    for site in range(len(harmless)):
        for level, tail in enumerate(LEVELS):
            worst = adverse_conditions(problem, site, tail)
            harmless[site, level] = harmless_size(rules, screen, worst, cycles)
            if level == 1:
                likely[site] = likely_size(
                    screen, worst, likely_loads(rules, screen, worst), cycles
                )


@hot_kernel
def adverse_conditions(problem: Problem, site: int, tail: float) -> Conditions:
    """The worst place of a site, with every factor at that tail of its bad side."""
    stress = draw(problem.quantiles[p.STRESS], tail)
    strength = draw(problem.quantiles[p.YIELD], -min(tail, _WEAK))
    return Conditions(
        site=site,
        section=section_range(problem.model.sites, site)[0],
        stress_factor=stress,
        toughness_factor=draw(problem.quantiles[p.TOUGHNESS], -tail),
        yield_factor=strength,
        growth_factor=draw(problem.quantiles[p.GROWTH], tail),
        lr=constant_lr(problem.model.rules, stress, strength),
        elongation=most_elongation(problem),
    )
