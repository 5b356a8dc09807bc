"""The crack model of a plate whose stress varies with depth alone: a cycle, or a mission."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.fracture import one_cycle, shakedown
from probfm.fracture.criterion import with_average_lr
from probfm.fracture.geometry.catalogue import ORIGIN_OF, OUTLINE_OF
from probfm.fracture.history import History
from probfm.fracture.mission import Mission
from probfm.fracture.model import Rules, Section
from probfm.fracture.pruning import pruned
from probfm.fracture.single_site import SingleSite, spectrum_of_mission
from probfm.fracture.sites import FIRST_STRESS, ORIGINS, CrackModel
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Floats
from probfm.numerics.low_rank import few_fields

_LONG_MISSION = 8  # points, beyond which a mission is pruned
_SLOPE_STEP = 1e-9  # metres, for the finite difference of the stress


class ResidualStress(NamedTuple):
    depths: Floats
    stress: Floats


@dataclass(frozen=True)
class PlateProblem:
    """A kind of crack in a section. Each `under_` method adds a load, and gives the crack model."""

    material: Material
    rules: Rules
    kind: int
    section: Section
    stress_gradient: bool  # if false, the stress at the flaw acts on the whole crack
    hardening: Floats | None  # as `shakedown.curves_at` takes it, or None without shakedown

    def simplified(self) -> "PlateProblem":
        """Amann's (2017) plate: the crack lies mid-way along it, and fails at its boundary."""
        rules = self.rules._replace(substitute_plate=True)
        return replace(self, rules=rules, section=self.section._replace(side=math.inf))

    def rules_under(self, mission: Mission) -> Rules:
        """The rules, with the average Lr of the mean stress through the thickness."""
        return self._with_lr(mission.mean(self.section.thickness), mission.kelvin)

    def residual(self, mission: Mission, scale: float = 1.0) -> ResidualStress:
        """The stress that shakedown leaves under `scale` times the load."""
        if self.hardening is None:
            return ResidualStress(depths=np.zeros(1), stress=np.zeros(1))
        depths = shakedown.balance_depths(mission.depths, self._finite_thickness())
        curves = shakedown.curves_at(self.hardening, mission.kelvin)
        elastic = scale * mission.at(depths)
        return ResidualStress(depths, shakedown.residual_stress(depths, elastic, curves))

    def under_cycle(
        self, peak: float, valley: float, gradient: float, temperature: float | None
    ) -> CrackModel:
        """One constant cycle, with a stress that is linear in the depth x.

            σ(x) = σ_flaw (1 + gradient / peak × (x_flaw − x))

        σ_flaw is the `peak` or the `valley`, in Pa, and the `gradient` is in Pa/m.
        """
        relative_gradient = gradient / peak if self.stress_gradient and peak > 0 else 0.0
        kelvin = np.full(2, temperature or 0.0)
        loads = np.array([[peak], [valley]])
        rules = self._with_lr(np.array([peak]), kelvin[:1])
        if self.hardening is not None:
            depths = np.array([0.0, self._finite_thickness()])
            mission = Mission(
                times=np.arange(2.0),
                timed=False,
                temperature=kelvin,
                depths=depths,
                stress=loads * (1 + relative_gradient * (self.section.depth - depths)),
            )
            return self.under_mission(mission)._replace(rules=rules)
        site = SingleSite(self.section, fields=1)
        site.slopes[:] = relative_gradient
        if rules.substitute_plate:  # the whole gradient is taken to rise towards the surface
            site.slopes[m.EMBEDDED] = abs(relative_gradient)
        return site.model(rules, self.material, spectrum_of_mission(loads, kelvin))

    def under_mission(self, mission: Mission, residual: ResidualStress | None = None) -> CrackModel:
        """Every point of a mission. By default the `residual` is that of the mission itself."""
        residual_depths, residual_stress = residual or self.residual(mission)
        rules = self.rules_under(mission)
        at_flaw = np.array([min(self.section.depth, m.LONGEST)])
        if not self.stress_gradient or (mission.is_uniform and not np.ptp(residual_stress)):
            fields = np.ones((len(mission.depths), 1))
            loads = mission.at(at_flaw)
        else:
            fields, loads = few_fields(mission.stress.T)

        def profile(depths: Floats) -> Floats:
            columns = [np.interp(depths, mission.depths, field) for field in fields.T]
            if self.hardening is not None:
                columns.append(np.interp(depths, residual_depths, residual_stress))
            return np.column_stack(columns)

        site = SingleSite(self.section, fields=profile(at_flaw).shape[1])
        site.stress[:] = profile(at_flaw)
        if self.stress_gradient and (np.ptp(fields, 0).any() or np.ptp(residual_stress)):
            known_depths = (mission.depths, residual_depths)
            smallest = min(depths[1] for depths in known_depths if len(depths) > 1)
            for origin in self._origins():
                site.add_profile(profile, smallest, origin)
        model = site.model(rules, self.material, spectrum_of_mission(loads, mission.kelvin))
        return pruned(model) if len(loads) > _LONG_MISSION else model

    def under_one_cycle(self, mission: Mission) -> CrackModel:
        """A mission as `probfm.fracture.one_cycle` idealises it, by the stress at the flaw."""
        depth = min(self.section.depth, m.LONGEST)
        kelvin = mission.kelvin
        stress, deeper = mission.at(depth + np.array([0, _SLOPE_STEP])).T
        slope = (stress - deeper) / _SLOPE_STEP * self.stress_gradient
        peak = stress.argmax()
        valley = stress.argmin()
        critical = (stress / property_at(self.material.toughness, kelvin)).argmax()
        peak_and_range = np.array([stress[peak], stress[peak] - stress[valley]])
        site = SingleSite(self.section, fields=3)
        site.stress[:] = np.append(peak_and_range, stress[critical])
        site.slopes[:] = one_cycle.one_cycle_slopes(
            peak_and_range, of_range=slope[peak] - slope[valley], of_critical=slope[critical]
        )
        site.slopes[m.EMBEDDED] = np.abs(site.slopes[m.EMBEDDED])
        spectrum = one_cycle.one_cycle_spectrum(np.ones(1))
        temperatures = spectrum.temperatures @ np.array([[kelvin.max()], [kelvin[critical]]])
        rules = one_cycle.one_cycle_rules(self._with_lr(stress, kelvin), gradient_relief=True)
        return site.model(rules, self.material, spectrum._replace(temperatures=temperatures))

    def _with_lr(self, stress: Floats, temperature: Floats) -> Rules:
        """The rules, with the largest stress over yield strength of the points as average Lr."""
        if self.rules.tensile_at_hottest:
            temperature = temperature.max()
        strength = property_at(self.material.yield_strength, temperature)
        return with_average_lr(self.rules, (stress / strength).max())

    def _finite_thickness(self) -> float:
        if self.section.thickness == math.inf:
            raise shakedown.NoShakedown(
                "shakedown needs a thickness that takes the load; give the plate"
            )
        return self.section.thickness

    def _origins(self) -> range:
        """The origins of this kind of crack, and of all the kinds that it may become."""
        first = int(ORIGIN_OF[self.kind])
        last = m.CORNER if self.section.side < math.inf else m.SURFACE
        return range(first, max(last, first) + 1)


def compression_reached(model: CrackModel, path: History) -> float | None:
    """The distance (m) from the flaw at which a linear stress is zero, if the crack gets that far.

    A crack that arrests for good counts from half that distance. The model has one site, whose last
    field is the stress of the failure check.
    """
    sites = model.sites
    slope = float(sites.slopes[0, m.SURFACE, -1])
    stress = float(sites.corners[0, 0, FIRST_STRESS + ORIGINS * sites.field_count - 1])
    if not slope or stress <= 0:
        return None
    distance = stress / abs(slope)
    # How far the crack extends from its flaw, in the direction in which the stress falls.
    once_open = (
        path.a - path.section.depth if slope > 0 else np.full_like(path.a, path.section.depth)
    )
    extent = np.where(OUTLINE_OF[path.kind] == m.EMBEDDED, path.a, once_open).max()
    arrests = path.outcome == m.SURVIVED and path.cycles[-1] >= m.FOR_EVER
    return distance if extent > (0.5 if arrests else 1.0) * distance else None
