"""The parameters and terms that several growth laws have in common."""

import math

from probfm.material.laws.interface import GAMMA, GAMMA_NEGATIVE, LawUnits, Parameter, Row, Values
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import some, where

EXPONENT_RANGE = (0.1, 20)

COEFFICIENT = Parameter("C", "the coefficient of the growth law, in the units given by 'units'")
EXPONENT_N = Parameter("n", "the exponent on ΔK, for a law that calls it n", between=EXPONENT_RANGE)
WALKER_GAMMA = Parameter("gamma", "Walker's exponent γ in K_eff = K_max (1 − R)^γ", between=(0, 1))
WALKER_GAMMA_NEGATIVE = Parameter(
    "gamma_negative",
    "Walker's exponent γ for R < 0; by default the value of 'gamma'",
    between=(0, 1),
)
THRESHOLD_K = Parameter(
    "threshold", "the ΔK below which a crack does not grow at R = 0", is_intensity=True
)
CRITICAL_K = Parameter(
    "critical",
    "the K at which the growth rate becomes infinite",
    is_intensity=True,
    above="threshold",
)


def log_coefficient(coefficient: float, exponent: float, units: LawUnits) -> float:
    """ln C in SI units for da/dN = C ΔK^m, which is ln C + ln u_rate − m ln u_K.

    u_rate and u_K are the sizes, in SI, of the units in which C is given.
    """
    log_intensity_unit = math.log(units.stress_intensity)
    return math.log(coefficient) + math.log(units.rate) - exponent * log_intensity_unit


def walker_exponents(gamma: float, values: Values) -> Row:
    """The columns that `log_walker_range` reads."""
    return {GAMMA: gamma, GAMMA_NEGATIVE: values.get("gamma_negative", gamma)}


@hot_kernel
def log_walker_range(law: Floats, k_range: float, ratio: float) -> float:
    """The logarithm of Walker's effective range, in the unit of `k_range`.

        K_eff = K_max (1 − R)^γ = ΔK (1 − R)^(γ − 1)

    ΔK is the full range, compression included, and R = K_min / K_max is below 1. γ has one value
    for R ≥ 0 and another for R < 0 (AC 33.70-5, eq. A-2).
    """
    gamma = where(ratio >= 0.0, law[GAMMA], law[GAMMA_NEGATIVE])
    log_range = math.log(k_range)
    if some(gamma != 1.0):
        return log_range + (gamma - 1.0) * math.log(1.0 - ratio)
    return log_range
