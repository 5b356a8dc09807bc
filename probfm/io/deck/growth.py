"""The `material.growth` section. The keys of a law's constants come from its `Parameter`s."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field, create_model

from probfm.io.deck import values as v
from probfm.io.deck.scatter import Scatter
from probfm.io.deck.section import Problem, Section
from probfm.io.deck.tabular import Tabular, ordered_by, uniform
from probfm.io.tables.matrix import open_growth_table
from probfm.material.growth import Growth, growth_from_curves, growth_from_parameters
from probfm.material.laws.catalogue import LAWS
from probfm.material.laws.interface import LawUnits, Parameter, Values
from probfm.material.laws.tabulated import RateCurve, RatePoint, curves_of

_MOST_TABLE_VALUES = 2e7

# An account holds a checksum of this section as text, so these keys must keep their order. Any
# other key follows them.
_FIRST_KEYS = (
    *("C", "m", "plateau", "gamma", "M", "gamma_negative", "threshold", "critical"),
    *("B", "P", "Q", "D", "n", "p", "q", "constraint", "stress_over_flow"),
    *("spread", "spread_negative"),
)


def _parameters() -> dict[str, Parameter]:
    """The parameters of all laws, by key. Laws that share a key must share its `Parameter`."""
    by_key: dict[str, Parameter] = {}
    for law in LAWS.values():
        for parameter in (*law.required, *law.optional):
            if by_key.setdefault(parameter.key, parameter) != parameter:
                raise ValueError(f"the {law.name} law gives '{parameter.key}' a second meaning")
    return {key: by_key[key] for key in (*_FIRST_KEYS, *by_key)}


def _field(parameter: Parameter) -> Any:
    """The type and the default of a parameter's key."""
    kind: Any = v.Intensity if parameter.is_intensity else v.Positive
    if parameter.between:
        unbounded = v.Intensity if parameter.is_intensity else v.Number
        kind = Annotated[unbounded, v.between(*parameter.between)]
    if parameter.above:
        kind = Annotated[kind, v.above(parameter.above)]
    return kind | None, Field(None, description=parameter.description)


_PARAMETERS = _parameters()

if TYPE_CHECKING:
    Constants = Section
    LawName = str
else:
    _FIELDS = {key: _field(parameter) for key, parameter in _PARAMETERS.items()}
    Constants = create_model("Constants", __base__=Section, **_FIELDS)
    LawName = Literal[(*LAWS, "table")]


def _values_in(section: Constants) -> dict[str, float]:
    """The parameters that a section or a row of its table gives."""
    return {key: value for key, value in section if key in _PARAMETERS and value is not None}


class ConstantsRow(Constants):
    temperature: v.Temperature = Field(description="the temperature of this row, such as '20 degC'")


class GrowthUnits(Section):
    rate: v.LengthUnit = Field(
        description="the unit of length in which the law gives the growth per cycle, such as 'mm'"
    )
    stress_intensity: v.IntensityUnit | None = Field(
        None, description="the unit of ΔK for which C is given, such as 'MPa*m^0.5'"
    )


class RateRow(Section):
    temperature: v.Temperature | None = Field(
        None, description="the temperature at which the curve holds"
    )
    stress_ratio: Annotated[v.Number, v.between(-10, 0.99)] = Field(
        0.0, description="the stress ratio R = K_min / K_max of the curve"
    )
    delta_k: v.Intensity = Field(
        description="the range ΔK = K_max − K_min, which includes any compressive part"
    )
    rate: v.Length = Field(
        description="the growth rate da/dN at that range, such as '1e-5 mm/cycle'"
    )


