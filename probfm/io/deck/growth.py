"""The `material.growth` section."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.scatter import Scatter
from probfm.io.deck.section import Problem, Section
from probfm.io.deck.tabular import Tabular, ordered_by, uniform
from probfm.io.tables.matrix import open_growth_table
from probfm.material import growth as g
from probfm.numerics.arrays import Floats
from probfm.numerics.lookup import two_or_more

_Exponent = Annotated[v.Number, v.between(0.1, 20)]
_Share = Annotated[v.Number, v.between(0, 1)]
_Small = Annotated[v.Number, v.between(0, 10)]

# The constants that each law needs, and those that it may have.
_KEYS = {
    "paris": ("C m", "plateau"),
    "walker": ("C m gamma", "gamma_negative"),
    "modified_walker": ("C n M", ""),
    "sigmoidal": ("B P Q D threshold critical gamma", "gamma_negative"),
    "nasgro": ("C n p q threshold", "critical constraint stress_over_flow spread spread_negative"),
    "table": ("", ""),
}


class Constants(Section):
    C: v.Positive | None = Field(None, description="the coefficient")
    m: _Exponent | None = Field(None, description="the exponent of Paris and Walker")
    plateau: v.Intensity | None = Field(None, description="the ΔK below which the rate is held")
    gamma: _Share | None = Field(None, description="Walker's exponent on 1 − R")
    M: _Share | None = Field(
        None, description="in the modified Walker law, C ΔK^n / (1 − R)^(1 − M)"
    )
    gamma_negative: _Share | None = Field(None, description="gamma for R < 0; by default the same")
    threshold: v.Intensity | None = Field(None, description="the threshold, at R = 0")
    critical: Annotated[v.Intensity, v.above("threshold")] | None = Field(
        None, description="the K at which the law's rate has no bound"
    )
    B: Annotated[v.Number, v.between(-60, 0)] | None = Field(None, description="sigmoidal B")
    P: _Small | None = Field(None, description="sigmoidal P")
    Q: _Small | None = Field(None, description="sigmoidal Q")
    D: Annotated[v.Number, v.between(-10, 0)] | None = Field(None, description="sigmoidal D")
    n: _Exponent | None = Field(None, description="the exponent of NASGRO and modified Walker")
    p: _Small | None = Field(None, description="the NASGRO exponent at the threshold")
    q: _Small | None = Field(None, description="its exponent at the critical K")
    constraint: Annotated[v.Number, v.between(1, 3)] | None = Field(
        None, description="Newman's α; by default 2.5"
    )
    stress_over_flow: Annotated[v.Number, v.between(0, 0.9)] | None = Field(
        None, description="Newman's ratio of peak to flow stress; by default 0.3"
    )
    spread: _Small | None = Field(None, description="NASGRO's C_th for R ≥ 0; by default 0")
    spread_negative: _Small | None = Field(None, description="the same for R < 0; by default 0")

    def given(self) -> dict[str, float]:
        return {k: value for k, value in self if k in Constants.model_fields and value is not None}


class ConstantsRow(Constants):
    temperature: v.Temperature = Field(description="the temperature, such as '20 degC'")


class GrowthUnits(Section):
    rate: v.LengthUnit = Field(description="the length per cycle that the law gives, such as 'mm'")
    stress_intensity: v.IntensityUnit | None = Field(
        None, description="the unit of ΔK that goes with C, such as 'MPa*m^0.5'"
    )


class RateRow(Section):
    temperature: v.Temperature | None = Field(None, description="the curve's temperature")
    stress_ratio: Annotated[v.Number, v.between(-10, 0.99)] = Field(0.0, description="its R")
    delta_k: v.Intensity = Field(description="the full range of K")
    rate: v.Length = Field(description="da/dN, such as '1e-5 mm/cycle'")


class GrowthSection(Constants):
    law: Literal["paris", "walker", "modified_walker", "sigmoidal", "nasgro", "table"] = Field(
        description="the growth law"
    )
    table: Annotated[list[ConstantsRow], Tabular(), uniform, ordered_by("temperature")] | None = (
        Field(None, description="the constants that depend on temperature")
    )
    curves: Annotated[list[RateRow], Tabular(opener=open_growth_table), uniform] | None = Field(
        None, description="the points of 'law: table'; a file may have a column for each R"
    )
    units: GrowthUnits | None = Field(None, description="the units in which C or B is given")
    scatter: Scatter = Field(1.0, description="a random factor on the rate")

    def problems(self) -> Iterator[Problem]:
        needed, optional = (keys.split() for keys in _KEYS[self.law])
        in_rows = self.table[0].given() if self.table else {}
        given = self.given() | in_rows
        needed += ["critical"] * any(row.get("q", 0) > 0 for _, row in self._rows())
        for key in (key for key in needed if key not in given):
            yield (key,), f"is missing; the {self.law} law needs it, here or in each row of 'table'"
        for key in given:
            if key not in needed + optional:
                yield ("table" if key in in_rows else key,), f"the {self.law} law has no '{key}'"
            elif key in in_rows and key in self.given():
                yield (key,), "is also in 'table'; keep one of them"
        if any(r.get("critical", math.inf) <= r.get("threshold", 0) for _, r in self._rows()):
            yield ("table",), "critical must be more than threshold in every row"
        if (self.law == "table") != bool(self.curves):
            yield ("curves",), "goes with 'law: table', which needs it: rows of delta_k and rate"
        elif self.curves:
            yield from _curve_problems(self.curves)
        elif not self.units or (self.law != "sigmoidal" and not self.units.stress_intensity):
            yield ("units",), "needs both, such as {rate: mm, stress_intensity: MPa*m^0.5}"

    def _rows(self) -> list[tuple[float, dict[str, float]]]:
        rows = [(row.temperature, self.given() | row.given()) for row in self.table or []]
        return rows or [(0.0, self.given())]

    def build(self) -> g.Growth:
        if self.curves or not self.units:
            return _tabulated(self.curves or [])
        kind = {"sigmoidal": g.SIGMOIDAL, "nasgro": g.NASGRO}.get(self.law, g.POWER)
        return g.Growth(kind, np.array([_in_si(*row, self.units) for row in self._rows()]))


def _in_si(temperature: float, given: dict[str, float], units: GrowthUnits) -> Floats:
    def first(*keys: str, default: float = 0.0) -> float:
        return next((given[key] for key in keys if key in given), default)

    law = np.zeros(g.CONSTANTS)
    exponent = first("m", "n", "P")
    law[[g.TEMPERATURE, g.EXPONENT, g.PLATEAU]] = temperature, exponent, first("plateau")
    if units.stress_intensity and "C" in given:
        sizes = (units.rate.size, units.stress_intensity.size)
        law[g.LOG_C] = g.log_coefficient(given["C"], exponent, *sizes)
    else:
        law[g.LOG_C] = given["B"] + math.log(units.rate.size)
    law[g.GAMMA] = first("gamma", default=1 - (1 - given["M"]) / exponent if "M" in given else 1)
    law[g.GAMMA_NEGATIVE] = first("gamma_negative", default=law[g.GAMMA])
    law[[g.THRESHOLD, g.THRESHOLD_EXPONENT]] = first("threshold"), first("p", "Q")
    law[[g.CRITICAL, g.CRITICAL_EXPONENT]] = first("critical", default=1e30), first("q", "D")
    law[[g.OPENING_0, g.OPENING_1]] = g.opening_constants(
        first("constraint", default=2.5), first("stress_over_flow", default=0.3)
    )
    law[[g.SPREAD, g.SPREAD_NEGATIVE]] = first("spread"), first("spread_negative")
    return law


def _curves(rows: list[RateRow]) -> dict[tuple[float, float], Floats]:
    """The logarithms of ΔK and rate, by temperature and R."""
    points = sorted((r.temperature or 0.0, r.stress_ratio, r.delta_k, r.rate) for r in rows)
    return {key: np.log([p[2:] for p in curve]) for key, curve in groupby(points, lambda p: p[:2])}


def _curve_problems(rows: list[RateRow]) -> Iterator[Problem]:
    curves = _curves(rows)
    for (temperature, ratio), curve in curves.items():
        steps = np.diff(curve, axis=0)
        if len(curve) < 2 or (steps[:, 0] <= 0).any() or (steps[:, 1] < 0).any():
            at = f" and {temperature - 273.15:g} °C" if temperature else ""
            yield (
                ("curves",),
                f"the curve at R = {ratio:g}{at} needs two points or more, with rates that do not "
                "fall as delta_k rises; smooth raw test data with 'probfm fit'",
            )
    if np.prod([len(set(keys)) for keys in zip(*curves, strict=True)]) * len(rows) > 2e7:
        yield ("curves",), "has too many different temperatures and ratios; round them"


def _tabulated(rows: list[RateRow]) -> g.Growth:
    """Put every curve on the knots of all of them, which changes none."""
    curves = _curves(rows)
    temperatures = sorted({temperature for temperature, _ in curves})
    ratios = two_or_more(np.array([ratio for _, ratio in curves]))
    ranges = np.unique(np.concatenate([curve[:, 0] for curve in curves.values()]).round(9))
    sheets = []
    for temperature in temperatures:
        own = {r: _extended(curve, ranges) for (t, r), curve in curves.items() if t == temperature}
        sheets.append([np.interp(ratios, list(own), at) for at in np.array(list(own.values())).T])
    constants = np.zeros((len(sheets), g.CONSTANTS))
    constants[:, g.TEMPERATURE], constants[:, g.SHEET] = temperatures, np.arange(len(sheets))
    rates = np.array(sheets if len(sheets) > 1 else 2 * sheets).swapaxes(1, 2).copy()
    return g.Growth(g.TABULATED, constants, ratios, ranges, rates)


def _extended(curve: Floats, x: Floats) -> Floats:
    row = np.clip(np.searchsorted(curve[:, 0], x) - 1, 0, len(curve) - 2)
    x0, y0 = curve[row].T
    x1, y1 = curve[row + 1].T
    return y0 + (x - x0) * (y1 - y0) / (x1 - x0)
