"""The chance that grown cracks escape a schedule of inspections.

Growing does not depend on the schedule, so the same paths can be judged under many.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute import inputs
from probfm.compute.flaws import Flaws, Grown
from probfm.compute.places import places_of
from probfm.compute.problem import Problem
from probfm.inspection.schedule import Schedule, escape_chance
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import entry_kernel


class Paths(NamedTuple):
    """A row for each flaw. `growth` and `lives` have a column for each draw of the growth."""

    random: tuple[int, int]  # the seed and the stream
    keys: Ints  # which decide the shop visits
    steps: Singles  # as `probfm.fracture.trace` describes; empty unless the problem is inspected
    counts: Ints
    places: Floats  # as `probfm.inspection.coverage` describes; no columns without a layout
    delays: Floats
    growth: Floats
    lives: Floats


def paths_of(
    problem: Problem, keys: Ints, flaws: Flaws, grown: Grown, growth: Floats, lives: Floats
) -> Paths:
    places = np.empty((len(keys), 0))
    fates = grown.fates
    if problem.layout:
        places = places_of(
            problem.layout,
            problem.model.sites,
            flaws.voxels,
            flaws.places,
            grown.sites,
            fates.table,
        )
    return Paths(
        random=(problem.seed, problem.stream),
        keys=keys,
        steps=fates.steps,
        counts=fates.counts,
        places=places,
        delays=flaws.values[inputs.NUCLEATION],
        growth=growth,
        lives=lives,
    )


def escapes(plan: Schedule, paths: Paths) -> Floats:
    """The chance that no inspection prevents each failure."""
    chances = np.ones_like(paths.lives)
    if len(plan.options):
        if len(paths.steps) < len(paths.keys) or (plan.needs_places and not paths.places.shape[1]):
            raise ValueError("the paths lack the steps or the places that this schedule needs")
        _escapes(plan, paths, chances)
    return chances


@entry_kernel
def _escapes(plan: Schedule, paths: Paths, out: Floats) -> None:
    for flaw in range(len(out)):
        steps = paths.steps[flaw, : paths.counts[flaw]]
        place = paths.places[flaw]
        for which in range(out.shape[1]):
            if paths.lives[flaw, which] < np.inf:
                clock = paths.delays[flaw], paths.growth[flaw, which], paths.lives[flaw, which]
                out[flaw, which] = escape_chance(
                    plan, steps, place, clock, paths.random, paths.keys[flaw]
                )
