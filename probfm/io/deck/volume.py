"""The deck of `analysis: volume`."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.common import MaterialOrPath, Quantile, RiskDeck, Sampling, defaults
from probfm.io.deck.component import ComponentSection
from probfm.io.deck.crack import CrackSize
from probfm.io.deck.flaws import Flaws, Indication
from probfm.io.deck.fracture import FractureSection, fracture_conflicts, region_material_conflicts
from probfm.io.deck.section import Problem, Raw, Section, entries, nested

REST = "rest"  # the name of what lies in no region
NEEDS_CONVERSION = "needs the conversion of flaws.ultrasonic; or give a true diameter"


class VolumeSampling(Sampling):
    method: Literal["importance", "direct"] = Field(
        "importance",
        description="how flaws are drawn; importance sampling favours flaws that fail and "
        "weights them accordingly; direct sampling draws flaws as they occur",
    )
    screen: bool = Field(
        True,
        description="whether direct sampling saves time by not growing flaws for which a larger, "
        "bounding crack survives",
    )


class Deterministic(Section):
    crack: CrackSize = Field(description="the crack that your design rules assume")
    at: v.Point | None = Field(
        None,
        description="the crack's position in the mesh's coordinates; by default the position "
        "where its life is shortest",
    )
    toughness_quantile: Quantile = Field(
        0.02275, description="the quantile of the toughness's scatter to use; the default is at −2σ"
    )
    growth_quantile: Quantile = Field(
        0.97725,
        description="the quantile of the growth rate's scatter to use; the default is at +2σ",
    )
    conversion_quantile: Quantile = Field(
        0.97725,
        description="the quantile of 'flaws.ultrasonic.conversion' that turns an allowable "
        "diameter into an allowable KSR",
    )
    bands: Annotated[v.Whole, v.between(1, 12)] = Field(
        4,
        description="the largest number of radial bands into which a region is divided, each "
        "with its own allowable flaw size",
    )
    band_radii: Annotated[list[v.Length], v.one_or_more] | None = Field(
        None,
        description="the radii at which one band ends and the next begins, in place of 'bands'",
    )


class RegionSection(Section):
    name: v.Text = Field(description="a label, such as 'bore'")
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
    flaws: Flaws | None = Field(None, description="the region's flaws; by default the deck's flaws")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        if not raw.get("element_sets") and "radius" not in raw:
            yield (), "needs element_sets, radius or both"


def _keys_that_need_the_axis(deck: Raw) -> Iterator[str]:
    if nested(deck, "fracture", "lr_region"):
        yield "lr_region"
    if nested(deck, "flaws", "radial"):
        yield "radial"
    for region in entries(deck, "regions"):
        if nested(region, "radius"):
            yield "a region's radius"
        if nested(region, "flaws", "radial"):
            yield "radial"


class VolumeDeck(RiskDeck):
    component: ComponentSection = Field(
        description="the shape and the stresses of the rotor: a ring or a finite-element result"
    )
    flaws: Flaws = Field(description="the number, size and shape of the flaws in the material")
    regions: list[RegionSection] | None = Field(
        None, description="parts of the component with a material or flaws of their own"
    )
    indications: list[Indication] = Field(
        [], description="the flaws that an inspection has found in this particular component"
    )
    fracture: FractureSection = defaults(FractureSection, "the fracture model and its options")
    deterministic: Deterministic | None = Field(
        None,
        description="one assumed crack, for which probfm finds the life, the POF at that life, "
        "and the allowable flaw sizes",
    )
    sampling: VolumeSampling = defaults(VolumeSampling, "the sampling method, and when to stop")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from fracture_conflicts(raw)
        fe = nested(raw, "component", "fe")
        for index, region in enumerate(entries(raw, "regions")):
            if nested(region, "element_sets") and not fe:
                yield ("regions", index, "element_sets"), "needs an FE model; give a radius"
            yield from region_material_conflicts(raw, index, region)
        if nested(fe, "geometry") == "solid" and not nested(fe, "axis"):
            for key in dict.fromkeys(_keys_that_need_the_axis(raw)):
                yield ("component", "fe", "axis"), f"is missing; {key} needs it: x, y or z"

    def in_region(self, index: int) -> "VolumeDeck":
        """The deck with a region's material and flaws. One past the last region is the rest."""
        if not self.regions or index >= len(self.regions):
            return self.model_copy()
        region = self.regions[index]
        sections = {"material": region.material, "flaws": region.flaws}
        of_region = {key: value for key, value in sections.items() if value is not None}
        return self.model_copy(update=of_region)

    @property
    def assessment(self) -> str | None:
        scan = self.flaws.ultrasonic
        default = "clean_scan" if self.indications else "design"
        return (scan.assessment or default) if scan else None

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from self._scan_problems()
        names = [region.name for region in self.regions or []]
        for index, region in enumerate(self.regions or []):
            if region.name in (REST, *names[:index]):
                yield ("regions", index, "name"), "is taken; give each region a name of its own"
            if region.flaws:
                for at, problem in self.in_region(index)._scan_problems():
                    yield ("regions", index, *at), problem
        for index, indication in enumerate(self.indications):
            if indication.ksr and not self.flaws.ultrasonic and not self.regions:
                yield ("indications", index, "ksr"), NEEDS_CONVERSION

    def _scan_problems(self) -> Iterator[Problem]:
        scan = self.flaws.ultrasonic
        at = ("flaws", "ultrasonic", "acceptance")
        acceptance = scan and scan.acceptance
        if self.assessment == "clean_scan" and not (acceptance and acceptance.noise_threshold):
            yield at, "needs noise_threshold, for a component whose scan is known"
        if self.assessment == "design" and acceptance and not acceptance.limit:
            yield at, "needs limit, the KSR above which a forging is scrapped"
