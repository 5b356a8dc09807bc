"""What every sampler of flaws finds out about a batch of samples, and how that is tallied."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs
from probfm.compute.escapes import Paths, escapes, paths_of
from probfm.compute.flaws import Flaws, Grown, grow
from probfm.compute.problem import Problem
from probfm.compute.scores import Failures, empty_scores, score, scores_in
from probfm.compute.tallies import Tallies
from probfm.fracture.vector.lives import CYCLES
from probfm.numerics.arrays import Floats, Ints

# Flaws at a time. The more there are, the more alike are those in neighbouring lanes.
_CHUNK = 1 << 15
_TRACED_CHUNK = 1 << 11


class Batch(NamedTuple):
    """A sample is one flaw's path, with one or more draws of the growth factor."""

    flaws: Flaws
    grown: Grown
    growth_tails: Floats  # (samples, draws)
    failures: Failures
    paths: Paths


@dataclass(frozen=True)
class FlawSampler(ABC):
    problem: Problem

    is_paired = False  # whether its errors come from pairs of nets, and not from the squares
    least = 0
    heaviest = 1.0  # no weight is more

    @property
    def batch(self) -> int:
        return 1 << 14

    @abstractmethod
    def follow(self, numbers: Ints) -> Batch:
        """The samples with these numbers, in any order."""

    def expected_counts(self, samples: int) -> Floats | None:
        """What each voxel's weights are to be divided by, unless that is its count of samples."""
        return None

    def shortlist(self, start: int, stop: int, counts: Ints) -> Ints:
        """The numbers of the samples that have to be grown. Count the others by voxel."""
        return np.arange(start, stop)

    def empty_tallies(self) -> Tallies:
        problem = self.problem
        sizes = len(problem.cycles), len(problem.shares)
        return empty_scores(*sizes, problem.is_inspected, self.is_paired)

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        scores = scores_in(tallies)
        chunk = _TRACED_CHUNK if self.problem.is_inspected else _CHUNK
        numbers = self.shortlist(start, stop, scores.voxel_samples)
        for first in range(0, max(len(numbers), start == stop), chunk):  # no samples compile it
            batch = self.follow(numbers[first : first + chunk])
            score(scores, self.problem.cycles, batch.failures, batch.grown.fates.table)

    def as_drawn(self, numbers: Ints, flaws: Flaws, weights: Floats) -> Batch:
        """Grow flaws with the one growth factor that each has drawn."""
        problem = self.problem
        last = self.problem.cycles[-1]
        delay = flaws.values[inputs.NUCLEATION]
        growth = flaws.values[inputs.GROWTH]
        grown = grow(problem, flaws, np.maximum(last - delay, 0) * growth)
        lives = delay + grown.fates.table[:, CYCLES] / growth
        lives = np.where(lives <= last, lives, np.inf)[:, None]
        paths = paths_of(problem, numbers, flaws, grown, growth[:, None].copy(), lives)
        failures = Failures(
            numbers=numbers,
            voxels=flaws.voxels,
            groups=numbers,
            listed=np.zeros_like(numbers),
            scales=np.ones(len(numbers)),
            lives=lives,
            weights=weights[:, None],
            escapes=escapes(problem.inspections, paths),
        )
        return Batch(flaws, grown, flaws.tails[inputs.GROWTH, :, None], failures, paths)
