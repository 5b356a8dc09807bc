"""Direct Monte Carlo sampling: flaws are drawn as they occur, each with a weight of 1.

The probability that a flaw fails by a cycle is estimated as the failed samples over all samples
(Amann 2017, eq. 5.1).
"""

from dataclasses import dataclass

import numpy as np

from probfm.compute.choice import Choices, choose, weighted_choices
from probfm.compute.direct_draws import draw_flaw, first_words
from probfm.compute.flaw_sampler import FlawSampler, SimulatedSamples
from probfm.compute.flaws import flaws_of
from probfm.compute.inputs import INPUTS
from probfm.compute.problem import Problem
from probfm.compute.screening import QuickScreen, unscreened
from probfm.compute.strata import rough_order
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel


@dataclass(frozen=True)
class DirectSampler(FlawSampler):
    choices: Choices
    screen: QuickScreen | None

    @classmethod
    def of(cls, problem: Problem, screen: QuickScreen | None) -> "DirectSampler":
        return cls(problem=problem, choices=weighted_choices(problem.shares), screen=screen)

    @property
    def batch_size(self) -> int:
        return 1 << 19 if self.screen else 1 << 16

    def samples_to_grow(self, start: int, stop: int, voxel_counts: Ints) -> Ints:
        if self.screen is None:
            return super().samples_to_grow(start, stop, voxel_counts)
        return unscreened(self.problem, self.choices, self.screen, start, stop, voxel_counts)

    def simulate(self, numbers: Ints) -> SimulatedSamples:
        problem = self.problem
        voxels = np.empty_like(numbers)
        random = problem.seed, problem.stream
        _draw_voxels(random, self.choices, numbers, voxels)
        order = rough_order(voxels, len(problem.shares))
        numbers = numbers[order]
        voxels = voxels[order]
        uniforms = np.empty((3, len(numbers)))
        tails = np.empty((len(INPUTS), len(numbers)))
        _draw_flaws(random, problem.quantiles, numbers, uniforms, tails)
        flaws = flaws_of(problem, voxels, uniforms, tails)
        return self.grow_as_drawn(numbers, flaws, np.ones(len(numbers)))


@entry_kernel
def _draw_voxels(random: tuple[int, int], choices: Choices, numbers: Ints, out: Ints) -> None:
    for index in range(len(numbers)):
        voxel_word, _, _, _ = first_words(random, numbers[index])
        out[index] = choose(choices, voxel_word)


@entry_kernel
def _draw_flaws(
    random: tuple[int, int], tables: Floats, numbers: Ints, uniforms: Floats, tails: Floats
) -> None:
    for index in range(len(numbers)):
        draw_flaw(random, tables, numbers[index], uniforms[:, index], tails[:, index])
