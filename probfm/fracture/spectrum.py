"""The load spectrum, and the growth that one pass through it gives a tip.

The stress at each point of a mission is a sum of a few fields, each with a factor for that point.
So is the temperature. Rainflow counting is applied to each tip's own history of K, so the cycles
are those of the stress over the crack's face, and not those at any one place.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.material.growth import Growth, growth_rate, set_law
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, some, where

# The temperature at which a cycle grows.
(
    AT_HOTTEST,  # the hottest of the mission
    AT_WORSE,  # that, or the one at the cycle's peak if it is worse (AC 33.70-2, chapter 2)
    AT_HOTTER_END,  # that of its peak or its valley, whichever is hotter (AC 33.70-5, A.3.4)
) = range(3)

PEAK, VALLEY = range(2)  # the columns of `Counting.pairs`

NOISE = 1e-3  # of a mission's largest stress or range: smaller ripples are not counted
_FADE_BELOW = 0.02  # K_max / ΔK, below which growth fades out, so that it has no jump


class Spectrum(NamedTuple):
    """One or more missions, or kinds of start, that repeat in a mix."""

    loads: Floats  # (points, load fields): any further fields are residual stresses
    temperatures: Floats  # (points, temperature fields)
    ends: Ints  # the point before which each mission ends
    shares: Floats  # how often each is flown in one cycle of life
    first_checked: int = 0  # earlier points only grow a crack, and cannot burst it


class Counting(NamedTuple):
    """Work space for a spectrum at one flaw."""

    laws: Floats  # the growth law's constants at each point
    hottest: Ints  # the hottest point of each mission
    stack: Ints  # the reversals that have not yet closed a cycle
    pairs: Ints  # the peak and the valley of each cycle


class Cycle(NamedTuple):
    k_range: float  # after closure
    ratio: float  # R = K_min / K_max
    opening: float  # the factor on its growth, which falls to 0 as it ceases to open the crack


class TipGrowth(NamedTuple):
    rate: float  # m per cycle of life
    instability: float  # reaches 1 where the growth law itself predicts unstable growth
    largest_range: float  # of K, after closure


def counting_space(spectrum: Spectrum, constants: int) -> Counting:
    points = len(spectrum.loads)
    return Counting(
        laws=np.empty((points, constants)),
        hottest=np.empty(len(spectrum.ends), dtype=np.int64),
        stack=np.empty(points + 2, dtype=np.int64),
        pairs=np.empty((points, 2), dtype=np.int64),
    )


@hot_kernel
def set_laws(growth: Growth, rule: int, ends: Ints, temperature: Floats, space: Counting) -> None:
    """Find each mission's hottest point, and the growth law at the points that `rule` may use."""
    first = 0
    for mission, end in enumerate(ends):
        hottest = first
        for point in range(first, end):
            hottest = point if temperature[point] > temperature[hottest] else hottest
            if rule != AT_HOTTEST:
                set_law(growth, temperature[point], space.laws[point])
        set_law(growth, temperature[hottest], space.laws[hottest])
        space.hottest[mission] = hottest
        first = end


@hot_kernel
def rainflow(stress: Floats, first: int, end: int, stack: Ints, pairs: Ints) -> tuple[int, float]:
    """Count a repeating mission by ASTM E1049. Return the number of `pairs`, and the noise level.

    The mission is the points from `first` up to `end`. Let X be the range that is being traversed,
    and Y the one before it. Once X ≥ Y, the two ends of Y are counted as one cycle and taken off
    the `stack`. The count starts at the mission's maximum and closes there, so that there are no
    half cycles. Cycles with a range below the noise level are left out.
    """
    top = first
    highest = stress[first]
    least = stress[first]
    for point in range(first + 1, end):
        value = stress[np.uint64(point)]
        top = point if value > highest else top
        highest = max(value, highest)
        least = min(value, least)
    noise = NOISE * max(highest - least, highest)
    if end - first == 2:
        pairs[0, PEAK] = top
        pairs[0, VALLEY] = 2 * first + 1 - top
        return int(highest - least > noise), noise
    # The latest reversal is kept apart from those on the stack. `sign` is 1 while it is a peak.
    height = 0
    count = 0
    point = top
    latest = highest
    sign = 1.0
    for _ in range(end - first):
        before = point
        point = point + 1 if point + 1 < end else first
        value = stress[np.uint64(point)]
        if sign * (value - latest) < 0.0:
            stack[np.uint64(height)] = before
            height = height + 1
            sign = -sign
        latest = value
        while height > 1:
            older = stack[np.uint64(height - 2)]
            newer = stack[np.uint64(height - 1)]
            start = stress[np.uint64(older)]
            if sign * (value - start) < 0.0:
                break
            row = np.uint64(count)
            pairs[row, PEAK], pairs[row, VALLEY] = (older, newer) if sign > 0.0 else (newer, older)
            count += int(sign * (start - stress[np.uint64(newer)]) > noise)
            height -= 2
    return count, noise


