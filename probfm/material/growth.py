"""Crack growth laws, in metres per cycle with K in Pa√m.

A law's constants are interpolated linearly in temperature, C as its logarithm. That makes the
logarithm of a power law linear in temperature at any ΔK, in any system of units.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, some, where
from probfm.numerics.lookup import bilinear, bracket, held_bracket

POWER, SIGMOIDAL, NASGRO, TABULATED = range(4)

# The columns of a law's constants.
(
    TEMPERATURE,
    LOG_C,
    EXPONENT,
    PLATEAU,  # the ΔK below which the rate stays the same
    GAMMA,  # Walker's exponent; 1 makes the rate depend on ΔK alone
    GAMMA_NEGATIVE,  # the same for R < 0
    THRESHOLD,
    THRESHOLD_EXPONENT,
    CRITICAL,
    CRITICAL_EXPONENT,
    OPENING_0,  # Newman's A0 and A1
    OPENING_1,
    SPREAD,  # of the NASGRO threshold with R
    SPREAD_NEGATIVE,
    SHEET,  # of `log_rates`
) = range(15)
CONSTANTS = 15

LARGEST_RATIO = 0.99
_UNSTABLE = 0.999  # the share of a law's critical K at which a crack counts as running
_LEAST_RANGE, _TINY = 1e-3, 1e-30  # keep logarithms finite where the rate is then set to zero
_NO_KNOTS = np.array([0.0, 1.0])


class Growth(NamedTuple):
    kind: int
    constants: Floats  # one row per temperature
    ratios: Floats = _NO_KNOTS  # the knots of a tabulated law
    log_ranges: Floats = _NO_KNOTS
    log_rates: Floats = np.zeros((2, 2, 2))  # (temperatures, ratios, ranges)


def log_coefficient(c: float, m: float, rate_unit: float, intensity_unit: float) -> float:
    """ln C in SI, where the units of rate and ΔK have the given sizes."""
    return math.log(c) + math.log(rate_unit) - m * math.log(intensity_unit)


def opening_constants(constraint: float, stress_over_flow: float) -> tuple[float, float]:
    """A0 and A1 of Newman's (1984) crack opening function."""
    bend = math.cos(math.pi / 2 * stress_over_flow) ** (1 / constraint)
    return (
        (0.825 - 0.34 * constraint + 0.05 * constraint**2) * bend,
        (0.415 - 0.071 * constraint) * stress_over_flow,
    )


@hot_kernel
def set_law(growth: Growth, temperature: float, law: Floats) -> None:
    """Fill `law` with the constants at a temperature. The ends of the table are held."""
    table = growth.constants
    used = GAMMA_NEGATIVE + 1 if growth.kind == POWER else CONSTANTS
    for column in range(used):
        law[column] = table[0, column]
    for row in range(1, len(table)):
        colder = table[row - 1, TEMPERATURE]
        hotter = table[row, TEMPERATURE]
        weight = min(max((temperature - colder) * (1.0 / (hotter - colder)), 0.0), 1.0)
        for column in range(used):
            law[column] += weight * (table[row, column] - table[row - 1, column])


