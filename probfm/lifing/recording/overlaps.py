"""Whether two records hold the same readings, within their rounding, at some shift in time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from probfm.lifing.recording.runs import USUAL_STEPS
from probfm.lifing.recording.traces import Trace
from probfm.numerics.arrays import Flags, Floats

Span = tuple[float, float]

_STORED_SHARE = 1e-5  # of a column's largest value: the step to which an account keeps it
STORED_SECONDS = 1e-3
_MANY_LEVELS = 8  # so many different speeds do not agree by chance
_PROBES = 8
_MOST_SHIFTS = 4
_COARSEST_SECONDS = 60.0  # as of a spreadsheet that shows no seconds
_ALIKE = 0.02  # the mean difference of two speeds, as a share of their peak


@dataclass(frozen=True)
class Overlap:
    shift: float  # the old record's times are the new one's plus this
    holds_old: bool  # whether all of the old record's running lies within the new one
    within_old: bool  # whether all of the new record's running lies within the old one


class _Side(NamedTuple):
    """The rows of one record, to be compared with the curve through the rows of the other."""

    points: Trace
    curve: Trace
    shift: float  # the curve's times are those of the points plus this
    rows: Flags  # the points that lie within the curve's times


def find_overlap(old: Trace, new: Trace, taken: Sequence[Span] = ()) -> Overlap | None:
    """The first of the likely shifts in time at which the two records agree, if there is one.

    `taken` are the spans of the old record that other flights of the new log have matched already.
    """
    tried: list[float] = []
    for shift in _shifts(old, new, taken):
        if any(abs(shift - other) < STORED_SECONDS for other in tried):
            continue
        tried.append(shift)
        if _is_free(new, np.array([shift]), taken)[0] and (overlap := overlap_at(old, new, shift)):
            return overlap
    return None if taken else _row_by_row(old, new)


def _row_by_row(old: Trace, new: Trace) -> Overlap | None:
    """Compare the records row by row, for times that were rounded by more than a time step."""
    if len(old.time) != len(new.time) or len(np.unique(new.speed)) < _PROBES * _MANY_LEVELS:
        return None
    shift = float(old.time[0] - new.time[0])
    if np.abs(new.time + shift - old.time).max() > _COARSEST_SECONDS:
        return None
    overlap = overlap_at(old, replace(new, time=old.time), 0.0)
    return overlap and replace(overlap, shift=shift)


def overlap_at(old: Trace, new: Trace, shift: float) -> Overlap | None:
    """The overlap at one shift in time, if every reading that the records share agrees there.

    Steady running could agree by chance. So the less the times and the extents of the records speak
    for a match, the more different speeds the shared part must hold.
    """
    in_old = _covered(new, old, shift)
    in_new = _covered(old, new, -shift)
    if min(in_old.sum(), in_new.sum()) < 2:
        return None
    sides = [_Side(new, old, shift, in_old), _Side(old, new, -shift, in_new)]
    coarser, finer = sorted(sides, key=lambda side: side.rows.sum())
    levels = len(np.unique(coarser.points.speed[coarser.rows & coarser.points.running]))
    thinned = levels >= _MANY_LEVELS and coarser.rows.sum() < finer.rows.sum()
    if not (_lies_on(*finer) or (thinned and _lies_on(*coarser))):
        return None
    overlap = extent(old, new, shift)
    same_start = abs(new.time[0] + shift - old.time[0]) <= _time_tolerance(old, new)
    same_origin = abs(shift) <= _time_tolerance(old, new)
    if in_old.all() and in_new.all():
        needed = 0
    elif same_origin and old.is_dated and new.is_dated:
        needed = 0 if in_old.all() or in_new.all() else 1
    elif overlap.holds_old or overlap.within_old:
        inner = old if overlap.holds_old else new
        needed = 1 if same_start or same_origin or not inner.running[[0, -1]].any() else 2
    else:
        needed = 2 if same_origin else _MANY_LEVELS
    return overlap if levels >= needed else None


def extent(old: Trace, new: Trace, shift: float) -> Overlap:
    return Overlap(
        shift=shift,
        holds_old=bool(_covered(old, new, -shift)[old.running].all()),
        within_old=bool(_covered(new, old, shift)[new.running].all()),
    )


def may_be_resampled(old: Trace, new: Trace, shift: float) -> bool:
    """Whether one record could hold means of the other's rows, which no rounding explains."""
    coarse, fine, shift = (new, old, shift) if new.step > old.step else (old, new, -shift)
    if coarse.step < 1.5 * fine.step or abs(old.duration - new.duration) > 2 * coarse.step:
        return False
    apart = np.abs(coarse.speed - np.interp(coarse.time + shift, fine.time, fine.speed))
    apart = apart[~np.isnan(apart)]
    return len(apart) >= _MANY_LEVELS and apart.mean() < _ALIKE * np.nanmax(fine.speed)


