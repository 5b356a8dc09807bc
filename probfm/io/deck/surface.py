"""The deck of `analysis: surface`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, ValidationInfo, field_validator

from probfm import units
from probfm.io.deck import values as v
from probfm.io.deck.common import RiskDeck, Sampling, defaults
from probfm.io.deck.features import Feature, FeatureSet, HoleFeature, Locations
from probfm.io.deck.flaws import never_rising
from probfm.io.deck.fracture import SurfaceFracture, at_surface_conflicts
from probfm.io.deck.random_inputs import has_random_input
from probfm.io.deck.scatter import is_random
from probfm.io.deck.section import Problem, Raw, Section, exactly_one, nested
from probfm.io.deck.tabular import Tabular

_Count = Annotated[v.Amount, v.OneOf((None, units.PER_AREA))]


class AnomalyRow(Section):
    depth: v.Length = Field(description="the anomaly's depth")
    exceedance: _Count = Field(
        description="the probability that one feature has a deeper anomaly, or the number of "
        "deeper anomalies per area"
    )

    @property
    def size(self) -> float:
        return self.depth


class AnomalyEquation(Section):
    smallest: v.Length = Field(description="the smallest depth x₀ of an anomaly")
    exceedance: _Count = Field(
        description="the exceedance F₀ at that depth: the probability that one feature has an "
        "anomaly, or the number of anomalies per area"
    )
    decay: v.PerLength = Field(
        description="the constant b in the exceedance F = F₀ exp(−b (x − x₀)) at the depth x, "
        "such as '61.546 /in'"
    )


class Anomalies(Section):
    equation: AnomalyEquation | None = Field(
        None,
        description="an exceedance curve that falls exponentially with depth; give this or 'table'",
    )
    table: Annotated[list[AnomalyRow], Tabular(), never_rising] | None = Field(
        None, description="an exceedance curve as a table against depth"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "equation", "table")

    @property
    def total(self) -> v.Amount:
        """The exceedance at the smallest depth, which counts all anomalies."""
        return self.equation.exceedance if self.equation else (self.table or [])[0].exceedance

    def problems(self) -> Iterator[Problem]:
        if self.total.dimension is None and self.total.value > 1:
            yield (), "an exceedance per feature is a probability, so it must be at most 1"


class SurfaceSampling(Sampling):
    method: Literal["auto", "integration", "importance", "direct"] = Field(
        "auto",
        description="how the POF is computed; 'auto' chooses integration if only the anomaly's "
        "size is random, and otherwise importance sampling",
    )


class SurfaceDeck(RiskDeck):
    feature: Feature | None = Field(
        None, description="the kind and number of the slots or holes; give this or 'features'"
    )
    features: Annotated[list[HoleFeature], v.must(len, "needs a kind of hole or more")] | None = (
        Field(None, description="several kinds of hole, each of which is judged on its own")
    )
    locations: Locations | None = Field(
        None, description="the places in a feature where a crack may start"
    )
    anomalies: Annotated[str | Anomalies, v.Either(word=Literal["default"], section=Anomalies)] = (
        Field(
            description="the exceedance curve of the anomalies: 'default' for the FAA's "
            "(AC 33.70-5 for slots, AC 33.70-2 for holes), or your own equation or table"
        )
    )
    target_risk: v.Probability = Field(
        2e-5,
        description="the design target risk, which is the highest allowed POF of each kind of "
        "feature over the life",
    )
    fracture: SurfaceFracture = Field(
        default_factory=lambda: SurfaceFracture.model_validate({}),
        validate_default=True,
        description="the fracture model and its options",
    )
    sampling: SurfaceSampling = defaults(SurfaceSampling, "the sampling method, and when to stop")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from at_surface_conflicts(raw)
        if "features" in raw:
            yield from exactly_one(raw, "features", "feature")
        elif "feature" not in raw:
            yield ("feature",), "is missing; give the kind and number of features"
        kinds = raw.get("features", [{}])  # a single feature has no locations of its own
        if not isinstance(kinds, list):
            return
        shared = any(nested(kind, "locations") is None for kind in kinds)
        if shared and "locations" not in raw:
            yield ("locations",), "is missing; give the places in a feature where a crack may start"
        elif kinds and not shared and "locations" in raw:
            yield ("locations",), "has no effect, since each of the features has its own; remove it"

    @field_validator("fracture")
    @classmethod
    def _for_holes(cls, fracture: SurfaceFracture, info: ValidationInfo) -> SurfaceFracture:
        """Give holes the default of AC 33.70-2 for the temperature of a cycle."""
        feature = info.data.get("feature")
        holes = info.data.get("features") or (feature and feature.type == "hole")
        if holes and "growth_temperature" not in fracture.model_fields_set:
            return fracture.model_copy(update={"growth_temperature": "worse"})
        return fracture

    @property
    def feature_sets(self) -> list[FeatureSet]:
        """Each kind of feature with its own locations, or else with the deck's."""
        shared = {("locations", n): place for n, place in enumerate(self.locations or [])}
        if self.feature:
            return [FeatureSet(self.feature, ("feature",), shared)]
        sets = []
        for index, kind in enumerate(self.features or []):
            at = ("features", index)
            locations = {
                (*at, "locations", n): place for n, place in enumerate(kind.locations or [])
            }
            sets.append(FeatureSet(kind, at, locations or shared))
        return sets

    @property
    def per_area(self) -> bool:
        """Whether the deck has anomalies of its own that are counted per area."""
        return isinstance(self.anomalies, Anomalies) and bool(self.anomalies.total.dimension)

    @property
    def only_size_is_random(self) -> bool:
        is_lefm = self.fracture.model == "lefm"
        places = [place for kind in self.feature_sets for place in kind.locations.values()]
        if any(has_random_input(self, place, is_lefm) for place in places):
            return False
        visits = [
            x for entry in self.inspections for x in (entry.shop_visits, entry.piece_part) if x
        ]
        return not any(map(is_random, visits))

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.sampling.method == "integration" and not self.only_size_is_random:
            yield ("sampling", "method"), "needs all but the anomaly's size constant; use auto"
        names = [feature_set.name for feature_set in self.feature_sets]
        if len({*names}) < len(names):
            yield ("features",), "has two of the same name; rename one"
        has_plate = self.fracture.plate != "auto"
        yield from dict.fromkeys(
            problem
            for feature_set in self.feature_sets
            for problem in feature_set.problems(self.per_area, has_plate)
        )
