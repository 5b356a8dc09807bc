"""Turn random draws into flaws, and grow each on the crack plane with its shortest life.

This is where each random input takes effect: in `grow_on_each_plane` for the vectorised crack
model, and in `scatter_of` for the model that grows one crack at a time. An input that only modifies
another needs neither: apply it to that one's values in `flaws_of`.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs as i
from probfm.compute.problem import Problem
from probfm.fea.voxels import tilted
from probfm.fracture.history import Scatter
from probfm.fracture.model import EMBEDDED
from probfm.fracture.vector import flaw_columns, result_columns
from probfm.fracture.vector.integrator import Accuracy
from probfm.fracture.vector.lives import GrowthResults, grow_flaws
from probfm.inspection.flaws import semi_axes as of_equal_area
from probfm.material.properties import Factors
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.quantiles import MEDIAN, correlated, draw


class Flaws(NamedTuple):
    """The last axis of each array runs over the flaws."""

    voxels: Ints
    places: Floats  # (3, flaws): the coordinates within the voxel, from 0 to 1
    tails: Floats  # (inputs, flaws): signed tail probabilities; see `probfm.numerics.quantiles`
    values: Floats  # (inputs, flaws)

    def subset(self, which: Ints) -> "Flaws":
        return Flaws(
            voxels=self.voxels[which],
            places=self.places[:, which],
            tails=self.tails[:, which],
            values=self.values[:, which],
        )


class GrownFlaws(NamedTuple):
    sites: Ints  # the crack plane on which each flaw has its shortest life
    results: GrowthResults  # of its growth there, at a growth factor of 1


def median_tails(count: int) -> Floats:
    """The tails of `count` flaws that have every input at its median."""
    return np.full((len(i.INPUTS), count), MEDIAN)


def flaws_of(problem: Problem, voxels: Ints, uniforms: Floats, tails: Floats) -> Flaws:
    """The flaws with these draws. Three `uniforms` for each give its place in its voxel."""
    flaws = Flaws(
        voxels=voxels,
        places=np.array(uniforms, order="C"),
        tails=tails,
        values=np.empty_like(tails),
    )
    _apply_quantiles(problem.quantiles, problem.correlations, problem.tilt, flaws)
    return flaws


@entry_kernel
def _apply_quantiles(
    tables: Floats, correlations: tuple[float, float], tilt: Singles, flaws: Flaws
) -> None:
    """Fill in the values of the inputs, and spread the places evenly by volume.

    An input with the correlation ρ to the yield strength takes the value at the normal score
    ρ z_yield + √(1 − ρ²) z, where z is the score of its own draw (a Gaussian copula).
    """
    voxels, places, tails, values = flaws
    for which in range(len(tables)):
        table = tables[which]
        constant = tables[which, 0, 0] == tables[which, 1, 0]
        is_tensile = i.ULTIMATE_SCATTER <= which <= i.MODULUS_SCATTER
        correlation = correlations[which - i.ULTIMATE_SCATTER] if is_tensile else 0.0
        for flaw in range(len(voxels)):
            if constant:
                values[which, flaw] = table[0, 0]
            elif correlation == 0.0:
                values[which, flaw] = draw(table, tails[which, flaw])
            else:
                tail = tails[which, flaw]
                yield_tail = tails[i.YIELD_SCATTER, flaw]
                values[which, flaw] = correlated(table, tail, yield_tail, correlation)
    for axis in range(3):
        for flaw in range(len(voxels)):
            places[axis, flaw] = tilted(places[axis, flaw], np.float64(tilt[voxels[flaw], axis]))


def semi_axes(kind: int, size: Floats, aspect_ratio: Floats) -> tuple[Floats, Floats]:
    """The semi-axes a and c of flaws of the size d and the aspect ratio r = a/c.

    An embedded flaw has the area of a circle of diameter d, so a = (d/2) √r and c = (d/2) / √r.
    For any other kind d is the depth, so a = d and c = d / r.
    """
    return of_equal_area(size, aspect_ratio) if kind == EMBEDDED else (size, size / aspect_ratio)


def scatter_of(values: Sequence[float]) -> Scatter:
    """The factors with which to grow a single crack, from one value of each input."""
    material = Factors(
        toughness=values[i.TOUGHNESS],
        growth=values[i.GROWTH],
        yield_strength=values[i.YIELD_SCATTER],
        ultimate_strength=values[i.ULTIMATE_SCATTER],
        youngs_modulus=values[i.MODULUS_SCATTER],
    )
    return Scatter(material=material, stress=values[i.STRESS])


def grow_on_each_plane(
    problem: Problem,
    flaws: Flaws,
    horizons: Floats | float,
    traced: bool,
    accuracy: Accuracy | None = None,
) -> Iterator[tuple[Ints, GrowthResults]]:
    """Grow the flaws on their voxels' first crack planes, then on the second ones, and so on.

    Each step yields the indices of the flaws that have such a plane, and their results on it.
    Growth stops after `horizons` cycles, at a growth factor of 1. With `traced`, the results hold
    each crack's size along its life. It is quickest if the flaws are sorted by voxel.
    """
    values = flaws.values
    sites = problem.first_site[flaws.voxels]
    table = np.empty((flaw_columns.COUNT, len(sites)))
    table[flaw_columns.SITE] = sites
    table[flaw_columns.U : flaw_columns.W + 1] = flaws.places
    table[flaw_columns.A], table[flaw_columns.C] = semi_axes(
        problem.kind, values[i.SIZE], values[i.ASPECT]
    )
    table[flaw_columns.HORIZON] = horizons
    table[flaw_columns.STRESS_FACTOR] = values[i.STRESS]
    table[flaw_columns.TOUGHNESS_FACTOR] = values[i.TOUGHNESS]
    table[flaw_columns.YIELD_FACTOR] = values[i.YIELD_SCATTER]
    table[flaw_columns.ULTIMATE_FACTOR] = values[i.ULTIMATE_SCATTER]
    table[flaw_columns.MODULUS_FACTOR] = values[i.MODULUS_SCATTER]
    table = np.ascontiguousarray(table.T)
    planes = problem.first_site[flaws.voxels + 1] - sites
    for plane in range(planes.max(initial=1)):
        which = np.flatnonzero(planes > plane)
        rows = table[which] if plane else table
        rows[:, flaw_columns.SITE] += plane
        yield which, grow_flaws(problem.model, problem.kind, rows, traced, accuracy)


def grow(problem: Problem, flaws: Flaws, horizons: Floats) -> GrownFlaws:
    """Grow the flaws on all their crack planes, and keep the shortest life of each."""
    planes = grow_on_each_plane(problem, flaws, horizons, problem.is_inspected)
    sites = problem.first_site[flaws.voxels]
    _, worst = next(planes)
    for plane, (which, results) in enumerate(planes, 1):
        is_worse = (
            results.table[:, result_columns.CYCLES] < worst.table[which, result_columns.CYCLES]
        )
        which = which[is_worse]
        sites[which] = problem.first_site[flaws.voxels[which]] + plane
        worst.table[which] = results.table[is_worse]
        worst.counts[which] = results.counts[is_worse]
        if problem.is_inspected:
            worst.steps[which] = results.steps[is_worse]
    return GrownFlaws(sites=sites, results=worst)
