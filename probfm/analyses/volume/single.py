"""Single samples of a volume analysis: a list of failed ones, and a replay."""

from dataclasses import replace

import numpy as np

from probfm.analyses.cracks.result import Part, crack_result
from probfm.analyses.volume import problem as p
from probfm.analyses.volume import sampler as s
from probfm.analyses.volume.flaw import crack_of, factors_of
from probfm.analyses.volume.sampler import FlawSampler
from probfm.arrays import Floats, Ints
from probfm.compute.tallies import NOTHING
from probfm.fea.elements import corner_weights
from probfm.fea.voxels import Voxels
from probfm.fracture.history import Scatter, history
from probfm.fracture.model import OUTCOMES
from probfm.fracture.sites import Place
from probfm.io.result import Dataset
from probfm.quantiles import draw_many, scores_of, varies


def _positions(voxels: Voxels, records: Floats) -> Floats:
    corners = voxels.corner_points[records[:, s.VOXEL].astype(int)]
    weights = corner_weights(records[:, s.U : s.W + 1], corners.shape[1])
    return np.einsum("sc,sck->sk", weights, corners)


def failed_samples(sampler: FlawSampler, voxels: Voxels, listed: Ints) -> dict[str, Dataset]:
    """An unbiased few of the failures, each with its inputs."""
    numbers = np.sort(listed[listed != NOTHING])
    records, problem = sampler.records(numbers), sampler.problem
    tails = records[:, s.TAILS :]
    datasets = {
        "sample": Dataset(numbers, "1", "the sample's number, for 'probfm replay'"),
        "life": Dataset(records[:, s.LIFE], "cycle", "its cycles to failure"),
        "outcome": Dataset(
            records[:, s.OUTCOME].astype(int), "1", f"from 0: {', '.join(OUTCOMES)}"
        ),
        "weight": Dataset(
            records[:, s.WEIGHT] * records[:, s.ESCAPE],
            "1",
            "its weight in the POF, with inspection",
        ),
        "position": Dataset(_positions(voxels, records), "m", "its place"),
    }
    for which, name in enumerate(p.INPUTS):
        table = problem.quantiles[which]
        if varies(table) and which != p.PLACE:
            text = "as a standard normal variable"
            datasets[f"scores/{name}"] = Dataset(scores_of(tails[:, which]), "1", text)
        if which in (p.DIAMETER, p.ASPECT, p.TOUGHNESS, p.GROWTH):
            label = f"{name}_factor" if which < p.YIELD else name
            units = "m" if which == p.DIAMETER else "1"
            datasets[label] = Dataset(draw_many(table, tails[:, which]), units, "as it was drawn")
    return {f"failures/{name}": dataset for name, dataset in datasets.items()}


def replay(sampler: FlawSampler, voxels: Voxels, number: int) -> Part:
    unscreened = replace(sampler, deal=sampler.deal._replace(screened=False))
    records, problem = unscreened.records(np.array([number])), sampler.problem
    record, tails = records[0], records[0, s.TAILS :]
    place = Place(int(record[s.SITE]), *record[s.U : s.W + 1].tolist())
    drawn = {
        name: float(draw_many(problem.quantiles[i], tails[i : i + 1])[0])
        for i, name in enumerate(p.INPUTS)
    }
    horizon = max(problem.cycles[-1] - drawn["nucleation"], 0.0)
    crack, scatter = crack_of(problem, tails), Scatter(factors_of(problem, tails), drawn["stress"])
    path = history(problem.model, crack, float(horizon), scatter, place)
    summary, datasets = crack_result(problem.model, crack, path)
    summary |= {
        "depth_m": path.depth if np.isfinite(path.depth) else None,
        "sample": number,
        "weight": float(record[s.WEIGHT]),
        "position_m": _positions(voxels, records)[0].tolist(),
        "diameter_m": drawn["diameter"],
        "nucleation_cycles": drawn["nucleation"],
        "factors": scatter.material._asdict() | {"stress": drawn["stress"]},
    }
    return summary, datasets
