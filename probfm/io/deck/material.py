"""The `material` section."""

from collections.abc import Iterator
from typing import Annotated, Generic

import numpy as np
from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.growth import GrowthSection
from probfm.io.deck.scatter import Quantity, Scatter, distribution_of
from probfm.io.deck.section import Problem, Raw, Section, exactly_one
from probfm.io.deck.tabular import Tabular, ordered_by, uniform
from probfm.material.hardening import proof_strength_table
from probfm.material.properties import TENSILE_PROPERTIES, Material, constant_table, property_table
from probfm.material.toughness import aged_fatt, shifted_to_fatt, toughness_from_j
from probfm.numerics import distributions
from probfm.numerics.arrays import Floats

_SCATTER = "a random factor on the property, which is the same at every temperature"
_TEMPERATURE = "the temperature of this row, such as '20 degC'"
_by_temperature = ordered_by("temperature")


class PropertyRow(Section, Generic[Quantity]):
    temperature: v.Temperature = Field(description=_TEMPERATURE)
    value: Quantity = Field(description="the value of the property at that temperature")


class Property(Section, Generic[Quantity]):
    value: Quantity | None = Field(
        None, description="the value of the property, if it is the same at every temperature"
    )
    table: Annotated[list[PropertyRow[Quantity]], Tabular(), _by_temperature] | None = Field(
        None, description="the property against temperature, in place of 'value'"
    )
    scatter: Scatter = Field(1.0, description=_SCATTER)

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return exactly_one(raw, "value", "table")

    def build(self) -> Floats:
        if self.table:
            temperatures = [row.temperature for row in self.table]
            return property_table(temperatures, [row.value for row in self.table])
        return constant_table(self.value or 0.0)


class AgeingRow(Section):
    time: Annotated[v.Time, v.not_negative] = Field(
        description="the time spent at service temperature"
    )
    fatt: v.Temperature = Field(description="the FATT after that time")


class Fatt(Section):
    reference: v.Temperature = Field(
        description="the fracture appearance transition temperature (FATT) of the material on "
        "which the toughness was measured"
    )
    value: v.Temperature | None = Field(None, description="the FATT of the component")
    ageing: Annotated[list[AgeingRow], Tabular(), ordered_by("time")] | None = Field(
        None, description="the component's FATT against time, in place of 'value'"
    )
    time: Annotated[v.Time, v.not_negative] | None = Field(
        None,
        description="the time at service temperature by the end of life, at which 'ageing' is read",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "value", "ageing")
        if ("ageing" in raw) != ("time" in raw):
            yield ("time",), "must be given with 'ageing', and only then, as in '200000 h'"

    def problems(self) -> Iterator[Problem]:
        if self.ageing and not self.ageing[0].time <= (self.time or 0) <= self.ageing[-1].time:
            yield ("time",), "lies outside the ageing table; extend the table"

    def of_component(self) -> float:
        """The component's FATT at the end of its life."""
        rows = self.ageing or []
        times = [row.time for row in rows]
        return self.value or aged_fatt(times, [row.fatt for row in rows], self.time or 0)


