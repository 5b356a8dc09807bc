"""A growth law that is given as points of da/dN against ΔK, by R and by temperature."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

import numpy as np

from probfm.material.laws.interface import CONSTANTS, TEMPERATURE, Growth, own_columns
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel
from probfm.numerics.lookup import bilinear, bracket, held_bracket, two_or_more

# The place along the first axis of `Growth.log_rates`. It is a fraction between two temperatures.
(_TEMPERATURE_INDEX,) = own_columns(1)


class RatePoint(NamedTuple):
    temperature: float  # K, or 0 if the law does not depend on it
    ratio: float
    k_range: float  # Pa√m
    rate: float  # m per cycle


class RateCurve(NamedTuple):
    """The points at one temperature and one R, in order of ΔK."""

    temperature: float
    ratio: float
    log_ranges: Floats
    log_rates: Floats

    def at(self, log_ranges: Floats) -> Floats:
        """ln da/dN, which is linear between the points. The end slopes run on."""
        x = self.log_ranges
        y = self.log_rates
        row = np.clip(np.searchsorted(x, log_ranges) - 1, 0, len(x) - 2)
        return y[row] + (log_ranges - x[row]) * (y[row + 1] - y[row]) / (x[row + 1] - x[row])


@kernel
def rate(growth: Growth, law: Floats, k_range: float, ratio: float) -> float:
    """The tabulated rate in metres per cycle, with ΔK in Pa√m.

    ln da/dN is linear in ln ΔK, in R and in temperature between the knots. The end slopes run on in
    ΔK, and the end values are held in R.
    """
    temperatures, ratios = growth.log_rates.shape[:2]
    index = min(math.floor(law[_TEMPERATURE_INDEX]), temperatures - 2)
    row, down = held_bracket(growth.ratios, ratio)
    column, across = bracket(growth.log_ranges, math.log(k_range))
    colder = bilinear(growth.log_rates, index * ratios + row, down, column, across)
    hotter = bilinear(growth.log_rates, (index + 1) * ratios + row, down, column, across)
    return math.exp(min(colder + (law[_TEMPERATURE_INDEX] - index) * (hotter - colder), 50.0))


def curves_of(points: Iterable[RatePoint]) -> list[RateCurve]:
    """Sort points into curves, in order of temperature and then of R."""
    curves = []
    for (temperature, ratio), group in groupby(sorted(points), lambda p: (p.temperature, p.ratio)):
        log_ranges, log_rates = np.log([(point.k_range, point.rate) for point in group]).T
        curves.append(RateCurve(temperature, ratio, log_ranges, log_rates))
    return curves


def on_common_knots(kind: int, curves: list[RateCurve]) -> Growth:
    """Evaluate every curve at the knots of all of them, which changes none of the curves."""
    temperatures = sorted({curve.temperature for curve in curves})
    ratios = two_or_more(np.array([curve.ratio for curve in curves]))
    log_ranges = np.unique(np.concatenate([curve.log_ranges for curve in curves]).round(9))
    tables = []
    for temperature in temperatures:
        family = [curve for curve in curves if curve.temperature == temperature]
        known_ratios = [curve.ratio for curve in family]
        by_range = np.array([curve.at(log_ranges) for curve in family]).T
        tables.append([np.interp(ratios, known_ratios, log_rates) for log_rates in by_range])
    constants = np.zeros((len(tables), CONSTANTS))
    constants[:, TEMPERATURE] = temperatures
    constants[:, _TEMPERATURE_INDEX] = np.arange(len(tables))
    return Growth(
        kind=kind,
        constants=constants,
        ratios=ratios,
        log_ranges=log_ranges,
        log_rates=np.array(tables if len(tables) > 1 else 2 * tables).swapaxes(1, 2).copy(),
    )
