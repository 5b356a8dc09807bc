"""How much shorter lives are in the full crack model than in the simplified one."""

import numpy as np

from probfm.analyses.volume.crack_sites import Sited
from probfm.compute import inputs as i
from probfm.compute.problem import Problem
from probfm.compute.size_ladder import size_ladder
from probfm.compute.survey import survey
from probfm.fracture import model as m
from probfm.fracture.history import Scatter, limiting_size, lives
from probfm.fracture.model import Crack
from probfm.material.properties import Factors
from probfm.numerics.quantiles import MEDIAN, draw_many

_FLAWS = 400
_SPREAD = np.array([0.8191725134, 0.6710436067, 0.5497004779])  # fills a cube evenly
_BELOW_LIMIT = 0.95  # keeps a flaw clear of failure in its first cycle


def full_over_simplified(full: Problem, simplified: Sited) -> float:
    """The mean ratio of lives, with any above 1 taken as 1, over flaws that about last the cycles.

    The flaws are spread as the full model's risk is.
    """
    medians = [float(draw_many(table, np.array(MEDIAN))) for table in full.quantiles]
    scatter = Scatter(Factors(*medians[: len(Factors._fields)]), medians[i.STRESS])
    shape = Crack(m.EMBEDDED, medians[i.ASPECT], 1.0)
    cycles = float(full.cycles[-1])
    counts = np.diff(full.first_site)
    rates = survey(full, size_ladder(full.quantiles[i.SIZE])).rates[0]
    risk = full.shares * (rates if rates.any() else 1.0)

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