class Toughness(Property[v.Intensity]):
    j: Property[v.Energy] | None = Field(
        None, description="the critical J integral, in place of 'value' or 'table'"
    )
    youngs_modulus: v.Strength | None = Field(
        None, description="Young's modulus, with which J is converted to K"
    )
    poisson_ratio: v.PoissonRatio | None = Field(
        None, description="Poisson's ratio, with which J is converted to K"
    )
    fatt: Fatt | None = Field(
        None,
        description="the transition temperatures by which the toughness table is shifted from the "
        "tested material to the component",
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        yield from exactly_one(raw, "value", "table", "j")
        for key in ("youngs_modulus", "poisson_ratio"):
            if (key in raw) != ("j" in raw):
                yield (key,), "must be given with 'j', and only then"

    def problems(self) -> Iterator[Problem]:
        if self.fatt and len(self.build()) == 1:
            yield ("fatt",), "has no effect on a constant toughness; give a table"
        if self.j and self.j.scatter != 1:
            yield ("j", "scatter"), "belongs beside 'j', where it is a factor on K"

    def build(self) -> Floats:
        table = self.j.build() if self.j else super().build()
        if self.youngs_modulus:
            table = toughness_from_j(table, self.youngs_modulus, self.poisson_ratio or 0)
        if self.fatt:
            table = shifted_to_fatt(table, self.fatt.reference, self.fatt.of_component())
        return table


_Correlation = Annotated[v.Number, v.between(-1, 1)]


class Correlation(Section):
    ultimate_strength: _Correlation = Field(
        0.0, description="the correlation of the ultimate strength with the yield strength"
    )
    youngs_modulus: _Correlation = Field(
        0.0, description="the correlation of Young's modulus with the yield strength"
    )


class Tensile(Section):
    yield_strength: Property[v.Strength] = Field(description="the yield strength")
    ultimate_strength: Property[v.Strength] | None = Field(
        None, description="the ultimate tensile strength"
    )
    youngs_modulus: Property[v.Strength] | None = Field(None, description="Young's modulus")
    correlation: Correlation | None = Field(
        None,
        description="the correlations between the random factors on these properties, after each "
        "is transformed to a normal variable",
    )


class HardeningRow(Section):
    temperature: v.Temperature | None = Field(None, description=_TEMPERATURE)
    E: v.Strength = Field(description="Young's modulus")
    K: v.Strength = Field(description="the strength coefficient K in ε = σ / E + (σ / K)^(1 / n)")
    n: Annotated[v.Number, v.between(0.005, 0.5)] = Field(
        description="the strain hardening exponent n of that curve"
    )


class MaterialSection(Section):
    name: v.Text | None = Field(None, description="a label that is shown with every result")
    toughness: Toughness = Field(
        description="the fracture toughness, such as {value: 60 MPa*m^0.5}"
    )
    growth: GrowthSection = Field(description="the crack growth law")
    tensile: Tensile | None = Field(None, description="the tensile properties")
    ramberg_osgood: Annotated[list[HardeningRow], Tabular(), uniform] | None = Field(
        None,
        description="the stress-strain curve that shakedown uses, with a row for each temperature",
    )
    allow_outside_range: bool = Field(
        False,
        description="whether a temperature outside a table is allowed, and takes the value of the "
        "table's nearest row",
    )

    def problems(self) -> Iterator[Problem]:
        rows = self.ramberg_osgood or []
        if len({row.temperature for row in rows}) < len(rows):
            yield ("ramberg_osgood",), "needs a different temperature in each row"

    def tensile_properties(self) -> list[Property[float] | None]:
        return [getattr(self.tensile, name, None) for name in TENSILE_PROPERTIES]

    def build(self) -> Material:
        """The nominal properties. One that the deck lacks is never used, and stands as infinite.

        Without a yield strength, the proof strength of the stress-strain curve is taken for it.
        """
        yield_strength, ultimate_strength, youngs_modulus = (
            section.build() if section else constant_table(np.inf)
            for section in self.tensile_properties()
        )
        if self.ramberg_osgood and not self.tensile:
            yield_strength = proof_strength_table(self.hardening())
        return Material(
            toughness=self.toughness.build(),
            growth=self.growth.build(),
            yield_strength=yield_strength,
            ultimate_strength=ultimate_strength,
            youngs_modulus=youngs_modulus,
        )

    def scatter(self) -> list[distributions.Distribution]:
        """The distribution of the factor on each property, in the order of `Factors`."""
        sections = [self.toughness, self.growth, *self.tensile_properties()]
        return [distribution_of(getattr(section, "scatter", 1.0)) for section in sections]

    def correlations(self) -> tuple[float, float]:
        """The correlations of the ultimate strength and the modulus with the yield strength."""
        section = self.tensile and self.tensile.correlation
        return (section.ultimate_strength, section.youngs_modulus) if section else (0.0, 0.0)

    def hardening(self) -> Floats:
        """Rows of temperature, E, K and n."""
        rows = self.ramberg_osgood or []
        return np.array(sorted((row.temperature or 0.0, row.E, row.K, row.n) for row in rows))
