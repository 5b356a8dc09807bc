"""The integrator for the lanes: steps of `probfm.fracture.vector.step`, with error control.

Each lane has its own length of step, and aims it just past the next event. A lane that has passed
its event waits for the others, and then all locate their events together.
"""

import math
from typing import NamedTuple

from probfm.fracture import trace as columns
from probfm.fracture.transition import TRANSITION
from probfm.fracture.vector.step import (
    ARRESTED,
    Point,
    cycles_at,
    extrapolated_cycles,
    point_at,
    select,
    shape_at,
    take_step,
    with_cycles,
)
from probfm.fracture.vector.tips import LaneContext
from probfm.fracture.vector.workspace import Workspace
from probfm.numerics.arrays import Ints, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import WIDTH, Lanes, Mask, some, spread, unless, where


class Accuracy(NamedTuple):
    """The tolerances of an integration."""

    shape: float  # the absolute error of a step in ln(a/c)
    cycles: float  # its relative error in cycles
    longest_step: float  # in ln √(ac)
    event: float  # a correction to the size at an event that needs no further check
    overshoot: float  # the largest `log_progress` at the end of a step


# The estimate of a step's error can miss a kink in the rate, so a model with kinks is held tighter.
WITH_KINKS = Accuracy(shape=5e-3, cycles=5e-5, longest_step=0.85, event=2e-3, overshoot=0.25)
SMOOTH = Accuracy(shape=7e-3, cycles=3e-4, longest_step=1.35, event=3e-3, overshoot=0.25)
ROUGH = Accuracy(shape=0.1, cycles=0.03, longest_step=1.6, event=0.3, overshoot=10.0)

_SHORTEST_STEP = 2e-5  # single precision resolves no less, so its error is not judged
_MOST_STEPS = 100_000


class Stop(NamedTuple):
    """Where an integration ended. A crack past the horizon is left at the end of its step."""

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
def _find_event(
    context: LaneContext, p: Point, q: Point, searching: Mask, tolerance: Lanes
) -> tuple[Lanes, Lanes]:
    """How far through a step the progress reaches 1, and the event there.

    The secant method gives way to bisection where it would leave the bracket.
    """
    h = q.size - p.size
    low = spread(0.0)
    high = spread(1.0)
    event = q.event
    below = p.log_progress
    above = min(q.log_progress, 3.0)
    t = where(searching, below / min(below - above, -1e-30), 0.0)
    before = where(t < 0.5, 0.0, 1.0)
    log_progress_before = where(t < 0.5, below, above)
    for _ in range(40):
        if not some(searching):
            break
        trial = point_at(context, p.size + t * h, shape_at(p, q, context.shape_decay_rate, t))
        log_progress = min(trial.log_progress, 3.0)
        past = trial.log_progress > 0.0
        event = where(searching, trial.event, event)
        low = where(past, low, t)
        high = where(past, t, high)
        rise = log_progress - log_progress_before
        next_t = t - log_progress * (t - before) / where(rise == 0.0, 1e-30, rise)
        inside = (next_t >= low) & (next_t <= high)
        next_t = where(searching, where(inside, next_t, 0.5 * (low + high)), t)
        # A long secant says little about the slope here.
        uncertainty = abs(next_t - t) * where(abs(t - before) * h > 0.15, 4.0, 1.0)
        # Where a transition and failure nearly coincide, their order decides the life.
        near_tie = (trial.event == TRANSITION) & (trial.failure > 0.9)
        uncertainty *= where(near_tie, 30.0, 1.0)
        searching = searching & (uncertainty * h > where(inside, tolerance, 0.05 * tolerance))
        before = t
        log_progress_before = log_progress
        t = next_t
    return t, event


