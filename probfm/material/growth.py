"""Crack growth laws, in metres per cycle with K in Pa√m.

A law's constants are interpolated linearly in temperature, C as its logarithm. That makes the
logarithm of a power law linear in temperature at any ΔK, in any system of units.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.arrays import Floats
from probfm.jit import hot_kernel, kernel
from probfm.tables import bilinear, bracket, held_bracket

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
    table, row, weight = growth.constants, 0, 0.0
    if len(table) > 1:
        row, weight = held_bracket(table[:, TEMPERATURE], temperature)
    above = min(row + 1, len(table) - 1)
    for column in range(CONSTANTS):
        law[column] = table[row, column] + weight * (table[above, column] - table[row, column])


@hot_kernel
def growth_rate(growth: Growth, law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """da/dN, and a measure that reaches 1 where the law itself says that the crack runs."""
    if k_range <= 0.0:
        return 0.0, 0.0
    ratio = min(ratio, LARGEST_RATIO)
    if growth.kind == POWER:
        log_range = _walker(law, max(k_range, law[PLATEAU]), ratio)
        return math.exp(law[LOG_C] + law[EXPONENT] * log_range), 0.0
    if growth.kind == SIGMOIDAL:
        return _sigmoidal(law, k_range, ratio)
    if growth.kind == NASGRO:
        return _nasgro(law, k_range, ratio)
    return _tabulated(growth, law, k_range, ratio), 0.0


@hot_kernel
def _walker(law: Floats, k_range: float, ratio: float) -> float:
    """The logarithm of K_max (1 − R)^γ (AC 33.70-5, eq. A-2)."""
    gamma = law[GAMMA] if ratio >= 0.0 else law[GAMMA_NEGATIVE]
    return math.log(k_range) + (0.0 if gamma == 1.0 else (gamma - 1.0) * math.log(1.0 - ratio))


@kernel
def _sigmoidal(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """AC 33.70-5, eq. A-1."""
    log_range = _walker(law, k_range, ratio)
    over, under = log_range - math.log(law[THRESHOLD]), math.log(law[CRITICAL]) - log_range
    running = math.exp(-under) / _UNSTABLE
    if over <= 0.0:
        return 0.0, running
    log_rate = law[LOG_C] + law[EXPONENT] * over + law[THRESHOLD_EXPONENT] * math.log(over)
    return math.exp(log_rate + law[CRITICAL_EXPONENT] * math.log(max(under, 1e-4))), running


@kernel
def _nasgro(law: Floats, k_range: float, ratio: float) -> tuple[float, float]:
    """Forman and Mettu's equation (Amann 2017, eq. 2.48), with the long-crack threshold."""
    a0, a1, r = law[OPENING_0], law[OPENING_1], max(ratio, -2.0)
    opening = a0 + a1 * r
    if r > 0.0:
        opening = max(r, opening + r * r * (2.0 - 3.0 * a0 - 2.0 * a1 + r * (2.0 * a0 + a1 - 1.0)))
    peak = k_range / (1.0 - ratio)
    spread = law[SPREAD] if r >= 0.0 else law[SPREAD_NEGATIVE]
    threshold = law[THRESHOLD] * ((1.0 - a0) * (1.0 - r) / (1.0 - opening)) ** (1.0 + spread * r)
    over = 1.0 - threshold / (peak * (1.0 - r))
    used = peak / law[CRITICAL] if law[CRITICAL_EXPONENT] > 0.0 else 0.0
    if over <= 0.0:
        return 0.0, used / _UNSTABLE
    log_rate = law[LOG_C] + law[EXPONENT] * math.log((1.0 - opening) * peak)
    log_rate += law[THRESHOLD_EXPONENT] * math.log(over)
    log_rate -= law[CRITICAL_EXPONENT] * math.log(max(1.0 - used, 1e-4))
    return math.exp(log_rate), used / _UNSTABLE


@hot_kernel
def _tabulated(growth: Growth, law: Floats, k_range: float, ratio: float) -> float:
    """Linear in R and temperature, and on log-log axes in ΔK, where the end slopes run on."""
    sheet = min(int(law[SHEET]), len(growth.log_rates) - 2)
    row, down = held_bracket(growth.ratios, ratio)
    column, across = bracket(growth.log_ranges, math.log(k_range))
    colder = bilinear(growth.log_rates[sheet], row, down, column, across)
    hotter = bilinear(growth.log_rates[sheet + 1], row, down, column, across)
    return math.exp(min(colder + (law[SHEET] - sheet) * (hotter - colder), 50.0))


def hotter_is_faster(growth: Growth) -> bool:
    """Whether no cycle grows a crack faster at one of the law's temperatures than at the next."""
    ranges, ratios = np.geomspace(1e6, 3e8, 24).tolist(), (-1.0, 0.0, 0.4, 0.8)
    rates = np.array(
        [
            [growth_rate(growth, law, k_range, ratio) for k_range in ranges for ratio in ratios]
            for law in (growth.constants if len(growth.constants) > 1 else [])
        ]
    )
    return bool((rates[1:] >= rates[:-1] * (1 - 1e-9)).all())
