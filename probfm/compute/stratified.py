"""The default estimator: stratified over the voxels, with each sample aimed at failure.

A sample draws its material from around that of its stratum's likeliest failures. A scout then tells
from which size such a flaw fails at that very place, and the size is drawn to suit. The flaw is
grown once. Growth scatter only scales its life, so the chance that it fails is known exactly, and
several strata of the growth factor spread that chance over the curve.

One sample in 32 is drawn as flaws occur. That bounds every weight, however wrong the aim is.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from probfm.compute import inputs as i
from probfm.compute import survey
from probfm.compute.aiming import aim_at_failure
from probfm.compute.allocation import Allocation, allocate
from probfm.compute.escapes import escapes, paths_of
from probfm.compute.flaw_sampler import Batch, FlawSampler
from probfm.compute.flaws import Flaws, flaws_of, grow, median_tails
from probfm.compute.problem import Problem
from probfm.compute.scores import Failures
from probfm.compute.size_ladder import SizeLadder
from probfm.compute.strata import Dealt, deal
from probfm.fracture.vector.lives import CYCLES
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.quantiles import SMALLEST_TAIL, draw, exceeded, tails_at, upper_tails, varies

_PLAIN = 1 / 32
_LOGISTIC = 0.62  # the scale of a logistic distribution that is a little wider than the normal one
_DRAWS = 8  # of the growth factor
_FOR_SHARP_MAP = 32  # samples in each voxel


class _Dimensions(NamedTuple):
    """The nets' dimensions, of which the first are the best."""

    inputs: dict[int, int]  # by input
    places: list[int]
    listed: int  # the last


@dataclass(frozen=True)
class StratifiedSampler(FlawSampler):
    ladder: SizeLadder
    surveyed: survey.Survey
    allocation: Allocation
    sharp_map: bool  # whether a run goes on until its map is sharp, even if its risk is precise

    is_paired = True

    @classmethod
    def of(
        cls, problem: Problem, ladder: SizeLadder, found: survey.Survey, sharp_map: bool = False
    ) -> "StratifiedSampler":
        return cls(problem, ladder, found, allocate(found.rates, problem.shares), sharp_map)

    @property
    def least(self) -> int:  # type: ignore[override]
        for_map = self.sharp_map * _FOR_SHARP_MAP * self.allocation.for_mapped_voxels
        return max(self.allocation.for_every_voxel, for_map)

    @property
    def heaviest(self) -> float:  # type: ignore[override]
        return float((self.problem.shares / self.allocation.last_shares).max()) / _PLAIN

    def expected_counts(self, samples: int) -> Floats:
        return samples * self.allocation.last_shares

    def _dimensions(self) -> _Dimensions:
        tables = self.problem.quantiles
        steered = survey.steered_inputs(self.problem)
        drawn = {which for which, table in enumerate(tables) if varies(table)}
        if any(self.problem.correlations) and drawn & {i.ULTIMATE, i.MODULUS}:
            drawn.add(i.YIELD)
        first = [i.SIZE, *steered[1:]]
        rest = [i.GROWTH, *sorted(drawn - {i.SIZE, *steered})]
        numbers = {which: n for n, which in enumerate(first)}
        numbers |= {which: len(first) + 3 + n for n, which in enumerate(rest)}
        return _Dimensions(numbers, list(range(len(first), len(first) + 3)), len(numbers) + 3)

    def follow(self, numbers: Ints) -> Batch:
        problem = self.problem
        allocation = self.allocation
        dimensions = self._dimensions()
        dealt = deal(
            (problem.seed, problem.stream), allocation.strata, numbers, dimensions.listed + 1
        )
        voxels = allocation.voxels[dealt.strata]
        horizon = allocation.horizons[dealt.strata]
        flaws, weights = self._flaws(dealt, dimensions, voxels, horizon)
        last_shares = allocation.last_shares[voxels]
        weights *= allocation.priority[voxels, horizon] * last_shares
        weights *= self.surveyed.nucleated[horizon]

        table = problem.quantiles[i.GROWTH]
        ends = self.surveyed.horizons
        delays = flaws.values[i.NUCLEATION]
        left = np.maximum(ends[horizon] - delays, 1e-30)
        grown = grow(problem, flaws, left * table[1, 0])
        life = grown.fates.table[:, CYCLES].copy()
        chances = exceeded(table, life / left, or_equal=True)
        draws = _DRAWS if varies(table) else 1
        offsets = dealt.uniforms[dimensions.inputs[i.GROWTH]]
        drawn = _GrowthDraws(*np.empty((4, len(numbers), draws)))
        paths = _Paths(voxels, horizon, life, delays, chances, weights, offsets)
        _draw_growth(table, ends, allocation.coverage, paths, drawn)

        keys = dealt.turns * allocation.priority.size + allocation.strata.names[dealt.strata]
        traced = paths_of(problem, keys, flaws, grown, drawn.factors, drawn.lives)
        failures = Failures(
            numbers=dealt.numbers,
            voxels=voxels,
            groups=dealt.groups,
            listed=(draws * dealt.uniforms[dimensions.listed]).astype(np.int64),
            scales=problem.shares[voxels] / last_shares,
            lives=drawn.lives,
            weights=drawn.weights,
            escapes=escapes(problem.inspections, traced),
        )
        return Batch(flaws, grown, drawn.tails, failures, traced)

    def _flaws(
        self, dealt: Dealt, dimensions: _Dimensions, voxels: Ints, horizon: Ints
    ) -> tuple[Flaws, Floats]:
        """The flaws, and their true density over that with which they were drawn."""
        problem = self.problem
        found = self.surveyed
        uniforms = dealt.uniforms
        # The size's number also tells the plain samples from the aimed ones.
        of_size = uniforms[dimensions.inputs[i.SIZE]]
        plain = np.flatnonzero(of_size < _PLAIN)
        of_size = np.where(of_size < _PLAIN, of_size / _PLAIN, (of_size - _PLAIN) / (1 - _PLAIN))

        tails = median_tails(len(voxels))
        aimed = np.ones(len(voxels))
        guess = found.limiting[horizon, voxels]
        steered = survey.steered_inputs(problem)
        for which, dimension in dimensions.inputs.items():
            if which not in (i.SIZE, *steered):
                tails[which] = upper_tails(uniforms[dimension])
        for row, which in list(enumerate(steered))[1:]:
            own = uniforms[dimensions.inputs[which]]
            centre = found.centres[row, horizon, voxels]
            spread = found.spreads[row, horizon, voxels]
            scores, density = _aimed_scores(own, centre, _LOGISTIC * spread, plain)
            aimed *= density
            guess += found.slopes[row, horizon, voxels] * scores
            if which == i.NUCLEATION:
                tails[which] = survey.nucleation_tails(self.surveyed.nucleated[horizon], scores)
            else:
                tails[which] = tails_at(scores)

        crowding = found.towards[:, voxels] * found.crowding[horizon, voxels]
        places, density = _crowded(uniforms[dimensions.places], crowding, plain)
        aimed *= density
        if varies(problem.quantiles[i.SIZE]):
            flaws = flaws_of(problem, voxels, places, tails)
            aim = aim_at_failure(problem, self.ladder, found, flaws, horizon, guess)
            tails[i.SIZE], density = self.ladder.draw(aim, of_size, plain)
            aimed *= density
        return flaws_of(problem, voxels, places, tails), 1 / (_PLAIN + (1 - _PLAIN) * aimed)