@hot_kernel
def growth_rate(growth: Growth, law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """da/dN, and a measure that reaches 1 where the law itself says that the crack runs."""
    cycled = k_range > 0.0
    k_range = max(k_range, _LEAST_RANGE)
    ratio = min(ratio, LARGEST_RATIO)
    if growth.kind == POWER:
        log_range = _walker(law, max(k_range, law[PLATEAU]), ratio)
        rate = math.exp(law[LOG_C] + law[EXPONENT] * log_range)
        running = like(k_range, 0.0)
    elif growth.kind == SIGMOIDAL:
        rate, running = _sigmoidal(law, k_range, ratio)
    elif growth.kind == NASGRO:
        rate, running = _nasgro(law, k_range, ratio)
    else:
        rate = _tabulated(growth, law, k_range, ratio)
        running = like(k_range, 0.0)
    return where(cycled, rate, 0.0), where(cycled, running, 0.0)


@hot_kernel
def _walker(law: Floats, k_range: float, ratio: float) -> float:
    """The logarithm of K_max (1 − R)^γ (AC 33.70-5, eq. A-2)."""
    gamma = where(ratio >= 0.0, law[GAMMA], law[GAMMA_NEGATIVE])
    log_range = math.log(k_range)
    if some(gamma != 1.0):
        return log_range + (gamma - 1.0) * math.log(1.0 - ratio)
    return log_range


@kernel
def _sigmoidal(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """AC 33.70-5, eq. A-1."""
    over = _walker(law, k_range / law[THRESHOLD], ratio)
    under = math.log(law[CRITICAL] / law[THRESHOLD]) - over
    log_rate = law[LOG_C] + law[EXPONENT] * over
    log_rate += law[THRESHOLD_EXPONENT] * math.log(max(over, _TINY))
    log_rate += law[CRITICAL_EXPONENT] * math.log(max(under, 1e-4))
    return where(over > 0.0, math.exp(min(log_rate, 50.0)), 0.0), math.exp(-under) / _UNSTABLE


@kernel
def _nasgro(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """Forman and Mettu's equation (Amann 2017, eq. 2.48), with the long-crack threshold."""
    a0 = law[OPENING_0]
    a1 = law[OPENING_1]
    r = max(ratio, -2.0)
    opening = a0 + a1 * r
    cubic = opening + r * r * (2.0 - 3.0 * a0 - 2.0 * a1 + r * (2.0 * a0 + a1 - 1.0))
    opening = where(r > 0.0, max(r, cubic), opening)
    peak = k_range / (1.0 - ratio)
    power = 1.0 + r * where(r >= 0.0, law[SPREAD], law[SPREAD_NEGATIVE])
    shift = math.exp(power * math.log((1.0 - a0) * (1.0 - r) / (1.0 - opening)))
    over = 1.0 - law[THRESHOLD] * shift / (peak * (1.0 - r))
    runs = law[CRITICAL_EXPONENT] > 0.0
    used = where(runs, peak / where(runs, law[CRITICAL], 1.0), 0.0)
    log_rate = law[LOG_C] + law[EXPONENT] * math.log((1.0 - opening) * peak)
    log_rate += law[THRESHOLD_EXPONENT] * math.log(max(over, _TINY))
    log_rate -= law[CRITICAL_EXPONENT] * math.log(max(1.0 - used, 1e-4))
    return where(over > 0.0, math.exp(log_rate), 0.0), used / _UNSTABLE


@kernel
def _tabulated(growth: Growth, law: Floats, k_range: float, ratio: float) -> float:
    """Linear in R and temperature, and on log-log axes in ΔK, where the end slopes run on."""
    sheets, rows = growth.log_rates.shape[:2]
    sheet = min(math.floor(law[SHEET]), sheets - 2)
    row, down = held_bracket(growth.ratios, ratio)
    column, across = bracket(growth.log_ranges, math.log(k_range))
    colder = bilinear(growth.log_rates, sheet * rows + row, down, column, across)
    hotter = bilinear(growth.log_rates, (sheet + 1) * rows + row, down, column, across)
    return math.exp(min(colder + (law[SHEET] - sheet) * (hotter - colder), 50.0))


@hot_kernel
def usual_exponent(growth: Growth) -> float:
    """A rough slope of the law on log-log axes."""
    has_one = growth.kind in (POWER, NASGRO)
    return growth.constants[len(growth.constants) // 2, EXPONENT] if has_one else 3.0


def hotter_is_faster(growth: Growth) -> bool:
    """Whether no cycle grows a crack faster at one of the law's temperatures than at the next."""
    ranges = np.geomspace(1e6, 3e8, 24).tolist()
    ratios = (-1.0, 0.0, 0.4, 0.8)
    rates = np.array(
        [
            [growth_rate(growth, law, k_range, ratio) for k_range in ranges for ratio in ratios]
            for law in (growth.constants if len(growth.constants) > 1 else [])
        ]
    )
    return bool((rates[1:] >= rates[:-1] * (1 - 1e-9)).all())
