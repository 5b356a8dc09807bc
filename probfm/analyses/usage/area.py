"""A critical area of the deck, ready to charge flights to."""

import hashlib
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from probfm.analyses.cracks import options, validity
from probfm.analyses.material_use import celsius, checked_material, stated
from probfm.errors import InputError
from probfm.fracture.integrator import FINE
from probfm.fracture.model import FOR_EVER
from probfm.io.deck.areas import Area, GrowthTest, PropagationSection, StressRow
from probfm.io.deck.document import Location
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.deck.usage import UsageDeck
from probfm.io.result import Notes, Summary
from probfm.lifing.crack_path import TEMPERATURE, Geometry, PathCrack, geometry_from_intensities
from probfm.lifing.damage import RELEASED_SHARE, Initiation, Propagation, intensity_for
from probfm.lifing.response import StressModel
from probfm.lifing.spin_tests import WEAKEST
from probfm.material.growth import Growth
from probfm.material.properties import Factors
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import median, quantile


@dataclass(frozen=True)
class Monitored:
    section: Area
    model: StressModel
    reference: Floats
    initiation: Initiation
    propagation: Propagation | None
    temperatures: tuple[float, float]  # that its tables cover
    checksum: str  # of all that decides its damage
    validity: Summary  # of its crack under reference cycles

    @property
    def released(self) -> float:
        first = self.section.initiation.life
        return RELEASED_SHARE * (first + self.propagation.cycles[-1]) if self.propagation else first

    def damage(
        self, where: str, columns: Floats, used: float, faulty: bool = False
    ) -> tuple[float, float | None, bool]:
        """A flight's damage in each regime, and whether it would burst the crack assumed so far.

        The temperatures of a `faulty` record are held within the tables.
        """
        cycles = self.model.cycles(columns)
        low, high = self.temperatures
        if faulty:
            cycles[:, TEMPERATURE] = cycles[:, TEMPERATURE].clip(low, high)
        heat = cycles[:, TEMPERATURE]
        for outside in heat[(heat < low) | (heat > high)][:1]:
            raise InputError(
                f"{where}: a cycle of {self.section.name} is at {celsius(outside):.4g} °C, outside "
                "the tables of its strength or its material; extend them"
            )
        first = self.initiation.damage(cycles, self.reference)
        if not self.propagation:
            return first, None, False
        beyond = used - self.section.initiation.life
        second, share = self.propagation.damage(cycles, self.reference, beyond)
        return first, second, share >= 1 and beyond >= 0


def monitored(deck: UsageDeck, index: int, source: Source, notes: Notes) -> Monitored:
    area = deck.areas[index]
    at = ("areas", index)
    column = list(deck.columns()).index
    squares: dict[int, float] = {}
    for term in area.stress.speeds:
        speed = column(term.signal)
        squares[speed] = squares.get(speed, 0.0) + term.stress / term.at**2
    model = StressModel(
        area.stress.constant,
        squares,
        [(column(term.hot), column(term.cold), term.stress) for term in area.stress.thermal],
        None if area.temperature is None else column(area.temperature),
    )
    cycle = area.reference
    first = area.initiation
    reference = np.array([[cycle.max_stress, cycle.min_stress, cycle.temperature or 0.0, 1.0]])
    strength = first.strength.build() if first.strength else np.array([[0.0, 1.0]])
    if len(strength) > 1 and not strength[0, 0] <= (cycle.temperature or 0) <= strength[-1, 0]:
        source.refuse([((*at, "initiation", "strength"), "must cover reference.temperature")])
    tables = [strength]
    propagation = None
    valid = Summary()
    if area.propagation and deck.material:
        propagation, valid = _propagation(
            area.propagation, deck.material, deck.fracture, reference, source, at, notes
        )
        if not deck.material.allow_outside_range:
            material = propagation.crack.model.material
            tables += [material.toughness, material.growth.constants]
    ends = np.array([(0, np.inf), *(table[[0, -1], 0] for table in tables if len(table) > 1)])
    parts = [area, *deck.metals, *([deck.material] if deck.material and propagation else [])]
    if propagation and deck.fracture.changed(*FractureSection.model_fields):
        parts.append(deck.fracture)
    text = "".join(p.model_dump_json(exclude_defaults=True, exclude={"used_cycles"}) for p in parts)
    return Monitored(
        area,
        model,
        reference,
        Initiation(first.exponent, first.gamma, strength, first.endurance),
        propagation,
        (ends[:, 0].max() - 0.01, ends[:, 1].min() + 0.01),
        hashlib.sha256(text.encode()).hexdigest(),
        valid,
    )