def _aimed_scores(
    uniforms: Floats, centre: Floats, scale: Floats, plain: Ints
) -> tuple[Floats, Floats]:
    """Logistic scores, or normal ones if `plain`, and the logistic density over the normal one.

    The logistic distribution has the longer tails, so no weight grows without bound.
    """
    scores = centre + scale * np.log(uniforms / (1 - uniforms))
    scores[plain] = ndtri(uniforms[plain])
    away = np.exp(-np.abs(scores - centre) / scale)
    normal = np.exp(-0.5 * np.minimum(scores**2, 200)) / math.sqrt(2 * math.pi)
    return scores, away / ((1 + away) ** 2 * scale * normal)


def _crowded(uniforms: Floats, crowding: Floats, plain: Ints) -> tuple[Floats, Floats]:
    """Places that crowd towards 1 on each axis with a positive `crowding`, and their density."""
    k = np.exp(crowding)
    places = uniforms * k / (1 + uniforms * (k - 1))
    places[:, plain] = uniforms[:, plain]
    densities = k / (k + places * (1 - k)) ** 2
    return places, densities[0] * densities[1] * densities[2]


class _Paths(NamedTuple):
    voxels: Ints
    horizons: Ints
    lives: Floats  # at a growth factor of 1
    delays: Floats
    chances: Floats  # of a growth factor with which it fails by its horizon
    weights: Floats
    offsets: Floats


class _GrowthDraws(NamedTuple):
    tails: Floats
    factors: Floats
    lives: Floats
    weights: Floats


@entry_kernel
def _draw_growth(
    table: Floats, ends: Floats, coverage: Floats, paths: _Paths, out: _GrowthDraws
) -> None:
    """Draw in each of some equally likely parts of the growth factors with which a flaw fails."""
    draws = out.lives.shape[1]
    for row in range(len(paths.lives)):
        part = paths.chances[row] / draws
        band = paths.horizons[row]
        for which in range(draws - 1, -1, -1):
            faster = max(part * (which + paths.offsets[row]), SMALLEST_TAIL)
            tail = faster if faster <= 0.5 else min(faster - 1.0, -SMALLEST_TAIL)
            factor = draw(table, tail)
            life = min(paths.delays[row] + paths.lives[row] / factor, ends[paths.horizons[row]])
            while band + 1 < len(ends) and life <= ends[band + 1]:
                band += 1
            weight = paths.weights[row] * part / coverage[paths.voxels[row], band]
            out.tails[row, which] = tail
            out.factors[row, which] = factor
            out.lives[row, which] = life if weight > 0.0 else np.inf
            out.weights[row, which] = weight
