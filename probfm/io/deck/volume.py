"""The deck of `analysis: volume`."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.common import Quantile, RiskDeck, Sampling, defaults
from probfm.io.deck.component import ComponentSection
from probfm.io.deck.crack import CrackSize
from probfm.io.deck.flaws import Flaws, Indication
from probfm.io.deck.fracture import FractureSection, fracture_conflicts
from probfm.io.deck.section import Problem, Raw, Section, nested


class VolumeSampling(Sampling):
    method: Literal["importance", "direct"] = Field("importance", description="the sampling method")
    screen: bool = Field(True, description="whether direct sampling skips flaws that cannot fail")


class Deterministic(Section):
    crack: CrackSize = Field(description="the crack that the design rules assume")
    at: v.Point | None = Field(None, description="its place; by default that of its shortest life")
    toughness_quantile: Quantile = Field(0.02275, description="of the scatter; −2σ by default")
    growth_quantile: Quantile = Field(0.97725, description="of the scatter; +2σ by default")


class VolumeDeck(RiskDeck):
    component: ComponentSection = Field(description="a ring or a finite-element result")
    flaws: Flaws = Field(description="the density, diameter and aspect ratio of the flaws")
    indications: list[Indication] = Field([], description="the flaws known to be in this component")
    fracture: FractureSection = defaults(FractureSection, "the fracture model and its options")
    deterministic: Deterministic | None = Field(
        None, description="asks for one crack's life, and the POF at that life"
    )
    sampling: VolumeSampling = defaults(VolumeSampling, "the method, and when to stop")

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from fracture_conflicts(raw)
        fe = nested(raw, "component", "fe")
        for keys in (("fracture", "lr_region"), ("flaws", "radial")):
            if nested(fe, "geometry") == "solid" and nested(raw, *keys) and not nested(fe, "axis"):
                yield ("component", "fe", "axis"), f"is missing; {keys[1]} needs it: x, y or z"

    @property
    def assessment(self) -> str | None:
        scan = self.flaws.ultrasonic
        default = "clean_scan" if self.indications else "design"
        return (scan.assessment or default) if scan else None

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        scan, at = self.flaws.ultrasonic, ("flaws", "ultrasonic", "acceptance")
        acceptance = scan and scan.acceptance
        if self.assessment == "clean_scan" and not (acceptance and acceptance.noise_threshold):
            yield at, "needs noise_threshold, for a component whose scan is known"
        if self.assessment == "design" and acceptance and not acceptance.limit:
            yield at, "needs limit, the KSR above which a forging is scrapped"
        for index, indication in enumerate(self.indications):
            if indication.ksr and not scan:
                problem = "needs the conversion of flaws.ultrasonic; or give a true diameter"
                yield ("indications", index, "ksr"), problem
