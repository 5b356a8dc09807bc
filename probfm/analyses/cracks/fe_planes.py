"""The planes on which cracks are grown at places in an FE model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.fea.field import Field, PointValues
from probfm.fea.trial_planes import trial_normals
from probfm.fracture import planes
from probfm.fracture.model import Rules
from probfm.fracture.spectrum import Spectrum
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Floats
from probfm.numerics.threads import even_slices, in_parallel

_CHUNK = 200_000  # tensors at a time
_MOST_PLACES = 2048
# Near a surface, planes are also sought at these further depths, as shares of the body's scale.
_DEEPER = (1 / 64, 1 / 16, 1 / 4)


@dataclass(frozen=True)
class PlaneFinder:
    field: Field
    body_scale: float  # volume over free area: half the thickness of a plate
    rules: Rules
    material: Material
    spectrum: Spectrum

    @cached_property
    def _unit_k(self) -> float:
        tensors = self.field.tensors(self.field.nodal)
        return planes.typical_unit_k(self.spectrum, tensors, self.material)

    def planes_at(self, points: Floats, in_section: bool) -> Floats:
        """The planes to grow at each point, as `planes.worst_planes` gives them.

        `in_section` is false if a crack's life depends only on the stress at its flaw.
        """
        most = min(max(_CHUNK // len(self.spectrum.loads), 1), _MOST_PLACES)
        chunks = (points[rows] for rows in even_slices(len(points), most))
        return np.concatenate(in_parallel(lambda chunk: self._planes(chunk, in_section), chunks))

    def _planes(self, points: Floats, in_section: bool) -> Floats:
        kept = planes.worst_planes(self._scored(self.field.at(points)), in_section)
        if not in_section:
            return kept
        depth, outward = self.field.surface.depth(points)
        for share in _DEEPER:
            near = np.flatnonzero(depth < share * self.body_scale)
            if not len(near):
                continue
            below = points[near] - share * self.body_scale * outward[near]
            deeper = self._scored(self.field.at(below, or_nearest=False))
            with_deeper = kept[near]
            planes.add_deeper_planes(with_deeper, deeper[:, : planes.TILTED_PLANES])
            kept[near] = with_deeper
        return kept

    def _scored(self, values: PointValues) -> Floats:
        tensors = values.tensors
        temperature = values.temperatures @ self.spectrum.temperatures.T
        stress = planes.checked_tensors(self.rules, self.spectrum, tensors)
        toughness = property_at(self.material.toughness, temperature)
        places = planes.Places(tensors, temperature, toughness)
        normals = trial_normals(stress, toughness)
        return planes.scored_planes(
            self.rules, self.material.growth, self.spectrum, places, normals, self._unit_k
        )
