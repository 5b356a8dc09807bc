"""For the screen: the fewest cycles in which a crack can grow under a multiple of one history.

Let s be the crack's size in m, and ΔK = S √(π s), where S is a stress in Pa that includes the
geometry factor. If f(ΔK) is the growth in one pass through the history, then

    N = ∫ ds / f = ∫ d(ΔK²) / f / (π S²)

The last integral does not depend on S. It is tabulated once for an upper bound on f, as an
`integral` that is zero at the largest ΔK and negative below. Growing a bounding crack forwards or
backwards is then a look-up.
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

_BITS = 2  # the table has 2² rows for each doubling of ΔK²
_LOWEST = 2.0**39  # ΔK², at 0.7 MPa√m
_HIGHEST = 2.0**56  # and at 270 MPa√m
DELTA_K_SQUARES = np.append(0.0, spaced_by_bits(_LOWEST, _HIGHEST, _BITS))

_SLOWEST = 1e-16  # m per cycle; a slower rate would cost the integral its precision
_UNSTABLE = 1e20  # the rate that stands for unstable growth


@hot_kernel
def _integral_at(integral: Singles, square: float) -> tuple[int, float]:
    """The row of the table at or below a ΔK², and the integral interpolated there."""
    row = 0
    weight = square / _LOWEST
    if square >= _LOWEST:
        row, weight = locate_by_bits(min(square, _HIGHEST), _LOWEST, _BITS)
        row += 1
    return row, (1.0 - weight) * integral[row] + weight * integral[row + 1]


@hot_kernel
def _scale(stress: float) -> float:
    """π S², which is ΔK² per unit of size."""
    return math.pi * max(stress, 1e7) ** 2  # a lower stress would be lost in rounding


@hot_kernel
def cycles_between(integral: Singles, stress: float, start: float, end: float) -> float:
    """The fewest cycles from one size to another, where ΔK is at most `stress` √(π size)."""
    scale = _scale(stress)
    if scale * end >= _HIGHEST:
        return 0.0
    _, at_end = _integral_at(integral, scale * end)
    _, at_start = _integral_at(integral, scale * start)
    return (at_end - at_start) / scale


@hot_kernel
def size_before(integral: Singles, stress: float, end: float, cycles: float) -> float:
    """The size from which the bounding crack takes those cycles to reach `end`."""
    scale = _scale(stress)
    row, target = _integral_at(integral, scale * end)
    target -= scale * cycles
    if target <= integral[0]:
        return 0.0
    start = last_at_or_below(integral[: row + 1], target)
    rise = float(integral[start + 1]) - integral[start] + 1e-30
    share = min((target - integral[start]) / rise, 1.0)
    lower = DELTA_K_SQUARES[start]
    return min((lower + share * (DELTA_K_SQUARES[start + 1] - lower)) / scale, end)


@hot_kernel
def set_rates(
    model: CrackModel,
    history: Floats,
    temperatures: tuple[float, float],
    work: Workspace,
    rates: Floats,
) -> None:
    """Fill `rates` with a bound on the growth per cycle of life at each of `DELTA_K_SQUARES`.

    `history` has a range of 1. Every cycle is put at the worst temperature of a range, and the
    rates never fall as ΔK rises.
    """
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
        ripple_growth = 0.0
        for index in range(1, len(rates)):
            growth_at_level = tip_growth(
                growth=growth,
                rule=AT_HOTTEST,
                spectrum=spectrum,
                space=work.counting,
                temperature=work.temperature,
                stress=history,
                residual=0.0,
                unit_k=math.sqrt(DELTA_K_SQUARES[index]),
                closure=False,
            )
            if index == 1 and work.counting.laws[work.counting.hottest[0], PLATEAU] > 0.0:
                # A law with a plateau gives every ripple some growth, however small its range.
                ripple_growth = growth_at_level.rate * (spectrum.ends[-1] // 2 - 1)
            is_unstable = growth_at_level.instability >= 1.0
            rate = _UNSTABLE if is_unstable else growth_at_level.rate + ripple_growth
            rates[index] = max(rates[index], rates[index - 1], rate)


@hot_kernel
def set_integral(rates: Floats, integral: Singles) -> float:
    """Fill `integral` from the rates, and return the speed-up that allows for a transition.

    The screen measures a crack that has yet to open by the size to which it would jump, which is J
    = `LARGEST_JUMP` times its own. That size grows faster than a real crack of the same size by at
    most the speed-up: the largest J f(ΔK² / 2) / f(ΔK²), and at least 1.
    """
    total = 0.0
    speed_up = 1.0
    doubling = 1 << _BITS
    for index in range(len(rates) - 1, 0, -1):
        total -= (DELTA_K_SQUARES[index] - DELTA_K_SQUARES[index - 1]) / rates[index]
        integral[index - 1] = total
        if index > 1 + doubling and 10.0 * _SLOWEST < rates[index] < _UNSTABLE:
            speed_up = max(speed_up, LARGEST_JUMP * rates[index - doubling] / rates[index])
    return speed_up
