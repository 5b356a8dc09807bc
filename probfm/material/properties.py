"""A material as plain arrays in SI units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from probfm.material.growth import Growth
from probfm.numerics.arrays import Floats

VALUE = 1  # the column of a property table that follows temperature


class Material(NamedTuple):
    """Nominal properties. Each is a table over temperature, of one row if it is constant."""

    toughness: Floats
    growth: Growth
    yield_strength: Floats
    ultimate_strength: Floats
    youngs_modulus: Floats


class Factors(NamedTuple):
    """One draw of the scatter on each property (Amann 2017, eq. 2.44)."""

    toughness: float
    growth: float
    yield_strength: float
    ultimate_strength: float
    youngs_modulus: float


def property_at(table: Floats, temperature: ArrayLike, column: int = VALUE) -> Floats:
    return np.interp(np.asarray(temperature, dtype=float), table[:, 0], table[:, column])
