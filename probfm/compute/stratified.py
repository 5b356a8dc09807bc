"""The default estimator: importance sampling, stratified by voxel and by horizon.

A horizon is a cycle count, which the manual calls a target cycle. A stratum looks for the flaws in
its voxel that fail by then.

1. A sample draws its material, stress and place from around the values with which flaws fail in
   its stratum, as the pilot run has estimated them.
2. A pilot crack estimates the size from which that flaw fails, and the size is drawn near it.
3. The flaw is grown once. The growth factor only scales its life, so the probability that it fails
   by the horizon is known exactly. Several draws of that factor spread this over the POF curve.

A share α = 1/32 of the samples is drawn from the true density f and not from the proposal density
q. With this defensive mixture (Hesterberg 1995), the importance weight of a flaw x is

    w = f(x) / (α f(x) + (1 − α) q(x)) ≤ 1/α,

so the estimate is unbiased and its weights are bounded, however poor the proposal is.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from probfm.compute import inputs as i
from probfm.compute.allocation import Allocation, allocate
from probfm.compute.escapes import escapes, paths_of
from probfm.compute.failure_tallies import Failures
from probfm.compute.flaw_sampler import FlawSampler, SimulatedSamples
from probfm.compute.flaws import Flaws, flaws_of, grow, median_tails
from probfm.compute.pilot_run import PilotRun, nucleation_tails, shifted_inputs
from probfm.compute.problem import Problem
from probfm.compute.size_grid import SizeGrid
from probfm.compute.size_proposal import propose_sizes
from probfm.compute.strata import StratifiedSamples, assign_to_strata
from probfm.fracture.vector.result_columns import CYCLES
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.quantiles import SMALLEST_TAIL, draw, exceeded, tails_at, upper_tails, varies

_DEFENSIVE = 1 / 32  # α
_LOGISTIC_SCALE = 0.62  # makes a logistic distribution a little wider than the standard normal one
_GROWTH_DRAWS = 8
_SAMPLES_PER_MAPPED_VOXEL = 32


class _Dimensions(NamedTuple):
    """Which dimension of the Sobol nets gives what. The first ones are the most evenly spread."""

    inputs: dict[int, int]  # the dimension of each input that is drawn
    places: list[int]
    listed_draw: int  # the last one, which picks the growth draw that a list of failures shows


@dataclass(frozen=True)
class StratifiedSampler(FlawSampler):
    size_grid: SizeGrid
    pilot: PilotRun
    allocation: Allocation
    sharp_map: bool  # whether a run goes on until its map is sharp, even if its POF is precise

    is_paired = True

    @classmethod
    def of(
        cls, problem: Problem, size_grid: SizeGrid, pilot: PilotRun, sharp_map: bool = False
    ) -> "StratifiedSampler":
        return cls(
            problem=problem,
            size_grid=size_grid,
            pilot=pilot,
            allocation=allocate(pilot.failure_probabilities, problem.shares),
            sharp_map=sharp_map,
        )

    @property
    def min_samples(self) -> int:  # type: ignore[override]
        for_map = self.sharp_map * _SAMPLES_PER_MAPPED_VOXEL * self.allocation.for_mapped_voxels
        return max(self.allocation.for_every_voxel, for_map)

    @property
    def max_weight(self) -> float:  # type: ignore[override]
        return float((self.problem.shares / self.allocation.last_shares).max()) / _DEFENSIVE

    def expected_counts(self, samples: int) -> Floats:
        return samples * self.allocation.last_shares

    def _dimensions(self) -> _Dimensions:
        tables = self.problem.quantiles
        shifted = shifted_inputs(self.problem)
        drawn = {which for which, table in enumerate(tables) if varies(table)}
        if any(self.problem.correlations) and drawn & {i.ULTIMATE_SCATTER, i.MODULUS_SCATTER}:
            drawn.add(i.YIELD_SCATTER)
        before_place = [i.SIZE, *(which for which in shifted if which != i.GROWTH)]
        after_place = [i.GROWTH, *sorted(drawn - {i.SIZE, *shifted})]
        place = len(before_place)
        inputs = {which: n for n, which in enumerate(before_place)}
        inputs |= {which: place + 3 + n for n, which in enumerate(after_place)}
        return _Dimensions(
            inputs=inputs, places=list(range(place, place + 3)), listed_draw=len(inputs) + 3
        )

    def simulate(self, numbers: Ints) -> SimulatedSamples:
        problem = self.problem
        allocation = self.allocation
        dimensions = self._dimensions()
        samples = assign_to_strata(
            (problem.seed, problem.stream), allocation.strata, numbers, dimensions.listed_draw + 1
        )
        voxels = allocation.voxels[samples.strata]
        horizon = allocation.horizons[samples.strata]
        flaws, weights = self._draw_flaws(samples, dimensions, voxels, horizon)
        last_shares = allocation.last_shares[voxels]
        weights *= allocation.priority[voxels, horizon] * last_shares
        weights *= self.pilot.nucleated[horizon]

        growth_table = problem.quantiles[i.GROWTH]
        fastest_growth = growth_table[1, 0]
        horizon_cycles = self.pilot.horizons
        nucleation = flaws.values[i.NUCLEATION]
        cycles_left = np.maximum(horizon_cycles[horizon] - nucleation, 1e-30)
        grown = grow(problem, flaws, cycles_left * fastest_growth)
        nominal_lives = grown.results.table[:, CYCLES].copy()
        cracks = _Cracks(
            voxels=voxels,
            horizons=horizon,
            nominal_lives=nominal_lives,
            nucleation=nucleation,
            probabilities=exceeded(growth_table, nominal_lives / cycles_left, or_equal=True),
            weights=weights,
            offsets=samples.uniforms[dimensions.inputs[i.GROWTH]],
        )
        draws = _GROWTH_DRAWS if varies(growth_table) else 1
        growth = _GrowthDraws(*np.empty((len(_GrowthDraws._fields), len(numbers), draws)))
        _draw_growth(growth_table, horizon_cycles, allocation.coverage, cracks, growth)

        keys = samples.indices * allocation.priority.size + allocation.strata.keys[samples.strata]
        paths = paths_of(problem, keys, flaws, grown, growth.factors, growth.lives)
        failures = Failures(
            numbers=samples.numbers,
            voxels=voxels,
            groups=samples.groups,
            listed_draws=(draws * samples.uniforms[dimensions.listed_draw]).astype(np.int64),
            scales=problem.shares[voxels] / last_shares,
            lives=growth.lives,
            weights=growth.weights,
            escape_probabilities=escapes(problem.inspections, paths),
        )
        return SimulatedSamples(
            flaws=flaws, grown=grown, growth_tails=growth.tails, failures=failures, paths=paths
        )

    def _draw_flaws(
        self, samples: StratifiedSamples, dimensions: _Dimensions, voxels: Ints, horizon: Ints
    ) -> tuple[Flaws, Floats]:
        """The flaws, and their importance weights w = 1 / (α + (1 − α) q/f)."""
        problem = self.problem
        pilot = self.pilot
        uniforms = samples.uniforms
        # The size's random number also picks the defensive samples, and is then scaled back to 0–1.
        for_size = uniforms[dimensions.inputs[i.SIZE]]
        defensive = np.flatnonzero(for_size < _DEFENSIVE)
        for_size = np.where(
            for_size < _DEFENSIVE, for_size / _DEFENSIVE, (for_size - _DEFENSIVE) / (1 - _DEFENSIVE)
        )

        tails = median_tails(len(voxels))
        density_ratio = np.ones(len(voxels))  # q/f
        limiting_size = pilot.limiting_sizes[horizon, voxels]
        shifted = shifted_inputs(problem)
        for which, dimension in dimensions.inputs.items():
            if which not in (i.SIZE, *shifted):
                tails[which] = upper_tails(uniforms[dimension])
        for row, which in enumerate(shifted):
            if which == i.GROWTH:  # drawn once the flaw has been grown
                continue
            scores, ratio = _shifted_scores(
                uniforms[dimensions.inputs[which]],
                centre=pilot.score_means[row, horizon, voxels],
                scale=_LOGISTIC_SCALE * pilot.score_stds[row, horizon, voxels],
                defensive=defensive,
            )
            density_ratio *= ratio
            limiting_size += pilot.slopes[row, horizon, voxels] * scores
            if which == i.NUCLEATION:
                tails[which] = nucleation_tails(pilot.nucleated[horizon], scores)
            else:
                tails[which] = tails_at(scores)

        bias = pilot.surface_sides[:, voxels] * pilot.surface_bias[horizon, voxels]
        places, ratio = _biased_places(uniforms[dimensions.places], bias, defensive)
        density_ratio *= ratio
        if varies(problem.quantiles[i.SIZE]):
            flaws = flaws_of(problem, voxels, places, tails)
            proposal = propose_sizes(problem, self.size_grid, pilot, flaws, horizon, limiting_size)
            tails[i.SIZE], ratio = self.size_grid.draw(proposal, for_size, defensive)
            density_ratio *= ratio
        weights = 1 / (_DEFENSIVE + (1 - _DEFENSIVE) * density_ratio)
        return flaws_of(problem, voxels, places, tails), weights


def _shifted_scores(
    uniforms: Floats, centre: Floats, scale: Floats, defensive: Ints
) -> tuple[Floats, Floats]:
    """Draw normal scores z from a logistic proposal, and give the density ratio q/f at each.

        z = m + s ln(u / (1 − u)),    q(z) = e / (s (1 + e)²),    e = exp(−|z − m| / s)

    Here u is uniform, m the centre and s the scale. The `defensive` samples come from the standard
    normal density f. The logistic has the longer tails, so f/q is bounded.
    """
    scores = centre + scale * np.log(uniforms / (1 - uniforms))
    scores[defensive] = ndtri(uniforms[defensive])
    decay = np.exp(-np.abs(scores - centre) / scale)
    normal = np.exp(-0.5 * np.minimum(scores**2, 200)) / math.sqrt(2 * math.pi)
    return scores, decay / ((1 + decay) ** 2 * scale * normal)


def _biased_places(uniforms: Floats, bias: Floats, defensive: Ints) -> tuple[Floats, Floats]:
    """Draw places x in a voxel that favour one end of each axis, and give the density ratio q/f.

        x = k u / (1 + (k − 1) u),    q(x) = k / (k + (1 − k) x)²,    k = exp(bias)

    Here u is uniform, and a positive bias favours x = 1. The `defensive` samples keep x = u.
    """
    k = np.exp(bias)
    places = uniforms * k / (1 + uniforms * (k - 1))
    places[:, defensive] = uniforms[:, defensive]
    densities = k / (k + places * (1 - k)) ** 2
    return places, densities[0] * densities[1] * densities[2]


class _Cracks(NamedTuple):
    """Grown flaws that have yet to draw their growth factors."""

    voxels: Ints
    horizons: Ints
    nominal_lives: Floats  # at a growth factor of 1
    nucleation: Floats  # cycles
    probabilities: Floats  # of a growth factor with which the crack fails by its horizon
    weights: Floats
    offsets: Floats  # uniform from 0 to 1


class _GrowthDraws(NamedTuple):
    """Each array is (samples, draws)."""

    tails: Floats
    factors: Floats
    lives: Floats
    weights: Floats


@entry_kernel
def _draw_growth(
    table: Floats, horizon_cycles: Floats, coverage: Floats, cracks: _Cracks, out: _GrowthDraws
) -> None:
    """Sample systematically among the growth factors g with which each crack fails.

    With the nucleation time N₀ and the nominal life N₁, it fails by the horizon H with the
    probability P = Pr(g ≥ N₁ / (H − N₀)). Draw j of n takes the g that is exceeded with the
    probability (j + u) P / n, where u is the offset. It has the life N₀ + N₁ / g, and the crack's
    weight times P / n, over the `Allocation.coverage` of the earliest horizon by which it fails.
    """
    draws = out.lives.shape[1]
    for row in range(len(cracks.nominal_lives)):
        per_draw = cracks.probabilities[row] / draws
        earliest = cracks.horizons[row]
        for which in range(draws - 1, -1, -1):
            exceedance = max(per_draw * (which + cracks.offsets[row]), SMALLEST_TAIL)
            tail = exceedance if exceedance <= 0.5 else min(exceedance - 1.0, -SMALLEST_TAIL)
            factor = draw(table, tail)
            life = cracks.nucleation[row] + cracks.nominal_lives[row] / factor
            life = min(life, horizon_cycles[cracks.horizons[row]])
            while earliest + 1 < len(horizon_cycles) and life <= horizon_cycles[earliest + 1]:
                earliest += 1
            weight = cracks.weights[row] * per_draw / coverage[cracks.voxels[row], earliest]
            out.tails[row, which] = tail
            out.factors[row, which] = factor
            out.lives[row, which] = life if weight > 0.0 else np.inf
            out.weights[row, which] = weight
