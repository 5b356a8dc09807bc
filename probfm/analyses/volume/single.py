"""Single samples of a volume analysis: a list of failed ones, and a replay."""

from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.result import ResultPart, crack_result
from probfm.compute import inputs as i
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.flaws import Flaws, scatter_of, semi_axes
from probfm.compute.tallies import NOTHING
from probfm.fea.elements import corner_weights
from probfm.fea.voxels import Voxels
from probfm.fracture.history import history
from probfm.fracture.model import OUTCOMES, Crack
from probfm.fracture.sites import Place
from probfm.fracture.vector.result_columns import OUTCOME
from probfm.io.result import Dataset
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import draw_many, scores_of, varies

_SAME_LIFE = 0.005  # the relative difference that the two integrators may have


class _Listed(NamedTuple):
    """Samples in the order of their numbers, each with one draw of its growth factor."""

    flaws: Flaws
    sites: Ints
    lives: Floats
    outcomes: Ints
    weights: Floats
    escape_probabilities: Floats


def _listed(sampler: FlawSampler, numbers: Ints) -> _Listed:
    batch = sampler.simulate(numbers)
    found = batch.failures
    rows = batch.failures.numbers.argsort()
    draws = (rows, found.listed_draws[rows])
    flaws = batch.flaws.subset(rows)
    flaws.tails[i.GROWTH] = batch.growth_tails[draws]
    flaws.values[i.GROWTH] = draw_many(sampler.problem.quantiles[i.GROWTH], flaws.tails[i.GROWTH])
    return _Listed(
        flaws=flaws,
        sites=batch.grown.sites[rows],
        lives=found.lives[draws],
        outcomes=batch.grown.results.table[rows, OUTCOME].astype(np.int64),
        weights=found.weights[draws] * found.scales[rows] * found.weights.shape[1],
        escape_probabilities=found.escape_probabilities[draws],
    )


def _positions(voxels: Voxels, flaws: Flaws) -> Floats:
    corners = voxels.corner_points[flaws.voxels]
    return np.einsum("sc,sck->sk", corner_weights(flaws.places.T, corners.shape[1]), corners)


def failed_samples(sampler: FlawSampler, voxels: Voxels, listed: Ints) -> dict[str, Dataset]:
    """The inputs and lives of the `listed` failures, which are an unbiased selection of all."""
    numbers = np.sort(listed[listed != NOTHING])
    found = _listed(sampler, numbers)
    datasets = {
        "sample": Dataset(numbers, "1", "the sample's number, for 'probfm replay'"),
        "life": Dataset(found.lives, "cycle", "its cycles to failure"),
        "outcome": Dataset(found.outcomes, "1", f"from 0: {', '.join(OUTCOMES)}"),
        "weight": Dataset(
            found.weights * found.escape_probabilities,
            "1",
            "its weight in the POF, with inspection",
        ),
        "position": Dataset(_positions(voxels, found.flaws), "m", "its place"),
    }
    for which, entry in enumerate(i.INPUTS):
        if varies(sampler.problem.quantiles[which]):
            scores = scores_of(found.flaws.tails[which])
            datasets[f"scores/{entry.name}"] = Dataset(scores, "1", "as a standard normal variable")
        if entry.dataset:
            values = found.flaws.values[which]
            datasets[entry.dataset] = Dataset(values, entry.units, "as it was drawn")
    return {f"failures/{name}": dataset for name, dataset in datasets.items()}


def replay(sampler: FlawSampler, voxels: Voxels, number: int) -> ResultPart:
    """Grow one sample's crack again, step by step, and give its history.

    That takes the integrator for single cracks. Where its life agrees with the sampled one, its
    cycles are scaled to end at exactly that life.
    """
    found = _listed(sampler, np.array([number]))
    problem = sampler.problem
    values = found.flaws.values[:, 0].tolist()
    a, c = semi_axes(problem.kind, *found.flaws.values[[i.SIZE, i.ASPECT]])
    crack = Crack(problem.kind, a.item(), c.item())
    nucleation = values[i.NUCLEATION]
    scatter = scatter_of(values)
    place = Place(int(found.sites[0]), *found.flaws.places[:, 0].tolist())
    sampled_life = found.lives[0] - nucleation
    cycles_left = max(problem.cycles[-1] - nucleation, 0.0)
    horizon = float(cycles_left * (1 + _SAME_LIFE * np.isfinite(sampled_life)))
    path = history(problem.model, crack, horizon, scatter, place)
    plain_life = path.life
    if plain_life and abs(sampled_life / plain_life - 1) < _SAME_LIFE:
        path.cycles[:] *= sampled_life / plain_life
    summary, datasets = crack_result(problem.model, crack, path)
    summary |= {
        "plain_life_cycles": plain_life,
        "depth_m": summary["section"]["depth_m"],
        "sample": number,
        "weight": float(found.weights[0]),
        "position_m": _positions(voxels, found.flaws)[0].tolist(),
        "diameter_m": values[i.SIZE],
        "nucleation_cycles": nucleation,
        "factors": scatter.material._asdict() | {"stress": scatter.stress},
    }
    return summary, datasets
