"""Sample an FE model's stress over shared crack planes, and make the crack model's tables of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.fe_shakedown import SectionShakedown
from probfm.errors import InputError
from probfm.fea.field import Field
from probfm.fea.section_grid import grid_points
from probfm.fea.section_stress import stress_in_fours
from probfm.fea.sections import Sections
from probfm.fea.shared_planes import SharedPlanes
from probfm.fea.site_corners import shortest_edges
from probfm.fracture import model as m
from probfm.fracture.face_grid import SINGLE, Grid, Resolution
from probfm.fracture.face_tabulation import KindTables, fill_tables, values_per_place
from probfm.fracture.faces import NO_TABLE, Faces, PreallocatedTables
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.geometry.hole import bore_correction
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.threads import in_parallel

_CHUNK = 40_000  # points of grids at a time
_MOST_VALUES = 1_500_000_000
_SLENDEREST = 16.0  # c over the depth, up to which an embedded crack has a table


class PlaneTables(NamedTuple):
    faces: Faces
    numbers: Ints  # as `Sites.tables`
    stress_at_origin: dict[int, Floats]  # for each origin, as (shared planes, fields)


class _Extents(NamedTuple):
    """The sizes of crack that each plane's tables cover, in metres."""

    largest: Floats  # a and c
    smallest: Floats  # over a smaller crack the stress is taken as linear


class _Batch(NamedTuple):
    """Shared planes with the same grid, whose tables are made together."""

    grid: Grid
    planes: Ints
    largest: Floats
    front_radii: Floats
    side_radii: Floats


@dataclass(frozen=True)
class TableBuilder:
    field: Field
    resolution: Resolution
    sections: Sections  # of each site
    corners: Floats  # as `probfm.fea.site_corners` describes
    element_sizes: Floats  # at each site
    shared: dict[int, SharedPlanes]  # for each origin
    shakedown: SectionShakedown | None  # of the planes on the front face

    def build(self, origins: range) -> PlaneTables:
        """The tables of every kind of crack that has one of those origins."""
        fields = self.field.fields
        batches = [batch for group in in_parallel(self._batches, origins) for batch in group]
        sizes = [len(batch.planes) * values_per_place(batch.grid, fields) for batch in batches]
        self._check_size(sum(sizes))
        tables = PreallocatedTables(sum(sizes))
        storage = np.split(tables.storage, np.cumsum(sizes, dtype=int))[:-1]
        filled = in_parallel(lambda job: self._fill(*job), zip(batches, storage, strict=True))

        counts = {origin: len(self.shared[origin].own_site) for origin in origins}
        stress_at_origin = {origin: np.empty((count, fields)) for origin, count in counts.items()}
        by_plane = np.full((max(counts.values(), default=0), len(GEOMETRIES)), NO_TABLE)
        for batch, (at_origin, by_kind) in zip(batches, filled, strict=True):
            stress_at_origin[batch.grid.origin][batch.planes] = at_origin
            for kind, kind_tables in by_kind.items():
                by_plane[batch.planes, kind] = tables.add(*kind_tables)
        by_site = np.full((len(self.corners), len(GEOMETRIES)), NO_TABLE)
        for kind, geometry in enumerate(GEOMETRIES):
            if geometry.origin in origins:
                by_site[:, kind] = by_plane[self.shared[geometry.origin].of_site, kind]
        return PlaneTables(faces=tables.build(), numbers=by_site, stress_at_origin=stress_at_origin)

    def _extents(self, shared: SharedPlanes) -> _Extents:
        """The tables reach from a fraction of an element or a voxel to the section's faces."""
        planes = shared.planes
        refinement = 4 if self.resolution is SINGLE else 1
        to_far_side = planes.width - planes.side
        if shared.origin != m.EMBEDDED:
            smallest = self.field.element_size(planes.centre) / (4 * refinement)
            longest = planes.width if shared.origin == m.CORNER else to_far_side
            largest = np.column_stack([planes.thickness, longest])
            return _Extents(largest, np.minimum(smallest, largest.min(axis=1) / 8))
        if self.corners.shape[1] == 1:
            smallest = self.element_sizes / 16
        else:
            smallest = shortest_edges(self.corners)[shared.own_site]
        deepest = np.maximum(planes.depth, smallest / 2)
        largest = np.column_stack([deepest, np.clip(to_far_side, deepest, _SLENDEREST * deepest)])
        return _Extents(largest, np.minimum(smallest, deepest / (2 * refinement**2)))

    def _batches(self, origin: int) -> list[_Batch]:
        shared = self.shared[origin]
        largest, smallest = self._extents(shared)
        a_levels, c_levels = (
            spacing.levels(size, smallest, least_doublings=1)
            for spacing, size in zip(self.resolution[origin], largest.T, strict=True)
        )
        front_radii, side_radii = shared.face_radii(self.field.surface)
        batches = []
        for a_count, c_count in sorted(set(zip(a_levels.tolist(), c_levels.tolist(), strict=True))):
            grid = Grid.of(origin, self.resolution, (a_count, c_count))
            group = np.flatnonzero((a_levels == a_count) & (c_levels == c_count))
            pieces = len(group) * len(grid.x.lines) * len(grid.y.lines) // _CHUNK + 1
            for planes in np.array_split(group, min(pieces, len(group))):
                batch = _Batch(
                    grid=grid,
                    planes=planes,
                    largest=largest[planes],
                    front_radii=front_radii[planes],
                    side_radii=side_radii[planes],
                )
                batches.append(batch)
        return batches

    def _fill(self, batch: _Batch, storage: Singles) -> tuple[Floats, dict[int, KindTables]]:
        """The stress at the origin of each of a batch's planes, and their tables."""
        grid = batch.grid
        fields = self.field.fields
        planes = self.shared[grid.origin].planes.of(batch.planes)
        stress = self._stress_on_grid(batch, planes)
        at_origin = stress[:, grid.x.centre, grid.y.centre, :fields].copy()
        return at_origin, fill_tables(
            grid=grid,
            stress=stress,
            fields=fields,
            largest=batch.largest,
            sections=np.column_stack([planes.thickness, planes.width]),
            correction=bore_correction(batch.front_radii, batch.side_radii),
            storage=storage,
        )

    def _stress_on_grid(self, batch: _Batch, planes: Sections) -> Floats:
        grid = batch.grid
        sites = self.shared[grid.origin].own_site[batch.planes]
        x = batch.largest[:, :1] * grid.x.lines
        y = batch.largest[:, 1:] * grid.y.lines
        stress = stress_in_fours(self.field, planes, x, y, at_front=grid.origin != m.EMBEDDED)
        outside = np.isnan(stress[:, 0, 0, 0])  # no point of the grid lies in the material
        if outside.any():
            flaws = self.sections.of(sites[outside])
            at_flaw = self.field.normal_stress_in_fours(flaws.centre, flaws.normal)
            stress[outside] = np.nan_to_num(at_flaw)[:, None, None]
        if self.shakedown:
            points = grid_points(planes, x, y)
            by_point = stress.reshape(*points.shape[:2], -1)[..., : self.field.fields]
            self.shakedown.add_residual(by_point, points, self.shared[m.SURFACE].of_site[sites])
        return stress

    def _check_size(self, size: int) -> None:
        if size > _MOST_VALUES:
            raise InputError(
                f"The stress over the crack planes needs more than {4e-9 * _MOST_VALUES:.0f} GB, "
                f"for {self.field.fields} independent stress fields; raise component.voxels.size "
                "or tolerance, or model a sector"
            )
