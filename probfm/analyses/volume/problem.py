"""A volume analysis as plain arrays. The types never vary, so the kernels compile once."""

from typing import NamedTuple

from probfm.arrays import Floats, Ints, Singles
from probfm.fracture.screen import Screen
from probfm.fracture.sites import CrackModel
from probfm.inspection.schedule import Schedule
from probfm.material.properties import Factors

# The random inputs, as rows of `Problem.quantiles`. The first five are the material's factors.
INPUTS = (*Factors._fields, "stress", "nucleation", "aspect_ratio", "place", "diameter")
TOUGHNESS, GROWTH, YIELD, ULTIMATE, MODULUS, STRESS, NUCLEATION, ASPECT, PLACE, DIAMETER = range(10)


class Problem(NamedTuple):
    seed: int
    cycles: Ints  # the points of the curve
    model: CrackModel
    first_site: (
        Ints  # of each voxel, which has one for each of its crack planes; and then their end
    )
    tilt: Singles
    quantiles: Floats
    correlations: tuple[float, float]  # of the ultimate strength and the modulus with the yield
    screen: Screen
    inspections: Schedule
