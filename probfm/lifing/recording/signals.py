"""Check recorded signals and mend what can be mended (Broede and Köhl, section 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from probfm.lifing.recording import sensors
from probfm.lifing.recording.runs import Rest
from probfm.numerics.arrays import Flags, Floats


@dataclass(frozen=True)
class Relation:
    """A table of what a signal should read, against the reading of another."""

    source: int  # the column of that other signal
    given: Floats
    expected: Floats
    tolerance: float

    def predict(self, values: Floats) -> Floats:
        return np.interp(values[:, self.source], self.given, self.expected, np.nan, np.nan)


@dataclass(frozen=True)
class Signal:
    name: str
    low: float
    high: float
    rate: float  # the quickest credible change
    relation: Relation | None
    needed: bool  # for a stress or a temperature, and not only as a substitute
    full: float | None = None  # the full value of a speed that causes stress
    rest: float | None = None  # and its largest reading at rest
    longest_steady: float | None = None  # the longest time for which it may not change at all


@dataclass(frozen=True)
class Screened:
    values: Floats  # (points, signals); with a fault, the credible readings and NaN
    interpolated: list[str]  # the signals with a gap that was interpolated
    substituted: list[str]  # those for which a related signal stood in
    fault: str = ""  # why the flight cannot be followed
    cut: bool = False  # whether the flight went on beyond an end of the record


def rest_of(signals: Sequence[Signal]) -> Rest:
    return Rest({column: s.rest for column, s in enumerate(signals) if s.rest is not None})


def _credible(time: Floats, values: Floats, signal: Signal) -> Flags:
    """Whether each reading is in range, and within the signal's rate of the last credible one."""
    good = (values >= signal.low) & (values <= signal.high)
    points = np.flatnonzero(good)
    jumps = np.flatnonzero(np.abs(np.diff(values[points])) > signal.rate * np.diff(time[points]))
    if len(jumps):
        last = points[jumps[0]]
        for point in points[jumps[0] + 1 :]:
            good[point] = abs(values[point] - values[last]) <= signal.rate * (
                time[point] - time[last]
            )
            last = point if good[point] else last
    return good


def _bridged(time: Floats, values: Floats, longest: float) -> Floats:
    """Interpolate across each gap whose good neighbours are at most `longest` apart."""
    good = ~np.isnan(values)
    if good.all() or not good.any():
        return values
    known = np.concatenate([time[:1], time[good], time[-1:]])
    after = np.searchsorted(time[good], time) + 1
    short = known[after] - known[after - 1] <= longest
    return np.where(good | short, np.interp(time, time[good], values[good]), np.nan)


def _stuck(time: Floats, values: Floats, signals: Sequence[Signal]) -> Flags:
    """The readings of sensors that are dead or frozen for a part of the record, or all of it."""
    rest = rest_of(signals)
    running = rest.running(values)
    flags = np.zeros(values.shape, dtype=bool)
    for index, signal in ((i, s) for i, s in enumerate(signals) if s.needed):
        readings = values[:, index]
        if signal.rest is not None:
            flags[:, index] = sensors.frozen(
                time, readings, readings > signal.rest, signal.longest_steady
            )
            flags[:, index] |= sensors.dropped_out(time, readings, signal.rest, signal.rate)
        elif signal.longest_steady is None and never_moves(readings):
            flags[:, index] = any(sensors.jitters(values[:, s], running) for s in rest.speeds)
        else:
            flags[:, index] = sensors.frozen(time, readings, running, signal.longest_steady)
    return flags


def never_moves(values: Floats) -> bool:
    return bool(np.nanmax(values, initial=-np.inf) == np.nanmin(values, initial=np.inf))


def _cut_ends(values: Floats, rest: Rest) -> str:
    """Which ends of a record are not at rest, going by the first and last rows with a speed."""
    running = rest.running(values)
    known = running[running | rest.resting(values)]
    ends = {"starts": known[:1].any(), "ends": known[-1:].any()}
    return " and ".join(end for end, runs in ends.items() if runs)


def screen(
    time: Floats,
    recorded: Floats,
    signals: Sequence[Signal],
    longest_dropout: float,
    longest_pause: float,
) -> Screened:
    """Drop the readings that are not credible, and fill the gaps where that is safe.

    A short gap is interpolated, and a longer one is filled from a related signal. Where two related
    signals disagree neither is trusted, since either may be the wrong one.
    """
    good = np.column_stack([_credible(time, recorded[:, i], s) for i, s in enumerate(signals)])
    credible = np.where(good, recorded, np.nan)
    in_range = (recorded >= [s.low for s in signals]) & (recorded <= [s.high for s in signals])
    stuck = _stuck(time, np.where(in_range, recorded, np.nan), signals)
    good &= ~stuck
    checked = np.where(good, recorded, np.nan)
    for index, signal in enumerate(signals):
        if relation := signal.relation:
            apart = np.abs(checked[:, index] - relation.predict(checked)) > relation.tolerance
            good[apart, index] = good[apart, relation.source] = False
    columns = np.where(good, recorded, np.nan).T
    bridged = np.column_stack([_bridged(time, column, longest_dropout) for column in columns])

    values = bridged.copy()
    interpolated = []
    substituted = []
    faults = []
    for index, signal in ((i, s) for i, s in enumerate(signals) if s.needed):
        gaps = np.isnan(bridged[:, index])
        interpolated += [signal.name] * bool((~good[:, index] & ~gaps).any())
        if gaps.any() and signal.relation:
            values[gaps, index] = signal.relation.predict(bridged)[gaps]
            substituted.append(signal.name)
        faults += _fault_of(signal, time, values[:, index], stuck[:, index])
    if (pause := np.diff(time).max()) > longest_pause:
        faults.insert(0, f"nothing is recorded for {pause:g} s")
    shown = np.where(np.isnan(values), credible, values)
    if ends := _cut_ends(shown, rest_of(signals)):
        faults.insert(0, f"the record is cut, since it {ends} with the engine running")
    if faults:
        return Screened(
            shown, interpolated=[], substituted=[], fault=", and ".join(faults[:2]), cut=bool(ends)
        )
    return Screened(values, interpolated, substituted)


def _fault_of(signal: Signal, time: Floats, values: Floats, stuck: Flags) -> list[str]:
    if (lost := np.isnan(values)).any():
        state = "dead or frozen" if (stuck & lost).any() else "lost or not credible"
        return [f"{signal.name} is {state} from {time[lost.argmax()] - time[0]:g} s"]
    if signal.rest is not None and values.max() <= signal.rest:
        return [f"{signal.name} never leaves rest, so its sensor may be dead"]
    if signal.rest is not None and never_moves(values):
        return [f"{signal.name} never moves, so its sensor may be frozen"]
    return []


def filled(time: Floats, values: Floats, otherwise: Sequence[float]) -> Floats:
    """Interpolate every gap, however long. A signal without any reading takes `otherwise`."""
    columns = [
        np.full(len(time), default) if np.isnan(column).all() else _bridged(time, column, np.inf)
        for column, default in zip(values.T, otherwise, strict=True)
    ]
    return np.column_stack(columns)
