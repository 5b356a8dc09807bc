"""The integrator for the lanes: Kutta's 3/8 rule of fourth order, with error control.

The variables are those of `probfm.fracture.integrator`. Each lane has its own length of step, and
aims it just past the next event. A lane that has got there waits for the others, and then all find
their events together.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import trace as columns
from probfm.fracture.integrator import hermite
from probfm.fracture.model import Crack
from probfm.fracture.transition import TRANSITION
from probfm.fracture.vector.tips import Setting, assess
from probfm.fracture.vector.workspace import Workspace
from probfm.numerics.arrays import Ints, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import WIDTH, Lanes, Mask, some, spread, unless, where


class Accuracy(NamedTuple):
    shape: float  # the tolerance of a step, absolute
    cycles: float  # and relative
    longest_step: float
    event: float  # a correction to the size at an event that needs no further check
    overshoot: float  # the largest excess at the end of a step


# The estimate of a step's error can miss a kink in the rate, so a model with kinks is held tighter.
WITH_KINKS = Accuracy(shape=5e-3, cycles=5e-5, longest_step=0.85, event=2e-3, overshoot=0.25)
SMOOTH = Accuracy(shape=7e-3, cycles=3e-4, longest_step=1.35, event=3e-3, overshoot=0.25)
ROUGH = Accuracy(shape=0.1, cycles=0.03, longest_step=1.6, event=0.3, overshoot=10.0)

# The tableau, with the step's end as a last stage. A row has the factors on the slopes before it,
# the latest first. The errors are the differences from a rule of third order (Hairer, Nørsett and
# Wanner, II.4).
_NODES = np.array([1 / 3, 2 / 3, 1, 1])
_STAGES = np.array([[8, 0, 0, 0], [24, -8, 0, 0], [24, -24, 24, 0], [3, 9, 9, 3]]) / 24
_WEIGHTS = np.array([3, 9, 9, 3, 0]) / 24
_ERRORS = np.array([1, -3, 3, 3, -4]) / 24

ARRESTED = 1e24  # cycles per unit of size
_SHORTEST_STEP = 2e-5  # single precision resolves no less, so its error is not judged
_MOST_STEPS = 100_000


class Point(NamedTuple):
    size: Lanes
    shape: Lanes
    cycles: Lanes
    shape_slope: Lanes
    cycles_slope: Lanes
    excess: Lanes  # the logarithm of the progress, which is 0 at an event
    failure: Lanes
    event: Lanes
    extent: Lanes


class Stop(NamedTuple):
    """Where an integration ended. Only one at an event is found exactly."""

    size: Lanes
    shape: Lanes
    cycles: Lanes
    at_event: Mask
    event: Lanes
    failure: Lanes  # the measure that reaches 1 there
    extrapolated: Lanes  # the cycles spent outside the fitted range
    start: Point


class Trace(NamedTuple):
    steps: Singles  # as `probfm.fracture.trace` describes; it may be empty
    counts: Ints  # of the steps of each flaw
    flaws: Ints  # the one in each lane


@hot_kernel
def _stage(setting: Setting, size: Lanes, shape: Lanes) -> Point:
    log_a = size + 0.5 * shape
    log_c = size - 0.5 * shape
    crack = Crack(setting.kind, math.exp(log_a), math.exp(log_c))
    now = assess(setting, crack, log_a, log_c)
    along_a = now.rate_a / crack.a
    along_c = now.rate_c / crack.c
    slope = 2.0 / max(along_a + along_c, 1.0 / ARRESTED)
    turn = (along_a - along_c) * slope
    excess = math.log(max(now.progress, 1e-30))
    return Point(size, shape, spread(0.0), turn, slope, excess, now.failure, now.event, now.extent)


@kernel
def _point(setting: Setting, size: Lanes, shape: Lanes) -> Point:
    """One copy of the code for the rarer uses."""
    return _stage(setting, size, shape)


@hot_kernel
def _drift(p: Point, settling: float, decay: Lanes) -> tuple[Lanes, Lanes]:
    """The shape and its slope further on, in a uniform body under a power law.

    There the slope is −2 tanh x, with x = k (shape − final shape) / 2 and k = 1 + m/2, which is
    `settling`. Hence sinh x falls by the factor `decay` = exp(−k × the growth in size).
    """
    turn = min(abs(p.shape_slope), 1.9999)
    cosh = 2.0 / math.sqrt(4.0 - turn * turn)
    sinh = 0.5 * turn * cosh * decay
    root = math.sqrt(1.0 + sinh * sinh)
    sign = where(p.shape_slope < 0.0, -2.0, 2.0)
    fall = math.log(cosh * (1.0 + 0.5 * turn) / (sinh + root))
    return p.shape + sign * (1.0 / settling) * fall, sign * sinh / root


@hot_kernel
def _after(p: Point, cycles: Lanes) -> Point:
    return Point(p.size, p.shape, cycles, p[3], p[4], p[5], p[6], p[7], p[8])


@hot_kernel
def _either(mask: Mask, p: Point, q: Point) -> Point:
    return Point(
        where(mask, p.size, q.size),
        where(mask, p.shape, q.shape),
        where(mask, p.cycles, q.cycles),
        where(mask, p.shape_slope, q.shape_slope),
        where(mask, p.cycles_slope, q.cycles_slope),
        where(mask, p.excess, q.excess),
        where(mask, p.failure, q.failure),
        where(mask, p.event, q.event),
        where(mask, p.extent, q.extent),
    )


@hot_kernel
def _step(setting: Setting, p: Point, h: Lanes, accuracy: Accuracy) -> tuple[Point, Lanes, Lanes]:
    """The next point, its error over the tolerance, and the largest excess on the way.

    Only the shape's departure from its `_drift` is integrated.
    """
    k1 = k2 = k3 = k4 = in_shape = spread(0.0)
    settling = setting.settling
    decay = math.exp(-setting.settling / 3 * h)
    drifts = (
        _drift(p, settling, decay),
        _drift(p, settling, decay**2),
        _drift(p, settling, decay**3),
    )
    gained = _WEIGHTS[0] * p.cycles_slope
    in_cycles = _ERRORS[0] * p.cycles_slope
    q = p
    peak = p.excess
    for stage in range(4):
        row = _STAGES[stage]
        length = h * _NODES[stage]
        drift, slope = drifts[min(stage, 2)]
        departure = h * (row[0] * k1 + row[1] * k2 + row[2] * k3 + row[3] * k4)
        q = _stage(setting, p.size + length, drift + departure)
        k1, k2, k3, k4 = q.shape_slope - slope, k1, k2, k3
        gained += _WEIGHTS[stage + 1] * q.cycles_slope
        in_cycles += _ERRORS[stage + 1] * q.cycles_slope
        in_shape += _ERRORS[stage + 1] * k1
        peak = where(stage < 2, max(peak, q.excess), peak)
    # An error counts against the cycles so far, and against a part of those that are still to come.
    ahead = min(p.cycles_slope, q.cycles_slope) * min(max(-0.5 * q.excess, 0.0), 1.0)
    life = max(p.cycles + h * min(gained, p.cycles_slope) + ahead, 1e-30)
    # Close to an event, an error in shape has no time to settle.
    in_shape *= where(-q.excess * h < 0.8 * max(q.excess - p.excess, 0.1 * h), 4.0, 1.0)
    error = max(abs(in_cycles) / (accuracy.cycles * life), abs(in_shape) * (1.0 / accuracy.shape))
    return _after(q, p.cycles + h * gained), h * error, peak


@kernel
def _shape_at(p: Point, q: Point, settling: float, t: Lanes) -> Lanes:
    h = q.size - p.size
    drift, slope = _drift(p, settling, math.exp(-settling * h))
    departure = hermite(t, h, 0.0, 0.0, q.shape - drift, q.shape_slope - slope)
    return _drift(p, settling, math.exp(-settling * t * h))[0] + departure


@hot_kernel
def _cycles_at(p: Point, q: Point, t: Lanes) -> Lanes:
    found = hermite(t, q.size - p.size, p.cycles, p.cycles_slope, q.cycles, q.cycles_slope)
    return min(max(found, p.cycles), q.cycles)


@hot_kernel
def _extrapolated(p: Point, q: Point, end: Lanes) -> Lanes:
    """The cycles outside the fitted range, up to a fraction `end` of a step."""
    starts_outside = p.extent > 1.0
    ends_outside = q.extent > 1.0
    if not some(starts_outside | ends_outside):
        return spread(0.0)
    before = abs(math.log(max(p.extent, 0.1)))
    after = abs(math.log(max(q.extent, 0.1)))
    crossing = min(before / (before + after + 1e-30), end)
    first = where(starts_outside, 0.0, crossing)
    last = where(ends_outside, end, crossing)
    return _cycles_at(p, q, last) - _cycles_at(p, q, first)


@hot_kernel
def _find_event(
    setting: Setting, p: Point, q: Point, searching: Mask, tolerance: Lanes
) -> tuple[Lanes, Lanes]:
    """How far through a step the excess is zero, and the event.

    The secant method gives way to bisection where it would leave the bracket.
    """
    h = q.size - p.size
    low = spread(0.0)
    high = spread(1.0)
    event = q.event
    below = p.excess
    above = min(q.excess, 3.0)
    t = where(searching, below / min(below - above, -1e-30), 0.0)
    before = where(t < 0.5, 0.0, 1.0)
    excess_before = where(t < 0.5, below, above)
    for _ in range(40):
        if not some(searching):
            break
        found = _point(setting, p.size + t * h, _shape_at(p, q, setting.settling, t))
        excess = min(found.excess, 3.0)
        past = found.excess > 0.0
        event = where(searching, found.event, event)
        low = where(past, low, t)
        high = where(past, t, high)
        rise = excess - excess_before
        better = t - excess * (t - before) / where(rise == 0.0, 1e-30, rise)
        inside = (better >= low) & (better <= high)
        better = where(searching, where(inside, better, 0.5 * (low + high)), t)
        # A long secant says little about the slope here.
        doubt = abs(better - t) * where(abs(t - before) * h > 0.15, 4.0, 1.0)
        doubt *= where((found.event == TRANSITION) & (found.failure > 0.9), 30.0, 1.0)  # a near tie
        searching = searching & (doubt * h > where(inside, tolerance, 0.05 * tolerance))
        before = t
        excess_before = excess
        t = better
    return t, event


@kernel
def _record(trace: Trace, work: Workspace, kind: int, p: Point, q: Point, taken: Mask) -> None:
    """Append a step to each flaw's trace. One that is full stays as it is."""
    for column in range(columns.AT_END):
        work.spare[column], work.spare[columns.AT_END + column] = p[column], q[column]
    work.spare[columns.KIND] = where(taken, kind, -1.0)
    for lane in range(WIDTH):
        flaw = trace.flaws[lane]
        if work.numbers[columns.KIND, lane] >= 0.0 and trace.counts[flaw] < trace.steps.shape[1]:
            for column in range(columns.COLUMNS):
                trace.steps[flaw, trace.counts[flaw], column] = work.numbers[column, lane]
            trace.counts[flaw] += 1


