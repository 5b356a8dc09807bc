"""The growth that one pass through the missions gives a tip, as in `probfm.fracture.spectrum`.

Each lane has its own history, so rainflow goes by Rychlik's (1987) definition, which needs no
stack. From a peak, go backwards and forwards until the stress passes it. The higher of the two
lowest stresses on the way is that peak's valley. A long way is covered in whole `spans`.
"""

import math

import numpy as np

from probfm.fracture.criterion import TEMPERATURE
from probfm.fracture.spectrum import (
    AT_HOTTER_END,
    AT_HOTTEST,
    AT_WORSE,
    NOISE,
    Spectrum,
    cycle_of,
)
from probfm.fracture.vector import spans
from probfm.fracture.vector.spans import Flight, Valley, hold, neighbour
from probfm.fracture.vector.workspace import Workspace
from probfm.material.growth import Growth, growth_rate, set_law
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import Lanes, Mask, like, some, unless, where

_NEAR = 8  # points on each side of a peak that are searched together, before any spans


@hot_kernel
def set_laws(growth: Growth, spectrum: Spectrum, work: Workspace) -> None:
    first = 0
    for mission in range(len(spectrum.ends)):
        hottest = work.points[first, TEMPERATURE]
        for point in range(first, spectrum.ends[mission]):
            hottest = max(hottest, work.points[point, TEMPERATURE])
        set_law(growth, hottest, work.paired.laws[mission])
        first = spectrum.ends[mission]


@hot_kernel
def _set_held(flight: Flight, noise: Lanes) -> None:
    """Only the last point of a peak or a valley can end a cycle, so no other hold is needed."""
    stress = flight.stress
    for point in range(flight.first, flight.end):
        before = stress[neighbour(flight, point, -1)]
        own = stress[point]
        after = stress[neighbour(flight, point, 1)]
        turns = ((own >= before) & (own > after)) | ((own <= before) & (own < after))
        flight.held[point] = flight.temperature[point]
        wanted = turns & (min(abs(own - before), abs(own - after)) <= noise)
        if some(wanted):
            sign = where(own < after, 1.0, -1.0)
            flight.held[point] = hold(flight, point, noise, wanted, sign)[1]
    spans.set_held(flight)


@hot_kernel
def _valley(flight: Flight, point: int, least: Lanes, is_peak: Mask) -> Valley:
    """That of a peak. Ties fall as they do in ASTM E1049."""
    stress = flight.stress
    hottest = flight.held
    peak = before = after = stress[point]
    hot_before = hot_after = hottest[point]
    earlier = later = point
    backwards = forwards = is_peak
    near = min(flight.end - flight.first - 1, _NEAR)
    for _ in range(near):
        earlier = neighbour(flight, earlier, -1)
        later = neighbour(flight, later, 1)
        back = np.uint64(earlier)
        ahead = np.uint64(later)
        backwards = backwards & (stress[back] <= peak)
        forwards = forwards & (stress[ahead] < peak)
        if not some(backwards | forwards):
            break
        lower = backwards & (stress[back] < before)
        before = where(lower, stress[back], before)
        hot_before = where(lower, hottest[back], hot_before)
        lower = forwards & (stress[ahead] <= after)
        after = where(lower, stress[ahead], after)
        hot_after = where(lower, hottest[ahead], hot_after)
        # A side that is already the lower one need not go on, once the other has ended.
        settled = (before < after) | ((before == after) & (hot_before == hot_after))
        backwards = unless(backwards, unless(settled, forwards) | (before == least))
        forwards = unless(forwards, unless(after <= before, backwards))
    if some(backwards):
        found = Valley(before, hot_before)
        enough = where(forwards, -math.inf, after)
        before, hot_before = spans.lowest(flight, point, -1, near, backwards, found, enough)
    if some(forwards):
        found = Valley(after, hot_after)
        after, hot_after = spans.lowest(flight, point, 1, near, forwards, found, before)
    return Valley(max(before, after), where(before >= after, hot_before, hot_after))


@hot_kernel
def _temperatures(
    rule: int, flight: Flight, peak: int, noise: Lanes, at_valley: Lanes
) -> tuple[Lanes, Lanes]:
    """The least and the highest at which a rule has a cycle grow, beside the mission's hottest."""
    stress = flight.stress
    first = flight.first
    if flight.end - first == 2:
        one = like(noise, flight.temperature[first])
        other = flight.temperature[first + 1]
        own = where(stress[first] > stress[first + 1], one, other)
        own = own if rule == AT_WORSE else max(one, other)
        return own, own
    if rule == AT_WORSE:
        return hold(flight, peak, noise, noise == noise, like(noise, -1.0))
    own = max(at_valley, flight.held[peak])
    return own, own


@hot_kernel
def tip_growth(
    growth: Growth,
    rule: int,
    spectrum: Spectrum,
    work: Workspace,
    residual: Lanes,
    unit_k: Lanes,
    closure: Mask,
) -> tuple[Lanes, Lanes]:
    """The growth in one cycle of life, and the measure that reaches 1 where the crack runs."""
    total = running = like(unit_k, 0.0)
    stress = work.paired.stress
    hottest = work.paired.hottest
    first = 0
    if rule != AT_HOTTER_END:
        hottest = stress  # its values are not used, and this array is in the cache already
    for mission in range(len(spectrum.ends)):
        end = spectrum.ends[mission]
        highest = stress[first]
        least = stress[first]
        for point in range(first + 1, end):
            highest = max(highest, stress[point])
            least = min(least, stress[point])
        noise = NOISE * max(highest - least, highest)
        flight = Flight(first, end, stress, work.points[:, TEMPERATURE], hottest, work.paired.spans)
        if end - first > 2:
            spans.set_stresses(flight)
            if rule != AT_HOTTEST:
                spans.set_temperatures(flight)
            if rule == AT_HOTTER_END:
                _set_held(flight, noise)
        # A mission of two points is one cycle.
        for point in range(first, end if end - first > 2 else first + 1):
            peak = highest
            valley = least
            hot = hottest[point]
            if end - first > 2:
                peak = stress[point]
                before = stress[neighbour(flight, point, -1)]
                is_peak = (peak >= before) & (peak > stress[neighbour(flight, point, 1)])
                if not some(is_peak):
                    continue
                valley, hot = _valley(flight, point, least, is_peak)
            k_max = unit_k * (peak + residual)
            counted = (peak - valley > noise) & (k_max > 0.0)
            if not some(counted):
                continue
            k_max = where(counted, k_max, 1.0)
            cycle = cycle_of(k_max, where(counted, unit_k * (peak - valley), 1.0), closure)
            cold = hot
            if rule != AT_HOTTEST:
                cold, hot = _temperatures(rule, flight, point, noise, hot)
            rate = like(unit_k, 0.0)
            # The law is that at the mission's hottest point, the hot end or the cold one.
            choices = 1 if rule == AT_HOTTEST else 3 if some(cold < hot) else 2
            for choice in range(int(rule == AT_HOTTER_END), choices):
                law = work.paired.laws[len(spectrum.ends) if choice else mission]
                if choice:
                    set_law(growth, where(choice == 1, hot, cold), law)
                own, runs = growth_rate(growth, law, cycle.k_range, cycle.ratio)
                rate = max(rate, own)
                running = max(running, where(counted, runs, 0.0))
            total += where(counted, spectrum.shares[mission] * cycle.opening * rate, 0.0)
        first = end
    return total, running
