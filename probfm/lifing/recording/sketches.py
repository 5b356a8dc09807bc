"""A few speeds of each booked flight, by which to choose those that are worth comparing in full.

A sketch is the speed at fixed times after a record or an engine run begins, or before it ends. It
depends little on units, rounding, the time origin and the sampling rate. Among 10,000 flights,
a search takes a small share of the time that reading one flight does.
"""

import numpy as np

from probfm.lifing.recording.runs import stretches
from probfm.lifing.recording.traces import Trace
from probfm.numerics.arrays import Floats

_SECONDS = np.array([10.0, 40, 150, 300, 500, 750, 1050, 1500, 2100, 3000])
WIDTH = 1 + len(_SECONDS)  # the direction in time, and the speeds
_NEAR = 0.02  # the mean difference, as a share of the peak speed
_NEAREST = 3  # flights that each sketch may propose


def sketches_of(trace: Trace) -> Floats:
    """A sketch for each end of the record and of each run, with NaN beyond the record."""
    known = ~np.isnan(trace.speed)
    time = trace.time[known]
    speed = trace.speed[known]
    if len(time) < 2:
        return np.empty((0, WIDTH))
    anchors = [(1.0, time[0]), (-1.0, time[-1])]
    for first, end in stretches(speed > trace.rest):
        for direction, rows in ((1.0, [first - 1, first]), (-1.0, [end, end - 1])):
            if 0 <= rows[0] < len(time):
                anchors.append((direction, np.interp(trace.rest, speed[rows], time[rows])))
    directions, starts = np.array(anchors).T[:, :, None]
    speeds = np.interp(starts + directions * _SECONDS, time, speed, np.nan, np.nan)
    return np.hstack([directions, speeds])


class SketchIndex:
    """The sketches of all booked flights, which can be searched for those near a new record."""

    def __init__(self) -> None:
        self._by_direction = {1.0: _OneDirection(), -1.0: _OneDirection()}

    def add(self, number: int, sketches: Floats) -> None:
        for sketch in sketches:
            self._by_direction[sketch[0]].add(number, sketch[1:])

    def hide(self, number: int, hidden: bool = True) -> None:
        for sketches in self._by_direction.values():
            sketches.hidden[sketches.numbers == number] = hidden

    def near(self, sketches: Floats) -> list[int]:
        """The numbers of the closest flights: one for each run of the record, and two more."""
        neighbours = [pair for row in sketches for pair in self._by_direction[row[0]].near(row[1:])]
        numbers = list(dict.fromkeys(number for _, number in sorted(neighbours)))
        return numbers[: len(sketches) // 2 + 1]


class _OneDirection:
    """The sketches that run forwards in time, or those that run backwards, with a column each."""

    def __init__(self) -> None:
        self.speeds = np.empty((len(_SECONDS), 0), dtype=np.float32)
        self.numbers = np.empty(0, dtype=np.int32)
        self.hidden = np.empty(0, dtype=bool)
        self.count = 0

    def add(self, number: int, speeds: Floats) -> None:
        if self.count == len(self.numbers):
            more = (0, self.count + 64)
            self.speeds = np.pad(self.speeds, ((0, 0), more))
            self.numbers = np.pad(self.numbers, more)
            self.hidden = np.pad(self.hidden, more)
        self.speeds[:, self.count] = speeds
        self.numbers[self.count] = number
        self.count += 1

    def near(self, speeds: Floats) -> list[tuple[float, int]]:
        known = int(np.count_nonzero(~np.isnan(speeds)))
        count = self.count
        if not known or not count:
            return []
        sought = speeds[:known].astype(np.float32)
        near = _NEAR * np.nanmax(speeds)
        # Two of the speeds rule out most sketches. A shorter record has NaN there, and stays in.
        probes = slice(max(known - 4, 0), max(known - 2, 1))
        far = np.abs(self.speeds[probes, :count] - sought[probes, None]) > 3 * near
        places = np.flatnonzero(~(far.any(axis=0) | self.hidden[:count]))
        apart = np.abs(self.speeds[:known].take(places, axis=1) - sought[:, None])
        shared = np.count_nonzero(apart >= 0, axis=0)
        # Of two that agree, the one that shares more speeds comes first.
        distance = (np.fmax(apart, 0).sum(axis=0) + near / 100) / np.maximum(shared, 1e-3)
        close = np.flatnonzero(distance <= near)
        best = close[np.argsort(distance[close], kind="stable")[:_NEAREST]]
        return [(float(distance[index]), int(self.numbers[places[index]])) for index in best]
