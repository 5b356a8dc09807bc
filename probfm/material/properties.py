"""A material as plain arrays in SI units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from probfm.material.growth import Growth
from probfm.numerics.arrays import Floats

# A property table has rows of temperature, in kelvin, and value.
TEMPERATURE, VALUE = range(2)

TENSILE_PROPERTIES = ("yield_strength", "ultimate_strength", "youngs_modulus")


class Material(NamedTuple):
    """Nominal properties. Each is a table over temperature, of one row if it is constant."""

    toughness: Floats
    growth: Growth
    yield_strength: Floats
    ultimate_strength: Floats
    youngs_modulus: Floats


class Factors(NamedTuple):
    """One draw of the scatter on each property.

    A part's property is the nominal one times its factor, at every temperature (Amann 2017,
    eq. 2.44).
    """

    toughness: float
    growth: float
    yield_strength: float
    ultimate_strength: float
    youngs_modulus: float


def property_table(temperatures: ArrayLike, values: ArrayLike) -> Floats:
    return np.column_stack([temperatures, values]).astype(float)


def constant_table(value: float) -> Floats:
    """The table of a property that is the same at every temperature."""
    return property_table([0.0], [value])


def temperature_range(table: Floats) -> tuple[float, float]:
    """The coldest and the hottest temperature of a table."""
    return float(table[0, TEMPERATURE]), float(table[-1, TEMPERATURE])


def property_at(table: Floats, temperature: ArrayLike, column: int = VALUE) -> Floats:
    """Interpolate a table linearly in temperature. Its end values are held."""
    return np.interp(np.asarray(temperature, dtype=float), table[:, TEMPERATURE], table[:, column])
