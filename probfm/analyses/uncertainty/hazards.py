"""A result's risk as cumulative hazards, separately for each population of flaws.

The hazards −ln(1 − POF) of the populations add, and each is proportional to its number of flaws.
"""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.uncertainty.inputs import ANOMALIES
from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.compute.estimators import hazard_of, trailing_window
from probfm.io.result import Result
from probfm.numerics.arrays import Floats, Ints

_KNOWN_FLAWS = "indications"


def population_keys_of(analysis: object) -> list[str]:
    """The deck's key for the flaws of each zone, and then one for each known indication."""
    if not isinstance(analysis, VolumeAnalysis):
        return [ANOMALIES]
    with_flaws = [index for index, region in enumerate(analysis.deck.regions or []) if region.flaws]
    zones = [
        f"regions.{z.region}.flaws" if z.region in with_flaws else "flaws" for z in analysis.zones
    ]
    return zones + [_KNOWN_FLAWS] * len(analysis.deck.indications)


@dataclass(frozen=True)
class Hazards:
    """Each array has a row for each population."""

    curves: Floats  # at each cycle
    annual: Floats  # that of the year before each cycle; 0 without `starts_per_year`
    features: Floats  # of each kind of feature, at the last cycle

    def figures(self, points: Ints) -> Floats:
        """The hazards at some cycles, then of the worst year, and then of the features."""
        return np.hstack([self.curves[:, points], self.annual.max(axis=1)[:, None], self.features])


def hazards_of(result: Result, population_keys: list[str], cycles: Ints) -> Hazards:
    """The rows follow the first mention of each of the `population_keys`."""
    summary = result.summary
    run_cycles = np.asarray(result.datasets["pof/cycles"].values)
    known = range(1, len(summary.get("indications", [])) + 1)
    groups = [f"regions/{number}" for number in range(len(summary.get("regions", [])))]
    groups = (
        groups if "regions/0/value" in result.datasets else ["indications/0" if known else "pof"]
    )
    groups += [f"indications/{number}" for number in known]
    sums = {population: np.zeros(len(cycles)) for population in population_keys}
    for population, group in zip(population_keys, groups, strict=True):
        hazard = hazard_of(np.asarray(result.datasets[f"{group}/value"].values))
        sums[population] += np.interp(cycles, run_cycles, hazard)
    curves = np.array(list(sums.values()))
    annual = trailing_window(cycles, summary.get("starts_per_year", 0.0))(curves).clip(min=0)
    features = hazard_of(np.array([row["pof"] for row in summary.get("feature_sets", [])]))
    return Hazards(curves=curves, annual=annual, features=np.tile(features, (len(curves), 1)))
