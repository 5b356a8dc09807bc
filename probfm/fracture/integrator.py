"""The crack growth integrator: Dormand and Prince's 5(4) pair with error control.

The independent variable is the crack's size, ln √(ac). The unknowns are its shape, ln(a/c), and
the cycle count. In these variables growth stays smooth right up to fracture, so a life takes a
handful of steps, however many cycles it lasts.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel

Context = TypeVar("Context")

# The tolerances of a step, which are absolute in shape and relative in cycles.
FINE = 1e-6
SAMPLED = 5e-5

_STEP_AT_FINE = 0.35  # the longest; it goes with the seventh root of the tolerance
_LAST_STRETCH = 0.005  # of a fine life: the only part that is interpolated within a step
_ROUGH_STEP = 1e-3  # a step this short may cross a jump in the rate, whatever its error in shape
_SHORTEST_STEP = 1e-12
_MOST_STEPS = 100_000
_SLOWEST = 1e-100  # relative growth per cycle; stands in for an arrested crack

# The tableau. A stage's row has the factors on the slopes before it, the latest first.
_NODES = np.array([1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_STAGES = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [9 / 40, 3 / 40, 0, 0, 0, 0],
        [32 / 9, -56 / 15, 44 / 45, 0, 0, 0],
        [-212 / 729, 64448 / 6561, -25360 / 2187, 19372 / 6561, 0, 0],
        [-5103 / 18656, 49 / 176, 46732 / 5247, -355 / 33, 9017 / 3168, 0],
        [11 / 84, -2187 / 6784, 125 / 192, 500 / 1113, 0, 35 / 384],
    ]
)
_FIFTH_ORDER = np.append(_STAGES[5, ::-1], 0)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

# Columns of a trace, and its rows per step.
CYCLES, A, C, KIND = range(4)
TRACE_COLUMNS = 4
_TRACE_POINTS = 16


class Assessment(NamedTuple):
    """What the integrator needs to know of a crack of one size."""

    rate_a: float
    rate_c: float
    progress: float  # a continuous measure that reaches 1 at an event, such as fracture
    event: int  # which that would be
    extent: float  # above 1 outside the fitted range of the solution


class Point(NamedTuple):
    """A crack's state, with the derivatives of its shape and cycle count by its size."""

    size: float
    shape: float
    cycles: float
    shape_slope: float
    cycles_slope: float
    progress: float
    event: int
    extent: float


class Stop(NamedTuple):
    """Where an integration ended."""

    a: float
    c: float
    cycles: float
    at_event: bool  # rather than at the horizon
    event: int
    extent: float
    extrapolated: float  # the cycles spent outside the fitted range
    rows: int  # of the trace that are now filled


@hot_kernel
def hermite(t: float, h: float, y0: float, d0: float, y1: float, d1: float) -> float:
    rise = y1 - y0
    return y0 + t * (rise + (1.0 - t) * ((1.0 - t) * (h * d0 - rise) - t * (h * d1 - rise)))


@hot_kernel
def _between(p: Point, q: Point, t: float) -> tuple[float, float, float]:
    """Size, shape and cycles a fraction `t` of the way through a step."""
    h = q.size - p.size
    return (
        p.size + t * h,
        hermite(t, h, p.shape, p.shape_slope, q.shape, q.shape_slope),
        hermite(t, h, p.cycles, p.cycles_slope, q.cycles, q.cycles_slope),
    )


@hot_kernel
def _axes(size: float, shape: float) -> tuple[float, float]:
    return math.exp(size + 0.5 * shape), math.exp(size - 0.5 * shape)


@kernel
def _fraction_at(p: Point, q: Point, cycles: float) -> float:
    """How far through a step the cycle count is reached, by bisection."""
    low = 0.0
    high = 1.0
    for _ in range(26):
        middle = 0.5 * (low + high)
        if _between(p, q, middle)[2] < cycles:
            low = middle
        else:
            high = middle
    return low


@kernel
def record(trace: Floats, rows: int, cycles: float, a: float, c: float) -> int:
    """Append a row to a trace. A full trace keeps overwriting its last row."""
    if trace.shape[0] == 0:
        return 0
    row = min(rows, trace.shape[0] - 1)
    trace[row, CYCLES] = cycles
    trace[row, A] = a
    trace[row, C] = c
    return row + 1


@kernel
def _record_step(trace: Floats, rows: int, p: Point, q: Point, end: float) -> int:
    if trace.shape[0] > 0:
        for index in range(1, _TRACE_POINTS + 1):
            size, shape, cycles = _between(p, q, end * index / _TRACE_POINTS)
            a, c = _axes(size, shape)
            rows = record(trace, rows, cycles, a, c)
    return rows


@hot_kernel
def _extrapolated(p: Point, q: Point, end: float) -> float:
    """The cycles outside the fitted range, up to a fraction `end` of a step."""
    if max(p.extent, q.extent) <= 1.0:
        return 0.0
    start = 0.0
    if min(p.extent, q.extent) <= 1.0:
        before = math.log(max(p.extent, 0.1))
        after = math.log(max(q.extent, 0.1))
        crossing = min(before / (before - after), end)
        start, end = (crossing, end) if q.extent > 1.0 else (0.0, crossing)
    return _between(p, q, end)[2] - _between(p, q, start)[2]


