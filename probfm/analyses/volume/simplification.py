"""How much shorter lives are in the full crack model than in the simplified one."""

import numpy as np

from probfm.analyses.volume.crack_sites import Sited
from probfm.analyses.volume.flaw import factors_of, value_of
from probfm.analyses.volume.problem import ASPECT, INPUTS, STRESS, Problem
from probfm.analyses.volume.screening import voxel_sizes
from probfm.arrays import Floats
from probfm.distributions import Distribution
from probfm.fracture import model as m
from probfm.fracture.history import Scatter, limiting_size, lives
from probfm.fracture.model import Crack
from probfm.quantiles import MEDIAN

_FLAWS = 400
_SPREAD = np.array([0.8191725134, 0.6710436067, 0.5497004779])  # fills a cube evenly
_BELOW_LIMIT = 0.95  # keeps a flaw clear of failure in its first cycle


def full_over_simplified(
    full: Problem, simplified: Sited, flaws: Floats, diameter: Distribution
) -> float:
    """The mean ratio of lives, with any above 1 taken as 1, over flaws that about last the cycles.

    The flaws are spread as the full model's risk is. `flaws` is their number by voxel.
    """
    tails = np.full(len(INPUTS), MEDIAN)
    scatter = Scatter(factors_of(full, tails), float(value_of(full, tails, STRESS)))
    shape = Crack(m.EMBEDDED, float(value_of(full, tails, ASPECT)), 1.0)
    cycles, counts = float(full.cycles[-1]), np.diff(full.first_site)

    guess = voxel_sizes(full)[1].clip(1e-6, 1).repeat(counts)
    centres = np.column_stack([np.arange(len(guess)), np.full((len(guess), 3), 0.5)])
    limits = limiting_size(full.model, shape, centres, cycles, scatter, 5, (guess / 3, 6 * guess))
    limits = np.minimum.reduceat(limits, full.first_site[:-1])
    risk = flaws * diameter.exceedance(2 * limits / shape.a**0.5)
    if not risk.any():
        risk = flaws * (limits <= np.quantile(limits[flaws > 0], 0.01))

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
    whole = np.min(
        [lives(full.model, cracks, own, m.FOR_EVER, scatter).cycles for own in planes], 0
    )
    plain = lives(simplified.model, cracks, np.column_stack([voxel, local]), m.FOR_EVER, scatter)
    shorter = whole < plain.cycles
    return float(np.divide(whole, plain.cycles, out=np.ones(_FLAWS), where=shorter).mean())