def _propagation(
    section: PropagationSection,
    material: MaterialSection,
    fracture: FractureSection,
    reference: Floats,
    source: Source,
    at: Location,
    notes: Notes,
) -> tuple[Propagation, Summary]:
    """The weakest part has the quickest growth and the least toughness of 750."""
    test = section.from_test
    at = (*at, "propagation")
    known = stated([reference[0, TEMPERATURE], *([test.temperature] if test else [])])
    remedy = "give the area and its test one"
    nominal = checked_material(material, fracture, source, known, remedy, notes)
    geometry = _geometry(section, nominal.growth)
    depth = section.initial_depth
    toughness, growth, *tensile = material.scatter()
    weakest = float(ndtr(-WEAKEST))
    if not np.isfinite(geometry.table).all():
        source.refuse([((*at, "from_test"), "has a growth rate that the law never gives")])
    if not geometry.table[0, 0] * 0.999 <= depth < geometry.table[-1, 0]:
        source.refuse([(at, f"needs depths on both sides of initial_depth, {depth * 1e3:g} mm")])
    factors = Factors(quantile(toughness, weakest), 1.0, *map(median, tensile))
    crack = PathCrack.of(
        geometry, options.crack_rules(fracture, nominal.growth, FINE), nominal, factors
    )
    path = crack.path(reference, depth, FOR_EVER)
    cycles = path.cycles
    depths = path.a
    if cycles[-1] >= FOR_EVER:
        source.refuse([(at, "has a crack that the reference cycle stops growing; check g")])
    if depths[-1] > 0.9999 * geometry.table[-1, 0]:
        notes.warnings.append(
            f"The table of areas.{at[1]}.propagation ends before the crack is critical. Its end "
            "counts as dysfunction; extend it for a longer life."
        )
    if test:
        notes.assumptions.append(f"areas.{at[1]} has the stress field and K_add of its test.")
    what = f"the propagation life of areas.{at[1]}"
    valid = validity.crack_validity(fracture, crack.model, path, what, notes)
    return Propagation(crack, cycles / quantile(growth, 1 - weakest), depths), valid


def _stresses(rows: list[StressRow]) -> Floats:
    return np.array(
        [(r.depth, r.elastic_stress, r.plastic_stress or r.elastic_stress) for r in rows]
    ).T


def _geometry(section: PropagationSection, growth: Growth) -> Geometry:
    if section.from_test:
        return _from_test(section.from_test, growth)
    if section.from_fe:
        depth, elastic, plastic = _stresses(list(section.from_fe))
        k = np.array([row.k for row in section.from_fe])
        return geometry_from_intensities(depth, k, elastic, plastic, elastic[0])
    return Geometry.of(*np.array([(r.depth, r.g, r.k_add) for r in section.geometry or []]).T)


def _from_test(test: GrowthTest, growth: Growth) -> Geometry:
    """Equation 9. The rate is differentiated as a power of the depth."""
    cycles, depth = np.array([(row.cycles, row.depth) for row in test.growth]).T
    middle = np.sqrt(depth[1:] * depth[:-1])
    rises = np.diff(np.log(depth))
    rates = middle * rises / np.diff(cycles)
    heat = test.temperature or 0.0
    k = np.array([intensity_for(growth, rate, test.stress_ratio, heat) for rate in rates])
    points = np.concatenate([depth[:1], middle, depth[-1:]])
    k = np.interp(points, middle, k / np.sqrt(middle)) * np.sqrt(points)
    known, *stresses = _stresses(test.stresses)
    elastic, plastic = (np.interp(points, known, stress) for stress in stresses)
    return geometry_from_intensities(
        points, k * elastic / plastic, elastic, plastic, stresses[0][0]
    )
