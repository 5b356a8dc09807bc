"""The probability that a grown crack escapes every inspection of a schedule before it fails.

Growth does not depend on the schedule, so the same crack paths can be evaluated under many.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute import inputs
from probfm.compute.flaws import Flaws, GrownFlaws
from probfm.compute.places import places_of
from probfm.compute.problem import Problem
from probfm.inspection.schedule import Schedule, escape_chance
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import entry_kernel


class Paths(NamedTuple):
    """How cracks grew, with a row for each. `growth` and `lives` have a column for each draw."""

    random: tuple[int, int]  # the seed and the stream
    keys: Ints  # select the random numbers of its shop visits
    steps: Singles  # as `probfm.fracture.trace` describes; empty unless the problem is inspected
    counts: Ints  # of its steps
    places: Floats  # as `probfm.inspection.coverage` describes; no columns without a layout
    nucleation: Floats  # cycles
    growth: Floats  # factors
    lives: Floats  # infinite for a survivor


def paths_of(
    problem: Problem, keys: Ints, flaws: Flaws, grown: GrownFlaws, growth: Floats, lives: Floats
) -> Paths:
    places = np.empty((len(keys), 0))
    results = grown.results
    if problem.layout:
        places = places_of(
            problem.layout,
            problem.model.sites,
            flaws.voxels,
            flaws.places,
            grown.sites,
            results.table,
        )
    return Paths(
        random=(problem.seed, problem.stream),
        keys=keys,
        steps=results.steps,
        counts=results.counts,
        places=places,
        nucleation=flaws.values[inputs.NUCLEATION],
        growth=growth,
        lives=lives,
    )


def escapes(schedule: Schedule, paths: Paths) -> Floats:
    """The probability that no inspection prevents each failure:

        E = Π_e (1 − f_e + f_e Π_k (1 − POD_e(t_k)))

    Entry e of the schedule is applied to the share f_e of the fleet, at the cycles t_k before the
    failure. POD_e(t_k) is its probability of detecting the crack as that is at cycle t_k.
    """
    probabilities = np.ones_like(paths.lives)
    if len(schedule.options):
        if len(paths.steps) < len(paths.keys) or (
            schedule.needs_places and not paths.places.shape[1]
        ):
            raise ValueError("the paths lack the steps or the places that this schedule needs")
        _escape_probabilities(schedule, paths, probabilities)
    return probabilities


@entry_kernel
def _escape_probabilities(schedule: Schedule, paths: Paths, out: Floats) -> None:
    for flaw in range(len(out)):
        steps = paths.steps[flaw, : paths.counts[flaw]]
        place = paths.places[flaw]
        for which in range(out.shape[1]):
            if paths.lives[flaw, which] < np.inf:
                nucleation = paths.nucleation[flaw]
                clock = nucleation, paths.growth[flaw, which], paths.lives[flaw, which]
                out[flaw, which] = escape_chance(
                    schedule, steps, place, clock, paths.random, paths.keys[flaw]
                )
