"""Build a critical area of the deck, and find the damage that a flight does there."""

import hashlib
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks import options, validity
from probfm.analyses.material_use import celsius, checked_material, stated
from probfm.errors import InputError
from probfm.fracture.integrator import FINE
from probfm.fracture.model import FOR_EVER
from probfm.io.deck.areas import Area, PropagationSection, StressRow
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.usage import UsageDeck
from probfm.io.result import Notes, Summary
from probfm.lifing.crack_path import (
    GeometryFunction,
    PathCrack,
    UncrackedStress,
    geometry_from_intensities,
    geometry_from_test,
)
from probfm.lifing.cycles import Cycles
from probfm.lifing.damage import Initiation, Propagation, weakest_factors
from probfm.lifing.response import StressModel, ThermalTerm
from probfm.lifing.spin_tests import RELEASED_SHARE
from probfm.material.growth import Growth
from probfm.material.properties import constant_table, temperature_range
from probfm.numerics.arrays import Floats

_ROUNDING = 0.01  # kelvin


class FlightDamage(NamedTuple):
    """The damage of one flight at one area, in reference cycles, in each of the two regimes."""

    initiation: float
    propagation: float | None  # None if the area has no crack model
    bursts: bool  # whether the flight would burst the crack that is assumed by then


@dataclass(frozen=True)
class CriticalArea:
    section: Area
    model: StressModel
    reference: Cycles
    initiation: Initiation
    propagation: Propagation | None
    temperatures: tuple[float, float]  # the range that its tables cover
    checksum: str  # of all that decides its damage
    validity: Summary  # of its crack under reference cycles

    @property
    def released_life(self) -> float:
        """The life to first crack or, with a crack model, two thirds of the life to dysfunction."""
        first_crack = self.section.initiation.life
        if not self.propagation:
            return first_crack
        return RELEASED_SHARE * (first_crack + self.propagation.life)

    def damage(self, where: str, columns: Floats, used: float, faulty: bool) -> FlightDamage:
        """The damage of a flight that starts after `used` reference cycles.

        A cycle outside the temperatures of the tables is refused. In a `faulty` record it is
        brought to their nearest end instead.
        """
        cycles = self.model.cycles(columns)
        coldest, hottest = self.temperatures
        if faulty:
            cycles = replace(cycles, temperature=cycles.temperature.clip(coldest, hottest))
        outside = (cycles.temperature < coldest) | (cycles.temperature > hottest)
        if outside.any():
            temperature = celsius(cycles.temperature[outside][0])
            raise InputError(
                f"{where}: a cycle of {self.section.name} is at {temperature:.4g} °C, outside "
                "the tables of its strength or its material; extend them"
            )
        initiation = self.initiation.damage(cycles, self.reference)
        if not self.propagation:
            return FlightDamage(initiation, propagation=None, bursts=False)
        since_crack = used - self.section.initiation.life
        propagation, utilisation = self.propagation.damage(cycles, self.reference, since_crack)
        return FlightDamage(initiation, propagation, bursts=utilisation >= 1 and since_crack >= 0)


def critical_area(deck: UsageDeck, index: int, source: Source, notes: Notes) -> CriticalArea:
    area = deck.areas[index]
    temperature = area.reference.temperature or 0.0
    reference = Cycles.single(area.reference.max_stress, area.reference.min_stress, temperature)
    curve = area.initiation
    strength = curve.strength.build() if curve.strength else constant_table(1.0)
    coldest, hottest = _common_range([strength])
    if not coldest <= temperature <= hottest:
        location = ("areas", index, "initiation", "strength")
        source.refuse([(location, "must cover reference.temperature")])
    propagation = None
    valid = Summary()
    if area.propagation and deck.material:
        propagation, valid = _propagation(
            area.propagation, deck.material, deck.fracture, reference, source, index, notes
        )
        if not deck.material.allow_outside_range:
            material = propagation.crack.model.material
            tables = [strength, material.toughness, material.growth.constants]
            coldest, hottest = _common_range(tables)
    return CriticalArea(
        section=area,
        model=_stress_model(deck, area),
        reference=reference,
        initiation=Initiation(
            exponent=curve.exponent, gamma=curve.gamma, strength=strength, endurance=curve.endurance
        ),
        propagation=propagation,
        temperatures=(coldest - _ROUNDING, hottest + _ROUNDING),
        checksum=_checksum(deck, area),
        validity=valid,
    )


