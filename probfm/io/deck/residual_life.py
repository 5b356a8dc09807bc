"""The deck of `analysis: residual_life`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.common import MaterialDeck, MaterialOrPath, Quantile, defaults
from probfm.io.deck.component import FeResult
from probfm.io.deck.fracture import (
    FleetFracture,
    Plate,
    at_surface_conflicts,
    region_material_conflicts,
)
from probfm.io.deck.mission import MissionTable
from probfm.io.deck.part import Reason
from probfm.io.deck.section import Problem, Raw, Section, entries, nested


class SurfaceRegion(Section):
    name: v.Text = Field(description="a label, such as 'bolt holes'")
    element_sets: Annotated[list[v.Text], v.one_or_more] = Field(
        [], description="the element sets that make up the region"
    )
    radius: v.Interval | None = Field(
        None, description="the region's inner and outer radius, as [low, high]"
    )
    material: MaterialOrPath | None = Field(
        None,
        description="the region's material, or the path of a YAML file that has it; by default "
        "the deck's material",
    )
    exempt: Reason | None = Field(
        None,
        description="why the required life does not apply in this region; its lives are then "
        "shown but not judged",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if not raw.get("element_sets") and "radius" not in raw:
            yield (), "needs element_sets, radius or both"


class CrackLocation(Section):
    name: v.Text | None = Field(None, description="a label for this location")
    crack: Literal["surface", "corner"] = Field(
        description="the type of crack: surface, or corner at an edge"
    )
    mission: MissionTable = Field(
        description="the stress against depth at each point of the mission"
    )
    plate: Plate = Field(
        description="the rectangular cross-section in which the crack grows, as {thickness: …, "
        "width: …}"
    )


class ResidualLifeDeck(MaterialDeck):
    cycles: v.Cycles = Field(description="the part's certified life in cycles")
    fe: FeResult | None = Field(
        None, description="an FE result; the assumed crack is tried all over its free surface"
    )
    regions: list[SurfaceRegion] = Field(
        [],
        description="parts of the FE model that are reported separately, have their own "
        "material, or are exempt",
    )
    locations: list[CrackLocation] = Field(
        [], description="further places at which to grow the crack, each with its stress as a table"
    )
    counted: Literal["major_cycle", "all_cycles"] = Field(
        "major_cycle",
        description="which cycles of the mission grow the crack: only the largest one, or all of "
        "them",
    )
    toughness_quantile: Quantile = Field(
        0.5, description="the quantile of the toughness's scatter to use; 0.5 is the median"
    )
    growth_quantile: Quantile = Field(
        0.5, description="the quantile of the growth rate's scatter to use; 0.5 is the median"
    )
    fracture: FleetFracture = defaults(FleetFracture, "the fracture model and its options")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from at_surface_conflicts(raw)
        if "fe" not in raw and not raw.get("locations"):
            yield ("fe",), "is missing; give an FE result, locations with missions, or both"
        if "study" in raw:
            yield ("study",), "is not for this analysis; run the deck again with --set"
        if "fe" not in raw and raw.get("regions"):
            yield ("regions",), "needs an FE model; remove it"
        is_solid = nested(raw, "fe", "geometry") == "solid"
        for index, region in enumerate(entries(raw, "regions")):
            if nested(region, "radius") and is_solid and not nested(raw, "fe", "axis"):
                yield ("fe", "axis"), "is missing; a region's radius needs it: x, y or z"
            yield from region_material_conflicts(raw, index, region)

    def problems(self) -> Iterator[Problem]:
        for key in self.fracture.changed("simplified", "stress_gradient", "plate", "lr_region"):
            yield ("fracture", key), "cannot go with this rule, which takes the real section"
        names = [region.name for region in self.regions]
        for index, name in enumerate(names):
            if name in names[:index]:
                yield ("regions", index, "name"), "is taken; give each region a name of its own"
