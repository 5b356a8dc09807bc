"""The deck of `analysis: surface`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from probfm import units
from probfm.inspection.credits import credit_problems
from probfm.io.deck import values as v
from probfm.io.deck.common import RiskDeck, Sampling, defaults
from probfm.io.deck.component import FeResult
from probfm.io.deck.flaws import never_rising
from probfm.io.deck.fracture import Plate, SurfaceFracture, at_surface_conflicts
from probfm.io.deck.mission import MissionTable
from probfm.io.deck.scatter import RandomAspect, Scatter, is_random
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import Tabular

_Count = Annotated[v.Amount, v.OneOf((None, units.PER_AREA))]
_COUNT = "the chance of a deeper anomaly per feature, or their number per area"


class AnomalyRow(Section):
    depth: v.Length = Field(description="an anomaly's depth")
    exceedance: _Count = Field(description=_COUNT)

    @property
    def size(self) -> float:
        return self.depth


class AnomalyEquation(Section):
    smallest: v.Length = Field(description="the least depth x₀")
    exceedance: _Count = Field(description=f"F₀, {_COUNT}")
    decay: v.PerLength = Field(description="b in F = F₀ exp(−b (x − x₀)), such as '61.546 /in'")


class Anomalies(Section):
    equation: AnomalyEquation | None = Field(None, description="an exponential exceedance curve")
    table: Annotated[list[AnomalyRow], Tabular(), never_rising] | None = Field(
        None, description="a tabulated one"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "equation", "table")

    @property
    def total(self) -> v.Amount:
        return self.equation.exceedance if self.equation else (self.table or [])[0].exceedance

    def problems(self) -> Iterator[Problem]:
        if self.total.dimension is None and self.total.value > 1:
            yield (), "an exceedance per feature is a probability, so it must be at most 1"


class FePlace(FeResult):
    at: v.Point | None = Field(
        None, description="the crack's place; by default that of the shortest life"
    )
    direction: v.Direction | None = Field(
        None, description="of the crack's depth; by default the inward normal"
    )


class Location(Section):
    name: v.Text | None = Field(None, description="a label")
    crack: Literal["surface", "corner"] = Field(description="surface, or corner at an edge")
    aspect_ratio: RandomAspect = Field(1.0, description="a/c at the start")
    mission: MissionTable | None = Field(
        None, description="the stress against depth at each mission point"
    )
    fe: FePlace | None = Field(None, description="or else an FE result with a step for each")
    plate: Plate | None = Field(
        None, description="the substitute plate; by default chords through the FE model"
    )
    stress_scale: Scatter = Field(1.0, description="a factor on the elastic stress")
    area: v.Area | None = Field(None, description="of one feature here, for anomalies per area")
    credits: Annotated[list[v.Text], v.one_or_more] = Field(
        [], description="the manufacturing controls of AC 33.70-5, appendix F"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "mission", "fe")

    def problems(self) -> Iterator[Problem]:
        for problem in credit_problems(self.credits, edge=self.crack == "corner"):
            yield ("credits",), problem


class Feature(Section):
    type: Literal["slot", "hole", "other"] = Field("slot", description="the kind of feature")
    count: Annotated[v.Whole, v.between(1, 1e6)] = Field(description="how many the component has")


class SurfaceSampling(Sampling):
    method: Literal["auto", "integration", "importance", "direct"] = Field(
        "auto",
        description="auto integrates if only the anomaly's size is random, or else is importance",
    )


class SurfaceDeck(RiskDeck):
    feature: Feature = Field(description="the kind and number of features")
    locations: Annotated[list[Location], v.must(len, "needs a location or more")] = Field(
        description="the places in a feature where a crack may start"
    )
    anomalies: Annotated[str | Anomalies, v.Either(word=Literal["default"], section=Anomalies)] = (
        Field(description="'default' for that of AC 33.70-5, or an equation or a table")
    )
    target_risk: v.Probability = Field(2e-5, description="the design target risk over the life")
    fracture: SurfaceFracture = defaults(SurfaceFracture, "the fracture model and its options")
    sampling: SurfaceSampling = defaults(SurfaceSampling, "the method, and when to stop")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return at_surface_conflicts(raw)

    @property
    def only_size_is_random(self) -> bool:
        scatter = [self.material.toughness.scatter, self.material.growth.scatter]
        if self.fracture.model != "lefm":
            scatter += [own.scatter for own in self.material.tensile_properties() if own]
        scatter += [x for place in self.locations for x in (place.aspect_ratio, place.stress_scale)]
        visits = [entry.shop_visits for entry in self.inspections if entry.shop_visits]
        return not any(map(is_random, scatter + visits))

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.sampling.method == "integration" and not self.only_size_is_random:
            yield ("sampling", "method"), "needs all but the anomaly's size constant; use auto"
        per_area = isinstance(self.anomalies, Anomalies) and bool(self.anomalies.total.dimension)
        for index, place in enumerate(self.locations):
            if place.mission and not place.plate and self.fracture.plate == "auto":
                remedy = "give {thickness: …, width: …} within the component"
                yield ("locations", index, "plate"), f"is missing; {remedy}"
            if per_area != bool(place.area):
                yield ("locations", index, "area"), "goes with anomalies per area, which need it"
            if place.credits and self.feature.type != "slot":
                problem = "those of AC 33.70-5, appendix F, are for blade slots only; remove them"
                yield ("locations", index, "credits"), problem
