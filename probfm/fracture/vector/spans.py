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

# The measures of a span: its extreme stresses, its extreme temperatures, and the value of `held` at
# its last point of least stress.
_HIGHEST, _LEAST, _COLDEST, _HOTTEST, _HELD = range(5)
SPAN_MEASURES = 5


class Flight(NamedTuple):
    """One mission, which repeats, as a pair of tips feels it."""

    first: int
    end: int
    stress: Floats  # at each point of the spectrum
    temperature: Floats
    held: Floats  # the highest temperature at which the stress of each peak and valley is held
    spans: Floats  # (measures, rows)


class Valley(NamedTuple):
    stress: Lanes
    held: Lanes


def span_rows(points: int) -> int:
    """The shortest spans fill the second half, which is a power of two."""
    return 2 << ((points - 1) // _SHORTEST).bit_length()


@hot_kernel
def neighbour(flight: Flight, point: int, step: int) -> int:
    """The point before or after another."""
    first = flight.first
    end = flight.end
    other = point + step
    return first if other == end else end - 1 if other < first else other


@hot_kernel
def _row(spans: Floats, level: int, point: int) -> int:
    """Of the span of 2^level points that holds a point."""
    return ((spans.shape[1] // 2 << _SHORTEST_LEVEL) + point) >> level


@hot_kernel
def _rows(flight: Flight, level: int) -> tuple[int, int]:
    """The range of those that lie wholly within the mission."""
    last_of_first = flight.first + (1 << level) - 1
    return _row(flight.spans, level, last_of_first), _row(flight.spans, level, flight.end)


@hot_kernel
def _set_extremes(flight: Flight, values: Floats, least: Floats, highest: Floats) -> None:
    level = _SHORTEST_LEVEL
    start, stop = _rows(flight, _SHORTEST_LEVEL)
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
        start, stop = _rows(flight, level)
        for row in range(start, stop):
            least[row] = min(least[2 * row], least[2 * row + 1])
            highest[row] = max(highest[2 * row], highest[2 * row + 1])


@hot_kernel
def set_stresses(flight: Flight) -> None:
    _set_extremes(flight, flight.stress, flight.spans[_LEAST], flight.spans[_HIGHEST])


@hot_kernel
def set_temperatures(flight: Flight) -> None:
    _set_extremes(flight, flight.temperature, flight.spans[_COLDEST], flight.spans[_HOTTEST])


@hot_kernel
def set_held(flight: Flight) -> None:
    """It follows `set_stresses`, once the flight's `held` is known."""
    stress = flight.stress
    held = flight.held
    spans = flight.spans
    level = _SHORTEST_LEVEL
    start, stop = _rows(flight, _SHORTEST_LEVEL)
    for row in range(start, stop):
        first = (row - spans.shape[1] // 2) * _SHORTEST
        own = held[first]
        for point in range(first + 1, first + _SHORTEST):
            own = where(stress[point] == spans[_LEAST, row], held[point], own)
        spans[_HELD, row] = own
    while start < stop:
        level += 1
        start, stop = _rows(flight, level)
        for row in range(start, stop):
            early = 2 * row
            late = 2 * row + 1
            is_late = spans[_LEAST, late] <= spans[_LEAST, early]
            spans[_HELD, row] = where(is_late, spans[_HELD, late], spans[_HELD, early])


@hot_kernel
def _longest_level(flight: Flight, point: int, step: int, left: int, most: int) -> int:
    """Of a span that a search enters at a point, with `left` points to go, or too low for any."""
    edge = point if step > 0 else point + 1
    room = min(left, flight.end - edge if step > 0 else edge - flight.first)
    level = most
    while level >= _SHORTEST_LEVEL and (edge & ((1 << level) - 1) or 1 << level > room):
        level -= 1
    return level


@kernel
def hold(
    flight: Flight, point: int, noise: Lanes, wanted: Mask, sign: Lanes
) -> tuple[Lanes, Lanes]:
    """The least and the highest temperature of the neighbours that have a point's stress.

    `sign` is 1 at a valley and −1 at a peak. One that such a neighbour outdoes is a mere ripple and
    ends no cycle, so its search is given up.
    """
    stress = flight.stress
    temperature = flight.temperature
    spans = flight.spans
    own = stress[point]
    coldest = hottest = like(noise, temperature[point])
    for step in range(-1, 2, 2):
        other = point
        going = wanted
        left = flight.end - flight.first - 1
        level = 0
        while left:
            other = neighbour(flight, other, step)
            away = sign * (stress[np.uint64(other)] - own)
            wanted = unless(wanted, going & (away < 0.0) & (away >= -noise))
            going = going & (away >= 0.0) & (away <= noise)
            if not some(going):
                break
            level = _longest_level(flight, other, step, left, max(level + 1, _SHORTEST_LEVEL))
            cold = hot = like(noise, temperature[other])
            passed = 1
            while level >= _SHORTEST_LEVEL:
                row = _row(spans, level, other)
                high = sign * (spans[_HIGHEST, row] - own)
                low = sign * (spans[_LEAST, row] - own)
                if not some(going & ((max(high, low) > noise) | (min(high, low) < 0.0))):
                    cold = spans[_COLDEST, row]
                    hot = spans[_HOTTEST, row]
                    passed = 1 << level
                    break
                level -= 1
            coldest = where(going, min(coldest, cold), coldest)
            hottest = where(going, max(hottest, hot), hottest)
            other = other + step * (passed - 1)
            left = left - passed
    return coldest, hottest


@hot_kernel
def _passes(stress: Lanes, peak: Lanes, step: int) -> Mask:
    return stress >= peak if step > 0 else stress > peak


@kernel
def lowest(
    flight: Flight, point: int, step: int, done: int, going: Mask, found: Valley, enough: Lanes
) -> Valley:
    """The latest point of least stress from a peak until the stress passes it.

    The search has `found` one in the steps that are `done`. It goes on in the lanes that are
    `going`, and in each only until a stress is below `enough`.
    """
    stress = flight.stress
    spans = flight.spans
    peak = flight.stress[point]
    least, held = found
    points = flight.end - flight.first
    other = flight.first + (point - flight.first + step * done) % points
    left = points - 1 - done
    level = 0
    while left:
        other = neighbour(flight, other, step)
        low = stress[np.uint64(other)]
        own = flight.held[np.uint64(other)]
        passed = 1
        going = unless(going, (least < enough) | _passes(low, peak, step))
        if not some(going):
            break
        level = _longest_level(flight, other, step, left, max(level + 1, _SHORTEST_LEVEL))
        while level >= _SHORTEST_LEVEL:
            row = _row(spans, level, other)
            if not some(going & _passes(spans[_HIGHEST, row], peak, step)):
                low = spans[_LEAST, row]
                own = spans[_HELD, row]
                passed = 1 << level
                break
            level -= 1
        lower = going & (low <= least if step > 0 else low < least)
        least = where(lower, low, least)
        held = where(lower, own, held)
        other = other + step * (passed - 1)
        left = left - passed
    return Valley(least, held)
