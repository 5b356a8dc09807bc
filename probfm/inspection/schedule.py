"""Inspections in service, and the chance that they all miss a growing crack.

Detection is not drawn but averaged over, so a run gives the curves with and without inspection
at once. Only the times of shop visits are random.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture.model import CORNER, EMBEDDED, FRONT_EDGE, SIDE_EDGE, Crack
from probfm.fracture.trace import crack_at
from probfm.inspection.coverage import EVERYWHERE, Coverage, is_covered
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.distributions import Constant, Distribution
from probfm.numerics.lookup import last_at_or_below
from probfm.numerics.quantiles import draw, quantile_table, tail_of
from probfm.numerics.streams import random_words

# What a POD curve is a function of. The last is the length with both legs of a corner crack.
MEASURES = ("length", "depth", "area", "diameter", "both_legs")
LENGTH, DEPTH, AREA, DIAMETER, BOTH_LEGS = range(5)

_AREAS = (math.pi, math.pi / 2, math.pi / 4, 2.0, 1.0, 1.0)  # over a c, by kind of crack
_VISIT_PURPOSES = 1 << 32  # of each stream, after those of the flaws
_SHOP, _PIECE_PART = range(2)  # the kinds of visit

# The columns of an entry's options.
(
    _FRACTION,
    _MEASURE,
    _SURFACE_ONLY,
    _AT_VISITS,
    _SOFT_TIME,
    _HARD_TIME,
    _AT_PIECE_PART,
    _ONCE,
    _IS_PARTIAL,
) = range(9)
_OPTIONS = 9


@dataclass(frozen=True)
class Pod:
    """Linear between its points, zero below the first, and held above the last."""

    measure: int
    sizes: Floats
    values: Floats

    def at(self, size: Floats) -> Floats:
        return np.interp(size, self.sizes, self.values, left=0.0)


@dataclass(frozen=True)
class Inspection:
    pod: Pod
    surface_only: bool
    fraction: float  # of the fleet, which then gets every one of these inspections
    times: Sequence[float]  # ascending
    visits: Distribution | None  # the cycles between shop visits, in place of the times
    soft_time: float
    hard_time: float
    piece_part: Distribution | None = None  # the cycles between visits that ignore the soft time
    once: bool = False  # whether only the first opportunity is taken
    coverage: Coverage = EVERYWHERE


class Schedule(NamedTuple):
    """The inspections as arrays, with one row each."""

    options: Floats
    times: Floats  # padded with infinity
    visits: Floats  # a quantile table for each kind of visit
    sizes: Floats  # padded with ever larger ones
    pods: Floats
    coverage: Floats

    @property
    def needs_places(self) -> bool:
        return bool(self.options[:, _IS_PARTIAL].any())


def _options(entry: Inspection) -> Floats:
    row = np.empty(_OPTIONS)
    row[_FRACTION] = entry.fraction
    row[_MEASURE] = entry.pod.measure
    row[_SURFACE_ONLY] = entry.surface_only
    row[_AT_VISITS] = entry.visits is not None
    row[_SOFT_TIME] = entry.soft_time
    row[_HARD_TIME] = entry.hard_time
    row[_AT_PIECE_PART] = entry.piece_part is not None
    row[_ONCE] = entry.once
    row[_IS_PARTIAL] = entry.coverage != EVERYWHERE
    return row


def schedule(inspections: Sequence[Inspection]) -> Schedule:
    def padded(rows: list[Floats], ends: Sequence[float] | None = None) -> Floats:
        table = np.empty((len(rows), max(map(len, rows), default=0) + 1))
        for index, row in enumerate(rows):
            table[index, : len(row)] = row
            spare = np.arange(1, table.shape[1] - len(row) + 1)
            table[index, len(row) :] = row[-1] + spare if ends is None else ends[index]
        return table

    visits = [
        [quantile_table(kind or Constant(1)) for kind in (i.visits, i.piece_part)]
        for i in inspections
    ]
    return Schedule(
        np.array([_options(i) for i in inspections]).reshape(-1, _OPTIONS),
        padded([np.array(i.times, dtype=float) for i in inspections], [np.inf] * len(inspections)),
        np.array(visits) if visits else np.empty((0, 0, 0, 0)),
        padded([i.pod.sizes for i in inspections]),
        padded([i.pod.values for i in inspections], [i.pod.values[-1] for i in inspections]),
        np.array([i.coverage for i in inspections], dtype=float).reshape(-1, len(EVERYWHERE)),
    )


@kernel
def measure_of(crack: Crack, measure: int) -> float:
    if measure == DEPTH:
        return 2.0 * crack.a if crack.kind == EMBEDDED else crack.a
    area = crack.a * crack.c * _AREAS[crack.kind]
    if measure == AREA:
        return area
    if measure == DIAMETER:
        return math.sqrt(4.0 * area / math.pi)
    if crack.kind == CORNER:
        return crack.a + crack.c if measure == BOTH_LEGS else max(crack.a, crack.c)
    return crack.c if crack.kind in (SIDE_EDGE, FRONT_EDGE) else 2.0 * crack.c


@kernel
def _detection(plan: Schedule, entry: int, crack: Crack) -> float:
    size = measure_of(crack, int(plan.options[entry, _MEASURE]))
    hidden = crack.kind == EMBEDDED and plan.options[entry, _SURFACE_ONLY] != 0.0
    if hidden or size < plan.sizes[entry, 0]:
        return 0.0
    sizes = plan.sizes[entry]
    row = min(last_at_or_below(sizes, size), len(sizes) - 2)
    weight = min((size - sizes[row]) / (sizes[row + 1] - sizes[row]), 1.0)
    return plan.pods[entry, row] + weight * (plan.pods[entry, row + 1] - plan.pods[entry, row])


@hot_kernel
def _interval(
    plan: Schedule, entry: int, kind: int, random: tuple[int, int], sample: int, count: int
) -> float:
    """The cycles to the next visit of a kind, after `count` of them."""
    seed, stream = random
    words = random_words(seed, sample, _VISIT_PURPOSES * (stream + 1) + count)
    return max(draw(plan.visits[entry, kind], tail_of(words[kind])), 1.0)


@hot_kernel
def escape_chance(
    plan: Schedule,
    steps: Singles,
    place: Floats,
    clock: tuple[float, ...],
    random: tuple[int, int],
    sample: int,
) -> float:
    """The chance that no inspection finds a crack before it fails.

    `clock` has the cycle at which it starts to grow, its growth factor, and its last cycle.
    `random` is the seed and the stream. All entries see the same random numbers, so equal
    distributions give the same shop visits.
    """
    delay, growth, end = clock
    chance = 1.0
    for entry in range(len(plan.options)):
        options = plan.options[entry]
        missed = 1.0
        count = 0
        last = 0.0
        visit = 0.0
        exposures = 0
        exposure = 0.0 if options[_AT_PIECE_PART] != 0.0 else math.inf
        while missed > 0.0:
            if options[_AT_VISITS] == 0.0:
                last = plan.times[entry, count]
                count = count + 1
            else:
                while visit < end and (visit <= last or visit < last + options[_SOFT_TIME]):
                    visit += _interval(plan, entry, _SHOP, random, sample, count)
                    count += 1
                while exposure <= last:
                    exposure += _interval(plan, entry, _PIECE_PART, random, sample, exposures)
                    exposures += 1
                last = min(visit, exposure, last + options[_HARD_TIME])
            if last >= end:
                break
            crack = crack_at(steps, growth * (last - delay))
            if options[_IS_PARTIAL] == 0.0 or is_covered(plan.coverage[entry], place, crack):
                missed *= 1.0 - _detection(plan, entry, crack)
            if options[_ONCE] != 0.0:
                break
        chance *= 1.0 - options[_FRACTION] * (1.0 - missed)
    return chance
