"""From the draws of many flaws to their fates, each on the plane with its shortest life."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.problem import Problem
from probfm.fea.voxels import tilted
from probfm.fracture.model import EMBEDDED
from probfm.fracture.vector import lives as columns
from probfm.fracture.vector.integrator import Accuracy
from probfm.fracture.vector.lives import Fates, grow_flaws
from probfm.inspection.flaws import semi_axes as of_equal_area
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.quantiles import MEDIAN, correlated, draw


class Flaws(NamedTuple):
    """Each array has a last axis of flaws."""

    voxels: Ints
    places: Floats  # (3, flaws): within the voxel, from 0 to 1
    tails: Floats  # (inputs, flaws), as `probfm.numerics.quantiles` describes
    values: Floats  # (inputs, flaws)

    def of(self, which: Ints) -> "Flaws":
        return Flaws(self.voxels[which], *(own[:, which] for own in self[1:]))


class Grown(NamedTuple):
    sites: Ints
    fates: Fates  # at a growth factor of 1


def median_tails(count: int) -> Floats:
    return np.full((len(i.INPUTS), count), MEDIAN)


def flaws_of(problem: Problem, voxels: Ints, uniforms: Floats, tails: Floats) -> Flaws:
    """Three `uniforms` for each flaw give its place in its voxel."""
    flaws = Flaws(voxels, np.array(uniforms, order="C"), tails, np.empty_like(tails))
    _look_up(problem.quantiles, problem.correlations, problem.tilt, flaws)
    return flaws


@entry_kernel
def _look_up(
    tables: Floats, correlations: tuple[float, float], tilt: Singles, flaws: Flaws
) -> None:
    voxels, places, tails, values = flaws
    for which in range(len(tables)):
        table = tables[which]
        constant = tables[which, 0, 0] == tables[which, 1, 0]
        correlation = correlations[which - i.ULTIMATE] if i.ULTIMATE <= which <= i.MODULUS else 0.0
        for flaw in range(len(voxels)):
            if constant:
                values[which, flaw] = table[0, 0]
            elif correlation == 0.0:
                values[which, flaw] = draw(table, tails[which, flaw])
            else:
                own = tails[which, flaw]
                other = tails[i.YIELD, flaw]
                values[which, flaw] = correlated(table, own, other, correlation)
    for axis in range(3):
        for flaw in range(len(voxels)):
            places[axis, flaw] = tilted(places[axis, flaw], np.float64(tilt[voxels[flaw], axis]))


def semi_axes(kind: int, size: Floats, aspect_ratio: Floats) -> tuple[Floats, Floats]:
    """An embedded flaw has the area of a circle of that diameter. The size of any other is a."""
    return of_equal_area(size, aspect_ratio) if kind == EMBEDDED else (size, size / aspect_ratio)


def on_each_plane(
    problem: Problem,
    flaws: Flaws,
    horizons: Floats | float,
    traced: bool,
    accuracy: Accuracy | None = None,
) -> Iterator[tuple[Ints, Fates]]:
    """The flaws that have a first crack plane, a second and so on, and their fates there.

    Flaws grow fastest in the order of their voxels. `horizons` are at a growth factor of 1.
    """
    values = flaws.values
    sites = problem.first_site[flaws.voxels]
    table = np.empty((columns.FLAW_COLUMNS, len(sites)))
    table[columns.SITE] = sites
    table[columns.U : columns.W + 1] = flaws.places
    table[columns.A], table[columns.C] = semi_axes(problem.kind, values[i.SIZE], values[i.ASPECT])
    table[columns.HORIZON], table[columns.STRESS] = horizons, values[i.STRESS]
    table[columns.TOUGHNESS], table[columns.YIELD] = values[i.TOUGHNESS], values[i.YIELD]
    table[columns.ULTIMATE], table[columns.MODULUS] = values[i.ULTIMATE], values[i.MODULUS]
    table = np.ascontiguousarray(table.T)
    planes = problem.first_site[flaws.voxels + 1] - sites
    for plane in range(planes.max(initial=1)):
        which = np.flatnonzero(planes > plane)
        own = table[which] if plane else table
        own[:, columns.SITE] += plane
        yield which, grow_flaws(problem.model, problem.kind, own, traced, accuracy)


def grow(problem: Problem, flaws: Flaws, horizons: Floats) -> Grown:
    planes = on_each_plane(problem, flaws, horizons, problem.is_inspected)
    sites = problem.first_site[flaws.voxels]
    fates = next(planes)[1]
    for plane, (which, other) in enumerate(planes, 1):
        worse = other.table[:, columns.CYCLES] < fates.table[which, columns.CYCLES]
        which = which[worse]
        sites[which] = problem.first_site[flaws.voxels[which]] + plane
        fates.table[which], fates.counts[which] = other.table[worse], other.counts[worse]
        if problem.is_inspected:
            fates.steps[which] = other.steps[worse]
    return Grown(sites, fates)
