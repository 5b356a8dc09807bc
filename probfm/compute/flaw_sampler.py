"""The base of the samplers of flaws: simulate a batch of samples, and tally its failures."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from probfm.compute import inputs
from probfm.compute.escapes import Paths, escapes, paths_of
from probfm.compute.failure_tallies import (
    Failures,
    empty_failure_tallies,
    failure_tallies_in,
    tally_failures,
)
from probfm.compute.flaws import Flaws, GrownFlaws, grow
from probfm.compute.problem import Problem
from probfm.compute.tallies import Tallies
from probfm.fracture.vector.result_columns import CYCLES
from probfm.inspection.schedule import Schedule
from probfm.numerics.arrays import Floats, Ints

# The flaws that are grown at a time. The more there are, the more alike are those that share a
# vector instruction. Cracks whose paths are recorded take more memory.
_CHUNK = 1 << 15
_TRACED_CHUNK = 1 << 11


class SimulatedSamples(NamedTuple):
    """A sample is one flaw, grown once, with one or more draws of the growth factor."""

    flaws: Flaws
    grown: GrownFlaws
    growth_tails: Floats  # (samples, draws)
    failures: Failures
    paths: Paths


@dataclass(frozen=True)
class FlawSampler(ABC):
    problem: Problem

    # Whether the variance is estimated from pairs of Sobol nets, and not from squared weights.
    is_paired = False
    min_samples = 0
    max_weight = 1.0

    @property
    def batch_size(self) -> int:
        return 1 << 14

    @abstractmethod
    def simulate(self, numbers: Ints) -> SimulatedSamples:
        """Draw and grow the samples with these numbers. They may come back in another order."""

    def with_inspections(self, schedule: Schedule) -> "FlawSampler":
        return replace(self, problem=self.problem._replace(inspections=schedule))

    def expected_counts(self, samples: int) -> Floats | None:
        """The divisor of each voxel's sum of weights, or None if that is its count of samples."""
        return None

    def samples_to_grow(self, start: int, stop: int, voxel_counts: Ints) -> Ints:
        """The numbers of the samples that may fail. The others are added to `voxel_counts`."""
        return np.arange(start, stop)

    def empty_tallies(self) -> Tallies:
        problem = self.problem
        return empty_failure_tallies(
            points=len(problem.cycles),
            voxels=len(problem.shares),
            inspected=problem.is_inspected,
            paired=self.is_paired,
        )

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        sums = failure_tallies_in(tallies)
        chunk = _TRACED_CHUNK if self.problem.is_inspected else _CHUNK
        numbers = self.samples_to_grow(start, stop, sums.voxel_samples)
        # An empty range still takes one pass, which loads or compiles the kernels.
        for first in range(0, max(len(numbers), start == stop), chunk):
            batch = self.simulate(numbers[first : first + chunk])
            tally_failures(sums, self.problem.cycles, batch.failures, batch.grown.results.table)

    def grow_as_drawn(self, numbers: Ints, flaws: Flaws, weights: Floats) -> SimulatedSamples:
        """Grow each flaw with the one growth factor g that it has drawn.

        Its life is N₀ + N₁ / g cycles, where N₀ is its time to nucleate and N₁ its life at g = 1.
        """
        problem = self.problem
        last_cycle = self.problem.cycles[-1]
        nucleation = flaws.values[inputs.NUCLEATION]
        growth = flaws.values[inputs.GROWTH]
        grown = grow(problem, flaws, np.maximum(last_cycle - nucleation, 0) * growth)
        lives = nucleation + grown.results.table[:, CYCLES] / growth
        lives = np.where(lives <= last_cycle, lives, np.inf)[:, None]
        paths = paths_of(problem, numbers, flaws, grown, growth[:, None].copy(), lives)
        failures = Failures(
            numbers=numbers,
            voxels=flaws.voxels,
            groups=numbers,
            listed_draws=np.zeros_like(numbers),
            scales=np.ones(len(numbers)),
            lives=lives,
            weights=weights[:, None],
            escape_probabilities=escapes(problem.inspections, paths),
        )
        return SimulatedSamples(
            flaws=flaws,
            grown=grown,
            growth_tails=flaws.tails[inputs.GROWTH, :, None],
            failures=failures,
            paths=paths,
        )
