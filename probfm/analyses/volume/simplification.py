"""How much shorter lives are in the full crack model than in the simplified one."""

import numpy as np

from probfm.analyses.volume.crack_sites import VoxelSites
from probfm.compute import inputs as i
from probfm.compute.flaws import scatter_of
from probfm.compute.pilot_run import run_pilot
from probfm.compute.problem import Problem
from probfm.compute.size_grid import size_grid
from probfm.fracture import model as m
from probfm.fracture.history import limiting_size, lives
from probfm.fracture.model import Crack
from probfm.numerics.quantiles import MEDIAN, draw_many

_FLAWS = 400
_SPREAD = np.array([0.8191725134, 0.6710436067, 0.5497004779])  # multiples fill a cube evenly
_BELOW_LIMIT = 0.95  # keeps a flaw clear of failure in its first cycle


def full_over_simplified(full: Problem, simplified: VoxelSites) -> float:
    """The mean ratio of a flaw's life in the full model to that in the simplified one.

    Ratios above 1 count as 1. The flaws are spread as the full model's risk is, and each has about
    the size that just lasts the deck's cycles.
    """
    medians = [float(draw_many(table, np.array(MEDIAN))) for table in full.quantiles]
    scatter = scatter_of(medians)
    shape = Crack(m.EMBEDDED, medians[i.ASPECT], 1.0)
    cycles = float(full.cycles[-1])
    counts = np.diff(full.first_site)
    probabilities = run_pilot(full, size_grid(full.quantiles[i.SIZE])).failure_probabilities[0]
    risk = full.shares * (probabilities if probabilities.any() else 1.0)

    steps = np.arange(_FLAWS) + 0.5
    voxel = np.searchsorted(risk.cumsum() / risk.sum(), steps / _FLAWS)
    local = steps[:, None] * _SPREAD % 1
    planes = [
        np.column_stack([full.first_site[voxel] + np.minimum(n, counts[voxel] - 1), local])
        for n in range(counts.max())
    ]
    sizes = [limiting_size(full.model, shape, places, cycles, scatter, 12) for places in planes]
    a = _BELOW_LIMIT * np.min(sizes, axis=0)
    cracks = np.column_stack([0 * a + m.EMBEDDED, a, a / shape.a])
    full_lives = np.min(
        [lives(full.model, cracks, places, m.FOR_EVER, scatter).cycles for places in planes], 0
    )
    simple = lives(simplified.model, cracks, np.column_stack([voxel, local]), m.FOR_EVER, scatter)
    shorter = full_lives < simple.cycles
    return float(np.divide(full_lives, simple.cycles, out=np.ones(_FLAWS), where=shorter).mean())