@kernel
def _dwell_extremes(
    stress: Floats, temperature: Floats, first: int, end: int, point: int, noise: float
) -> tuple[int, int]:
    """The coldest and the hottest point of a dwell: the neighbours that have a point's stress."""
    coldest = hottest = point
    for step in (1, end - first - 1):
        other = point
        for _ in range(end - first - 1):
            other = other + step if other + step < end else other + step - (end - first)
            if abs(stress[other] - stress[point]) > noise:
                break
            coldest = other if temperature[other] < temperature[coldest] else coldest
            hottest = other if temperature[other] > temperature[hottest] else hottest
    return coldest, hottest


@hot_kernel
def surface_closure(stress_ratio: float) -> float:
    """Newman and Raju's (1984) factor on ΔK where the crack front meets a free surface.

        β = 0.9 + 0.2 R² − 0.1 R⁴

    R is the stress ratio, from 0 to 1. A negative R counts as 0.
    """
    r = min(max(stress_ratio, 0.0), 1.0)
    return 0.9 + 0.2 * r**2 - 0.1 * r**4


@hot_kernel
def cycle_of(k_max: float, k_range: float, closure: bool) -> Cycle:
    """What the growth law needs of a cycle with K_max > 0. K is in Pa√m.

        R = 1 − ΔK / K_max,    opening = min(K_max / (0.02 ΔK), 1)

    With `closure`, ΔK is multiplied by `surface_closure` once R has been found.
    """
    range_over_peak = k_range / k_max
    opening = like(k_max, 1.0)
    if some(range_over_peak > 1 / _FADE_BELOW):
        opening = min(1 / _FADE_BELOW / range_over_peak, 1.0)
    ratio = 1.0 - range_over_peak
    if some(closure):
        k_range = where(closure, k_range * surface_closure(ratio), k_range)
    return Cycle(k_range, ratio, opening)


@hot_kernel
def tip_growth(
    growth: Growth,
    rule: int,
    spectrum: Spectrum,
    space: Counting,
    temperature: Floats,
    stress: Floats,
    residual: float,
    unit_k: float,
    closure: bool,
) -> TipGrowth:
    """A tip's growth in one cycle of life, where K = `unit_k` (`stress` + `residual`).

        da/dN = Σ_missions share × Σ_cycles opening × f(ΔK, R, T)

    f is the growth law of `probfm.material.growth`, such as Paris's or Walker's. The cycles are
    those of `rainflow`, and the temperature T follows the `rule`. Only cycles with K_max > 0 count.
    The sum is linear, with no load interaction such as retardation, and takes the crack's size as
    constant within one mission. `unit_k` is in √m, and stress in Pa.
    """
    total = instability = largest = 0.0
    first = 0
    for mission, end in enumerate(spectrum.ends):
        count, noise = rainflow(stress, first, end, space.stack, space.pairs)
        for index in range(count):
            peak = space.pairs[index, PEAK]
            valley = space.pairs[index, VALLEY]
            k_max = unit_k * (stress[peak] + residual)
            if k_max <= 0.0:
                continue
            k_range = unit_k * (stress[peak] - stress[valley])
            k_range, ratio, opening = cycle_of(k_max, k_range, closure)
            hottest = space.hottest[mission]
            choices = (hottest, hottest, hottest)
            choice_count = 1
            if rule != AT_HOTTEST:
                cold, hot = _dwell_extremes(stress, temperature, first, end, peak, noise)
                choices = (hottest, cold, hot)
                choice_count = 2 if cold == hot else 3
                if rule == AT_HOTTER_END:
                    _, other = _dwell_extremes(stress, temperature, first, end, valley, noise)
                    hot = other if temperature[other] > temperature[hot] else hot
                    choices = (hot, hot, hot)
                    choice_count = 1
            rate = 0.0
            for choice in range(choice_count):
                trial_rate, trial_instability = growth_rate(
                    growth, space.laws[choices[choice]], k_range, ratio
                )
                rate = max(rate, trial_rate)
                instability = max(instability, trial_instability)
            total += spectrum.shares[mission] * opening * rate
            largest = max(largest, k_range)
        first = end
    return TipGrowth(total, instability, largest)


class HistoryMeasures(NamedTuple):
    """Measures of a stress history that bound its cycles."""

    peak: float
    stress_range: float  # from its least value to its peak
    total_variation: float  # the sum of all its rises and falls


@hot_kernel
def measure_history(stress: Floats, first: int, end: int) -> HistoryMeasures:
    peak = -math.inf
    least = math.inf
    total_variation = 0.0
    before = stress[end - 1]
    for point in range(first, end):
        peak = max(peak, stress[point])
        least = min(least, stress[point])
        total_variation += abs(stress[point] - before)
        before = stress[point]
    return HistoryMeasures(peak, peak - least, total_variation)