def integrator(
    assess: Callable[[Context, float, float, float, float], Assessment],
    assess_apart: Callable[[Context, float, float, float, float], Assessment],
) -> Callable[[Context, float, float, float, float, float, Floats, int], Stop]:
    """The integrator for the kernel `assess(context, a, c, ln a, ln c)`.

    That is inlined in the steps. `assess_apart` is the same kernel, to be called elsewhere.

    The kernel returned is `advance(context, a, c, cycles, horizon, tolerance, trace, rows)`. It
    grows a crack from `cycles` to the first event, or to the `horizon`, and appends the path to
    `trace`, which may have no rows. A sampled life depends neither on the horizon nor on the trace.
    """

    @hot_kernel
    def point(context: Context, size: float, shape: float, cycles: float, stepping: bool) -> Point:
        a, c = _axes(size, shape)
        if stepping:
            now = assess(context, a, c, size + 0.5 * shape, size - 0.5 * shape)
        else:
            now = assess_apart(context, a, c, size + 0.5 * shape, size - 0.5 * shape)
        along_a = now.rate_a / a
        along_c = now.rate_c / c
        slope = 2.0 / max(along_a + along_c, _SLOWEST)
        turn = (along_a - along_c) * slope
        return Point(size, shape, cycles, turn, slope, now.progress, now.event, now.extent)

    @hot_kernel
    def step(context: Context, p: Point, h: float) -> tuple[Point, float, float, float]:
        """The next point, its errors in shape and cycles, and the largest progress on the way."""
        k = (p.shape_slope, 0.0, 0.0, 0.0, 0.0, 0.0)
        cycles = p.cycles + h * _FIFTH_ORDER[0] * p.cycles_slope
        shape_error = _ERROR[0] * p.shape_slope
        cycles_error = _ERROR[0] * p.cycles_slope
        q = p
        peak = 0.0
        for stage in range(6):
            row = _STAGES[stage]
            slope = row[0] * k[0] + (
                row[1] * k[1] + row[2] * k[2] + row[3] * k[3] + row[4] * k[4] + row[5] * k[5]
            )
            q = point(context, p.size + h * _NODES[stage], p.shape + h * slope, cycles, True)
            k = (q.shape_slope, k[0], k[1], k[2], k[3], k[4])
            cycles += h * _FIFTH_ORDER[stage + 1] * q.cycles_slope
            shape_error += _ERROR[stage + 1] * q.shape_slope
            cycles_error += _ERROR[stage + 1] * q.cycles_slope
            peak = max(peak, q.progress) if 0 < stage < 4 else peak
        cycles_error /= p.cycles + h * p.cycles_slope
        return q, h * abs(shape_error), h * abs(cycles_error), peak

    @hot_kernel
    def find_event(context: Context, p: Point, q: Point, tolerance: float) -> tuple[float, int]:
        """How far through a step the progress reaches 1, by the Illinois method, and the event."""
        low = 0.0
        high = 1.0
        below = p.progress - 1.0
        above = min(q.progress, 10.0) - 1.0
        t = high
        side = 0
        event = q.event
        for _ in range(100):
            t = (low * above - high * below) / (above - below)
            size, shape, _cycles = _between(p, q, t)
            found = point(context, size, shape, 0.0, False)
            excess = min(found.progress, 10.0) - 1.0
            if abs(excess) < 1e3 * tolerance**2:
                return t, found.event
            if excess > 0.0:
                high = t
                above = excess
                event = found.event
                below *= 0.5 if side > 0 else 1.0
                side = 1
            else:
                low = t
                below = excess
                above *= 0.5 if side < 0 else 1.0
                side = -1
        return t, event

    @hot_kernel
    def advance(
        context: Context,
        a: float,
        c: float,
        cycles: float,
        horizon: float,
        tolerance: float,
        trace: Floats,
        rows: int,
    ) -> Stop:
        p = point(context, 0.5 * math.log(a * c), math.log(a / c), cycles, False)
        if p.progress >= 1.0 or cycles >= horizon:
            return Stop(a, c, cycles, p.progress >= 1.0, p.event, p.extent, 0.0, rows)
        longest = _STEP_AT_FINE * (tolerance / FINE) ** (1 / 7)
        h = 0.6 * longest
        outside = 0.0
        for _ in range(_MOST_STEPS):
            if p.cycles_slope * _SLOWEST >= 1.0 or h < _SHORTEST_STEP:  # arrested
                a, c = _axes(p.size, p.shape)
                rows = record(trace, rows, horizon, a, c)
                return Stop(a, c, horizon, False, p.event, p.extent, outside, rows)
            q, shape_error, cycles_error, peak = step(context, p, h)
            if math.isnan(shape_error + cycles_error):
                break
            error = max(shape_error, cycles_error) / tolerance
            if h <= _ROUGH_STEP and cycles_error < 0.1 * h:
                error = min(error, 0.5)
            if error > 1.0:
                h *= max(0.9 * error**-0.2, 0.2)
                continue
            if peak >= 1.0 > q.progress and h > 1e-3:  # an event may hide inside the step
                h *= 0.5
                continue
            if q.progress >= 1.0 or q.cycles > horizon:
                end = 1.0
                event = q.event
                if q.progress >= 1.0:
                    end, event = find_event(context, p, q, tolerance)
                size, shape, cycles = _between(p, q, end)
                at_event = q.progress >= 1.0 and cycles <= horizon
                if not at_event:
                    end = _fraction_at(p, q, horizon)
                    cycles = horizon
                    size, shape, _cycles = _between(p, q, end)
                if tolerance <= FINE and end * h > 2.0 * _LAST_STRETCH:
                    h = end * h - _LAST_STRETCH
                    continue
                a, c = _axes(size, shape)
                outside += _extrapolated(p, q, end)
                rows = _record_step(trace, rows, p, q, end)
                return Stop(a, c, cycles, at_event, event, q.extent, outside, rows)
            outside += _extrapolated(p, q, 1.0)
            rows = _record_step(trace, rows, p, q, 1.0)
            p = q
            h = min(h * min(0.9 * max(error, 1e-4) ** -0.2, 4.0), longest)
        raise ArithmeticError("the crack growth integration did not converge")

    return advance
