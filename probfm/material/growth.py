"""Build a material's crack growth law, and evaluate it whichever of `laws/` it is.

Rates are in metres per cycle, K is in Pa√m and temperatures are in kelvin. A law's constants are
interpolated linearly in temperature, C as its logarithm. That makes the logarithm of a power law
linear in temperature at any ΔK, in any system of units.
"""

from collections.abc import Callable, Mapping

import numpy as np

from probfm.material.laws import power, tabulated
from probfm.material.laws.catalogue import LAWS
from probfm.material.laws.interface import (
    CONSTANTS,
    EXPONENT,
    PLATEAU,
    SHARED_COLUMNS,
    TEMPERATURE,
    Growth,
    Law,
    LawUnits,
    Values,
)
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where

__all__ = [
    "CONSTANTS",
    "EXPONENT",
    "PLATEAU",
    "POWER",
    "TABULATED",
    "TEMPERATURE",
    "Growth",
    "growth_from_curves",
    "growth_from_parameters",
    "growth_rate",
    "hotter_is_faster",
    "set_law",
    "usual_exponent",
]

# `Growth.kind` is the place of the law's rate kernel in this list. Tabulated curves come last.
_RATE_KERNELS = list(dict.fromkeys(law.rate for law in LAWS.values()))
POWER = _RATE_KERNELS.index(power.rate)
TABULATED = len(_RATE_KERNELS)
_KINDS_WITH_SLOPE = tuple(
    {_RATE_KERNELS.index(law.rate) for law in LAWS.values() if law.exponent_is_slope}
)

_LARGEST_RATIO = 0.99
_LEAST_RANGE = 1e-3  # Pa√m; it keeps the logarithm of a range of zero finite
_TYPICAL_SLOPE = 3.0


def growth_from_parameters(law: Law, values: Mapping[float, Values], units: LawUnits) -> Growth:
    """`values` holds the law's parameters at each temperature, in rising order."""
    constants = np.zeros((len(values), CONSTANTS))
    for row, (temperature, parameters) in zip(constants, values.items(), strict=True):
        row[TEMPERATURE] = temperature
        for column, constant in law.constants(parameters, units).items():
            row[column] = constant
    return Growth(kind=_RATE_KERNELS.index(law.rate), constants=constants)


def growth_from_curves(curves: list[tabulated.RateCurve]) -> Growth:
    return tabulated.on_common_knots(TABULATED, curves)


@hot_kernel
def set_law(growth: Growth, temperature: float, law: Floats) -> None:
    """Fill `law` with the constants at a temperature. The ends of the table are held."""
    table = growth.constants
    columns = SHARED_COLUMNS if growth.kind == POWER else CONSTANTS
    for column in range(columns):
        law[column] = table[0, column]
    for row in range(1, len(table)):
        colder = table[row - 1, TEMPERATURE]
        hotter = table[row, TEMPERATURE]
        weight = min(max((temperature - colder) * (1.0 / (hotter - colder)), 0.0), 1.0)
        for column in range(columns):
            law[column] += weight * (table[row, column] - table[row - 1, column])


@hot_kernel
def _tabulated_rate(
    growth: Growth, law: Floats, k_range: float, ratio: float
) -> tuple[float, float]:
    return tabulated.rate(growth, law, k_range, ratio), like(k_range, 0.0)


def _rate_from_kind(kind: int) -> Callable[[Growth, Floats, float, float], tuple[float, float]]:
    """A kernel that evaluates a law of this kind or of any later one.

    A compiled function cannot be looked up in a list at run time, so each kind gets a kernel that
    hands every other kind on to the next. They are inlined into one chain of branches.
    """
    if kind == TABULATED:
        return _tabulated_rate
    this_rate = _RATE_KERNELS[kind]
    later_rate = _rate_from_kind(kind + 1)

    def rate(growth: Growth, law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
        if growth.kind == kind:
            return this_rate(law, k_range, ratio)
        return later_rate(growth, law, k_range, ratio)

    rate.__qualname__ = f"_rate_from_kind_{kind}"  # compiled code is linked by this name
    return hot_kernel(rate)


_any_rate = _rate_from_kind(0)


@hot_kernel
def growth_rate(growth: Growth, law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """da/dN of one cycle, and the instability, which is 1 or more where the rate has no bound.

    `law` holds the constants that `set_law` gave. `k_range` is the full range ΔK, and `ratio` is
    R = K_min / K_max, which is taken as 0.99 at most.
    """
    is_cycled = k_range > 0.0
    k_range = max(k_range, _LEAST_RANGE)
    ratio = min(ratio, _LARGEST_RATIO)
    rate, instability = _any_rate(growth, law, k_range, ratio)
    return where(is_cycled, rate, 0.0), where(is_cycled, instability, 0.0)


@hot_kernel
def usual_exponent(growth: Growth) -> float:
    """A rough slope of the law on log-log axes, taken at its middle temperature."""
    if growth.kind in _KINDS_WITH_SLOPE:
        return growth.constants[len(growth.constants) // 2, EXPONENT]
    return _TYPICAL_SLOPE


def hotter_is_faster(growth: Growth) -> bool:
    """Whether no cycle grows a crack faster at one of the law's temperatures than at the next.

    The rates are compared on a grid of ΔK from 1 to 300 MPa√m and of R from −1 to 0.8.
    """
    ranges = np.geomspace(1e6, 3e8, 24).tolist()
    ratios = (-1.0, 0.0, 0.4, 0.8)
    rates = np.array(
        [
            [growth_rate(growth, law, k_range, ratio) for k_range in ranges for ratio in ratios]
            for law in (growth.constants if len(growth.constants) > 1 else [])
        ]
    )
    return bool((rates[1:] >= rates[:-1] * (1 - 1e-9)).all())