@hot_kernel
def advance(
    setting: Setting,
    size: Lanes,
    shape: Lanes,
    cycles: Lanes,
    horizon: Lanes,
    live: Mask,
    accuracy: Accuracy,
    trace: Trace,
) -> Stop:
    """Grow the `live` cracks to their first event, or until they have passed the `horizon`."""
    start = p = q = _after(_point(setting, size, shape), cycles)
    if len(trace.steps):
        _record(trace, setting.work, setting.kind, p, p, live)
    crossed = p.excess > math.inf
    going = live & (p.excess < 0.0)
    h = spread(0.55 * accuracy.longest_step)
    rise = spread(0.9)
    outside = spread(0.0)
    for _ in range(_MOST_STEPS):
        going = unless(going, (p.cycles >= horizon) | (p.cycles_slope >= ARRESTED))
        if not some(going):
            break
        h = where(going, max(min(h, -1.08 * p.excess / rise + 0.01), _SHORTEST_STEP), 0.0)
        new, error, peak = _step(setting, p, h, accuracy)
        if some(going & (error != error)):
            break
        # A step may hide an event, or run so far past one that it cannot be interpolated there.
        hidden = (peak >= 0.0) & (new.excess < 0.0) & (h > 0.01)
        too_far = (new.excess > accuracy.overshoot) & (h > 0.15)
        taken = going & unless((error <= 1.0) | (h <= _SHORTEST_STEP), hidden | too_far)
        arrived = taken & (new.excess >= 0.0)
        moved = unless(taken, arrived)
        if len(trace.steps):
            _record(trace, setting.work, setting.kind, p, new, taken)
        outside += where(moved, _extrapolated(p, new, spread(1.0)), 0.0)
        rise = where(moved, max((new.excess - p.excess) / max(h, _SHORTEST_STEP), 0.02), rise)
        p = _either(moved, new, p)
        q = _either(arrived, new, q)
        crossed = crossed | arrived
        going = unless(going, arrived)
        factor = min(max(0.9 / math.sqrt(math.sqrt(error + 1e-6)), 0.2), 3.0)
        factor = where(
            too_far, min(factor, max(p.excess / min(p.excess - new.excess, -1e-9), 0.5)), factor
        )
        h = min(h * where(hidden, min(factor, 0.5), factor), accuracy.longest_step)
    if some(going):
        raise ArithmeticError("the crack growth integration did not converge")

    q = _either(crossed, q, p)
    t, event = _find_event(setting, p, q, crossed, accuracy.event * min(q.size - size, 1.0))
    cycles = _cycles_at(p, q, t)
    return Stop(
        size=p.size + t * (q.size - p.size),
        shape=_shape_at(p, q, setting.settling, t),
        cycles=cycles,
        at_event=(q.excess >= 0.0) & (cycles <= horizon),
        event=event,
        failure=where(crossed, 1.0, p.failure),
        extrapolated=outside + _extrapolated(p, q, t),
        start=start,
    )
