"""The maps of a result: one value per voxel."""

from functools import reduce

import numpy as np

from probfm.analyses.volume.crack_sites import VoxelSites, cylindrical
from probfm.compute.estimators import Cause
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.tallies import totals
from probfm.fea import critical
from probfm.fea import voxels as columns
from probfm.fracture.sites import FIRST_STRESS
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Dataset
from probfm.numerics.arrays import Floats


def risk_maps(cause: Cause, sampler: FlawSampler) -> dict[str, Dataset]:
    """The probability p that a flaw in each voxel fails, and the voxel's share of the risk.

        p = Σ w / n,    standard error = √(Σ w² − (Σ w)² / m) / n

    The sums run over the voxel's m samples. n is m for direct sampling, and for importance sampling
    the expected number of samples in the voxel's stratum of the last cycle.
    """
    tallies = cause.tallies
    expected = sampler.expected_counts(cause.samples)
    weights = totals(tallies.voxel_weight_sums)
    squares = totals(tallies.voxel_square_sums)
    drawn = np.where(tallies.voxel_samples > 0, tallies.voxel_samples, np.nan)
    count = drawn if expected is None else expected + 0 * drawn
    # One sample alone has no scatter, and is as uncertain as it is large.
    variance = np.maximum(squares - weights**2 / drawn * (drawn > 1), 0)
    risk = weights * (1 if expected is None else sampler.problem.shares / expected)
    return {
        "maps/failure_rate": Dataset(
            weights / count,
            "1",
            "POF at the last cycle of a flaw in the voxel; NaN where none was drawn",
        ),
        "maps/failure_rate_std_error": Dataset(
            np.where(weights > 0, np.sqrt(variance) / count, np.nan),
            "1",
            "its standard error, as if the samples were independent; NaN where none failed",
        ),
        "maps/risk": Dataset(
            risk / (risk.sum() or 1), "1", "the voxel's share of the component's risk"
        ),
    }


def risk_band(deck: VolumeDeck, maps: dict[str, Dataset]) -> list[float] | None:
    """The narrowest range of radii whose voxels hold half of the risk.

    It is None if nothing failed, or if the deck of a solid model names no axis of rotation.
    """
    fe = deck.component.fe
    risk = np.asarray(maps["maps/risk"].values)
    if not risk.any() or (fe and fe.geometry == "solid" and not fe.axis):
        return None
    radius = cylindrical(deck, np.asarray(maps["maps/centre"].values))[0]
    order = radius.argsort()
    total = np.append(0, risk[order].cumsum())
    ends = np.searchsorted(total, total[:-1] + total[-1] / 2)
    starts = np.flatnonzero(ends < len(total))
    start = starts[(radius[order[ends[starts] - 1]] - radius[order[starts]]).argmin()]
    corners = np.asarray(maps["maps/corners"].values)[order[start : ends[start]]]
    radii = cylindrical(deck, corners.reshape(-1, 3))[0]
    return [float(radii.min()), float(radii.max())]


def _on_worst_plane(voxel_sites: VoxelSites) -> tuple[Floats, Floats, Floats]:
    """Each voxel's crack normal, the least stress on that plane, and its thickness and width."""
    voxels = voxel_sites.voxels
    sections = voxel_sites.sections
    first = voxel_sites.first_site[:-1]
    if sections is None:
        states = voxels.centre_values.T
        least = states[critical.MAX_STRESS] - states[critical.STRESS_RANGE]
        return (
            voxels.crack_normal.astype(float),
            least,
            voxels.constants[:, columns.THICKNESS :] * [1, 2],
        )
    loads = voxel_sites.model.spectrum.loads
    sites = voxel_sites.model.sites
    fields = slice(FIRST_STRESS, FIRST_STRESS + sites.slopes.shape[2])
    stress = sites.corners[:, :, fields].mean(axis=1)[first]
    least = reduce(np.minimum, (stress[:, : len(point)] @ point for point in loads))
    least += stress[:, loads.shape[1] :].sum(axis=1)
    return (
        sections.normal[first],
        least,
        np.column_stack([sections.thickness, sections.width])[first],
    )


def voxel_maps(voxel_sites: VoxelSites, with_temperature: bool) -> dict[str, Dataset]:
    """The voxels' places, and the states at their centres."""
    voxels = voxel_sites.voxels
    normal, least, plate = (array.astype(np.float32) for array in _on_worst_plane(voxel_sites))
    states = voxels.centre_values.astype(np.float32).T
    constants = voxels.constants.T
    maps = {
        "centre": Dataset(voxels.centre, "m", "x, y and z in the mesh's coordinates"),
        "corners": Dataset(voxels.corner_points, "m", "bit k of a corner's number is its axis k"),
        "volume": Dataset(voxels.volume, "m^3", "with all its copies in the whole component"),
        "max_stress": Dataset(states[critical.MAX_STRESS], "Pa", "largest principal stress"),
        "crack_normal": Dataset(normal, "1", "of the plane on which a crack does worst"),
        "min_stress": Dataset(least, "Pa", "least normal stress on that plane"),
        "critical_step": Dataset(
            voxels.critical_step + 1, "1", "load step with the worst stress over toughness, from 1"
        ),
        "critical_stress": Dataset(
            states[critical.CRITICAL_RATIO] * states[critical.CRITICAL_TOUGHNESS],
            "Pa",
            "normal stress at that step",
        ),
        "toughness": Dataset(
            states[critical.CRITICAL_TOUGHNESS], "Pa*m^0.5", "nominal K_Ic at that step"
        ),
        "stress_gradient": Dataset(
            constants[columns.CRITICAL_SLOPE],
            "Pa/m",
            "of the critical stress, in the crack's plane",
        ),
        "surface_distance": Dataset(states[critical.DEPTH], "m", "to the nearest free surface"),
        "plate_thickness": Dataset(plate[:, 0], "m", "of the section in that plane"),
        "plate_width": Dataset(plate[:, 1], "m", "of the section in that plane"),
    }
    if with_temperature:
        maps["max_temperature"] = Dataset(
            states[critical.MAX_TEMPERATURE], "K", "hottest of the cycle"
        )
        maps["critical_temperature"] = Dataset(
            states[critical.CRITICAL_TEMPERATURE], "K", "at the critical step"
        )
    return {f"maps/{name}": dataset for name, dataset in maps.items()}
