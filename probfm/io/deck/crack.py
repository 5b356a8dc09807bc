"""The deck of `analysis: crack`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from probfm.fracture.geometry.catalogue import GEOMETRIES, INITIAL_TYPES, TYPE_NAMES, outline_named
from probfm.fracture.model import CORNER, EMBEDDED, SURFACE, THROUGH
from probfm.io.deck import values as v
from probfm.io.deck.common import MaterialDeck, defaults
from probfm.io.deck.fracture import FractureSection, fracture_conflicts
from probfm.io.deck.mission import MissionTable
from probfm.io.deck.section import Problem, Raw, Section, exactly_one, is_false, nested

if TYPE_CHECKING:
    CrackType = str
else:
    CrackType = Literal[INITIAL_TYPES]


class CrackSize(Section):
    type: CrackType = Field(description="the type of crack: embedded, surface, corner or through")
    area: v.Area | None = Field(None, description="the crack's area; give this, 'diameter' or 'a'")
    diameter: v.Length | None = Field(
        None, description="the diameter of a circle with the same area as the crack"
    )
    a: v.Length | None = Field(
        None,
        description="the semi-axis of an embedded crack that points at the surface, the depth of "
        "a surface or corner crack, or half the length of a through crack",
    )
    aspect_ratio: v.AspectRatio | None = Field(
        None,
        description="the ratio a/c, where c is the semi-axis along the surface; a through crack "
        "needs none",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if outline_named(raw.get("type")) != THROUGH:
            yield from exactly_one(raw, "area", "diameter", "a")
            if "aspect_ratio" not in raw:
                yield ("aspect_ratio",), "is missing; give a/c"
            return
        for key in raw.keys() & {"area", "diameter"}:
            yield (key,), "cannot size a through crack; give half its length as 'a'"
        if not raw.keys() & {"a", "area", "diameter"}:
            yield ("a",), "is missing; give half the crack's length"

    def problems(self) -> Iterator[Problem]:
        if self.outline == THROUGH and self.aspect_ratio not in (None, 1):
            yield ("aspect_ratio",), "has no meaning for a through crack; remove it"

    @property
    def outline(self) -> int:
        return GEOMETRIES[TYPE_NAMES.index(self.type)].outline


class CrackSection(CrackSize):
    depth: v.Length | None = Field(
        None, description="the distance from an embedded crack's centre to the surface"
    )
    edge_distance: v.Length | None = Field(
        None,
        description="the distance from the crack's centre to the nearer side of the plate; by "
        "default half the plate's width",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from super().conflicts(raw)
        outline = outline_named(raw.get("type"))
        if outline != EMBEDDED and "depth" in raw:
            yield ("depth",), "places an embedded crack; give a surface crack's depth as 'a'"
        if outline == CORNER and "edge_distance" in raw:
            yield ("edge_distance",), "is 0 for a corner crack; remove it"


class Load(Section):
    min_stress: v.Stress | None = Field(
        None, description="the minimum stress of the cycle, such as '0 MPa'"
    )
    max_stress: Annotated[v.Stress, v.above("min_stress", or_equal=True)] | None = Field(
        None, description="the maximum stress of the cycle"
    )
    gradient: v.Gradient = Field(
        0.0,
        description="the rate at which 'max_stress' rises towards the surface, such as '5 MPa/mm'",
    )
    temperature: v.Temperature | None = Field(None, description="the temperature at the crack")
    mission: MissionTable | None = Field(
        None,
        description="the stress against depth at each point of a mission, in place of the one "
        "cycle",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        for key in ("min_stress", "max_stress"):
            if "mission" in raw:
                yield from exactly_one(raw, "mission", key)
            elif key not in raw:
                yield (key,), f"is missing; give {cls.model_fields[key].description}, or a mission"

    def problems(self) -> Iterator[Problem]:
        if self.mission and self.gradient:
            yield ("gradient",), "cannot go with 'mission'; give its stress at several depths"
        if self.mission and self.temperature and self.mission[0].temperature:
            yield ("temperature",), "is in the mission too; keep one of them"


class CrackDeck(MaterialDeck):
    fracture: FractureSection = defaults(FractureSection, "the fracture model and its options")
    crack: CrackSection = Field(description="the crack's type, size and aspect ratio")
    load: Load = Field(description="the stress cycle (max_stress and min_stress), or a mission")
    cycles: v.Cycles | None = Field(
        None, description="the cycle at which to stop if the crack has not failed by then"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from fracture_conflicts(raw)
        is_open = outline_named(nested(raw, "crack", "type")) in (SURFACE, CORNER)
        near = is_open or nested(raw, "crack", "depth")
        if near and is_false(nested(raw, "fracture", "free_surface")):
            yield ("fracture", "free_surface"), "cannot go with a crack at or near a surface"
        if nested(raw, "fracture", "lr_region"):
            yield ("fracture", "lr_region"), "is for 'analysis: volume'; remove it"
