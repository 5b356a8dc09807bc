"""The load spectrum, and the growth that one pass through it gives a tip.

The stress at each point of a mission is a sum of a few fields, each with a factor for that point.
So is the temperature. A tip's own history of K is counted by rainflow, so a crack feels the cycles
that its face sees, whatever the stress does at any one place.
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

NOISE = 1e-3  # of a mission's largest stress or range: smaller ripples are no cycles
_BARELY_OPEN = 0.02  # K_max / ΔK, below which growth fades out, so that it has no jump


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
    hottest: Ints  # point of each mission
    stack: Ints
    pairs: Ints  # the peak and the valley of each cycle


class Cycle(NamedTuple):
    k_range: float  # after closure
    ratio: float
    opening: float  # the factor that fades its growth out as it ceases to open the crack


class TipGrowth(NamedTuple):
    rate: float
    running: float  # reaches 1 where the growth law itself says that the crack runs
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

    It starts at its maximum and closes there, so that no cycle counts half.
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
        pairs[0, 0] = top
        pairs[0, 1] = 2 * first + 1 - top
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
            pairs[row, 0], pairs[row, 1] = (older, newer) if sign > 0.0 else (newer, older)
            count += int(sign * (start - stress[np.uint64(newer)]) > noise)
            height -= 2
    return count, noise


@kernel
def _hold(
    stress: Floats, temperature: Floats, first: int, end: int, point: int, noise: float
) -> tuple[int, int]:
    """The coldest and the hottest of the neighbouring points that have a point's stress."""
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
    """0.9 + 0.2 R² − 0.1 R⁴: Newman and Raju's factor on ΔK where the front meets a surface."""
    r = min(max(stress_ratio, 0.0), 1.0)
    return 0.9 + 0.2 * r**2 - 0.1 * r**4


@hot_kernel
def cycle_of(k_max: float, k_range: float, closure: bool) -> Cycle:
    share = k_range / k_max
    opening = like(k_max, 1.0)
    if some(share > 1 / _BARELY_OPEN):
        opening = min(1 / _BARELY_OPEN / share, 1.0)
    ratio = 1.0 - share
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
    """The growth in one cycle of life, where K = `unit_k` (`stress` + `residual`).

    A cycle counts only if its peak K opens the crack.
    """
    total = running = largest = 0.0
    first = 0
    for mission, end in enumerate(spectrum.ends):
        count, noise = rainflow(stress, first, end, space.stack, space.pairs)
        for index in range(count):
            peak = space.pairs[index, 0]
            valley = space.pairs[index, 1]
            k_max = unit_k * (stress[peak] + residual)
            if k_max <= 0.0:
                continue
            k_range = unit_k * (stress[peak] - stress[valley])
            k_range, ratio, opening = cycle_of(k_max, k_range, closure)
            hottest = space.hottest[mission]
            choices = (hottest, hottest, hottest)
            tried = 1
            if rule != AT_HOTTEST:
                cold, hot = _hold(stress, temperature, first, end, peak, noise)
                choices = (hottest, cold, hot)
                tried = 2 if cold == hot else 3
                if rule == AT_HOTTER_END:
                    other = _hold(stress, temperature, first, end, valley, noise)[1]
                    hot = other if temperature[other] > temperature[hot] else hot
                    choices = (hot, hot, hot)
                    tried = 1
            rate = 0.0
            for choice in range(tried):
                own, runs = growth_rate(growth, space.laws[choices[choice]], k_range, ratio)
                rate = max(rate, own)
                running = max(running, runs)
            total += spectrum.shares[mission] * opening * rate
            largest = max(largest, k_range)
        first = end
    return TipGrowth(total, running, largest)


class Swing(NamedTuple):
    """Measures of a history that bound its cycles."""

    peak: float
    span: float
    travel: float  # the sum of all its rises and falls


@hot_kernel
def swing(stress: Floats, first: int, end: int) -> Swing:
    peak = -math.inf
    least = math.inf
    travel = 0.0
    before = stress[end - 1]
    for point in range(first, end):
        peak = max(peak, stress[point])
        least = min(least, stress[point])
        travel += abs(stress[point] - before)
        before = stress[point]
    return Swing(peak, peak - least, travel)
