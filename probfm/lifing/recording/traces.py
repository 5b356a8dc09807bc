"""The readings of a flight, with what is known of when it was flown and how they were rounded."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from probfm.lifing.recording.runs import usual_step
from probfm.numerics.arrays import Flags, Floats

DAY = 86400.0
_ZONE_STEP = 900.0
_FARTHEST_ZONE = 14 * 3600.0
_STEPS = np.array([10.0**power for power in range(2, -8, -1)])
_MANY_LEVELS = 20  # so many readings are not all round numbers by chance


class Clock(IntEnum):
    """What a record's times count from. A higher value fixes them more fully."""

    NONE = 0
    TIME_OF_DAY = 1
    LOCAL = 2  # from 1970, in an unknown zone
    UTC = 3


@dataclass(frozen=True)
class Trace:
    """One flight's readings in SI units, by the name of each signal."""

    time: Floats
    readings: dict[str, Floats]
    rounding: dict[str, float]  # the step between the values that each column could hold
    time_rounding: float
    lead: str  # the speed by which flights are looked up
    rest: float  # its largest reading at rest
    clock: Clock = Clock.NONE
    day: int | None = None  # since 1970, where a date stands beside plain times

    @property
    def speed(self) -> Floats:
        return self.readings[self.lead]

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0])

    @property
    def is_dated(self) -> bool:
        return self.clock >= Clock.LOCAL

    @property
    def first_day(self) -> int | None:
        return int(self.time[0] // DAY) if self.is_dated else self.day

    @cached_property
    def running(self) -> Flags:
        return self.speed > self.rest

    @cached_property
    def step(self) -> float:
        return usual_step(self.time)

    def timed_like(self, other: "Trace", shift: float) -> "Trace":
        """A copy of the readings on the other record's clock, which is `shift` seconds ahead."""
        return replace(self, time=self.time + shift, clock=other.clock, day=other.day)

    def knows_more_of_when_than(self, other: "Trace") -> bool:
        return (self.clock, self.day is not None) > (other.clock, other.day is not None)


def rounding_of(values: Floats, largest_only: bool = True) -> float:
    """The step to which a column was rounded, in the file's unit.

    The largest values decide, since a fixed number of digits rounds those most.
    """
    sizes = np.abs(values[np.isfinite(values)])
    if not sizes.any():
        return 0.0
    decade = 10.0 ** np.floor(np.log10(sizes.max()))
    top = sizes[sizes >= decade] if largest_only else sizes
    top = top if len(top) >= _MANY_LEVELS else sizes
    likely = _STEPS[_divides_all(_STEPS, top[-_MANY_LEVELS:]) & (sizes.max() >= _STEPS)]
    step = next((float(step) for step in likely if _divides_all(np.array([step]), top)[0]), 0.0)
    return step if step <= 1 or len(np.unique(sizes)) >= _MANY_LEVELS else 1.0


def _divides_all(steps: Floats, values: Floats) -> Flags:
    multiples = values[:, None] / steps
    return np.abs(multiples - np.rint(multiples)).max(axis=0) < 1e-3


def stamps_differ(old: Trace, new: Trace, shift: float) -> bool:
    """Whether the stamps rule out that the old record's times are the new one's plus `shift`."""
    if min(old.clock, new.clock) == Clock.NONE:
        days = old.first_day, new.first_day
        return None not in days and days[0] != days[1]
    slack = min(60.0, old.duration / 2, new.duration / 2)
    both_dated = old.is_dated and new.is_dated
    if (old.clock == Clock.UTC) != (new.clock == Clock.UTC):
        too_far = both_dated and abs(shift) > _FARTHEST_ZONE + slack
        return too_far or _from_multiple(shift, _ZONE_STEP) > slack
    return (abs(shift) if both_dated else _from_multiple(shift, DAY)) > slack


def _from_multiple(value: float, period: float) -> float:
    return abs(value - period * round(value / period))


def joined(old: Trace, new: Trace, shift: float) -> Trace:
    """The new record with the old one's rows beyond its ends."""
    time = old.time - shift
    margin = min(old.step, new.step) / 2
    before = time < new.time[0] - margin
    after = time > new.time[-1] + margin
    readings = {}
    for name, of_new in new.readings.items():
        of_old = old.readings.get(name, old.speed if name == new.lead else np.nan * time)
        readings[name] = np.concatenate([of_old[before], of_new, of_old[after]])
    whole = replace(new, time=np.concatenate([time[before], new.time, time[after]]))
    whole = replace(whole, readings=readings)
    if before.any() or after.any():
        rounding = {n: max(step, old.rounding.get(n, 0)) for n, step in new.rounding.items()}
        coarser = max(old.time_rounding, new.time_rounding)
        whole = replace(whole, rounding=rounding, time_rounding=coarser)
    return whole
