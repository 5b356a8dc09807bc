"""Check a material against the temperatures and the fracture model that it is used with."""

from collections.abc import Iterable

import numpy as np

from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.section import Problem
from probfm.io.result import Notes
from probfm.material.growth import TABULATED
from probfm.material.properties import (
    TEMPERATURE,
    TENSILE_PROPERTIES,
    Material,
    property_at,
    temperature_range,
)
from probfm.numerics.arrays import Floats

# The properties that each fracture model reads.
_PROPERTIES_USED = {
    "lefm": ("toughness", "growth"),
    "irwin": ("toughness", "growth", "yield_strength"),
    "fad": ("toughness", "growth", *TENSILE_PROPERTIES),
}
_ROUNDING = 0.01  # kelvin


def celsius(kelvin: float) -> float:
    return round(kelvin - 273.15, 6)


def stated(temperatures: Iterable[float | None]) -> tuple[Floats, Floats] | None:
    """A deck's temperatures as `checked_material` takes them, or None if any is missing."""
    known = np.array([temperature or 0.0 for temperature in temperatures])
    return (known, known) if known.all() else None


def checked_material(
    section: MaterialSection,
    fracture: FractureSection,
    source: Source,
    temperatures: tuple[Floats, Floats] | None,
    remedy: str,
    notes: Notes,
) -> Material:
    """Build the material, and refuse it if its tables do not cover the temperatures.

    `temperatures` holds all that occur, and then those at which the growth law is needed. `remedy`
    tells the user how to give temperatures if there are none.
    """
    material = section.build()
    problems = list(_strength_problems(material))
    tables = material._asdict() | {"growth": material.growth.constants}
    tables = {name: tables[name] for name in _PROPERTIES_USED[fracture.model]}
    tables |= {"ramberg_osgood": section.hardening()} if fracture.shakedown else {}
    for name, table in tables.items():
        if len(table) == 1:
            continue
        location = ("material", *["tensile"] * (name in TENSILE_PROPERTIES), name)
        if temperatures is None:
            problems.append((location, f"needs a temperature; {remedy}"))
            continue
        occurring, of_growth = temperatures
        needed = of_growth if name == "growth" else occurring
        coldest, hottest = temperature_range(table)
        if needed.min() > coldest - _ROUNDING and needed.max() < hottest + _ROUNDING:
            by_peak = fracture.growth_temperature == "worse"
            if by_peak and occurring.min() < coldest - _ROUNDING:
                notes.assumptions.append(
                    f"The growth table starts at {celsius(coldest):g} °C. Its first row is "
                    "held for any cycle whose peak is colder."
                )
            continue
        gap = (
            f"covers {celsius(coldest):g} to {celsius(hottest):g} °C but is needed from "
            f"{celsius(needed.min()):g} to {celsius(needed.max()):g} °C"
        )
        if section.allow_outside_range:
            notes.assumptions.append(f"The {name} table {gap}; its end values are held.")
        else:
            problems.append((location, f"{gap}; extend it, or set material.allow_outside_range"))
    source.refuse(problems)
    if material.growth.kind == TABULATED:
        ratios = [row.stress_ratio for row in section.growth.curves or []]
        notes.assumptions.append(
            f"The growth curves cover R = {min(ratios):g} to {max(ratios):g}; a cycle outside that "
            "takes the nearest curve. Each curve is extended with its end slopes on log-log axes."
        )
    return material


def _strength_problems(material: Material) -> list[Problem]:
    """The tables are linear between their rows, so it is enough to compare them there."""
    yield_strength = material.yield_strength
    ultimate_strength = material.ultimate_strength
    knots = np.concatenate([yield_strength[:, TEMPERATURE], ultimate_strength[:, TEMPERATURE]])
    if (property_at(ultimate_strength, knots) < property_at(yield_strength, knots)).any():
        location = ("material", "tensile", "ultimate_strength")
        return [(location, "must be no less than yield_strength at every temperature")]
    return []
