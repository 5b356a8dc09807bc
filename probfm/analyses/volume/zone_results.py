"""Join the maps and the listed failures of a component's zones, and give each one's risk."""

from dataclasses import replace

import numpy as np

from probfm.analyses import curves
from probfm.analyses.volume import single
from probfm.analyses.volume.maps import risk_maps, voxel_maps
from probfm.analyses.volume.zones import Zone
from probfm.compute.estimators import Cause, cumulative_risk
from probfm.compute.failure_tallies import INSPECTED
from probfm.compute.flaw_sampler import FlawSampler
from probfm.io.result import Dataset, Result
from probfm.numerics.arrays import Floats, Ints

_Datasets = dict[str, Dataset]


def sample_in_zone(number: int, zones: int) -> tuple[int, int]:
    """Split a number in /failures/sample into the number within its zone, and the zone."""
    return divmod(number, zones)


def add_zones(
    result: Result,
    zones: list[Zone],
    causes: list[Cause],
    samplers: list[FlawSampler],
    with_temperature: bool,
) -> None:
    each = [
        risk_maps(cause, sampler)
        | voxel_maps(zone.voxel_sites, with_temperature)
        | single.failed_samples(sampler, zone.voxels, cause.tallies.failed_least)
        for zone, cause, sampler in zip(zones, causes, samplers, strict=True)
    ]
    # The deck's own flaws are those of the rest, if there is any.
    result.datasets.update(max(zones, key=lambda zone: zone.region).population.datasets)
    if len(zones) == 1:
        result.datasets.update(each[0])
        if not zones[0].deck.regions:
            return
    hazards = np.array([cause.scale * cause.weights(INSPECTED)[-1] for cause in causes])
    shares = hazards / (hazards.sum() or 1)
    if len(zones) > 1:
        for index, (zone, datasets) in enumerate(zip(zones, each, strict=True)):
            _rescale_to_component(datasets, index, len(zones), shares[index], zone.is_plate)
        result.datasets.update(_concatenated(each))
    _add_risks(result, zones, causes, shares, samplers[0].problem.cycles)


def _rescale_to_component(
    datasets: _Datasets, index: int, count: int, share: float, is_plate: bool
) -> None:
    """Make one zone's datasets fit to be joined to the others'. `share` is its part of the risk."""

    def change(name: str, values: np.ndarray) -> None:
        datasets[name] = replace(datasets[name], values=values)

    weights = np.asarray(datasets["failures/weight"].values)
    change("maps/risk", np.asarray(datasets["maps/risk"].values) * share)
    change("failures/weight", weights * share / (weights.sum() or 1))
    change("failures/sample", np.asarray(datasets["failures/sample"].values) * count + index)
    if is_plate:  # each voxel is shown as its section, at its own height in the plate
        corners = np.asarray(datasets["maps/corners"].values)
        change("maps/corners", (corners[:, :4] + corners[:, 4:]) / 2)
    numbers = np.full(len(np.asarray(datasets["maps/risk"].values)), index)
    datasets["maps/region"] = Dataset(numbers, "1", "its place among the summary's regions, from 0")


def _concatenated(each: list[_Datasets]) -> _Datasets:
    """Join the zones' datasets. An input that is not random in a zone has the score 0 there."""

    def values(datasets: _Datasets, name: str) -> np.ndarray:
        return (
            np.asarray(datasets[name].values)
            if name in datasets
            else 0.0 * values(datasets, "failures/sample")
        )

    first = {name: dataset for datasets in each for name, dataset in datasets.items()}
    return {
        name: replace(dataset, values=np.concatenate([values(datasets, name) for datasets in each]))
        for name, dataset in first.items()
    }


def _add_risks(
    result: Result, zones: list[Zone], causes: list[Cause], shares: Floats, cycles: Ints
) -> None:
    rows = []
    for number, (zone, cause) in enumerate(zip(zones, causes, strict=True)):
        risk = cumulative_risk([cause], INSPECTED)
        rows.append(zone.summary() | curves.last_pof(risk) | {"risk_share": float(shares[number])})
        result.datasets.update(curves.curve(f"regions/{number}", cycles, risk, "POF from it alone"))
    result.summary["regions"] = rows