@kernel
def _record(trace: Trace, work: Workspace, kind: int, p: Point, q: Point, taken: Mask) -> None:
    """Append a step to each flaw's trace. One that is full stays as it is."""
    for column in range(columns.AT_END):
        work.spare[column] = p[column]
        work.spare[columns.AT_END + column] = q[column]
    work.spare[columns.KIND] = where(taken, kind, -1.0)
    for lane in range(WIDTH):
        flaw = trace.flaws[lane]
        is_taken = work.spare_by_lane[columns.KIND, lane] >= 0.0
        if is_taken and trace.counts[flaw] < trace.steps.shape[1]:
            for column in range(columns.COLUMNS):
                trace.steps[flaw, trace.counts[flaw], column] = work.spare_by_lane[column, lane]
            trace.counts[flaw] += 1


@hot_kernel
def advance(
    context: LaneContext,
    size: Lanes,
    shape: Lanes,
    cycles: Lanes,
    horizon: Lanes,
    occupied: Mask,
    accuracy: Accuracy,
    trace: Trace,
) -> Stop:
    """Grow the cracks in the `occupied` lanes to their first event, or until past the `horizon`."""
    start = p = q = with_cycles(point_at(context, size, shape), cycles)
    if len(trace.steps):
        _record(trace, context.work, context.kind, p, p, occupied)
    crossed = p.log_progress > math.inf
    growing = occupied & (p.log_progress < 0.0)
    h = spread(0.55 * accuracy.longest_step)
    progress_slope = spread(0.9)
    extrapolated = spread(0.0)
    for _ in range(_MOST_STEPS):
        growing = unless(growing, (p.cycles >= horizon) | (p.cycles_slope >= ARRESTED))
        if not some(growing):
            break
        just_past_event = -1.08 * p.log_progress / progress_slope + 0.01
        h = where(growing, max(min(h, just_past_event), _SHORTEST_STEP), 0.0)
        new, error, peak = take_step(context, p, h, accuracy.shape, accuracy.cycles)
        if some(growing & (error != error)):
            break
        # A step may hide an event, or run so far past one that it cannot be interpolated there.
        hidden = (peak >= 0.0) & (new.log_progress < 0.0) & (h > 0.01)
        too_far = (new.log_progress > accuracy.overshoot) & (h > 0.15)
        taken = growing & unless((error <= 1.0) | (h <= _SHORTEST_STEP), hidden | too_far)
        arrived = taken & (new.log_progress >= 0.0)
        moved = unless(taken, arrived)
        if len(trace.steps):
            _record(trace, context.work, context.kind, p, new, taken)
        extrapolated += where(moved, extrapolated_cycles(p, new, spread(1.0)), 0.0)
        slope = (new.log_progress - p.log_progress) / max(h, _SHORTEST_STEP)
        progress_slope = where(moved, max(slope, 0.02), progress_slope)
        p = select(moved, new, p)
        q = select(arrived, new, q)
        crossed = crossed | arrived
        growing = unless(growing, arrived)
        factor = min(max(0.9 / math.sqrt(math.sqrt(error + 1e-6)), 0.2), 3.0)
        share_to_event = p.log_progress / min(p.log_progress - new.log_progress, -1e-9)
        factor = where(too_far, min(factor, max(share_to_event, 0.5)), factor)
        h = min(h * where(hidden, min(factor, 0.5), factor), accuracy.longest_step)
    if some(growing):
        raise ArithmeticError("the crack growth integration did not converge")

    q = select(crossed, q, p)
    t, event = _find_event(context, p, q, crossed, accuracy.event * min(q.size - size, 1.0))
    cycles = cycles_at(p, q, t)
    return Stop(
        size=p.size + t * (q.size - p.size),
        shape=shape_at(p, q, context.shape_decay_rate, t),
        cycles=cycles,
        at_event=(q.log_progress >= 0.0) & (cycles <= horizon),
        event=event,
        failure=where(crossed, 1.0, p.failure),
        extrapolated=extrapolated + extrapolated_cycles(p, q, t),
        start=start,
    )
