"""One step of the lanes' integrator, by Kutta's (1901) 3/8 rule, and the values within it.

For y' = f(s, y) and a step of length h,

    k₁ = f(s, y)
    k₂ = f(s + h/3, y + h k₁/3)
    k₃ = f(s + 2h/3, y + h (k₂ − k₁/3))
    k₄ = f(s + h, y + h (k₁ − k₂ + k₃))
    y(s + h) = y + h (k₁ + 3k₂ + 3k₃ + k₄) / 8

The rule is of fourth order. The variables and their equations are those of
`probfm.fracture.integrator`.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.dense_output import hermite
from probfm.fracture.model import Crack
from probfm.fracture.vector.tips import LaneContext, assess
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import Lanes, Mask, some, spread, where

# The tableau, with the step's end as a last stage. A row has the factors on the slopes before it,
# the latest first. The errors are the differences from a rule of third order (Hairer, Nørsett and
# Wanner, II.4).
_NODES = np.array([1 / 3, 2 / 3, 1, 1])
_STAGES = np.array([[8, 0, 0, 0], [24, -8, 0, 0], [24, -24, 24, 0], [3, 9, 9, 3]]) / 24
_WEIGHTS = np.array([3, 9, 9, 3, 0]) / 24
_ERRORS = np.array([1, -3, 3, 3, -4]) / 24

ARRESTED = 1e24  # cycles per unit of size


class Point(NamedTuple):
    """The cracks' state. The first five fields are in the order of a trace's columns."""

    size: Lanes
    shape: Lanes
    cycles: Lanes
    shape_slope: Lanes
    cycles_slope: Lanes
    log_progress: Lanes  # the logarithm of the progress, which is 0 at an event
    failure: Lanes
    event: Lanes
    validity_ratio: Lanes


class _Step(NamedTuple):
    """A trial step of the integration."""

    end: Point
    error: Lanes  # over the tolerance
    peak: Lanes  # the largest `log_progress` before the end


@hot_kernel
def _stage(context: LaneContext, size: Lanes, shape: Lanes) -> Point:
    """The slopes and the progress at one size and shape. The cycles are left at zero."""
    log_a = size + 0.5 * shape
    log_c = size - 0.5 * shape
    crack = Crack(context.kind, math.exp(log_a), math.exp(log_c))
    assessment = assess(context, crack, log_a, log_c)
    along_a = assessment.rate_a / crack.a
    along_c = assessment.rate_c / crack.c
    cycles_slope = 2.0 / max(along_a + along_c, 1.0 / ARRESTED)
    shape_slope = (along_a - along_c) * cycles_slope
    log_progress = math.log(max(assessment.progress, 1e-30))
    return Point(
        size=size,
        shape=shape,
        cycles=spread(0.0),
        shape_slope=shape_slope,
        cycles_slope=cycles_slope,
        log_progress=log_progress,
        failure=assessment.failure,
        event=assessment.event,
        validity_ratio=assessment.validity_ratio,
    )


@kernel
def point_at(context: LaneContext, size: Lanes, shape: Lanes) -> Point:
    """One compiled copy of `_stage` for the rarer uses."""
    return _stage(context, size, shape)


@hot_kernel
def _relaxed_shape(p: Point, shape_decay_rate: float, decay: Lanes) -> tuple[Lanes, Lanes]:
    """The shape and its slope further on, as they would be in a uniform body under a power law.

    There the shape p relaxes towards a final one p∞ as the size s grows. With k = 1 + m/2, which is
    the `shape_decay_rate`, and x = k (p − p∞) / 2,

        dp/ds = −2 tanh x,    so that    sinh x ∝ exp(−k s)

    `decay` is exp(−k Δs) for the step Δs.
    """
    slope_size = min(abs(p.shape_slope), 1.9999)
    cosh = 2.0 / math.sqrt(4.0 - slope_size * slope_size)
    sinh = 0.5 * slope_size * cosh * decay
    root = math.sqrt(1.0 + sinh * sinh)
    sign = where(p.shape_slope < 0.0, -2.0, 2.0)
    fall = math.log(cosh * (1.0 + 0.5 * slope_size) / (sinh + root))
    return p.shape + sign * (1.0 / shape_decay_rate) * fall, sign * sinh / root


@hot_kernel
def with_cycles(p: Point, cycles: Lanes) -> Point:
    return Point(
        p.size,
        p.shape,
        cycles,
        p.shape_slope,
        p.cycles_slope,
        p.log_progress,
        p.failure,
        p.event,
        p.validity_ratio,
    )


@hot_kernel
def select(mask: Mask, p: Point, q: Point) -> Point:
    """The point p in the lanes of the mask, and q in the others."""
    return Point(
        size=where(mask, p.size, q.size),
        shape=where(mask, p.shape, q.shape),
        cycles=where(mask, p.cycles, q.cycles),
        shape_slope=where(mask, p.shape_slope, q.shape_slope),
        cycles_slope=where(mask, p.cycles_slope, q.cycles_slope),
        log_progress=where(mask, p.log_progress, q.log_progress),
        failure=where(mask, p.failure, q.failure),
        event=where(mask, p.event, q.event),
        validity_ratio=where(mask, p.validity_ratio, q.validity_ratio),
    )


@hot_kernel
def take_step(
    context: LaneContext, p: Point, h: Lanes, shape_tolerance: float, cycles_tolerance: float
) -> _Step:
    """One step of length h.

    Only the shape's departure from `_relaxed_shape` is integrated, which allows longer steps.
    """
    k1 = k2 = k3 = k4 = shape_error = spread(0.0)
    shape_decay_rate = context.shape_decay_rate
    decay = math.exp(-context.shape_decay_rate / 3 * h)
    relaxed_shapes = (
        _relaxed_shape(p, shape_decay_rate, decay),
        _relaxed_shape(p, shape_decay_rate, decay**2),
        _relaxed_shape(p, shape_decay_rate, decay**3),
    )
    gained = _WEIGHTS[0] * p.cycles_slope
    cycles_error = _ERRORS[0] * p.cycles_slope
    q = p
    peak = p.log_progress
    for stage in range(4):
        row = _STAGES[stage]
        length = h * _NODES[stage]
        relaxed, slope = relaxed_shapes[min(stage, 2)]
        departure = h * (row[0] * k1 + row[1] * k2 + row[2] * k3 + row[3] * k4)
        q = _stage(context, p.size + length, relaxed + departure)
        k1, k2, k3, k4 = q.shape_slope - slope, k1, k2, k3
        gained += _WEIGHTS[stage + 1] * q.cycles_slope
        cycles_error += _ERRORS[stage + 1] * q.cycles_slope
        shape_error += _ERRORS[stage + 1] * k1
        peak = where(stage < 2, max(peak, q.log_progress), peak)
    # An error counts against the cycles so far, and against a part of those that are still to come.
    ahead = min(p.cycles_slope, q.cycles_slope) * min(max(-0.5 * q.log_progress, 0.0), 1.0)
    life = max(p.cycles + h * min(gained, p.cycles_slope) + ahead, 1e-30)
    # Close to an event, an error in shape has no time to settle.
    near_event = -q.log_progress * h < 0.8 * max(q.log_progress - p.log_progress, 0.1 * h)
    shape_error *= where(near_event, 4.0, 1.0)
    in_cycles = abs(cycles_error) / (cycles_tolerance * life)
    in_shape = abs(shape_error) * (1.0 / shape_tolerance)
    error = max(in_cycles, in_shape)
    return _Step(with_cycles(q, p.cycles + h * gained), h * error, peak)


@kernel
def shape_at(p: Point, q: Point, shape_decay_rate: float, t: Lanes) -> Lanes:
    """The shape a fraction t of the way through the step from p to q."""
    h = q.size - p.size
    relaxed, slope = _relaxed_shape(p, shape_decay_rate, math.exp(-shape_decay_rate * h))
    departure = hermite(t, h, 0.0, 0.0, q.shape - relaxed, q.shape_slope - slope)
    shape, _ = _relaxed_shape(p, shape_decay_rate, math.exp(-shape_decay_rate * t * h))
    return shape + departure


@hot_kernel
def cycles_at(p: Point, q: Point, t: Lanes) -> Lanes:
    """The cycles a fraction t of the way through the step from p to q."""
    cycles = hermite(t, q.size - p.size, p.cycles, p.cycles_slope, q.cycles, q.cycles_slope)
    return min(max(cycles, p.cycles), q.cycles)


@hot_kernel
def extrapolated_cycles(p: Point, q: Point, end: Lanes) -> Lanes:
    """The cycles outside the fitted range, up to a fraction `end` of a step."""
    starts_outside = p.validity_ratio > 1.0
    ends_outside = q.validity_ratio > 1.0
    if not some(starts_outside | ends_outside):
        return spread(0.0)
    before = abs(math.log(max(p.validity_ratio, 0.1)))
    after = abs(math.log(max(q.validity_ratio, 0.1)))
    crossing = min(before / (before + after + 1e-30), end)
    first = where(starts_outside, 0.0, crossing)
    last = where(ends_outside, end, crossing)
    return cycles_at(p, q, last) - cycles_at(p, q, first)
