"""Inspections in service, and the chance that they all miss a growing crack.

Whether an inspection finds a crack is not drawn at random. Each failure is weighted by its chance
of escaping all inspections, so one run gives the risk both with and without them. Only the times
of shop visits are drawn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture.geometry.catalogue import AREA_FACTORS
from probfm.fracture.model import CORNER, EMBEDDED, FRONT_EDGE, SIDE_EDGE, Crack
from probfm.fracture.trace import crack_at
from probfm.inspection.coverage import EVERYWHERE, Coverage, is_covered
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.distributions import Constant, Distribution
from probfm.numerics.lookup import last_at_or_below
from probfm.numerics.quantiles import draw, quantile_table, tail_of
from probfm.numerics.streams import random_words

# The measures of a crack's size of which a probability of detection (POD) can be a function.
MEASURES = ("length", "depth", "area", "diameter", "both_legs")
LENGTH, DEPTH, AREA, DIAMETER, BOTH_LEGS = range(5)

# Each random stream has so many numbers for its shop visits, after those that make the flaws.
_VISIT_PURPOSES = 1 << 32
_SHOP, _PIECE_PART = range(2)  # the kinds of visit

# The columns of `Schedule.options`, which hold the plain fields of an `Inspection`.
(
    _FRACTION,
    _MEASURE,
    _SURFACE_ONLY,
    _AT_VISITS,  # whether it is done at random shop visits, and not at fixed times
    _SOFT_TIME,
    _HARD_TIME,
    _AT_PIECE_PART,
    _ONCE,
    _IS_PARTIAL,  # whether it covers only a part of the component
) = range(9)
_OPTIONS = 9


@dataclass(frozen=True)
class Pod:
    """A POD curve: linear between its points, zero below the first, and flat after the last."""

    measure: int  # an index into `MEASURES`
    sizes: Floats  # ascending, in m or m²
    values: Floats

    def at(self, size: Floats) -> Floats:
        return np.interp(size, self.sizes, self.values, left=0.0)


@dataclass(frozen=True)
class Inspection:
    """One method of inspection, and the times at which it is done. Times are in cycles."""

    pod: Pod
    surface_only: bool  # whether it misses every embedded crack
    fraction: float  # of the fleet, which then gets every one of these inspections
    times: Sequence[float]  # ascending
    visits: Distribution | None  # the cycles between shop visits, in place of the times
    soft_time: float  # a shop visit sooner than this after the last inspection is passed over
    hard_time: float  # an inspection is forced this long after the last one
    piece_part: Distribution | None = None  # the cycles between visits that ignore the soft time
    once: bool = False  # whether only the first opportunity is taken
    coverage: Coverage = EVERYWHERE


class Schedule(NamedTuple):
    """The inspections as kernels receive them, with one row each."""

    options: Floats
    times: Floats  # padded with infinity
    visits: Floats  # a quantile table for each kind of visit
    sizes: Floats  # of the POD curve, padded with ever larger ones
    pods: Floats  # the POD at those sizes, padded with the last
    coverage: Floats  # the fields of a `Coverage`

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


def _padded(rows: list[Floats], fill: Sequence[float] | None = None) -> Floats:
    """A table that is longer than any of the rows. Without `fill`, each row goes on rising."""
    table = np.empty((len(rows), max(map(len, rows), default=0) + 1))
    for index, row in enumerate(rows):
        table[index, : len(row)] = row
        spare = np.arange(1, table.shape[1] - len(row) + 1)
        table[index, len(row) :] = row[-1] + spare if fill is None else fill[index]
    return table


def schedule(inspections: Sequence[Inspection]) -> Schedule:
    times = [np.array(entry.times, dtype=float) for entry in inspections]
    pods = [entry.pod.values for entry in inspections]
    coverage = [entry.coverage for entry in inspections]
    visits = [
        [quantile_table(kind or Constant(1)) for kind in (entry.visits, entry.piece_part)]
        for entry in inspections
    ]
    return Schedule(
        options=np.array([_options(entry) for entry in inspections]).reshape(-1, _OPTIONS),
        times=_padded(times, fill=[np.inf] * len(times)),
        visits=np.array(visits) if visits else np.empty((0, 0, 0, 0)),
        sizes=_padded([entry.pod.sizes for entry in inspections]),
        pods=_padded(pods, fill=[values[-1] for values in pods]),
        coverage=np.array(coverage, dtype=float).reshape(-1, len(EVERYWHERE)),
    )


@kernel
def measure_of(crack: Crack, measure: int) -> float:
    """The size of a crack that a POD curve is a function of.

        depth      2a for an embedded crack, and a for any other
        area       that of the crack's face
        diameter   that of a circle with the same area
        length     2c, or c for an edge crack, or the longer leg of a corner crack
        both_legs  the same, but a + c for a corner crack

    a and c are the crack's semi-axes.
    """
    if measure == DEPTH:
        return 2.0 * crack.a if crack.kind == EMBEDDED else crack.a
    area = crack.a * crack.c * AREA_FACTORS[crack.kind]
    if measure == AREA:
        return area
    if measure == DIAMETER:
        return math.sqrt(4.0 * area / math.pi)
    if crack.kind == CORNER:
        return crack.a + crack.c if measure == BOTH_LEGS else max(crack.a, crack.c)
    return crack.c if crack.kind in (SIDE_EDGE, FRONT_EDGE) else 2.0 * crack.c


@kernel
def _pod_of(plan: Schedule, entry: int, crack: Crack) -> float:
    """The probability that one inspection finds a crack that lies within its coverage."""
    size = measure_of(crack, int(plan.options[entry, _MEASURE]))
    hidden = crack.kind == EMBEDDED and plan.options[entry, _SURFACE_ONLY] != 0.0
    if hidden or size < plan.sizes[entry, 0]:
        return 0.0
    sizes = plan.sizes[entry]
    row = min(last_at_or_below(sizes, size), len(sizes) - 2)
    weight = min((size - sizes[row]) / (sizes[row + 1] - sizes[row]), 1.0)
    return plan.pods[entry, row] + weight * (plan.pods[entry, row + 1] - plan.pods[entry, row])


@hot_kernel
def _visit_interval(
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

        chance = Π_entries [1 − fraction (1 − Π_i (1 − POD_i))]

    POD_i is that of the crack's size at the entry's inspection i, and `fraction` is the share of
    the fleet that gets the entry. All inspections are taken to be independent.

    `steps` is the crack's path, and `place` is where it lies. `clock` holds the cycle at which it
    starts to grow, the factor on its growth rate, and the cycle at which it fails. `random` is the
    seed and the stream. All entries see the same random numbers, so equal distributions give the
    same shop visits.
    """
    nucleation, growth_factor, life = clock
    chance = 1.0
    for entry in range(len(plan.options)):
        options = plan.options[entry]
        missed = 1.0
        count = 0  # of the fixed times or the shop visits so far
        inspected_at = 0.0
        next_visit = 0.0
        exposures = 0  # of the piece part, so far
        next_exposure = 0.0 if options[_AT_PIECE_PART] != 0.0 else math.inf
        while missed > 0.0:
            if options[_AT_VISITS] == 0.0:
                inspected_at = plan.times[entry, count]
                count += 1
            else:
                due = inspected_at + options[_SOFT_TIME]
                while next_visit < life and (next_visit <= inspected_at or next_visit < due):
                    next_visit += _visit_interval(plan, entry, _SHOP, random, sample, count)
                    count += 1
                while next_exposure <= inspected_at:
                    next_exposure += _visit_interval(
                        plan, entry, _PIECE_PART, random, sample, exposures
                    )
                    exposures += 1
                inspected_at = min(next_visit, next_exposure, inspected_at + options[_HARD_TIME])
            if inspected_at >= life:
                break
            crack = crack_at(steps, growth_factor * (inspected_at - nucleation))
            if options[_IS_PARTIAL] == 0.0 or is_covered(plan.coverage[entry], place, crack):
                missed *= 1.0 - _pod_of(plan, entry, crack)
            if options[_ONCE] != 0.0:
                break
        chance *= 1.0 - options[_FRACTION] * (1.0 - missed)
    return chance
