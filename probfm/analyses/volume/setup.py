"""From a deck and its crack model to the arrays of a problem."""

from probfm.analyses.volume.crack_sites import VoxelSites
from probfm.analyses.volume.inspected import layout_of
from probfm.compute.problem import Problem, quantile_tables
from probfm.fracture.model import EMBEDDED
from probfm.inspection.schedule import Schedule
from probfm.io.deck.random_inputs import volume_distributions
from probfm.io.deck.volume import VolumeDeck
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.distributions import Distribution


def build_problem(
    deck: VolumeDeck,
    voxel_sites: VoxelSites,
    flaws: Floats,
    diameter: Distribution,
    cycles: Ints,
    inspections: Schedule,
) -> Problem:
    """`flaws` is proportional to the number of flaws in each voxel."""
    return Problem(
        seed=deck.sampling.seed,
        stream=0,
        cycles=cycles,
        model=voxel_sites.model,
        kind=EMBEDDED,
        first_site=voxel_sites.first_site,
        tilt=voxel_sites.voxels.tilt,
        shares=flaws / flaws.sum(),
        quantiles=quantile_tables(voxel_sites.model, volume_distributions(deck), diameter),
        correlations=deck.material.correlations(),
        inspections=inspections,
        layout=layout_of(deck, voxel_sites) if inspections.needs_places else None,
    )
