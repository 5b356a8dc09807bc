"""The critical areas of `analysis: usage`."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from probfm import units
from probfm.io.deck import values as v
from probfm.io.deck.lifing import ExchangeRates, Life, StressCycle
from probfm.io.deck.material import Property
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import Tabular, ordered_by

_Depth = Annotated[v.Coordinate, v.not_negative]
_Intensity = Annotated[float, v.Measures(units.INTENSITY)]
_by_depth = ordered_by("depth")


class SpeedTerm(Section):
    signal: v.Text = Field(description="the name of a speed signal")
    stress: v.Stress = Field(
        description="the centrifugal stress at the speed 'at'; it varies as the square of the speed"
    )
    at: Annotated[v.Speed, v.positive] = Field(
        description="the speed at which that stress was computed"
    )


class ThermalTerm(Section):
    hot: v.Text = Field(description="the name of a metal temperature or of a temperature signal")
    cold: v.Text = Field(description="the name of the temperature that is subtracted from 'hot'")
    stress: Annotated[float, v.Measures(units.THERMAL_STRESS)] = Field(
        description="the stress per degree of 'hot' minus 'cold', such as '1.5 MPa/K'"
    )


class StressSection(Section):
    speeds: Annotated[list[SpeedTerm], v.one_or_more, v.must(len, "needs a term")] = Field(
        description="the centrifugal terms, one for each speed that causes stress"
    )
    thermal: Annotated[list[ThermalTerm], v.one_or_more] = Field(
        [], description="the thermal terms, one for each temperature difference that causes stress"
    )
    constant: v.Stress = Field(
        0.0, description="the stress when the rotor is at rest and at a uniform temperature"
    )


class InitiationSection(Section):
    life: Life = Field(description="the approved life to first crack, in reference cycles")
    exponent: Annotated[v.Number, v.between(1, 50)] = Field(
        description="the exponent k of the S-N curve; life is proportional to stress to the "
        "power −k"
    )
    gamma: Annotated[v.Number, v.between(0.01, 1)] = Field(
        0.5,
        description="Walker's exponent γ in the equivalent stress σ_max^(1−γ) Δσ^γ; 1 ignores "
        "the mean stress",
    )
    strength: Property[v.Strength] | None = Field(
        None,
        description="the fatigue strength against temperature, all at one life; only its ratios "
        "between temperatures matter",
    )
    endurance: Annotated[v.Number, v.between(0, 0.99)] = Field(
        0.0,
        description="the endurance limit, as a fraction of the reference cycle's equivalent "
        "stress; smaller cycles do no damage",
    )

    def problems(self) -> Iterator[Problem]:
        if self.strength and self.strength.scatter != 1:
            yield ("strength", "scatter"), "has no effect: the released life allows for scatter"


class GeometryRow(Section):
    depth: _Depth = Field(description="the crack's depth")
    g: Annotated[float, v.Measures(units.ROOT_LENGTH), v.not_negative] = Field(
        description="the geometry function g in K = g σ + K_add, where σ is the elastic stress "
        "at the surface, such as '0.03 m^0.5'"
    )
    k_add: _Intensity = Field(
        0.0, description="the part K_add of K that comes from residual stress"
    )


class StressRow(Section):
    depth: _Depth = Field(
        description="the depth along the crack's path; the first row is at depth 0"
    )
    elastic_stress: v.Strength = Field(
        description="the stress in the uncracked part, from an elastic analysis"
    )
    plastic_stress: v.Strength | None = Field(
        None, description="the stress in the uncracked part, from an elastic-plastic analysis"
    )


class IntensityRow(StressRow):
    k: Annotated[_Intensity, v.not_negative] = Field(
        description="the stress intensity K of a crack of this depth, from an elastic analysis"
    )


class GrowthRow(Section):
    cycles: Annotated[v.Number, v.not_negative] = Field(
        description="the number of test cycles at this reading"
    )
    depth: v.Length = Field(description="the crack's depth at this reading")


_from_surface = v.must(lambda rows: rows[0].depth == 0, "needs a row at depth 0")


class GrowthTest(Section):
    growth: Annotated[list[GrowthRow], Tabular(), ordered_by("cycles", 3)] = Field(
        description="the measured crack depth against cycles"
    )
    stresses: Annotated[list[StressRow], Tabular(), _by_depth, _from_surface] = Field(
        description="the stress against depth at the test's peak load"
    )
    stress_ratio: Annotated[v.Number, v.between(-2, 0.9)] = Field(
        0.0, description="the test's stress ratio R, which is its minimum over its maximum stress"
    )
    temperature: v.Temperature | None = Field(None, description="the test's temperature")

    def problems(self) -> Iterator[Problem]:
        if any(later.depth <= earlier.depth for earlier, later in pairwise(self.growth)):
            yield ("growth",), "needs a depth that rises from row to row; smooth the readings"
        elif self.growth[-1].depth > self.stresses[-1].depth:
            yield ("stresses",), "must reach the crack's last depth; extend the table"


class PropagationSection(Section):
    initial_depth: v.Length = Field(
        0.0004, description="the depth of the crack at the end of the life to first crack"
    )
    geometry: Annotated[list[GeometryRow], Tabular(), _by_depth] | None = Field(
        None, description="K as a table against crack depth; give this, 'from_fe' or 'from_test'"
    )
    from_fe: Annotated[list[IntensityRow], Tabular(), _by_depth, _from_surface] | None = Field(
        None,
        description="FE results at the peak of the reference cycle, from which probfm derives K",
    )
    from_test: GrowthTest | None = Field(
        None, description="a crack growth test, from which probfm derives K through the growth law"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "geometry", "from_fe", "from_test")


class Area(Section):
    name: v.Text = Field(description="the name of this critical area in the life account")
    stress: StressSection = Field(
        description="the area's elastic stress, as a function of the recorded signals"
    )
    temperature: v.Text | None = Field(
        None,
        description="the name of the metal temperature or signal that gives the area's temperature",
    )
    reference: StressCycle = Field(
        description="the reference cycle, which is the unit in which life is counted"
    )
    initiation: InitiationSection = Field(
        description="the life to first crack, and the S-N curve that weighs each cycle"
    )
    propagation: PropagationSection | None = Field(
        None, description="how the crack grows after the life to first crack is used up"
    )
    exchange_rates: ExchangeRates = Field(
        description="the reference cycles charged per hour for a flight whose record cannot be used"
    )
    used_cycles: Annotated[v.Number, v.between(0, 1e12)] = Field(
        0.0, description="the reference cycles that were used before the account was opened"
    )

    def problems(self) -> Iterator[Problem]:
        if (self.temperature is None) != (self.reference.temperature is None):
            problem = "must be given if the area has a temperature, and only then"
            yield ("reference", "temperature"), problem
