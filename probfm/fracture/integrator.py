"""The crack growth integrator: Dormand and Prince's (1980) 5(4) pair with error control.

The independent variable is the crack's size s = ln √(ac). The unknowns are its shape p = ln(a/c)
and the cycle count N. With the relative growth rates α = (da/dN) / a and γ = (dc/dN) / c,

    dN/ds = 2 / (α + γ),    dp/ds = 2 (α − γ) / (α + γ)

In these variables growth stays smooth right up to fracture, so a life takes a handful of steps,
however many cycles it lasts. An event, such as fracture or a transition, is located within its
step.

A step of length h is kept if its error over the tolerance, e, is at most 1. The next step is then
0.9 h e^(−1/5), as in Hairer, Nørsett and Wanner.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from probfm.fracture.dense_output import (
    Point,
    extrapolated_cycles,
    fraction_at,
    record,
    record_step,
    semi_axes,
    within_step,
)
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel

Context = TypeVar("Context")

# The tolerances of a step, for single cracks and for sampled ones. They are absolute in shape and
# relative in cycles.
FINE = 1e-6
SAMPLED = 5e-5

_STEP_AT_FINE = 0.35  # the longest step at `FINE`; it scales with the tolerance to the power 1/7
_LAST_STRETCH = 0.005  # at `FINE`, a last step is cut so that only this much size is interpolated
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


class Assessment(NamedTuple):
    """What the integrator needs to know of a crack of one size."""

    rate_a: float
    rate_c: float
    progress: float  # a continuous measure that reaches 1 at an event, such as fracture
    event: int  # the nearest event: an outcome, or `probfm.fracture.transition.TRANSITION`
    validity_ratio: float  # above 1 outside the fitted range of the solution


class Stop(NamedTuple):
    """Where an integration ended."""

    a: float
    c: float
    cycles: float
    at_event: bool  # rather than at the horizon
    event: int
    validity_ratio: float
    extrapolated: float  # the cycles spent outside the fitted range
    rows: int  # of the trace that are now filled


class _Step(NamedTuple):
    """A trial step of the integration."""

    end: Point
    shape_error: float
    cycles_error: float  # relative
    peak_progress: float  # the largest at the stages within the step


def integrator(
    assess: Callable[[Context, float, float, float, float], Assessment],
    assess_out_of_line: Callable[[Context, float, float, float, float], Assessment],
) -> Callable[[Context, float, float, float, float, float, Floats, int], Stop]:
    """Build the integrator for the kernel `assess(context, a, c, ln a, ln c)`.

    `assess` is inlined in the steps. `assess_out_of_line` is the same kernel as a plain call, which
    serves the rarer uses and keeps the code small.

    The kernel returned is `advance(context, a, c, cycles, horizon, tolerance, trace, rows)`. It
    grows a crack from `cycles` to the first event or to the `horizon`, and appends the path to
    `trace`, which may have no rows. At the tolerance `SAMPLED`, a life depends neither on the
    horizon nor on the trace.
    """

    @hot_kernel
    def point(context: Context, size: float, shape: float, cycles: float, stepping: bool) -> Point:
        a, c = semi_axes(size, shape)
        if stepping:
            assessment = assess(context, a, c, size + 0.5 * shape, size - 0.5 * shape)
        else:
            assessment = assess_out_of_line(context, a, c, size + 0.5 * shape, size - 0.5 * shape)
        along_a = assessment.rate_a / a
        along_c = assessment.rate_c / c
        cycles_slope = 2.0 / max(along_a + along_c, _SLOWEST)
        shape_slope = (along_a - along_c) * cycles_slope
        return Point(
            size,
            shape,
            cycles,
            shape_slope,
            cycles_slope,
            assessment.progress,
            assessment.event,
            assessment.validity_ratio,
        )

    @hot_kernel
    def step(context: Context, p: Point, h: float) -> _Step:
        """One step of length h. `k` holds the shape slopes of the stages, the latest first."""
        k = (p.shape_slope, 0.0, 0.0, 0.0, 0.0, 0.0)
        cycles = p.cycles + h * _FIFTH_ORDER[0] * p.cycles_slope
        shape_error = _ERROR[0] * p.shape_slope
        cycles_error = _ERROR[0] * p.cycles_slope
        q = p
        peak_progress = 0.0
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
            peak_progress = max(peak_progress, q.progress) if 0 < stage < 4 else peak_progress
        cycles_error /= p.cycles + h * p.cycles_slope
        return _Step(
            end=q,
            shape_error=h * abs(shape_error),
            cycles_error=h * abs(cycles_error),
            peak_progress=peak_progress,
        )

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
            size, shape, _cycles = within_step(p, q, t)
            trial = point(context, size, shape, 0.0, False)
            excess = min(trial.progress, 10.0) - 1.0
            if abs(excess) < 1e3 * tolerance**2:
                return t, trial.event
            if excess > 0.0:
                high = t
                above = excess
                event = trial.event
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
            return Stop(
                a=a,
                c=c,
                cycles=cycles,
                at_event=p.progress >= 1.0,
                event=p.event,
                validity_ratio=p.validity_ratio,
                extrapolated=0.0,
                rows=rows,
            )
        longest = _STEP_AT_FINE * (tolerance / FINE) ** (1 / 7)
        h = 0.6 * longest
        extrapolated = 0.0
        for _ in range(_MOST_STEPS):
            if p.cycles_slope * _SLOWEST >= 1.0 or h < _SHORTEST_STEP:  # arrested
                a, c = semi_axes(p.size, p.shape)
                rows = record(trace, rows, horizon, a, c)
                return Stop(
                    a=a,
                    c=c,
                    cycles=horizon,
                    at_event=False,
                    event=p.event,
                    validity_ratio=p.validity_ratio,
                    extrapolated=extrapolated,
                    rows=rows,
                )
            q, shape_error, cycles_error, peak_progress = step(context, p, h)
            if math.isnan(shape_error + cycles_error):
                break
            error = max(shape_error, cycles_error) / tolerance
            if h <= _ROUGH_STEP and cycles_error < 0.1 * h:
                error = min(error, 0.5)
            if error > 1.0:
                h *= max(0.9 * error**-0.2, 0.2)
                continue
            if peak_progress >= 1.0 > q.progress and h > 1e-3:  # an event may hide inside the step
                h *= 0.5
                continue
            if q.progress >= 1.0 or q.cycles > horizon:
                end = 1.0
                event = q.event
                if q.progress >= 1.0:
                    end, event = find_event(context, p, q, tolerance)
                size, shape, cycles = within_step(p, q, end)
                at_event = q.progress >= 1.0 and cycles <= horizon
                if not at_event:
                    end = fraction_at(p, q, horizon)
                    cycles = horizon
                    size, shape, _cycles = within_step(p, q, end)
                if tolerance <= FINE and end * h > 2.0 * _LAST_STRETCH:
                    h = end * h - _LAST_STRETCH
                    continue
                a, c = semi_axes(size, shape)
                extrapolated += extrapolated_cycles(p, q, end)
                rows = record_step(trace, rows, p, q, end)
                return Stop(a, c, cycles, at_event, event, q.validity_ratio, extrapolated, rows)
            extrapolated += extrapolated_cycles(p, q, 1.0)
            rows = record_step(trace, rows, p, q, 1.0)
            p = q
            h = min(h * min(0.9 * max(error, 1e-4) ** -0.2, 4.0), longest)
        raise ArithmeticError("the crack growth integration did not converge")

    return advance
