"""Fracture toughness from a critical J, and its shift with the transition temperature.

A table has rows of temperature in kelvin and of a value in SI units.
"""

import numpy as np

from probfm.material.properties import property_table
from probfm.numerics.arrays import Floats


def toughness_from_j(critical_j: Floats, youngs_modulus: float, poisson_ratio: float) -> Floats:
    """The table of toughness in Pa√m, from a table of the critical J in J/m².

        K_Ic = √(J_c E / (1 − ν²))

    E is Young's modulus in Pa and ν is Poisson's ratio. It holds in plane strain (Amann 2017,
    eq. 2.17).
    """
    temperatures, j = critical_j.T
    plane_strain_modulus = youngs_modulus / (1 - poisson_ratio**2)
    return property_table(temperatures, np.sqrt(j * plane_strain_modulus))


def shifted_to_fatt(toughness: Floats, reference_fatt: float, fatt: float) -> Floats:
    """The table of toughness for a steel with another transition temperature.

        K_Ic(T) = K_ref(T FATT_ref / FATT)

    FATT is the fracture appearance transition temperature, and K_ref is the table of a steel whose
    FATT is FATT_ref. It holds for steels whose toughness is one function of T / FATT, with both in
    kelvin (Amann 2017, eq. 2.45).
    """
    temperatures, values = toughness.T
    return property_table(temperatures * (fatt / reference_fatt), values)


def aged_fatt(times: list[float], fatts: list[float], time: float) -> float:
    """The FATT after a time at temperature. It is linear in time between the measured ones."""
    return float(np.interp(time, times, fatts))