class GrowthSection(Constants):
    law: LawName = Field(description="the name of the crack growth law")
    table: Annotated[list[ConstantsRow], Tabular(), uniform, ordered_by("temperature")] | None = (
        Field(
            None,
            description="the constants that depend on temperature, with a row for each temperature",
        )
    )
    curves: Annotated[list[RateRow], Tabular(opener=open_growth_table), uniform] | None = Field(
        None,
        description="the points of the growth curves for 'law: table'; a file may have a column "
        "of rates for each stress ratio",
    )
    units: GrowthUnits | None = Field(None, description="the units in which C or B is given")
    scatter: Scatter = Field(
        1.0,
        description="a random factor on the growth rate, drawn once for a crack's whole life",
    )

    def problems(self) -> Iterator[Problem]:
        yield from self._key_problems()
        for parameter in _PARAMETERS.values():
            key = parameter.key
            lower = parameter.above
            rows = self._values_by_temperature().values()
            if lower and any(row.get(key, math.inf) <= row.get(lower, -math.inf) for row in rows):
                yield ("table",), f"{key} must be more than {lower} in every row"
        if (self.law == "table") != bool(self.curves):
            problem = "must be given with 'law: table', and only then, as rows of delta_k and rate"
            yield ("curves",), problem
        elif self.curves:
            yield from _curve_problems(self._rate_curves())
        elif not self.units or (
            LAWS[self.law].needs_intensity_unit and not self.units.stress_intensity
        ):
            yield ("units",), "needs both units, as in {rate: mm, stress_intensity: MPa*m^0.5}"

    def _key_problems(self) -> Iterator[Problem]:
        """A law must have exactly its own constants, each in one place."""
        required: list[str] = []
        optional: list[str] = []
        if law := LAWS.get(self.law):
            rows = self._values_by_temperature().values()
            optional = [parameter.key for parameter in law.optional]
            required = [parameter.key for parameter in law.required]
            for key, other in law.required_with.items():
                if any(row.get(other, 0) > 0 for row in rows):
                    required.append(key)
        in_section = _values_in(self)
        in_rows = _values_in(self.table[0]) if self.table else {}
        present = in_section | in_rows
        for key in (key for key in required if key not in present):
            yield (key,), f"is missing; the {self.law} law needs it, here or in each row of 'table'"
        for key in present:
            if key not in required + optional:
                yield ("table" if key in in_rows else key,), f"the {self.law} law has no '{key}'"
            elif key in in_rows and key in in_section:
                yield (key,), "is also in 'table'; keep one of them"

    def _values_by_temperature(self) -> dict[float, Values]:
        if not self.table:
            return {0.0: _values_in(self)}
        return {row.temperature: _values_in(self) | _values_in(row) for row in self.table}

    def _rate_curves(self) -> list[RateCurve]:
        return curves_of(
            RatePoint(
                temperature=row.temperature or 0.0,
                ratio=row.stress_ratio,
                k_range=row.delta_k,
                rate=row.rate,
            )
            for row in self.curves or []
        )

    def build(self) -> Growth:
        if self.curves or not self.units:
            return growth_from_curves(self._rate_curves())
        intensity = self.units.stress_intensity
        units = LawUnits(
            rate=self.units.rate.size, stress_intensity=intensity.size if intensity else math.nan
        )
        return growth_from_parameters(LAWS[self.law], self._values_by_temperature(), units)


def _curve_problems(curves: list[RateCurve]) -> Iterator[Problem]:
    for curve in curves:
        rises = (np.diff(curve.log_ranges) > 0).all() and (np.diff(curve.log_rates) >= 0).all()
        if len(curve.log_ranges) < 2 or not rises:
            at = f" and {curve.temperature - 273.15:g} °C" if curve.temperature else ""
            yield (
                ("curves",),
                f"the curve at R = {curve.ratio:g}{at} needs two points or more, with rates that "
                "do not fall as delta_k rises; smooth raw test data with 'probfm fit'",
            )
    temperatures = {curve.temperature for curve in curves}
    ratios = {curve.ratio for curve in curves}
    points = sum(len(curve.log_ranges) for curve in curves)
    if len(temperatures) * len(ratios) * points > _MOST_TABLE_VALUES:
        yield ("curves",), "has too many different temperatures and ratios; round them"
