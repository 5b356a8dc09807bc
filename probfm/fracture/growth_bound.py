"""For the screen: the fewest cycles in which a crack can grow under a multiple of one history.

With ΔK = S √(π s), a crack takes ∫ d(ΔK²) / (π S² f) cycles to grow, where f is its rate under that
history. The integral of an upper bound on f is tabulated as a `line`, which is zero at the top and
negative below, so that growing a bounding crack forwards or backwards is a look-up.
"""

import math

import numpy as np

from probfm.fracture.sites import CrackModel, Workspace
from probfm.fracture.spectrum import AT_HOTTEST, set_laws, tip_growth
from probfm.material.growth import PLATEAU, TEMPERATURE
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.lookup import last_at_or_below, locate_by_bits, spaced_by_bits

LARGEST_JUMP = 2.02  # the factor by which a transition may multiply a crack's size, once

_BITS = 2
_LOWEST, _HIGHEST = 2.0**39, 2.0**56  # ΔK², from 0.7 to 270 MPa√m
SQUARES = np.append(0.0, spaced_by_bits(_LOWEST, _HIGHEST, _BITS))

_SLOWEST, _RUNNING = 1e-16, 1e20  # rates; a slower one would cost the line its precision


@hot_kernel
def _integral(line: Singles, square: float) -> tuple[int, float]:
    row = 0
    weight = square / _LOWEST
    if square >= _LOWEST:
        row, weight = locate_by_bits(min(square, _HIGHEST), _LOWEST, _BITS)
        row += 1
    return row, (1.0 - weight) * line[row] + weight * line[row + 1]


@hot_kernel
def _scale(stress: float) -> float:
    return math.pi * max(stress, 1e7) ** 2  # a lower stress would be lost in rounding


@hot_kernel
def cycles_between(line: Singles, stress: float, start: float, end: float) -> float:
    """The fewest cycles from one size to another, where ΔK is at most `stress` √(π size)."""
    scale = _scale(stress)
    if scale * end >= _HIGHEST:
        return 0.0
    return (_integral(line, scale * end)[1] - _integral(line, scale * start)[1]) / scale


@hot_kernel
def size_before(line: Singles, stress: float, end: float, cycles: float) -> float:
    """The size from which those cycles are the fewest to reach `end`."""
    scale = _scale(stress)
    row, target = _integral(line, scale * end)
    target -= scale * cycles
    if target <= line[0]:
        return 0.0
    start = last_at_or_below(line[: row + 1], target)
    share = min((target - line[start]) / (float(line[start + 1]) - line[start] + 1e-30), 1.0)
    return min((SQUARES[start] + share * (SQUARES[start + 1] - SQUARES[start])) / scale, end)


@hot_kernel
def set_rates(
    model: CrackModel,
    history: Floats,
    temperatures: tuple[float, float],
    work: Workspace,
    rates: Floats,
) -> None:
    """The rate at each of `SQUARES`, with every cycle at the worst of a range of temperatures."""
    growth = model.material.growth
    spectrum = model.spectrum
    coldest, hottest = temperatures
    for index in range(len(rates)):
        rates[index] = _SLOWEST
    for knot in range(-1, len(growth.constants) if coldest < hottest else 0):
        temperature = hottest if knot < 0 else growth.constants[knot, TEMPERATURE]
        for point in range(len(work.temperature)):
            work.temperature[point] = min(max(temperature, coldest), hottest)
        set_laws(growth, AT_HOTTEST, spectrum.ends, work.temperature, work.counting)
        ripples = 0.0
        for index in range(1, len(rates)):
            found = tip_growth(
                growth,
                AT_HOTTEST,
                spectrum,
                work.counting,
                work.temperature,
                history,
                0.0,
                math.sqrt(SQUARES[index]),
                False,
            )
            if index == 1 and work.counting.laws[work.counting.hottest[0], PLATEAU] > 0.0:
                ripples = found.rate * (spectrum.ends[-1] // 2 - 1)  # however small, each counts
            rate = _RUNNING if found.running >= 1.0 else found.rate + ripples
            rates[index] = max(rates[index], rates[index - 1], rate)


@hot_kernel
def set_line(rates: Floats, line: Singles) -> float:
    """Return how much faster a crack may grow than one that has jumped already.

    That is measured by the size to which it would jump.
    """
    total = 0.0
    speed = 1.0
    doubling = 1 << _BITS
    for index in range(len(rates) - 1, 0, -1):
        total -= (SQUARES[index] - SQUARES[index - 1]) / rates[index]
        line[index - 1] = total
        if index > 1 + doubling and 10.0 * _SLOWEST < rates[index] < _RUNNING:
            speed = max(speed, LARGEST_JUMP * rates[index - doubling] / rates[index])
    return speed
