"""The `fracture` section. Every analysis has the same keys, and some have other defaults."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Raw, Section, is_false, nested
from probfm.io.deck.solutions import SolutionsSection

_TENSILE_NEEDS = {
    "irwin": ["yield_strength"],
    "fad": ["yield_strength", "ultimate_strength", "youngs_modulus"],
}


_Lr = Annotated[v.Number, v.between(0, 10)]

_Closure = Annotated[
    bool, Field(description="whether crack closure reduces ΔK at a tip on a free surface")
]
_SurfaceToughness = Annotated[
    v.Number,
    v.between(0.5, 2),
    Field(description="the factor on the toughness K_Ic at a tip on a free surface"),
]
_GrowthTemperature = Literal["worse", "hotter_end"]
_GROWTH_TEMPERATURE = (
    "the temperature at which a cycle grows the crack: that at the cycle's peak or the mission's "
    "highest, whichever gives faster growth (worse), or the higher of those at the cycle's peak "
    "and valley (hotter_end)"
)


class Plate(Section):
    thickness: v.Length = Field(
        description="the plate's thickness, in the direction of the crack's depth a"
    )
    width: v.Length = Field(
        description="the plate's full width, in the direction of the crack's semi-axis c"
    )


def _speed_ratio(value: Any) -> float:
    text = v.scalar(value).strip()
    ratio = v.number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 1 <= ratio <= 3:
        raise ValueError("must be overspeed over normal speed, from 1 to 3: write 1.2 or 120%")
    return ratio


class Region(Section):
    radius: v.Interval | None = Field(
        None, description="the inner and outer radius, as [low, high]"
    )
    axial: v.Interval | None = Field(
        None, description="the range of the axial coordinate, as [low, high]"
    )


class FractureSection(Section):
    model: Literal["lefm", "irwin", "fad"] = Field(
        "lefm",
        description="the failure criterion: linear elastic (lefm), with Irwin's plastic-zone "
        "correction (irwin), or the failure assessment diagram (fad)",
    )
    simplified: bool = Field(
        False,
        description="whether to use the simpler crack model of the publication behind the "
        "analysis, for comparison with its results",
    )
    free_surface: bool = Field(
        True,
        description="whether free surfaces raise K; 'false' puts every flaw in an infinite body",
    )
    stress_gradient: bool | None = Field(
        None,
        description="whether K allows for the variation of stress over the crack; 'false' takes "
        "the stress at the flaw as uniform; by default true, except in a component with "
        "'free_surface: false'",
    )
    plate: Annotated[str | Plate, v.Either(word=Literal["auto", "infinite"], section=Plate)] = (
        Field(
            "auto",
            description="the rectangular cross-section in which a crack grows; 'auto' measures it "
            "in the component, if there is one",
        )
    )
    shape: Literal["evolving", "fixed"] = Field(
        "evolving",
        description="whether the aspect ratio a/c changes as the crack grows (evolving) or keeps "
        "its initial value (fixed)",
    )
    shakedown: bool = Field(
        False,
        description="whether to add the residual stress that local yielding leaves; it needs "
        "'material.ramberg_osgood'",
    )
    growth_temperature: _GrowthTemperature = Field("worse", description=_GROWTH_TEMPERATURE)
    solutions: SolutionsSection | None = Field(
        None,
        description="your own tables of geometry factors, in place of the built-in solutions for K",
    )
    transition: Literal["surface_layer", "constant_area", "increased_area", "same_shape"] = Field(
        "constant_area",
        description="the rule by which an embedded crack that nears the surface becomes a "
        "surface crack",
    )
    surface_layer: v.Length | None = Field(
        None,
        description="a flaw whose centre is within this distance of the surface starts as a "
        "surface crack",
    )
    surface_closure: _Closure = True
    surface_toughness_factor: _SurfaceToughness = 1.1
    overspeed: Annotated[float, BeforeValidator(_speed_ratio), v.Kind("ratio or percentage")] = (
        Field(
            1.0,
            description="the speed at which failure is checked, over the normal speed, such as "
            "'120%'; the stress rises with its square",
        )
    )
    lr: Annotated[str | float, v.Either(word=Literal["average", "local"], number=_Lr)] = Field(
        "average",
        description="the load ratio Lr of the failure assessment diagram, which is stress over "
        "yield strength: from the average stress, from the local stress at the crack, or a fixed "
        "number",
    )
    lr_region: Region | None = Field(
        None,
        description="the part of the component over which the stress is averaged for Lr; by "
        "default all of it",
    )
    tensile_state: Literal["critical", "hottest"] = Field(
        "critical",
        description="the temperature at which the tensile properties are taken: that of each point "
        "of the mission (critical), or the mission's highest (hottest)",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if raw.get("transition") == "surface_layer" and "surface_layer" not in raw:
            yield ("surface_layer",), "is missing; give the layer's thickness, such as '3 mm'"
        if "lr_region" in raw and raw.get("lr", "average") != "average":
            yield ("lr_region",), "has no effect; set 'lr: average' or remove it"

    def changed(self, *keys: str) -> list[str]:
        """The keys, among those given, whose values differ from their defaults."""
        return [key for key in keys if getattr(self, key) != type(self).model_fields[key].default]


class SurfaceFracture(FractureSection):
    """The defaults of AC 33.70-5."""

    growth_temperature: _GrowthTemperature = Field(
        "hotter_end", description=f"{_GROWTH_TEMPERATURE}; for holes it is by default 'worse'"
    )
    surface_toughness_factor: _SurfaceToughness = 1.0


class FleetFracture(FractureSection):
    """The defaults of retirement for cause and of usage monitoring."""

    surface_closure: _Closure = False
    surface_toughness_factor: _SurfaceToughness = 1.0


def fracture_conflicts(deck: Raw) -> Iterator[Problem]:
    """The conflicts within `fracture`, and the properties that it needs and the material lacks."""
    fracture = deck.get("fracture")
    if is_false(nested(fracture, "free_surface")) and nested(fracture, "plate", "thickness"):
        yield ("fracture", "plate"), "has no effect with 'free_surface: false'; remove one"
    model = str(nested(fracture, "model"))
    for name in _TENSILE_NEEDS.get(model, []):
        if nested(deck, "material", "tensile", name) is None:
            yield ("material", "tensile", name), f"is missing; the {model} model needs it"
    shakedown = nested(fracture, "shakedown")
    if shakedown and not is_false(shakedown) and not nested(deck, "material", "ramberg_osgood"):
        yield ("material", "ramberg_osgood"), "is missing; shakedown needs rows of E, K and n"


def region_material_conflicts(deck: Raw, index: int, region: Any) -> Iterator[Problem]:
    """What the fracture model needs of a material, and a region's own material lacks."""
    if material := nested(region, "material"):
        for at, problem in fracture_conflicts(deck | {"material": material}):
            if at[0] == "material":
                yield ("regions", index, *at), problem


def at_surface_conflicts(deck: Raw) -> Iterator[Problem]:
    """The conflicts of `fracture` in an analysis whose cracks all start at a free surface."""
    yield from fracture_conflicts(deck)
    if is_false(nested(deck, "fracture", "free_surface")):
        yield ("fracture", "free_surface"), "cannot go with a crack at a surface; remove it"
