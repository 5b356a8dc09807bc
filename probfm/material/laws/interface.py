"""What every crack growth law provides, and the arrays in which kernels receive a law.

A law's constants at one temperature are one row of numbers in SI units. The first columns mean the
same for every law, because the crack model reads them. Each law names the others for itself.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats

# The shared columns. A column that a law does not fill holds zero.
(
    TEMPERATURE,
    LOG_C,  # the natural logarithm of the coefficient
    EXPONENT,  # on ΔK
    PLATEAU,  # the ΔK below which the rate stays the same
    GAMMA,  # Walker's exponent for R ≥ 0; 1 makes the rate depend on ΔK alone
    GAMMA_NEGATIVE,  # Walker's exponent for R < 0
) = range(6)
SHARED_COLUMNS = 6
CONSTANTS = 15  # the length of a row

UNSTABLE_SHARE = 0.999  # of a law's critical K, at which a crack counts as unstable
TINY = 1e-30  # keeps a logarithm finite where the rate is then set to zero

_NO_KNOTS = np.array([0.0, 1.0])

# From a row of constants, ΔK > 0 in Pa√m and R < 1, a rate kernel gives da/dN in metres per cycle
# and the instability, which reaches 1 where the law itself says that the crack is unstable. The
# rate must not fall as ΔK rises, because the bounding crack of the screen relies on that.
RateKernel = Callable[[Floats, float, float], tuple[float, float]]

Values = Mapping[str, float]  # the parameters at one temperature, by their keys in a deck
Row = dict[int, float]  # the constants at one temperature, by their columns


class Growth(NamedTuple):
    """A material's growth law, as kernels receive it."""

    kind: int  # the number that the catalogue gives to the law's rate kernel
    constants: Floats  # one row per temperature
    ratios: Floats = _NO_KNOTS  # the knots in R of a tabulated law
    log_ranges: Floats = _NO_KNOTS  # its knots in ln ΔK
    log_rates: Floats = np.zeros((2, 2, 2))  # its ln da/dN, (temperatures, ratios, ranges)


class LawUnits(NamedTuple):
    """The sizes of the units in which a law's coefficient is given."""

    rate: float  # in metres per cycle
    stress_intensity: float  # in Pa√m, or NaN if the law needs none


@dataclass(frozen=True)
class Parameter:
    """A constant of a law. The deck's schema makes a key of it, and checks its range."""

    key: str
    description: str  # for the deck reference; it is a phrase that can follow "give"
    between: tuple[float, float] | None = None  # without a range, it must be more than zero
    is_intensity: bool = False  # whether it is typed with a unit of stress intensity
    above: str | None = None  # the key of a parameter that it must exceed


@dataclass(frozen=True)
class Law:
    """A growth law that is given by an equation."""

    name: str  # the value of `law` in a deck
    required: tuple[Parameter, ...]
    rate: RateKernel
    constants: Callable[[Values, LawUnits], Row]
    optional: tuple[Parameter, ...] = ()
    # Optional keys that become required where the parameter named beside them is above zero.
    required_with: Mapping[str, str] = field(default_factory=dict)
    needs_intensity_unit: bool = True  # whether its coefficient depends on the unit of ΔK
    exponent_is_slope: bool = True  # whether `EXPONENT` is about its slope on log-log axes


def own_columns(count: int) -> range:
    """The columns in which a law keeps constants that are not among the shared ones."""
    if SHARED_COLUMNS + count > CONSTANTS:
        raise ValueError(f"a row has no room for {count} further constants; raise CONSTANTS")
    return range(SHARED_COLUMNS, SHARED_COLUMNS + count)
