"""From a deck and its crack model to the arrays of a problem."""

import numpy as np

from probfm.analyses.volume.crack_sites import Sited
from probfm.analyses.volume.problem import YIELD, Problem
from probfm.arrays import Ints
from probfm.distributions import Constant, Distribution, Uniform
from probfm.fracture.load_bounds import load_bounds
from probfm.fracture.model import LEFM
from probfm.fracture.screen import Screen, shape_bounds
from probfm.inspection.schedule import Schedule
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import VolumeDeck
from probfm.quantiles import quantile_table


def build_problem(
    deck: VolumeDeck, sited: Sited, diameter: Distribution, cycles: Ints, inspections: Schedule
) -> Problem:
    model, scatter = sited.model, deck.material.scatter()
    if model.rules.model == LEFM:
        scatter[YIELD:] = [Constant(1)] * 3
    scatter += map(distribution_of, (deck.component.stress_scatter, deck.flaws.nucleation or 0.0))
    scatter += [
        distribution_of(deck.flaws.aspect_ratio),
        Uniform(0, len(sited.voxels) - 1),
        diameter,
    ]
    return Problem(
        seed=deck.sampling.seed,
        cycles=cycles,
        model=model,
        first_site=sited.first_site,
        tilt=sited.voxels.tilt,
        quantiles=np.stack([quantile_table(distribution) for distribution in scatter]),
        correlations=deck.material.correlations(),
        screen=Screen(shape_bounds(model.rules), load_bounds(model)),
        inspections=inspections,
    )
