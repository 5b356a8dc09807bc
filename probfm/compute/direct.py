"""Direct sampling: flaws as they occur, each with a weight of 1 (Amann 2017, figure 4.2)."""

from dataclasses import dataclass

import numpy as np

from probfm.compute.choice import Choices, choose, weighted_choices
from probfm.compute.flaw_sampler import Batch, FlawSampler
from probfm.compute.flaws import flaws_of
from probfm.compute.inputs import INPUTS
from probfm.compute.problem import Problem
from probfm.compute.screening import QuickScreen, unscreened
from probfm.compute.strata import order_of
from probfm.compute.words import draw_flaw, voxel_words
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel


@dataclass(frozen=True)
class DirectSampler(FlawSampler):
    choices: Choices
    screen: QuickScreen | None

    @classmethod
    def of(cls, problem: Problem, screen: QuickScreen | None) -> "DirectSampler":
        return cls(problem, weighted_choices(problem.shares), screen)

    @property
    def batch(self) -> int:
        return 1 << 19 if self.screen else 1 << 16

    def shortlist(self, start: int, stop: int, counts: Ints) -> Ints:
        if self.screen is None:
            return super().shortlist(start, stop, counts)
        return unscreened(self.problem, self.choices, self.screen, start, stop, counts)

    def follow(self, numbers: Ints) -> Batch:
        problem = self.problem
        voxels = np.empty_like(numbers)
        random = problem.seed, problem.stream
        _draw_voxels(random, self.choices, numbers, voxels)
        order = order_of(voxels, len(problem.shares))
        numbers = numbers[order]
        voxels = voxels[order]
        uniforms = np.empty((3, len(numbers)))
        tails = np.empty((len(INPUTS), len(numbers)))
        _draw_flaws(random, problem.quantiles, numbers, uniforms, tails)
        flaws = flaws_of(problem, voxels, uniforms, tails)
        return self.as_drawn(numbers, flaws, np.ones(len(numbers)))


@entry_kernel
def _draw_voxels(random: tuple[int, int], choices: Choices, numbers: Ints, out: Ints) -> None:
    for index in range(len(numbers)):
        out[index] = choose(choices, voxel_words(random, numbers[index])[0])


@entry_kernel
def _draw_flaws(
    random: tuple[int, int], tables: Floats, numbers: Ints, uniforms: Floats, tails: Floats
) -> None:
    for index in range(len(numbers)):
        draw_flaw(random, tables, numbers[index], uniforms[:, index], tails[:, index])
