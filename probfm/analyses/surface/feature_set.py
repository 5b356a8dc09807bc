"""All the features of one kind: their locations, their anomalies and their risk."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from probfm.analyses.surface.anomalies import Exposure, hole_exposure, slot_exposure
from probfm.analyses.surface.hole_match import is_one_feature
from probfm.analyses.surface.location import LocationReader, PreparedLocation
from probfm.analyses.surface.models import SurfaceModels
from probfm.analyses.surface.worst import worst_of
from probfm.compute.estimators import Cause
from probfm.inspection.default_curves import DEFAULT_PODS
from probfm.io.deck.features import FeatureSet
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Notes, Summary


@dataclass(frozen=True)
class PreparedSet:
    in_deck: FeatureSet
    locations: list[PreparedLocation]
    exposures: list[Exposure]  # at each of them
    summary: Summary

    def additive_causes(self, causes: Sequence[Cause]) -> list[Cause]:
        """The causes whose hazards add up to the set's risk. For a hole, only the worst counts."""
        return [worst_of(causes)] if self.in_deck.is_hole else list(causes)


def prepare_set(feature_set: FeatureSet, models: SurfaceModels) -> PreparedSet:
    deck = models.deck
    notes = models.notes
    locations = [
        location
        for at in feature_set.locations
        for location in LocationReader(feature_set, at, models).prepare_all()
    ]
    summary = {
        "name": feature_set.name,
        "type": feature_set.feature.type,
        "count": feature_set.feature.count,
    }
    if not feature_set.is_hole:
        exposures = [slot_exposure(deck, feature_set, location) for location in locations]
        return PreparedSet(feature_set, locations, exposures, summary)
    for crack in {"surface", "corner"} - {location.place.crack for location in locations}:
        notes.warnings.append(
            f"No {crack} crack was grown for {feature_set.key!r}. AC 33.70-2 keeps the worse of "
            "a surface and a corner crack, so the risk may be too low."
        )
    exposure, figures = hole_exposure(deck, feature_set, locations, notes)
    return PreparedSet(feature_set, locations, [exposure] * len(locations), summary | figures)


def note_hole_rules(deck: SurfaceDeck, sets: Sequence[PreparedSet], notes: Notes) -> None:
    notes.assumptions.append(
        "A hole has the risk of its worst location, as if all its anomalies were there "
        "(AC 33.70-2, figure A7-3)."
    )
    if len(sets) > 1:
        notes.assumptions.append(
            "Each kind of hole is judged against the target on its own (AC 33.70-2, figure A7-1). "
            "The POF is that of all of them together, for which the circular sets no target."
        )
    if any(isinstance(entry.pod, str) and entry.pod in DEFAULT_PODS for entry in deck.inspections):
        notes.assumptions.append(
            "The named POD curves are stand-ins for figures A4-1 and A4-2 of AC 33.70-2."
        )
    if deck.fracture.growth_temperature != "worse":
        notes.warnings.append(
            "fracture.growth_temperature is not the rule of AC 33.70-2 for holes, which allows "
            "another only if it is validated (chapter 2, 2.c(4)(d)). Remove the key to follow it."
        )
    for one, other in combinations(sets, 2):
        if _share_a_feature(one, other):
            notes.warnings.append(
                f"{one.in_deck.key} and {other.in_deck.key} are holes of about one size on one "
                "circle. AC 33.70-2, appendix 5, makes those one feature with one target: list "
                "them as one."
            )


def _share_a_feature(one: PreparedSet, other: PreparedSet) -> bool:
    rows = [[row for place in each.locations for row in place.holes] for each in (one, other)]
    return any(is_one_feature(first, second) for first in rows[0] for second in rows[1])
