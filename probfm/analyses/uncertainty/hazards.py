"""A result's risk as cumulative hazards, apart for each population of flaws.

The hazards −ln(1 − POF) of the populations add, and each is in proportion to its number of flaws.
"""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.uncertainty.inputs import ANOMALIES
from probfm.analyses.volume.analysis import VolumeAnalysis
from probfm.compute.estimators import trailing_window
from probfm.io.result import Result
from probfm.numerics.arrays import Floats, Ints

_CERTAIN = 1 - 1e-15
_KNOWN_FLAWS = "indications"


def owners_of(analysis: object) -> list[str]:
    """The key of the flaws of each zone, and then one for those that are known."""
    if not isinstance(analysis, VolumeAnalysis):
        return [ANOMALIES]
    own = [index for index, region in enumerate(analysis.deck.regions or []) if region.flaws]
    zones = [f"regions.{z.region}.flaws" if z.region in own else "flaws" for z in analysis.zones]
    return zones + [_KNOWN_FLAWS] * len(analysis.deck.indications)


@dataclass(frozen=True)
class Hazards:
    """Each has a row for each population."""

    curves: Floats  # at each cycle
    annual: Floats  # that of the year before each cycle; 0 without `starts_per_year`
    features: Floats  # of each kind of feature, at the last cycle

    def figures(self, points: Ints) -> Floats:
        """The hazards at some cycles, then of the worst year, and then of the features."""
        return np.hstack([self.curves[:, points], self.annual.max(axis=1)[:, None], self.features])


def _hazard(pof: Floats) -> Floats:
    return -np.log1p(-np.minimum(pof, _CERTAIN))


def hazards_of(result: Result, owners: list[str], cycles: Ints) -> Hazards:
    """The rows follow the first mention of each of the `owners`."""
    summary = result.summary
    own_cycles = np.asarray(result.datasets["pof/cycles"].values)
    known = range(1, len(summary.get("indications", [])) + 1)
    groups = [f"regions/{number}" for number in range(len(summary.get("regions", [])))]
    groups = (
        groups if "regions/0/value" in result.datasets else ["indications/0" if known else "pof"]
    )
    groups += [f"indications/{number}" for number in known]
    sums = {owner: np.zeros(len(cycles)) for owner in owners}
    for owner, group in zip(owners, groups, strict=True):
        hazard = _hazard(np.asarray(result.datasets[f"{group}/value"].values))
        sums[owner] += np.interp(cycles, own_cycles, hazard)
    curves = np.array(list(sums.values()))
    annual = trailing_window(cycles, summary.get("starts_per_year", 0.0))(curves).clip(min=0)
    features = _hazard(np.array([own["pof"] for own in summary.get("feature_sets", [])]))
    return Hazards(curves, annual, np.tile(features, (len(curves), 1)))
