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
from probfm.fracture.vector.spans import Mission, Valley, dwell_extremes, neighbour
from probfm.fracture.vector.workspace import Workspace
from probfm.material.growth import Growth, growth_rate, set_law
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import Lanes, Mask, like, some, unless, where

_NEAR = 8  # points on each side of a peak that are searched together, before any spans


@hot_kernel
def set_laws(growth: Growth, spectrum: Spectrum, work: Workspace) -> None:
    """Fill in the growth law at each mission's hottest temperature."""
    first = 0
    for mission_number in range(len(spectrum.ends)):
        hottest = work.points[first, TEMPERATURE]
        for point in range(first, spectrum.ends[mission_number]):
            hottest = max(hottest, work.points[point, TEMPERATURE])
        set_law(growth, hottest, work.paired.laws[mission_number])
        first = spectrum.ends[mission_number]


@hot_kernel
def _set_dwell_temperatures(mission: Mission, noise: Lanes) -> None:
    """Fill in the highest temperature of the dwell at each peak and valley.

    Only the last point of a peak or a valley can end a cycle, so no other point needs its dwell.
    """
    stress = mission.stress
    for point in range(mission.first, mission.end):
        before = stress[neighbour(mission, point, -1)]
        here = stress[point]
        after = stress[neighbour(mission, point, 1)]
        turns = ((here >= before) & (here > after)) | ((here <= before) & (here < after))
        mission.dwell_temperature[point] = mission.temperature[point]
        wanted = turns & (min(abs(here - before), abs(here - after)) <= noise)
        if some(wanted):
            sign = where(here < after, 1.0, -1.0)
            _, hottest = dwell_extremes(mission, point, noise, wanted, sign)
            mission.dwell_temperature[point] = hottest
    spans.set_dwell_temperatures(mission)


@hot_kernel
def _valley(mission: Mission, point: int, least: Lanes, is_peak: Mask) -> Valley:
    """The valley that rainflow counting pairs with a peak. Ties fall as they do in ASTM E1049."""
    stress = mission.stress
    dwell = mission.dwell_temperature
    peak = before = after = stress[point]
    hot_before = hot_after = dwell[point]
    earlier = later = point
    backwards = forwards = is_peak
    near = min(mission.end - mission.first - 1, _NEAR)
    for _ in range(near):
        earlier = neighbour(mission, earlier, -1)
        later = neighbour(mission, later, 1)
        back = np.uint64(earlier)
        ahead = np.uint64(later)
        backwards = backwards & (stress[back] <= peak)
        forwards = forwards & (stress[ahead] < peak)
        if not some(backwards | forwards):
            break
        lower = backwards & (stress[back] < before)
        before = where(lower, stress[back], before)
        hot_before = where(lower, dwell[back], hot_before)
        lower = forwards & (stress[ahead] <= after)
        after = where(lower, stress[ahead], after)
        hot_after = where(lower, dwell[ahead], hot_after)
        # A side that is already the lower one need not go on, once the other has ended.
        is_decided = (before < after) | ((before == after) & (hot_before == hot_after))
        backwards = unless(backwards, unless(is_decided, forwards) | (before == least))
        forwards = unless(forwards, unless(after <= before, backwards))
    if some(backwards):
        so_far = Valley(before, hot_before)
        enough = where(forwards, -math.inf, after)
        before, hot_before = spans.lowest_until_passed(
            mission, point, -1, near, backwards, so_far, enough
        )
    if some(forwards):
        so_far = Valley(after, hot_after)
        after, hot_after = spans.lowest_until_passed(
            mission, point, 1, near, forwards, so_far, before
        )
    return Valley(max(before, after), where(before >= after, hot_before, hot_after))


@hot_kernel
def _temperatures(
    rule: int, mission: Mission, peak: int, noise: Lanes, at_valley: Lanes
) -> tuple[Lanes, Lanes]:
    """The coldest and the hottest temperature that a rule tries for one cycle.

    The mission's hottest temperature is tried apart from these.
    """
    stress = mission.stress
    first = mission.first
    if mission.end - first == 2:
        at_first = like(noise, mission.temperature[first])
        at_second = mission.temperature[first + 1]
        temperature = where(stress[first] > stress[first + 1], at_first, at_second)
        temperature = temperature if rule == AT_WORSE else max(at_first, at_second)
        return temperature, temperature
    if rule == AT_WORSE:
        return dwell_extremes(mission, peak, noise, noise == noise, like(noise, -1.0))
    temperature = max(at_valley, mission.dwell_temperature[peak])
    return temperature, temperature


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
    """The growth in one cycle of life, and the measure that reaches 1 at unstable growth.

    The sum is that of `probfm.fracture.spectrum.tip_growth`.
    """
    total = instability = like(unit_k, 0.0)
    stress = work.paired.stress
    hottest = work.paired.hottest
    first = 0
    if rule != AT_HOTTER_END:
        hottest = stress  # its values are not used, and this array is in the cache already
    for mission_number in range(len(spectrum.ends)):
        end = spectrum.ends[mission_number]
        highest = stress[first]
        least = stress[first]
        for point in range(first + 1, end):
            highest = max(highest, stress[point])
            least = min(least, stress[point])
        noise = NOISE * max(highest - least, highest)
        mission = Mission(
            first=first,
            end=end,
            stress=stress,
            temperature=work.points[:, TEMPERATURE],
            dwell_temperature=hottest,
            spans=work.paired.spans,
        )
        if end - first > 2:
            spans.set_stresses(mission)
            if rule != AT_HOTTEST:
                spans.set_temperatures(mission)
            if rule == AT_HOTTER_END:
                _set_dwell_temperatures(mission, noise)
        # A mission of two points is one cycle.
        for point in range(first, end if end - first > 2 else first + 1):
            peak = highest
            valley = least
            hot = hottest[point]
            if end - first > 2:
                peak = stress[point]
                before = stress[neighbour(mission, point, -1)]
                is_peak = (peak >= before) & (peak > stress[neighbour(mission, point, 1)])
                if not some(is_peak):
                    continue
                valley, hot = _valley(mission, point, least, is_peak)
            k_max = unit_k * (peak + residual)
            counted = (peak - valley > noise) & (k_max > 0.0)
            if not some(counted):
                continue
            k_max = where(counted, k_max, 1.0)
            cycle = cycle_of(k_max, where(counted, unit_k * (peak - valley), 1.0), closure)
            cold = hot
            if rule != AT_HOTTEST:
                cold, hot = _temperatures(rule, mission, point, noise, hot)
            rate = like(unit_k, 0.0)
            # The law is that at the mission's hottest point, the hot end or the cold one.
            choices = 1 if rule == AT_HOTTEST else 3 if some(cold < hot) else 2
            for choice in range(int(rule == AT_HOTTER_END), choices):
                law = work.paired.laws[len(spectrum.ends) if choice else mission_number]
                if choice:
                    set_law(growth, where(choice == 1, hot, cold), law)
                trial_rate, trial_instability = growth_rate(growth, law, cycle.k_range, cycle.ratio)
                rate = max(rate, trial_rate)
                instability = max(instability, where(counted, trial_instability, 0.0))
            total += where(counted, spectrum.shares[mission_number] * cycle.opening * rate, 0.0)
        first = end
    return total, instability
