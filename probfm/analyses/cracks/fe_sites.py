"""The sites of the crack model in an FE model: its real sections, and the stress over them.

Neighbouring voxels share a plane's tables. These hold only how the stress varies over the plane,
and an embedded crack adds that to the stress at its own flaw. A surface or corner crack takes the
stress at the plane's origin, plus what its flaw has more than the matching point of that plane.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.fe_shakedown import SectionShakedown
from probfm.analyses.cracks.fe_tables import TableBuilder
from probfm.fea.field import Field
from probfm.fea.sections import Sections, corner_distances
from probfm.fea.shared_planes import matching_stress, share_planes
from probfm.fea.site_corners import corner_values
from probfm.fracture import model as m
from probfm.fracture.face_grid import Resolution
from probfm.fracture.faces import Faces
from probfm.fracture.sites import ORIGINS, Sites, site_columns
from probfm.io.deck.fracture import FractureSection, Plate
from probfm.io.deck.material import MaterialSection
from probfm.numerics.arrays import Floats
from probfm.numerics.threads import even_slices, in_parallel

_MOST_SITES = 4096  # at a time


class _SiteValues(NamedTuple):
    """What the FE model has at each corner of each site."""

    stress: Floats  # of each field, normal to the site's plane
    temperature: Floats  # of each field
    depth: Floats  # the distance to the front face
    side: Floats  # and to the nearer side face
    element_size: Floats  # one for each site


class _Boundaries(NamedTuple):
    """The free surfaces that the crack model is to see."""

    depth: Floats  # of each corner
    side: Floats
    sections: Floats  # as `Sites.sections`


def uses_stress_gradient(fracture: FractureSection) -> bool:
    """Whether K follows the stress over the crack's face. By default it does with free surfaces."""
    return fracture.free_surface if fracture.stress_gradient is None else fracture.stress_gradient


def in_plate(sections: Sections, plate: str | Plate) -> Sections:
    """The sections with the deck's plate in place of their chords. A flaw lies mid-way along it."""
    if not isinstance(plate, Plate):
        return sections
    thickness = np.full(len(sections.depth), plate.thickness)
    width = np.full(len(sections.depth), plate.width)
    return sections._replace(thickness=thickness, side=width / 2, width=width)


@dataclass(frozen=True)
class SiteBuilder:
    field: Field
    fracture: FractureSection
    material: MaterialSection
    stress_scale: float  # the median factor on the load, by which the material yields
    resolution: Resolution
    sections: Sections
    corners: Floats  # (sites, 1 or 4 or 8, 3): each site is a point or a voxel
    first_origin: int = m.EMBEDDED  # no tables are made for the origins before it

    def build(self) -> tuple[Sites, Faces]:
        count = len(self.corners)
        origins = self._origins()
        pieces = in_parallel(self._site_values, even_slices(count, _MOST_SITES))
        values = _SiteValues._make(map(np.concatenate, zip(*pieces, strict=True)))
        # Shakedown is balanced over the planes on the front face, even if they get no tables.
        needed = sorted({*origins, m.SURFACE} if self.fracture.shakedown else origins)
        planes = in_parallel(
            lambda origin: share_planes(self.sections, self.corners, origin), needed
        )
        shared = dict(zip(needed, planes, strict=True))

        stress = np.repeat(values.stress[:, :, None], ORIGINS, axis=2)
        shakedown = None
        if self.fracture.shakedown:
            front = shared[m.SURFACE]
            hardening = self.material.hardening()
            shakedown = SectionShakedown.of(self.field, hardening, self.stress_scale, front.planes)
            shakedown.add_residual(stress[:, :, m.EMBEDDED], self.corners, front.of_site)
            stress[:, :, m.SURFACE :] = stress[:, :, [m.EMBEDDED]]

        tables = TableBuilder(
            field=self.field,
            resolution=self.resolution,
            sections=self.sections,
            corners=self.corners,
            element_sizes=values.element_size,
            shared=shared,
            shakedown=shakedown,
        ).build(origins)

        def matching(origin: int) -> Floats:
            return matching_stress(
                self.field, shared[origin], self.sections, self.corners, values.depth
            )

        on_faces = [origin for origin in origins if origin != m.EMBEDDED]
        loads = self.field.steps.loads.shape[1]
        for origin, matched in zip(on_faces, in_parallel(matching, on_faces), strict=True):
            stress[:, :, origin] = tables.stress_at_origin[origin][shared[origin].of_site, None]
            stress[:, :, origin, :loads] += np.nan_to_num((values.stress - matched)[..., :loads])

        boundaries = self._boundaries(values)
        has_real_faces = self.fracture.free_surface and self.fracture.plate == "auto"
        sites = Sites(
            corners=site_columns(boundaries.depth, boundaries.side, stress, values.temperature),
            sections=boundaries.sections,
            slopes=np.zeros((count, 2, self.field.fields)),
            tables=tables.numbers,
            nearest_is_front=has_real_faces and self.corners.shape[1] > 1,
        )
        return sites, tables.faces

    def _origins(self) -> range:
        """The origins of the cracks that need tables."""
        if not uses_stress_gradient(self.fracture):
            return range(0)
        if not self.fracture.free_surface:
            last = m.EMBEDDED
        else:
            last = m.SURFACE if self.fracture.plate == "infinite" else m.CORNER
        return range(self.first_origin, max(last, self.first_origin) + 1)

    def _site_values(self, rows: slice) -> _SiteValues:
        sections = self.sections.of(rows)
        corners = self.corners[rows]
        at_centre = self.field.at(sections.centre)
        if self.fracture.free_surface or self._origins().stop > m.SURFACE:
            depth, side = corner_distances(self.field.surface, sections, corners)
        else:
            depth = side = np.full(corners.shape[:2], math.inf)
        stress, temperature = corner_values(self.field, sections, corners, at_centre)
        return _SiteValues(stress, temperature, depth, side, at_centre.element_size)

    def _boundaries(self, values: _SiteValues) -> _Boundaries:
        """The model's own surfaces, or those that the deck puts in their place."""
        sections = np.column_stack([self.sections.thickness, self.sections.width])
        far_away = np.full_like(values.depth, math.inf)
        unbounded = np.full_like(sections, math.inf)
        if not self.fracture.free_surface:
            return _Boundaries(depth=far_away, side=far_away, sections=unbounded)
        if self.fracture.plate == "infinite":
            return _Boundaries(depth=values.depth, side=far_away, sections=unbounded)
        side = values.side
        if isinstance(self.fracture.plate, Plate):
            side = 0 * values.depth + self.sections.side[:, None]
        return _Boundaries(depth=values.depth, side=side, sections=sections)
