"""For the screen: compare any stress history at a site with one reference history.

The reference history has a range of 1. Any other history at the site is a multiple of it plus a
remainder. That history does no more damage than the reference does when it is scaled by the
multiple plus a bound for the remainder.
"""

import math
from typing import NamedTuple

from probfm.fracture import model as m
from probfm.fracture import sites as s
from probfm.fracture.sites import CrackModel, Workspace
from probfm.fracture.spectrum import measure_history
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel

# The rows of the work space, each with a value for each point of the mission.
(
    REFERENCE,  # the reference history
    CENTRE,  # the stress at the voxel's centre
    RISE,  # the most by which a corner's stress exceeds that
    REMAINDER,  # of the history that was split last
    LEAST_TOUGHNESS,  # within the voxel, as are the next three
    LEAST_YIELD,
    COLDEST,
    HOTTEST,
) = range(8)
ROW_COUNT = 8


class CornerSpread(NamedTuple):
    """How far the stress histories at a voxel's corners differ from that at its centre."""

    least_multiple: float  # of the reference history
    largest_multiple: float
    remainder: float  # the largest bound from `split_history`
    residual: float  # the largest rise of the residual stress


class ReferenceMeasures(NamedTuple):
    """The measures of the reference history."""

    peak: float
    equivalent_range: float  # of one cycle that does no more damage than the history


@hot_kernel
def set_reference(model: CrackModel, work: Workspace, reference: Floats) -> None:
    """Fill in the reference history, with a range of 1 and no negative stress.

    It is the history at the flaw, or that at the surface if its range is over three times as large.
    A steady stress gets a history that alternates between 0 and 1.
    """
    spectrum = model.spectrum
    fields = len(work.means)
    mission_end = model.spectrum.ends[-1]
    for origin in (m.EMBEDDED, m.SURFACE):
        for point in range(mission_end):
            first = s.FIRST_STRESS + origin * fields
            work.stress[point, origin] = s.combine(spectrum.loads, point, work.values, first)
    at_flaw = measure_history(work.stress[:, m.EMBEDDED], 0, mission_end)
    at_surface = measure_history(work.stress[:, m.SURFACE], 0, mission_end)
    use_surface = at_surface.stress_range > 3.0 * at_flaw.stress_range
    origin = m.SURFACE if use_surface else m.EMBEDDED
    chosen = at_surface if use_surface else at_flaw
    residual = s.residual_of(spectrum, fields, work.values, s.FIRST_STRESS + origin * fields)
    lift = max(residual, chosen.stress_range - chosen.peak)
    for point in range(mission_end):
        steady = chosen.stress_range <= 0.01 * (chosen.peak + lift)
        lifted = work.stress[point, origin] + lift
        reference[point] = point & 1 if steady else lifted / chosen.stress_range


@hot_kernel
def split_history(model: CrackModel, history: Floats, rows: Floats) -> tuple[float, float]:
    """Split a history into a multiple of the reference, by least squares, and a remainder.

    Return the multiple, and the range of one cycle that does as much damage as the remainder or
    more. If the growth law's exponent is 2 or more, cycles of the ranges S do no more damage than
    one of √ΣS², and ΣS² ≤ range × total variation / 2.
    """
    reference = rows[REFERENCE]
    mission_end = model.spectrum.ends[-1]
    product = square = 0.0
    for point in range(1, mission_end):
        step = reference[point] - reference[0]
        product = product + step * (history[point] - history[0])
        square = square + step * step
    multiple = product / square
    for point in range(mission_end):
        rows[REMAINDER, point] = history[point] - multiple * reference[point]
    remainder = measure_history(rows[REMAINDER], 0, mission_end)
    return multiple, math.sqrt(0.5 * remainder.stress_range * remainder.total_variation)


@hot_kernel
def corner_spread(
    model: CrackModel, site: int, origin: int, work: Workspace, rows: Floats
) -> CornerSpread:
    """The spread over a voxel.

    It also fills in the rows of each point's stress at the centre, and of its largest rise at a
    corner.
    """
    spectrum = model.spectrum
    fields = len(work.means)
    first = s.FIRST_STRESS + origin * fields
    difference = work.stress[:, 0]
    for point in range(rows.shape[1]):
        rows[CENTRE, point] = s.combine(spectrum.loads, point, work.values, first)
        rows[RISE, point] = 0.0
    centre = s.residual_of(spectrum, fields, work.values, first)
    least_multiple = largest_multiple = remainder = residual = 0.0
    for corner in model.sites.corners[site]:
        for point in range(rows.shape[1]):
            difference[point] = (
                s.combine(spectrum.loads, point, corner, first) - rows[CENTRE, point]
            )
            rows[RISE, point] = max(rows[RISE, point], difference[point])
        multiple, corner_remainder = split_history(model, difference, rows)
        least_multiple = min(least_multiple, multiple)
        largest_multiple = max(largest_multiple, multiple)
        remainder = max(remainder, corner_remainder)
        residual = max(residual, s.residual_of(spectrum, fields, corner, first) - centre)
    return CornerSpread(least_multiple, largest_multiple, remainder, residual)


@hot_kernel
def measure_reference(model: CrackModel, rows: Floats) -> ReferenceMeasures:
    peak = 0.0
    equivalent_range = 0.0
    first = 0
    for mission, end in enumerate(model.spectrum.ends):
        measures = measure_history(rows[REFERENCE], first, end)
        peak = max(peak, measures.peak)
        first = end
        weighted_range = measures.stress_range * math.sqrt(model.spectrum.shares[mission])
        equivalent_range = max(equivalent_range, weighted_range)
    return ReferenceMeasures(peak, equivalent_range)
