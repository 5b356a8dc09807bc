"""Divide a log, and mend missing times, repeated ones and a clock that is set back."""

from collections.abc import Iterator

import numpy as np

from probfm.io.tables.flights import Log
from probfm.lifing.recording import runs
from probfm.lifing.recording.traces import Clock
from probfm.numerics.arrays import Floats

_LARGEST_CORRECTION = 5.0  # seconds by which a recorder sets its clock back, as on a GPS fix


class Timeline:
    def __init__(self, log: Log, rest: runs.Rest) -> None:
        self.log = log
        self.rest = rest
        self.time = log.times.seconds.copy()
        self._idle_rows = self._timed_rows = self._repeats = self._set_back = 0
        timed = ~np.isnan(self.time)
        running = rest.running(log.values)
        if not timed.any():
            raise log.error(0, "no row has a time; fill in the column")
        needed = np.flatnonzero(timed | running)
        self.kept = slice(int(needed[0]), int(needed[-1]) + 1)

    def fill_in(self, rows: slice) -> None:
        """Give a time to each row that lacks one, and undo small setbacks of the clock.

        Such rows are spread evenly between their neighbours. Before the first time they are a usual
        step apart.
        """
        time = self.time[rows]
        timed = np.flatnonzero(~np.isnan(time))
        if len(timed) < len(time):
            if len(timed) < 2 or timed[-1] < len(time) - 1:
                row = rows.start + (
                    int(timed[-1]) + 1 if len(timed) > 1 else int(np.isnan(time).argmax())
                )
                raise self.log.error(row, "this row has no time; give it or remove the row")
            self._timed_rows += len(time) - len(timed)
            time[:] = np.interp(np.arange(len(time)), timed, time[timed])
            time[: timed[0]] -= runs.usual_step(time) * np.arange(timed[0], 0, -1)
        if self.log.times.clock != Clock.NONE:
            restarts = np.flatnonzero(np.diff(time) < -_LARGEST_CORRECTION) + 1
            for part in np.split(time, restarts):
                back = np.maximum.accumulate(part) - part
                if back.max() <= _LARGEST_CORRECTION:
                    self._set_back += int(np.count_nonzero(back))
                    part += back

    def divided(self, rows: slice, longest: float, at_each_rest: bool) -> list[slice]:
        """The flights in these rows, without the stretches in which the recorder was only on."""
        time = self.time
        values = self.log.values
        rest = self.rest
        pieces = _within(rows, runs.between_pauses(time[rows], values[rows], rest, longest))
        if len(pieces) > 1:
            idle = [p for p in pieces if runs.is_idle_stretch(time[p], values[p], rest)]
            self._idle_rows += sum(piece.stop - piece.start for piece in idle)
            starts = {piece.start for piece in idle}
            pieces = [piece for piece in pieces if piece.start not in starts]
        if at_each_rest:
            return [run for p in pieces for run in _within(p, runs.single_runs(values[p], rest))]
        return pieces

    def rising(self, rows: slice) -> Floats:
        time = self.time[rows]
        steps = np.diff(time)
        if not len(steps):
            raise self.log.error(rows.start, "a flight needs two rows or more; add the rest")
        if (steps < 0).any() or not steps.any():
            raise self.log.error(
                rows.start + 1 + int((steps < 0).argmax()),
                "time stands still or runs backwards here; correct it, or tell flights apart in a "
                "column 'flight'",
            )
        self._repeats += int(np.count_nonzero(steps == 0))
        return time if steps.all() else runs.spread(time)

    def remarks(self) -> Iterator[str]:
        counts = {
            "without a time skipped at its ends": len(self.time) - len(self.time[self.kept]),
            "without a time placed by the neighbours": self._timed_rows,
            "with the clock set back by a few seconds kept in order": self._set_back,
            "with a repeated time spread evenly": self._repeats,
            "skipped in short stretches at rest between pauses": self._idle_rows,
        }
        for what, count in counts.items():
            if count:
                yield f"{count:,} {'row' if count == 1 else 'rows'} {what}"


def _within(rows: slice, pieces: list[slice]) -> list[slice]:
    return [slice(rows.start + piece.start, rows.start + piece.stop) for piece in pieces]
