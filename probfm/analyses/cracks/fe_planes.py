"""The planes on which cracks are grown at places in an FE model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.fea.field import Field, PointValues
from probfm.fea.trial_planes import trial_normals
from probfm.fracture import planes
from probfm.fracture.model import Rules
from probfm.fracture.spectrum import Spectrum
from probfm.material.properties import VALUE, Material, property_at
from probfm.numerics.arrays import Floats
from probfm.numerics.threads import even_slices, side_by_side

_CHUNK = 200_000  # tensors at a time
_MOST_PLACES = 2048
_BELOW_SKIN = (1 / 64, 1 / 16, 1 / 4)  # depths, over the body's scale, at which to look as well
_TYPICAL_K = 0.6  # over the toughness, where the stress is highest


@dataclass(frozen=True)
class PlaneFinder:
    field: Field
    body_scale: float  # volume over free area: half the thickness of a plate
    rules: Rules
    material: Material
    spectrum: Spectrum

    @cached_property
    def _unit_k(self) -> float:
        """K per unit stress of the crack by whose growth planes are compared."""
        loads = self.spectrum.loads
        tensors = self.field.tensors(self.field.nodal)[:, : loads.shape[1]]
        amplitude = np.abs(tensors).max(axis=2) @ np.abs(loads).max(axis=0)
        high = float(np.quantile(amplitude, 0.995)) + 1.0
        return _TYPICAL_K * float(self.material.toughness[:, VALUE].min()) / high

    def planes_at(self, points: Floats, in_section: bool) -> Floats:
        """As `planes.worst_planes` gives them. `in_section` is false if a crack feels one point."""
        most = min(max(_CHUNK // len(self.spectrum.loads), 1), _MOST_PLACES)
        chunks = (points[rows] for rows in even_slices(len(points), most))
        return np.concatenate(side_by_side(lambda chunk: self._planes(chunk, in_section), chunks))

    def _planes(self, points: Floats, in_section: bool) -> Floats:
        kept = planes.worst_planes(self._scored(self.field.at(points)), in_section)
        if not in_section:
            return kept
        depth, outward = self.field.surface.depth(points)
        for share in _BELOW_SKIN:
            near = np.flatnonzero(depth < share * self.body_scale)
            if not len(near):
                continue
            below = points[near] - share * self.body_scale * outward[near]
            own = kept[near]
            planes.add_deeper_planes(
                own, self._scored(self.field.at(below, or_nearest=False))[:, :2]
            )
            kept[near] = own
        return kept

    def _scored(self, values: PointValues) -> Floats:
        loads = self.spectrum.loads
        tensors = values.tensors
        temperature = values.temperatures @ self.spectrum.temperatures.T
        stress = self.rules.overspeed * loads @ tensors[:, : loads.shape[1]]
        stress += tensors[:, loads.shape[1] :].sum(axis=1, keepdims=True)
        toughness = property_at(self.material.toughness, temperature)
        places = planes.Places(tensors, temperature, toughness)
        normals = trial_normals(stress, toughness)
        return planes.scored_planes(
            self.rules, self.material.growth, self.spectrum, places, normals, self._unit_k
        )
