"""Check a material against the temperatures and the fracture model that it is used with."""

from collections.abc import Iterable

import numpy as np

from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.section import Problem
from probfm.io.result import Notes
from probfm.material.growth import TABULATED
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Floats

_USED = {"lefm": 2, "irwin": 3, "fad": 5}  # how many of a material's properties each model reads
_ROUNDING = 0.01  # kelvin


def celsius(kelvin: float) -> float:
    return round(kelvin - 273.15, 6)


def stated(temperatures: Iterable[float | None]) -> tuple[Floats, Floats] | None:
    """Temperatures from a deck, for `checked_material`: all of them, or else none."""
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
    """`temperatures` are all that occur, and those at which cracks must be known to grow.

    `remedy` says how to give them where they are missing.
    """
    material = section.build()
    problems = list(_strength_order(material))
    tables = material._asdict() | {"growth": material.growth.constants}
    tables = dict(list(tables.items())[: _USED[fracture.model]])
    tables |= {"ramberg_osgood": section.hardening()} if fracture.shakedown else {}
    for name, table in tables.items():
        if len(table) == 1:
            continue
        location = ("material", *["tensile"] * (name in Material._fields[2:]), name)
        if temperatures is None:
            problems.append((location, f"needs a temperature; {remedy}"))
            continue
        met = temperatures[name == "growth"]
        if met.min() > table[0, 0] - _ROUNDING and met.max() < table[-1, 0] + _ROUNDING:
            by_peak = fracture.growth_temperature == "worse"
            if by_peak and temperatures[0].min() < table[0, 0] - _ROUNDING:
                notes.assumptions.append(
                    f"The growth table starts at {celsius(table[0, 0]):g} °C. Its first row is "
                    "held for any cycle whose peak is colder."
                )
            continue
        gap = (
            f"covers {celsius(table[0, 0]):g} to {celsius(table[-1, 0]):g} °C but is needed from "
            f"{celsius(met.min()):g} to {celsius(met.max()):g} °C"
        )
        if section.allow_outside_range:
            notes.assumptions.append(f"The {name} table {gap}; its end values are held.")
        else:
            problems.append((location, f"{gap}; extend it, or set material.allow_outside_range"))
    source.refuse(problems)
    if material.growth.kind == TABULATED:
        ratios = [row.stress_ratio for row in section.growth.curves or []]
        notes.assumptions.append(
            f"The growth curves are held beyond R = {min(ratios):g} to {max(ratios):g}, and run on "
            "straight beyond their ends."
        )
    return material


def _strength_order(material: Material) -> list[Problem]:
    tables = (material.yield_strength, material.ultimate_strength)
    knots = np.concatenate([table[:, 0] for table in tables])
    if (property_at(tables[1], knots) < property_at(tables[0], knots)).any():
        location = ("material", "tensile", "ultimate_strength")
        return [(location, "must be no less than yield_strength at every temperature")]
    return []
