"""Search far along a mission without visiting every point on the way.

The points form spans of 8, 16, 32 and so on, each starting at a multiple of its length. A search
passes a whole span if it would stop there in no lane, so its cost grows with the logarithm of the
distance. It finds exactly what it would point by point.

The spans are the rows of a binary heap: the halves of row i are rows 2i and 2i + 1.
"""

from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import Lanes, Mask, like, some, unless, where

_SHORTEST_LEVEL = 3
_SHORTEST = 1 << _SHORTEST_LEVEL  # points of a span

# The measures of a span: its extreme stresses, its extreme temperatures, and the dwell temperature
# at its last point of least stress.
_HIGHEST, _LEAST, _COLDEST, _HOTTEST, _AT_VALLEY = range(5)
SPAN_MEASURES = 5


class Mission(NamedTuple):
    """One repeating mission, with the effective stress of a pair of tips of every crack."""

    first: int
    end: int
    stress: Floats  # at each point of the spectrum
    temperature: Floats
    dwell_temperature: Floats  # the highest temperature of the dwell at each peak and valley
    spans: Floats  # (measures, rows)


class Valley(NamedTuple):
    stress: Lanes
    dwell_temperature: Lanes


def span_rows(points: int) -> int:
    """The shortest spans fill the second half, which is a power of two."""
    return 2 << ((points - 1) // _SHORTEST).bit_length()


@hot_kernel
def neighbour(mission: Mission, point: int, step: int) -> int:
    """The point before or after another."""
    first = mission.first
    end = mission.end
    other = point + step
    return first if other == end else end - 1 if other < first else other


@hot_kernel
def _row(spans: Floats, level: int, point: int) -> int:
    """The row of the span of 2^level points that holds a point."""
    return ((spans.shape[1] // 2 << _SHORTEST_LEVEL) + point) >> level


@hot_kernel
def _rows(mission: Mission, level: int) -> tuple[int, int]:
    """The range of rows of a level's spans that lie wholly within the mission."""
    last_of_first = mission.first + (1 << level) - 1
    return _row(mission.spans, level, last_of_first), _row(mission.spans, level, mission.end)


@hot_kernel
def _set_extremes(mission: Mission, values: Floats, least: Floats, highest: Floats) -> None:
    """Fill in the least and the highest of the `values` in every span."""
    level = _SHORTEST_LEVEL
    start, stop = _rows(mission, _SHORTEST_LEVEL)
    for row in range(start, stop):
        first = (row - len(least) // 2) * _SHORTEST
        low = high = values[np.uint64(first)]
        for offset in range(1, _SHORTEST):
            value = values[np.uint64(first + offset)]
            low = min(low, value)
            high = max(high, value)
        least[row] = low
        highest[row] = high
    while start < stop:
        level += 1
        start, stop = _rows(mission, level)
        for row in range(start, stop):
            least[row] = min(least[2 * row], least[2 * row + 1])
            highest[row] = max(highest[2 * row], highest[2 * row + 1])


@hot_kernel
def set_stresses(mission: Mission) -> None:
    _set_extremes(mission, mission.stress, mission.spans[_LEAST], mission.spans[_HIGHEST])


@hot_kernel
def set_temperatures(mission: Mission) -> None:
    _set_extremes(mission, mission.temperature, mission.spans[_COLDEST], mission.spans[_HOTTEST])


@hot_kernel
def set_dwell_temperatures(mission: Mission) -> None:
    """Fill in each span's dwell temperature, from those of the points and from `set_stresses`."""
    stress = mission.stress
    dwell_temperature = mission.dwell_temperature
    spans = mission.spans
    level = _SHORTEST_LEVEL
    start, stop = _rows(mission, _SHORTEST_LEVEL)
    for row in range(start, stop):
        first = (row - spans.shape[1] // 2) * _SHORTEST
        at_valley = dwell_temperature[first]
        for point in range(first + 1, first + _SHORTEST):
            is_least = stress[point] == spans[_LEAST, row]
            at_valley = where(is_least, dwell_temperature[point], at_valley)
        spans[_AT_VALLEY, row] = at_valley
    while start < stop:
        level += 1
        start, stop = _rows(mission, level)
        for row in range(start, stop):
            early = 2 * row
            late = 2 * row + 1
            is_late = spans[_LEAST, late] <= spans[_LEAST, early]
            spans[_AT_VALLEY, row] = where(
                is_late, spans[_AT_VALLEY, late], spans[_AT_VALLEY, early]
            )


@hot_kernel
def _longest_level(mission: Mission, point: int, step: int, left: int, most: int) -> int:
    """The level of the longest span that a search can enter at a point, with `left` points to go.

    It is below `_SHORTEST_LEVEL` if there is no such span.
    """
    edge = point if step > 0 else point + 1
    room = min(left, mission.end - edge if step > 0 else edge - mission.first)
    level = most
    while level >= _SHORTEST_LEVEL and (edge & ((1 << level) - 1) or 1 << level > room):
        level -= 1
    return level


@kernel
def dwell_extremes(
    mission: Mission, point: int, noise: Lanes, wanted: Mask, sign: Lanes
) -> tuple[Lanes, Lanes]:
    """The least and the highest temperature of a dwell: the neighbours that have a point's stress.

    `sign` is 1 at a valley and −1 at a peak. If a neighbour within the noise is more extreme, the
    point is a mere ripple that ends no cycle, and its search is given up.
    """
    stress = mission.stress
    temperature = mission.temperature
    spans = mission.spans
    dwell_stress = stress[point]
    coldest = hottest = like(noise, temperature[point])
    for step in range(-1, 2, 2):
        other = point
        searching = wanted
        left = mission.end - mission.first - 1
        level = 0
        while left:
            other = neighbour(mission, other, step)
            away = sign * (stress[np.uint64(other)] - dwell_stress)
            wanted = unless(wanted, searching & (away < 0.0) & (away >= -noise))
            searching = searching & (away >= 0.0) & (away <= noise)
            if not some(searching):
                break
            level = _longest_level(mission, other, step, left, max(level + 1, _SHORTEST_LEVEL))
            cold = hot = like(noise, temperature[other])
            passed = 1
            while level >= _SHORTEST_LEVEL:
                row = _row(spans, level, other)
                high = sign * (spans[_HIGHEST, row] - dwell_stress)
                low = sign * (spans[_LEAST, row] - dwell_stress)
                if not some(searching & ((max(high, low) > noise) | (min(high, low) < 0.0))):
                    cold = spans[_COLDEST, row]
                    hot = spans[_HOTTEST, row]
                    passed = 1 << level
                    break
                level -= 1
            coldest = where(searching, min(coldest, cold), coldest)
            hottest = where(searching, max(hottest, hot), hottest)
            other = other + step * (passed - 1)
            left = left - passed
    return coldest, hottest


@hot_kernel
def _passes(stress: Lanes, peak: Lanes, step: int) -> Mask:
    return stress >= peak if step > 0 else stress > peak


@kernel
def lowest_until_passed(
    mission: Mission,
    point: int,
    step: int,
    done: int,
    searching: Mask,
    so_far: Valley,
    enough: Lanes,
) -> Valley:
    """The latest point of least stress on the way from a peak to where the stress passes that peak.

    `step` is 1 to go forwards and −1 to go backwards. The first `done` steps have been searched
    already, and gave `so_far`. The search goes on in the lanes that are `searching`, and in each
    only until a stress is below `enough`.
    """
    stress = mission.stress
    spans = mission.spans
    peak = mission.stress[point]
    least, dwell_temperature = so_far
    points = mission.end - mission.first
    other = mission.first + (point - mission.first + step * done) % points
    left = points - 1 - done
    level = 0
    while left:
        other = neighbour(mission, other, step)
        low = stress[np.uint64(other)]
        temperature = mission.dwell_temperature[np.uint64(other)]
        passed = 1
        searching = unless(searching, (least < enough) | _passes(low, peak, step))
        if not some(searching):
            break
        level = _longest_level(mission, other, step, left, max(level + 1, _SHORTEST_LEVEL))
        while level >= _SHORTEST_LEVEL:
            row = _row(spans, level, other)
            if not some(searching & _passes(spans[_HIGHEST, row], peak, step)):
                low = spans[_LEAST, row]
                temperature = spans[_AT_VALLEY, row]
                passed = 1 << level
                break
            level -= 1
        lower = searching & (low <= least if step > 0 else low < least)
        least = where(lower, low, least)
        dwell_temperature = where(lower, temperature, dwell_temperature)
        other = other + step * (passed - 1)
        left = left - passed
    return Valley(least, dwell_temperature)
