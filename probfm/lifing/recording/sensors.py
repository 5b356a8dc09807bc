"""Tell a dead or frozen sensor from an engine that rests or runs steadily."""

import numpy as np

from probfm.lifing.recording.runs import stretches
from probfm.numerics.arrays import Flags, Floats

_FROZEN_STEPS = 30
_FROZEN_SECONDS = 60.0
_SUDDEN_SECONDS = 10.0  # no rotor stops from half its speed, or reaches that, so quickly


def jitters(values: Floats, considered: Flags) -> bool:
    """Whether a signal changes in most steps and often turns round, as a measured one does."""
    steps = np.diff(values)[considered[1:] & considered[:-1]]
    steps = steps[~np.isnan(steps)]
    if len(steps) < _FROZEN_STEPS:
        return False
    moves = steps[steps != 0]
    turns = np.count_nonzero(moves[1:] * moves[:-1] < 0)
    return 2 * len(moves) > len(steps) and bool(5 * turns > len(steps))


def frozen(time: Floats, values: Floats, running: Flags, longest: float | None) -> Flags:
    """The rows that only repeat a reading while the engine runs.

    Without a `longest` time, only a signal that jitters elsewhere can freeze. It repeats itself in
    under half of its steps, so 30 repeats in a row have a chance below 1e-9.
    """
    flags = np.zeros(len(time), dtype=bool)
    repeats = (np.diff(values) == 0) & running[1:]
    least_steps = 1 if longest else _FROZEN_STEPS
    if np.count_nonzero(repeats) < least_steps:
        return flags
    for first, end in stretches(repeats):
        if end - first >= least_steps and time[end] - time[first] > (longest or _FROZEN_SECONDS):
            flags[first + 1 : end + 1] = True
    if longest or not flags.any() or jitters(values, running & ~flags):
        return flags
    return np.zeros(len(time), dtype=bool)


def dropped_out(time: Floats, speed: Floats, rest: float, rate: float) -> Flags:
    """The rows of a long stretch at rest that a speed falls into, or leaps out of, at once."""
    flags = np.zeros(len(time), dtype=bool)
    half = np.nanmax(speed, initial=0.0) / 2
    for first, end in stretches(speed <= rest):
        if time[end - 1] - time[first] <= _FROZEN_SECONDS:
            continue
        for outside, inside in ((first - 1, first), (end, end - 1)):
            if not 0 <= outside < len(time) or not speed[outside] > max(half, 2 * rest):
                continue
            seconds = abs(time[outside] - time[inside])
            change = speed[outside] - speed[inside]
            credible = np.isfinite(rate) and change <= rate * seconds
            flags[first:end] |= seconds <= _SUDDEN_SECONDS and not credible
    return flags
