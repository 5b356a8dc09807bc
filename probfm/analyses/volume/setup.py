"""From a deck and its crack model to the arrays of a problem."""

from probfm.analyses.volume.crack_sites import Sited
from probfm.analyses.volume.inspected import layout_of
from probfm.compute import inputs
from probfm.compute.problem import Problem, quantile_tables
from probfm.fracture.model import EMBEDDED
from probfm.inspection.schedule import Schedule
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import VolumeDeck
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.distributions import Distribution


def build_problem(
    deck: VolumeDeck,
    sited: Sited,
    flaws: Floats,
    diameter: Distribution,
    cycles: Ints,
    inspections: Schedule,
) -> Problem:
    """`flaws` goes with their number in each voxel."""
    distributions = {
        inputs.STRESS: distribution_of(deck.component.stress_scatter),
        inputs.NUCLEATION: distribution_of(deck.flaws.nucleation or 0.0),
        inputs.ASPECT: distribution_of(deck.flaws.aspect_ratio),
        inputs.SIZE: diameter,
    }
    return Problem(
        seed=deck.sampling.seed,
        stream=0,
        cycles=cycles,
        model=sited.model,
        kind=EMBEDDED,
        first_site=sited.first_site,
        tilt=sited.voxels.tilt,
        shares=flaws / flaws.sum(),
        quantiles=quantile_tables(sited.model, deck.material.scatter(), distributions),
        correlations=deck.material.correlations(),
        inspections=inspections,
        layout=layout_of(deck, sited) if inspections.needs_places else None,
    )
