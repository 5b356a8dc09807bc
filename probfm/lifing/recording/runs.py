"""Engine runs in a log: when the rotor rests, and where one flight ends and the next begins."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from probfm.numerics.arrays import Flags, Floats

USUAL_STEPS = 10  # a longer pause is a gap in the record
_SHORTEST_FLIGHT = 600.0  # seconds; a shorter stretch of a log without a run is no flight


@dataclass(frozen=True)
class Rest:
    speeds: Mapping[int, float]  # the largest reading at rest, in the column of each speed

    def running(self, values: Floats) -> Flags:
        above = [values[:, column] > speed for column, speed in self.speeds.items()]
        return np.logical_or.reduce(above)

    def resting(self, values: Floats) -> Flags:
        """Whether the engine is at rest in each row. One without a speed reading is not."""
        known = ~np.isnan(values[:, list(self.speeds)]).all(axis=1)
        return known & ~self.running(values)


def stretches(flags: Flags) -> list[tuple[int, int]]:
    """The first row of each stretch of true flags, and the row after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def usual_step(time: Floats) -> float:
    """The median of the steps forward in time, or 0 if there is none."""
    steps = np.diff(time)
    forward = np.sort(steps[steps > 0])
    if not len(forward):
        return 0.0
    return float(forward[len(forward) // 2] + forward[(len(forward) - 1) // 2]) / 2


def longest_pause(time: Floats, longest_dropout: float, longest_step: float | None) -> float:
    return longest_step or max(longest_dropout, USUAL_STEPS * usual_step(time))


def stops(values: Floats, rest: Rest) -> list[tuple[int, int]]:
    """The stretches at rest that lie between two runs."""
    running = rest.running(values)
    resting = rest.resting(values)
    return [
        (first, end)
        for first, end in stretches(~running)
        if first > 0 and end < len(values) and resting[first:end].any()
    ]


def between_pauses(time: Floats, values: Floats, rest: Rest, longest: float) -> list[slice]:
    """Divide a log where the engine rests beside a long pause, or where its time starts again.

    A pause with the engine running on both sides is a gap in one flight. So is a pause between
    a run and rows that hold none, since those may be all that is left of the flight's other end.
    """
    steps = np.diff(time)
    breaks = (np.flatnonzero((steps > longest) | (steps < 0)) + 1).tolist()
    if not breaks:
        return [slice(0, len(time))]
    running = rest.running(values)
    edges = [0, *breaks, len(time)]
    runs = [bool(running[first:end].any()) for first, end in pairwise(edges)]
    if not any(runs):
        return [slice(0, len(time))]
    known = np.flatnonzero(running | rest.resting(values))
    starts = [0]
    for index, row in enumerate(breaks):
        after = int(np.searchsorted(known, row))
        sides = ~running[known[max(after - 1, 0) : after + 1]]
        both_run = runs[index] and runs[index + 1]
        divides = sides.all() or (sides.any() and both_run and steps[row - 1] > 0)
        lone = any(runs[i] and edges[i + 1] - edges[i] < 2 for i in (index, index + 1))
        starts += [row] * bool(divides and not lone)
    return [slice(first, end) for first, end in pairwise([*starts, len(time)])]


def is_idle_stretch(time: Floats, values: Floats, rest: Rest) -> bool:
    """Whether a recorder was only switched on for a while. A longer one may have a dead sensor."""
    return not rest.running(values).any() and time[-1] - time[0] < _SHORTEST_FLIGHT


def single_runs(values: Floats, rest: Rest) -> list[slice]:
    """Divide at each return to rest. A run keeps the rows in which it slows down or speeds up."""
    speed = np.nansum(values[:, list(rest.speeds)], axis=1)
    pieces = []
    start = 0
    for first, end in stops(values, rest):
        last = first
        following = end - 1
        while last < following and speed[last + 1] < speed[last]:
            last += 1
        while following > last and speed[following - 1] < speed[following]:
            following -= 1
        pieces.append(slice(start, last + 1))
        start = following
    return [*pieces, slice(start, len(values))]


def spread(time: Floats) -> Floats:
    """Spread rows that share a time evenly after it, so that none of their readings is lost."""
    firsts = np.flatnonzero(np.diff(time, prepend=-np.inf) > 0)
    counts = np.diff(firsts, append=len(time))
    distinct = time[firsts]
    step = usual_step(time)
    room = np.minimum(np.diff(distinct, append=distinct[-1] + step), step * counts)
    place = np.arange(len(time)) - np.repeat(firsts, counts)
    return time + place * np.repeat(room / counts, counts)