def _common_range(tables: list[Floats]) -> tuple[float, float]:
    """The temperatures that all the tables cover. A table of one row covers any."""
    ranges = [(0.0, math.inf), *(temperature_range(table) for table in tables if len(table) > 1)]
    return max(coldest for coldest, _ in ranges), min(hottest for _, hottest in ranges)


def _stress_model(deck: UsageDeck, area: Area) -> StressModel:
    column = list(deck.columns()).index
    speed_factors: dict[int, float] = {}
    for term in area.stress.speeds:
        speed = column(term.signal)
        speed_factors[speed] = speed_factors.get(speed, 0.0) + term.stress / term.at**2
    return StressModel(
        constant=area.stress.constant,
        speed_factors=speed_factors,
        thermal_terms=[
            ThermalTerm(hot=column(term.hot), cold=column(term.cold), factor=term.stress)
            for term in area.stress.thermal
        ],
        temperature=None if area.temperature is None else column(area.temperature),
    )


def _checksum(deck: UsageDeck, area: Area) -> str:
    """Accounts store this to notice a changed deck, so the hashed text must stay as it is."""
    parts = [area, *deck.metals]
    if area.propagation and deck.material:
        parts.append(deck.material)
        if deck.fracture.changed(*FractureSection.model_fields):
            parts.append(deck.fracture)
    text = "".join(p.model_dump_json(exclude_defaults=True, exclude={"used_cycles"}) for p in parts)
    return hashlib.sha256(text.encode()).hexdigest()


def _propagation(
    section: PropagationSection,
    material: MaterialSection,
    fracture: FractureSection,
    reference: Cycles,
    source: Source,
    index: int,
    notes: Notes,
) -> tuple[Propagation, Summary]:
    """The weakest part's crack under reference cycles, and how valid the crack model is for it."""
    test = section.from_test
    at = ("areas", index, "propagation")
    temperatures = stated([*reference.temperature, *([test.temperature] if test else [])])
    remedy = "give the area and its test one"
    nominal = checked_material(material, fracture, source, temperatures, remedy, notes)
    geometry = _geometry(section, nominal.growth)
    depth = section.initial_depth
    if not np.isfinite(geometry).all():
        source.refuse([((*at, "from_test"), "has a growth rate that the law never gives")])
    if not geometry.depth[0] * 0.999 <= depth < geometry.depth[-1]:
        source.refuse([(at, f"needs depths on both sides of initial_depth, {depth * 1e3:g} mm")])
    # The growth factor cancels in a flight's damage, so it only divides the life.
    weakest = weakest_factors(material.scatter())
    rules = options.crack_rules(fracture, nominal.growth, FINE)
    crack = PathCrack.of(geometry, rules, nominal, weakest._replace(growth=1.0))
    path = crack.path(reference, depth, FOR_EVER)
    if path.cycles[-1] >= FOR_EVER:
        source.refuse([(at, "has a crack that the reference cycle stops growing; check g")])
    if path.a[-1] > 0.9999 * geometry.depth[-1]:
        notes.warnings.append(
            f"The table of areas.{index}.propagation ends before the crack is critical. Its end "
            "counts as dysfunction; extend it for a longer life."
        )
    if test:
        notes.assumptions.append(f"areas.{index} has the stress field and K_add of its test.")
    what = f"the propagation life of areas.{index}"
    valid = validity.crack_validity(fracture, crack.model, path, what, notes)
    return Propagation(crack, cycles=path.cycles / weakest.growth, depths=path.a), valid


def _uncracked_stress(rows: list[StressRow]) -> UncrackedStress:
    return UncrackedStress(
        depth=np.array([row.depth for row in rows]),
        elastic=np.array([row.elastic_stress for row in rows]),
        plastic=np.array([row.plastic_stress or row.elastic_stress for row in rows]),
    )


def _geometry(section: PropagationSection, growth: Growth) -> GeometryFunction:
    if test := section.from_test:
        return geometry_from_test(
            growth,
            cycles=np.array([row.cycles for row in test.growth], dtype=float),
            depth=np.array([row.depth for row in test.growth]),
            stress=_uncracked_stress(test.stresses),
            ratio=test.stress_ratio,
            temperature=test.temperature or 0.0,
        )
    if section.from_fe:
        stress = _uncracked_stress(list(section.from_fe))
        k = np.array([row.k for row in section.from_fe])
        return geometry_from_intensities(stress, k, surface_stress=stress.elastic[0])
    rows = section.geometry or []
    return GeometryFunction.of(
        depth=np.array([row.depth for row in rows]),
        g=np.array([row.g for row in rows]),
        k_add=np.array([row.k_add for row in rows]),
    )
