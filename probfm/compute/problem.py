"""The flaws of a part, as plain arrays. The types never vary, so kernels compile once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from probfm.compute.inputs import INPUTS, YIELD
from probfm.compute.places import Layout
from probfm.fracture.model import LEFM
from probfm.fracture.sites import CrackModel
from probfm.inspection.schedule import Schedule
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.distributions import Constant, Distribution
from probfm.numerics.quantiles import quantile_table


class Problem(NamedTuple):
    seed: int
    stream: int  # problems whose risks are added need random numbers of their own
    cycles: Ints  # the points of the curve
    model: CrackModel
    kind: int  # of the crack that a flaw is
    first_site: Ints  # of each voxel, which has one for each crack plane; and then their end
    tilt: Singles  # of each voxel's density of volume
    shares: Floats  # of the flaws, in each voxel
    quantiles: Floats  # a table for each of `INPUTS`
    correlations: tuple[float, float]  # of the ultimate strength and the modulus with the yield
    inspections: Schedule
    layout: Layout | None = None  # if any of them covers only a part of the component

    @property
    def is_inspected(self) -> bool:
        return len(self.inspections.options) > 0


def quantile_tables(
    model: CrackModel, material: Sequence[Distribution], others: Mapping[int, Distribution]
) -> Floats:
    """For every input. `material` has the first ones, and `others` some more by their number.

    The tensile properties cannot change a life under LEFM, and are then not drawn.
    """
    used = material[:YIELD] if model.rules.model == LEFM else material
    distributions = {**dict(enumerate(used)), **others}
    return np.stack(
        [
            quantile_table(distributions.get(number, Constant(own.usual)))
            for number, own in enumerate(INPUTS)
        ]
    )
