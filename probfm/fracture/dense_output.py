"""A crack's size, shape and cycles within a step of `probfm.fracture.integrator`, and its trace.

A step runs from the point p to the point q. Values between them come from cubic Hermite
interpolation, which needs no further evaluation of K.
"""

import math
from typing import NamedTuple

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel

# The columns of a trace, which is the path of a crack.
CYCLES, A, C, KIND = range(4)
TRACE_COLUMNS = 4
_TRACE_POINTS = 16  # rows for each step


class Point(NamedTuple):
    """A crack's state, with the derivatives of its shape and cycle count by its size."""

    size: float
    shape: float
    cycles: float
    shape_slope: float
    cycles_slope: float
    progress: float
    event: int
    validity_ratio: float


class _Interpolated(NamedTuple):
    size: float
    shape: float
    cycles: float


@hot_kernel
def hermite(t: float, h: float, y0: float, d0: float, y1: float, d1: float) -> float:
    """The cubic with the values y0, y1 and the slopes d0, d1 at the ends of a step of length h.

    t is the fraction of the way through the step.
    """
    rise = y1 - y0
    return y0 + t * (rise + (1.0 - t) * ((1.0 - t) * (h * d0 - rise) - t * (h * d1 - rise)))


@hot_kernel
def within_step(p: Point, q: Point, t: float) -> _Interpolated:
    """Size, shape and cycles a fraction `t` of the way through a step."""
    h = q.size - p.size
    return _Interpolated(
        p.size + t * h,
        hermite(t, h, p.shape, p.shape_slope, q.shape, q.shape_slope),
        hermite(t, h, p.cycles, p.cycles_slope, q.cycles, q.cycles_slope),
    )


@hot_kernel
def semi_axes(size: float, shape: float) -> tuple[float, float]:
    """a = exp(s + p/2) and c = exp(s − p/2), from the size s and the shape p."""
    return math.exp(size + 0.5 * shape), math.exp(size - 0.5 * shape)


@kernel
def fraction_at(p: Point, q: Point, cycles: float) -> float:
    """How far through a step the cycle count is reached, by bisection."""
    low = 0.0
    high = 1.0
    for _ in range(26):
        middle = 0.5 * (low + high)
        if within_step(p, q, middle).cycles < cycles:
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
def record_step(trace: Floats, rows: int, p: Point, q: Point, end: float) -> int:
    if trace.shape[0] > 0:
        for index in range(1, _TRACE_POINTS + 1):
            size, shape, cycles = within_step(p, q, end * index / _TRACE_POINTS)
            a, c = semi_axes(size, shape)
            rows = record(trace, rows, cycles, a, c)
    return rows


@hot_kernel
def extrapolated_cycles(p: Point, q: Point, end: float) -> float:
    """The cycles outside the fitted range, up to a fraction `end` of a step.

    The logarithm of the validity ratio is taken as linear within the step.
    """
    if max(p.validity_ratio, q.validity_ratio) <= 1.0:
        return 0.0
    start = 0.0
    if min(p.validity_ratio, q.validity_ratio) <= 1.0:
        before = math.log(max(p.validity_ratio, 0.1))
        after = math.log(max(q.validity_ratio, 0.1))
        crossing = min(before / (before - after), end)
        start, end = (crossing, end) if q.validity_ratio > 1.0 else (0.0, crossing)
    return within_step(p, q, end).cycles - within_step(p, q, start).cycles
