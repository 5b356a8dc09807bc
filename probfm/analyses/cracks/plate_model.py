"""The crack model for a stress that varies with depth alone: a constant cycle, or a mission."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from probfm.analyses.cracks import one_cycle
from probfm.analyses.cracks.mission import Mission
from probfm.analyses.cracks.options import with_average_lr
from probfm.errors import InputError
from probfm.fracture import model as m
from probfm.fracture import shakedown
from probfm.fracture.geometry.catalogue import ORIGINS
from probfm.fracture.history import History
from probfm.fracture.model import Rules, Section
from probfm.fracture.pruning import pruned
from probfm.fracture.single_site import SingleSite, spectrum_of_mission
from probfm.fracture.sites import CrackModel
from probfm.io.deck.document import Location
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.result import Notes
from probfm.material.hardening import proof_strength
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Floats
from probfm.numerics.low_rank import few_fields

_LONG_MISSION = 8  # points


class NoShakedown(InputError):
    """Its one problem is still to be given the place in the deck."""


@contextmanager
def shakedown_errors(source: Source, at: Location = ("fracture", "shakedown")) -> Iterator[None]:
    """Refuse the deck at that place if its section cannot shake down."""
    try:
        yield
    except NoShakedown as error:
        source.refuse([(at, str(error))])
        raise


def hardening_at(material: MaterialSection, temperature: Floats) -> Floats:
    """E, K and n of the Ramberg-Osgood curve, along a new last axis."""
    table = material.hardening()
    return np.stack([property_at(table, temperature, column) for column in (1, 2, 3)], axis=-1)


def shakedown_depths(known: Floats, thickness: float) -> Floats:
    fine = thickness * np.append(np.geomspace(1e-5, 1, 150), np.linspace(0, 1, 51))
    return np.unique(np.concatenate([fine, known.clip(max=thickness)]).round(11))


def shaken_down(depths: Floats, elastic: Floats, curves: Floats) -> Floats:
    try:
        return shakedown.residual_stress(depths, elastic, curves)
    except shakedown.Collapse:
        raise NoShakedown(
            "the whole plate yields, so it cannot shake down; check the stress and the plate"
        ) from None


def note_reversed_yielding(surface: Floats, curves: Floats, where: str, notes: Notes) -> None:
    proof = proof_strength(curves[:, 1], curves[:, 2])
    if np.ptp(surface) > proof[surface.argmax()] + proof[surface.argmin()]:
        notes.warnings.append(
            f"At {where} the stress range is more than twice the yield strength, so the "
            "surface yields in every cycle and does not truly shake down."
        )


@dataclass(frozen=True)
class PlateProblem:
    """A kind of crack in a section, whose load is still to be given."""

    fracture: FractureSection
    deck_material: MaterialSection
    material: Material
    rules: Rules
    kind: int
    section: Section

    def _with_lr(self, stress: Floats, temperature: Floats) -> Rules:
        hottest = self.rules.tensile_at_hottest
        strength = property_at(
            self.material.yield_strength, temperature.max() if hottest else temperature
        )
        return with_average_lr(self.rules, (stress / strength).max())

    def rules_under(self, mission: Mission) -> Rules:
        """The average Lr is that of the mean stress through the thickness."""
        return self._with_lr(mission.mean(self.section.thickness), mission.kelvin)

    def simplified(self) -> "PlateProblem":
        """The crack lies in the middle of the plate's width, and ends at its boundary."""
        rules = self.rules._replace(substitute_plate=True)
        return replace(self, rules=rules, section=self.section._replace(side=math.inf))

    def under_cycle(
        self, peak: float, valley: float, gradient: float, temperature: float | None
    ) -> CrackModel:
        """The valley varies with depth as the peak does."""
        used = self.fracture.stress_gradient is not False and peak > 0
        relative = gradient / peak if used else 0.0
        kelvin = np.full(2, temperature or 0.0)
        loads = np.array([[peak], [valley]])
        rules = self._with_lr(np.array([peak]), kelvin[:1])
        if self.fracture.shakedown:
            depths = np.array([0.0, self._finite_thickness()])
            stress = loads * (1 + relative * (self.section.depth - depths))
            mission = Mission(np.arange(2.0), False, kelvin, depths, stress)
            return self.under_mission(mission)._replace(rules=rules)
        site = SingleSite(self.section, 1)
        site.slopes[:] = relative
        if rules.substitute_plate:  # the whole gradient is taken to rise towards the surface
            site.slopes[m.EMBEDDED] = abs(relative)
        return site.model(rules, self.material, spectrum_of_mission(loads, kelvin))

    def _finite_thickness(self) -> float:
        if self.section.thickness == math.inf:
            raise NoShakedown("shakedown needs a thickness that takes the load; give the plate")
        return self.section.thickness

    def residual(self, mission: Mission, scale: float = 1.0) -> tuple[Floats, Floats]:
        """Depths, and the stress that shakedown leaves there under `scale` times the load."""
        if not self.fracture.shakedown:
            return np.zeros(1), np.zeros(1)
        depths = shakedown_depths(mission.depths, self._finite_thickness())
        curves = hardening_at(self.deck_material, mission.kelvin)
        return depths, shaken_down(depths, scale * mission.at(depths), curves)

    def under_mission(
        self, mission: Mission, residual: tuple[Floats, Floats] | None = None
    ) -> CrackModel:
        depths, left = residual or self.residual(mission)
        rules = self.rules_under(mission)
        flaw = np.array([min(self.section.depth, m.LONGEST)])
        if self.fracture.stress_gradient is False or (mission.is_uniform and not np.ptp(left)):
            fields = np.ones((len(mission.depths), 1))
            loads = mission.at(flaw)
        else:
            fields, loads = few_fields(mission.stress.T)

        def profile(x: Floats) -> Floats:
            own = [np.interp(x, mission.depths, field) for field in fields.T]
            return np.column_stack(own + [np.interp(x, depths, left)] * self.fracture.shakedown)

        site = SingleSite(self.section, profile(flaw).shape[1])
        site.stress[:] = profile(flaw)
        if self.fracture.stress_gradient is not False and (np.ptp(fields, 0).any() or np.ptp(left)):
            smallest = min(known[1] for known in (mission.depths, depths) if len(known) > 1)
            for origin in self._origins():
                site.add_profile(profile, smallest, origin)
        model = site.model(rules, self.material, spectrum_of_mission(loads, mission.kelvin))
        return pruned(model) if len(loads) > _LONG_MISSION else model

    def _origins(self) -> list[int]:
        """Those of the kinds of crack that this one may become."""
        last = m.CORNER if self.section.side < math.inf else m.SURFACE
        return list(range(ORIGINS[self.kind], max(last, ORIGINS[self.kind]) + 1))

    def under_one_cycle(self, mission: Mission) -> CrackModel:
        """The largest cycle and the critical point at the flaw, each with its slope there."""
        depth = min(self.section.depth, m.LONGEST)
        kelvin = mission.kelvin
        stress, deeper = mission.at(depth + np.array([0, 1e-9])).T
        slope = (stress - deeper) / 1e-9 * (self.fracture.stress_gradient is not False)
        top = stress.argmax()
        bottom = stress.argmin()
        critical = (stress / property_at(self.material.toughness, kelvin)).argmax()
        site = SingleSite(self.section, 3)
        site.stress[:] = stress[top], stress[top] - stress[bottom], stress[critical]
        site.slopes[:] = one_cycle.one_cycle_slopes(
            site.stress[0, :2], slope[top] - slope[bottom], slope[critical]
        )
        site.slopes[m.EMBEDDED] = np.abs(site.slopes[m.EMBEDDED])
        spectrum = one_cycle.one_cycle_spectrum(np.ones(1))
        temperatures = spectrum.temperatures @ np.array([[kelvin.max()], [kelvin[critical]]])
        rules = one_cycle.one_cycle_rules(self._with_lr(stress, kelvin), gradient_relief=True)
        return site.model(rules, self.material, spectrum._replace(temperatures=temperatures))