def _time_tolerance(one: Trace, other: Trace) -> float:
    """How far apart the times of one row may be. Whole seconds or minutes round alike."""
    tolerance = one.time_rounding + other.time_rounding
    alike = one.time_rounding == other.time_rounding
    return (min(tolerance, 0.9) if alike else tolerance) + 2 * STORED_SECONDS


def _covered(points: Trace, curve: Trace, shift: float) -> Flags:
    """Whether each row of one record lies within the times of the other."""
    time = points.time + shift
    tolerance = _time_tolerance(points, curve)
    return (time >= curve.time[0] - tolerance) & (time <= curve.time[-1] + tolerance)


def _pairs(one: Trace, other: Trace) -> list[tuple[str, str]]:
    """The signals to compare: those of the same name, and the lead speeds even if renamed."""
    renamed = one.lead not in other.readings and other.lead not in one.readings
    shared = [(name, name) for name in one.readings if name in other.readings]
    return [(one.lead, other.lead)] * renamed + shared


def _lies_on(points: Trace, curve: Trace, shift: float, rows: Flags) -> bool:
    """Whether these rows lie on the curve through the other record's readings.

    Rows that fall into a gap of the curve, or beside a lost reading, are not compared.
    """
    time = points.time[rows] + shift
    tolerance = _time_tolerance(points, curve)
    after = np.clip(np.searchsorted(curve.time, time), 1, len(curve.time) - 1)
    since = time - curve.time[after - 1]
    until = curve.time[after] - time
    seen = (since + until <= USUAL_STEPS * curve.step) | (np.minimum(since, until) <= tolerance)
    compared = False
    for name, curve_name in _pairs(points, curve):
        values = points.readings[name][rows]
        if _differs(time, values, points.rounding[name], curve, curve_name, tolerance)[seen].any():
            return False
        known = ~np.isnan(values + np.interp(time, curve.time, curve.readings[curve_name]))
        compared |= (name == points.lead or curve_name == curve.lead) and bool(known.any())
    return compared or bool(np.isnan(points.speed).all() and np.isnan(curve.speed).all())


def _differs(
    time: Floats, values: Floats | float, rounding: float, curve: Trace, name: str, tolerance: float
) -> Flags:
    """Whether values lie farther from a curve than the rounding of readings and times allows.

    A value at the time of one of the curve's rows must be that row's. Two columns that are rounded
    alike must then be equal.
    """
    readings = curve.readings[name]
    stored = stored_step(curve.readings[name])
    allowed = (rounding + curve.rounding[name]) / 2
    early, exact, late = (
        np.interp(time + lag, curve.time, readings) for lag in (-tolerance, 0, tolerance)
    )
    slope = np.maximum(np.abs(early - exact), np.abs(late - exact))
    between = np.abs(values - exact) > allowed + slope + stored
    row = np.rint(np.interp(time, curve.time, np.arange(len(readings)))).astype(int)
    allowed /= 2 if rounding == curve.rounding[name] else 1
    at_row = np.abs(values - readings[row]) > allowed + stored
    return np.where(np.abs(time - curve.time[row]) <= tolerance, at_row, between)


def stored_step(values: Floats) -> float:
    return _STORED_SHARE * float(np.nanmax(np.abs(values), initial=0.0))


def _is_free(new: Trace, shifts: Floats, taken: Sequence[Span]) -> Flags:
    """Whether each shift puts the middle of the new record outside the spans that are taken."""
    if not taken:
        return np.ones(len(shifts), dtype=bool)
    starts, ends = np.array(sorted(taken)).T
    middle = shifts + (new.time[0] + new.time[-1]) / 2
    before = np.searchsorted(starts, middle) - 1
    return (before < 0) | (middle > ends[before])


def _shifts(old: Trace, new: Trace, taken: Sequence[Span]) -> Iterator[float]:
    """The likely shifts: none, a common start, a common end, and where the speeds recur."""
    yield 0.0
    yield float(old.time[0] - new.time[0])
    yield float(old.time[-1] - new.time[-1])
    for shifts in (_recurring_shifts(new, old), -_recurring_shifts(old, new)):
        yield from shifts[_is_free(new, shifts, taken)][:_MOST_SHIFTS].tolist()


def _recurring_shifts(inner: Trace, outer: Trace) -> Floats:
    """The shifts at which the first changes of one record's speed recur in another."""
    changes = np.flatnonzero(inner.running & (np.diff(inner.speed, prepend=0) != 0))
    if not len(changes):
        return np.empty(0)
    first, *others = changes[: 4 * _PROBES : max(min(len(changes) // _PROBES, 4), 1)]
    rounding = inner.rounding[inner.lead]
    tolerance = _time_tolerance(inner, outer)
    allowed = (rounding + outer.rounding[outer.lead]) / 2 + stored_step(outer.speed)
    shifts = outer.time[np.abs(outer.speed - inner.speed[first]) <= allowed] - inner.time[first]
    for row in others:
        if not len(shifts):
            break
        time = inner.time[row] + shifts
        differs = _differs(time, inner.speed[row], rounding, outer, outer.lead, tolerance)
        shifts = shifts[~differs | (time > outer.time[-1])]
    return shifts
