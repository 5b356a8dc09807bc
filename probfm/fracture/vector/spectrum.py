"""The growth that one pass through the missions gives a tip, as in `probfm.fracture.spectrum`.

Each lane has its own history, so rainflow goes by Rychlik's (1987) definition, which needs no
stack. From a peak, go backwards and forwards until the stress passes it. The higher of the two
lowest stresses on the way is that peak's valley.
"""

from probfm.arrays import Floats
from probfm.fracture.criterion import TEMPERATURE
from probfm.fracture.spectrum import (
    AT_HOTTER_END,
    AT_HOTTEST,
    AT_WORSE,
    NOISE,
    Spectrum,
    cycle_of,
)
from probfm.fracture.vector.workspace import Workspace
from probfm.jit import hot_kernel, kernel
from probfm.lanes import Lanes, Mask, like, some, unless, where
from probfm.material.growth import Growth, growth_rate, set_law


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
def _next(point: int, step: int, first: int, end: int) -> int:
    """The neighbour before or after a point of a mission that repeats."""
    point += step
    return first if point == end else end - 1 if point < first else point


@kernel
def _hold(
    stress: Floats, points: Floats, first: int, end: int, point: int, noise: Lanes
) -> tuple[Lanes, Lanes]:
    """The least and the highest temperature of the neighbours that have a point's stress."""
    coldest = hottest = like(noise, points[point, TEMPERATURE])
    for step in range(-1, 2, 2):
        other, held = point, noise == noise
        for _ in range(end - first - 1):
            other = _next(other, step, first, end)
            held = held & (abs(stress[other] - stress[point]) <= noise)
            if not some(held):
                break
            coldest = where(held, min(coldest, points[other, TEMPERATURE]), coldest)
            hottest = where(held, max(hottest, points[other, TEMPERATURE]), hottest)
    return coldest, hottest


@hot_kernel
def _set_hottest(work: Workspace, first: int, end: int, noise: Lanes) -> None:
    stress, hottest = work.paired.stress, work.paired.hottest
    held_before = some(abs(stress[first] - stress[end - 1]) <= noise)
    for point in range(first, end):
        held_after = some(abs(stress[_next(point, 1, first, end)] - stress[point]) <= noise)
        hottest[point] = work.points[point, TEMPERATURE]
        if held_before or held_after:
            hottest[point] = _hold(stress, work.points, first, end, point, noise)[1]
        held_before = held_after


@hot_kernel
def _valley(
    stress: Floats, hottest: Floats, first: int, end: int, point: int, least: Lanes, is_peak: Mask
) -> tuple[Lanes, Lanes]:
    """Its stress, and its value of `hottest`. Ties fall as they do in ASTM E1049."""
    peak = before = after = stress[point]
    hot_before = hot_after = hottest[point]
    earlier = later = point
    backwards = forwards = is_peak
    for _ in range(end - first - 1):
        earlier, later = _next(earlier, -1, first, end), _next(later, 1, first, end)
        backwards, forwards = (
            backwards & (stress[earlier] <= peak),
            forwards & (stress[later] < peak),
        )
        if not some(backwards | forwards):
            break
        lower = backwards & (stress[earlier] < before)
        before = where(lower, stress[earlier], before)
        hot_before = where(lower, hottest[earlier], hot_before)
        lower = forwards & (stress[later] <= after)
        after, hot_after = (
            where(lower, stress[later], after),
            where(lower, hottest[later], hot_after),
        )
        # A side that is already the lower one need not go on, once the other has ended.
        settled = (before < after) | ((before == after) & (hot_before == hot_after))
        backwards = unless(backwards, unless(settled, forwards) | (before == least))
        forwards = unless(forwards, unless(after <= before, backwards))
    return max(before, after), where(before >= after, hot_before, hot_after)


@hot_kernel
def _temperatures(
    rule: int, work: Workspace, first: int, end: int, peak: int, noise: Lanes, at_valley: Lanes
) -> tuple[Lanes, Lanes]:
    """The least and the highest at which a rule has a cycle grow, beside the mission's hottest."""
    stress, points = work.paired.stress, work.points
    if end - first == 2:
        one, other = like(noise, points[first, TEMPERATURE]), points[first + 1, TEMPERATURE]
        own = where(stress[first] > stress[first + 1], one, other)
        own = own if rule == AT_WORSE else max(one, other)
        return own, own
    if rule == AT_WORSE:
        return _hold(stress, points, first, end, peak, noise)
    own = max(at_valley, work.paired.hottest[peak])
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
    stress, hottest, first = work.paired.stress, work.paired.hottest, 0
    for mission in range(len(spectrum.ends)):
        end, highest, least = spectrum.ends[mission], stress[first], stress[first]
        for point in range(first + 1, end):
            highest, least = max(highest, stress[point]), min(least, stress[point])
        noise = NOISE * max(highest - least, highest)
        if rule == AT_HOTTER_END and end - first > 2:
            _set_hottest(work, first, end, noise)
        # A mission of two points is one cycle.
        for point in range(first, end if end - first > 2 else first + 1):
            peak, valley, hot = highest, least, hottest[point]
            if end - first > 2:
                peak, before = stress[point], stress[_next(point, -1, first, end)]
                is_peak = (peak >= before) & (peak > stress[_next(point, 1, first, end)])
                if not some(is_peak):
                    continue
                valley, hot = _valley(stress, hottest, first, end, point, least, is_peak)
            k_max = unit_k * (peak + residual)
            counted = (peak - valley > noise) & (k_max > 0.0)
            if not some(counted):
                continue
            k_max = where(counted, k_max, 1.0)
            cycle = cycle_of(k_max, where(counted, unit_k * (peak - valley), 1.0), closure)
            cold = hot
            if rule != AT_HOTTEST:
                cold, hot = _temperatures(rule, work, first, end, point, noise, hot)
            rate = like(unit_k, 0.0)
            # The law is that at the mission's hottest point, the hot end or the cold one.
            choices = 1 if rule == AT_HOTTEST else 3 if some(cold < hot) else 2
            for choice in range(int(rule == AT_HOTTER_END), choices):
                law = work.paired.laws[len(spectrum.ends) if choice else mission]
                if choice:
                    set_law(growth, where(choice == 1, hot, cold), law)
                own, runs = growth_rate(growth, law, cycle.k_range, cycle.ratio)
                rate, running = max(rate, own), max(running, where(counted, runs, 0.0))
            total += where(counted, spectrum.shares[mission] * cycle.opening * rate, 0.0)
        first = end
    return total, running
