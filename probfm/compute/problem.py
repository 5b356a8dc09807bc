"""One population of flaws in a part, as plain arrays.

The types never depend on the deck, so the kernels compile once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from probfm.compute.inputs import INPUTS, SIZE
from probfm.compute.places import Layout
from probfm.fracture.model import LEFM
from probfm.fracture.sites import CrackModel
from probfm.inspection.schedule import Schedule
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.distributions import Constant, Distribution
from probfm.numerics.quantiles import quantile_table


class Problem(NamedTuple):
    seed: int
    stream: int  # of random numbers; problems whose risks are added need different ones
    cycles: Ints  # the points of the POF curve
    model: CrackModel
    kind: int  # the kind of crack as which a flaw starts
    # A site is one crack plane of one voxel. Voxel v has those from first_site[v] up to, but not
    # including, first_site[v + 1].
    first_site: Ints
    tilt: Singles  # (voxels, 3): how unevenly each voxel's volume is spread along its axes
    shares: Floats  # the probability that a flaw lies in each voxel
    quantiles: Floats  # a quantile table for each of `INPUTS`
    correlations: tuple[float, float]  # of the ultimate strength and the modulus with the yield
    inspections: Schedule
    layout: Layout | None = None  # given if an inspection covers only a part of the component

    @property
    def is_inspected(self) -> bool:
        return len(self.inspections.options) > 0


def quantile_tables(
    model: CrackModel, distributions: Sequence[Distribution], size: Distribution
) -> Floats:
    """The table of each of `INPUTS`. `size` takes the place of its entry in `distributions`.

    An input that cannot change a life under the model's failure criterion is held at its default.
    """
    is_lefm = model.rules.model == LEFM
    used = [
        Constant(entry.default) if is_lefm and not entry.affects_lefm else distribution
        for entry, distribution in zip(INPUTS, distributions, strict=True)
    ]
    used[SIZE] = size
    return np.stack([quantile_table(distribution) for distribution in used])