def note_steep_gradient(model: CrackModel, path: History, key: str, notes: Notes) -> None:
    """A straight line is no stress field once it has carried the stress through zero."""
    slope = float(model.sites.slopes[0, m.SURFACE, -1])
    if not slope:
        return
    stress = float(model.sites.corners[0, 0, -2])  # of the same field
    if stress <= 0:
        return
    embedded = path.kind == m.EMBEDDED
    reach = stress / abs(slope)
    # How far the crack reaches from its flaw, towards the falling stress.
    opened = path.a - path.depth if slope > 0 else np.full_like(path.a, path.depth)
    stops = path.outcome == m.SURVIVED and path.cycles[-1] >= m.FOR_EVER
    if np.where(embedded, path.a, opened).max() > (0.5 if stops else 1.0) * reach:
        notes.warnings.append(
            f"{key} carries the stress into compression {reach * 1e3:.3g} mm from the flaw, and "
            "the crack grows that far, so its life is too long unless the part is truly in "
            "bending. Give the real stress against depth as load.mission in 'analysis: crack'."
        )


def note_short_table(mission: Mission, path: History, where: str, notes: Notes) -> None:
    reached = np.where(path.kind == m.EMBEDDED, path.depth + path.a, path.a).max()
    if len(mission.depths) > 1 and reached > 1.001 * mission.depths[-1]:
        notes.warnings.append(
            f"At {where} cracks grow to {reached * 1e3:.3g} mm, but the stress ends at "
            f"{mission.depths[-1] * 1e3:.3g} mm and is held beyond. Extend the table."
        )
