"""The features of `analysis: surface`, and their locations."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from probfm.inspection.credits import credit_problems
from probfm.inspection.hole_credits import hole_credit_problems
from probfm.io.deck import document
from probfm.io.deck import values as v
from probfm.io.deck.component import FeResult
from probfm.io.deck.fracture import Plate
from probfm.io.deck.mission import MissionTable
from probfm.io.deck.scatter import RandomAspect, Scatter
from probfm.io.deck.section import Problem, Raw, Section, exactly_one

_FOR_HOLES = ("diameter", "length", "pitch_radius")


class FePlace(FeResult):
    at: v.Point | None = Field(
        None,
        description="the crack's position in the mesh's coordinates; by default probfm searches "
        "the surface for the worst position",
    )
    direction: v.Direction | None = Field(
        None,
        description="the direction in which the crack's depth is measured; by default the inward "
        "normal of the surface",
    )


class Location(Section):
    name: v.Text | None = Field(None, description="a label for this location")
    crack: Literal["surface", "corner"] | None = Field(
        None,
        description="the type of crack: surface, or corner at an edge; by default both are tried "
        "in a hole that is searched",
    )
    aspect_ratio: RandomAspect = Field(
        1.0,
        description="the initial ratio a/c of the crack's depth a to its semi-axis c along the "
        "surface",
    )
    mission: MissionTable | None = Field(
        None, description="the stress against depth at each point of the mission; give this or 'fe'"
    )
    fe: FePlace | None = Field(
        None, description="an FE result, with a load step for each point of the mission"
    )
    plate: Plate | None = Field(
        None,
        description="the rectangular cross-section in which the crack grows; by default it is "
        "measured in the FE model",
    )
    stress_scale: Scatter = Field(
        1.0, description="a factor on the elastic stress, constant or random"
    )
    area: v.Area | None = Field(
        None,
        description="the surface area of this location in one feature; it is needed if anomalies "
        "are counted per area",
    )
    credits: Annotated[list[v.Text], v.one_or_more] = Field(
        [],
        description="the manufacturing controls of a slot that earn credit under AC 33.70-5, "
        "appendix F",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "mission", "fe")


Locations = Annotated[list[Location], v.must(len, "needs a location or more")]


class Feature(Section):
    name: v.Text | None = Field(None, description="a label, such as 'bolt holes'")
    type: Literal["slot", "hole", "other"] = Field("slot", description="the kind of feature")
    count: Annotated[v.Whole, v.between(1, 1e6)] = Field(
        description="the number of such features in the component"
    )
    diameter: v.Length | None = Field(None, description="the diameter of a hole")
    length: v.Length | None = Field(None, description="the length of a hole, along its axis")
    pitch_radius: v.Length | None = Field(
        None,
        description="the distance of the holes from the axis of rotation, if the FE model has "
        "other holes of the same size",
    )
    credits: Annotated[list[v.Text], v.one_or_more] | None = Field(
        None,
        description="the manufacturing controls of a hole that earn credit under AC 33.70-2, "
        "appendix 6",
    )

    def problems(self) -> Iterator[Problem]:
        if self.type == "hole":
            yield from ((("credits",), text) for text in hole_credit_problems(self.credits or []))
            return
        for key in _FOR_HOLES:
            if getattr(self, key):
                yield (key,), "is for holes; add 'type: hole', or remove it"
        if self.credits:
            yield ("credits",), "is for holes; add 'type: hole', or give a slot's at its locations"


class HoleFeature(Feature):
    type: Literal["hole"] = Field(
        "hole", description="the kind of feature; only holes can share a deck"
    )
    locations: Locations | None = Field(
        None, description="the locations of this kind of hole, in place of the deck's 'locations'"
    )


@dataclass(frozen=True)
class FeatureSet:
    """All the features of one kind, with their locations.

    `at` and the keys of `locations` say where each stands in the deck, for messages.
    """

    feature: Feature
    at: document.Location
    locations: Mapping[Any, Location]

    @property
    def key(self) -> str:
        return ".".join(map(str, self.at))

    @property
    def name(self) -> str:
        return self.feature.name or (self.key if len(self.at) > 1 else f"{self.feature.type}s")

    @property
    def is_hole(self) -> bool:
        return self.feature.type == "hole"

    @property
    def hole_credits(self) -> list[str]:
        """A hole's credits, which the deck may give once or repeat at every location."""
        return self.feature.credits or next(iter(self.locations.values())).credits

    def problems(self, per_area: bool, has_plate: bool) -> Iterator[Problem]:
        """The problems between the feature and its locations.

        `per_area` says whether the deck has its own anomalies that are counted per area, and
        `has_plate` whether `fracture.plate` is given.
        """
        feature = self.feature
        has_area = feature.diameter and feature.length
        for at, place in self.locations.items():
            if place.mission and not place.plate and not has_plate:
                remedy = "give {thickness: …, width: …} within the component"
                yield (*at, "plate"), f"is missing; {remedy}"
            if per_area != bool(place.area) and not (per_area and has_area):
                yield (*at, "area"), "must be given if anomalies are per area, and only then"
            is_searched = self.is_hole and place.fe and not place.fe.at
            if not place.crack and not is_searched:
                yield (*at, "crack"), "is missing; give surface, or corner at an edge"
            if feature.pitch_radius and place.fe and not place.fe.axis:
                yield (*at, "fe", "axis"), "is missing; pitch_radius needs the axis of rotation"
            yield from (((*at, "credits"), text) for text in self._credit_problems(place))
        if feature.pitch_radius and not any(place.fe for place in self.locations.values()):
            yield (*self.at, "pitch_radius"), "only finds holes in an FE model; remove it"

    def _credit_problems(self, place: Location) -> Iterator[str]:
        if self.feature.type == "slot":
            yield from credit_problems(place.credits, edge=place.crack == "corner")
        elif not self.is_hole:
            if place.credits:
                yield "there are credits for blade slots and holes only; remove them"
        elif {*place.credits} == {*self.hole_credits}:
            yield from hole_credit_problems(place.credits)
        elif place.credits or not self.feature.credits:
            yield f"a hole's credits hold for all of it; give them once, as {self.key}.credits"
