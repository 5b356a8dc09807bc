"""The sites of the crack model in an FE model: its real sections, and the stress over them.

Voxels that lie close together against the size of their cracks share a plane's tables. These hold
only how the stress varies over the plane, and each flaw adds that to its own stress. For a surface
or corner crack it adds the difference between its stress and that at the matching point there.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.fe_shakedown import Yielding, grid_points
from probfm.errors import InputError
from probfm.fea.field import Field, PointValues
from probfm.fea.section_stress import stress_in_fours
from probfm.fea.sections import Sections, bore_radii, corner_distances
from probfm.fea.vectors import dots, lengths
from probfm.fracture import model as m
from probfm.fracture.faces import NO_TABLE, Faces, FaceTables
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.geometry.hole import curvature_relief
from probfm.fracture.sites import ORIGINS, Sites, site_columns
from probfm.fracture.weighing import (
    SINGLE,
    Correction,
    Grid,
    Resolution,
    Weighed,
    values_per_place,
    weigh,
)
from probfm.io.deck.fracture import FractureSection, Plate
from probfm.io.deck.material import MaterialSection
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.threads import even_slices, side_by_side

_CHUNK = 40_000  # points of grids at a time
_MOST_SITES = 4096  # at a time
_MOST_VALUES = 1_500_000_000
_PULLED = 0.999  # corners are moved this far from the centre, so that they lie in their own element
_SLENDEREST = 16.0  # c over the depth, up to which an embedded crack has a table
_DIRECTIONS = 6  # steps of a component of a direction that sites may share


class _Shared(NamedTuple):
    """The planes about one origin, each centred on it."""

    planes: Sections
    of_site: Ints
    first_site: Ints  # of each plane


class _Batch(NamedTuple):
    """Shared planes whose tables are made together."""

    grid: Grid
    planes: Ints
    largest: Floats
    radii: Floats


class _TablesInPlace(FaceTables):
    """For tables that are written one after another into `room`, and so need not be copied."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self.room = np.empty(size, dtype=np.float32)

    def build(self) -> Faces:
        assert self.size == len(self.room)
        return Faces(np.concatenate(self._layouts), self.room)


def feels_gradient(fracture: FractureSection) -> bool:
    return fracture.free_surface if fracture.stress_gradient is None else fracture.stress_gradient


def in_plate(sections: Sections, plate: str | Plate) -> Sections:
    """The sections with the deck's plate in place of their chords. A flaw lies mid-way along it."""
    if not isinstance(plate, Plate):
        return sections
    same = np.ones(len(sections.depth))
    width = plate.width * same
    return sections._replace(thickness=plate.thickness * same, side=width / 2, width=width)


def _pulled(sections: Sections, corners: Floats) -> Floats:
    centre = sections.centre[:, None]
    return centre + _PULLED * (corners - centre)


def _relief(radii: Floats) -> Correction:
    front, side = radii.T[:, :, None, None]

    def relief(kind: int, a: Floats, c: Floats) -> Floats:
        if kind == m.SIDE_EDGE:
            return curvature_relief(m.FRONT_EDGE, c, a, side)
        return curvature_relief(kind, a, c, np.minimum(front, side) if kind == m.CORNER else front)

    return relief


@dataclass
class SiteBuilder:
    """`corners` is (sites, 1 or 4 or 8, 3): each site is a point or a voxel."""

    field: Field
    fracture: FractureSection
    material: MaterialSection
    stress_scale: float  # the median factor on the load, by which the material yields
    resolution: Resolution
    sections: Sections
    corners: Floats
    first_origin: int = m.EMBEDDED  # no tables are made for the kinds before it

    def build(self) -> tuple[Sites, Faces]:
        count = len(self.corners)
        origins = self._origins()
        needed = sorted({*origins, *[m.SURFACE] * self.fracture.shakedown})
        pieces = side_by_side(self._own, even_slices(count, _MOST_SITES))
        own, temperature, depth, side, self._element_size = map(
            np.concatenate, zip(*pieces, strict=True)
        )
        self._shares = dict(zip(needed, side_by_side(self._shared, needed), strict=True))
        stress = np.repeat(own[:, :, None], ORIGINS, axis=2)
        self._yielding: Yielding | None = None
        if self.fracture.shakedown:
            front = self._shares[m.SURFACE]
            self._yielding = Yielding.of(self.field, self.material, self.stress_scale, front.planes)
            self._yielding.relax(stress[:, :, m.EMBEDDED], self.corners, front.of_site)
            stress[:, :, 1:] = stress[:, :, :1]

        faces, numbers, at_origin = self._tabulate(origins)
        opened = [o for o in origins if o != m.EMBEDDED]
        loads = self.field.steps.loads.shape[1]
        matching = side_by_side(lambda origin: self._matching(origin, depth), opened)
        for origin, matched in zip(opened, matching, strict=True):
            stress[:, :, origin] = at_origin[origin][self._shares[origin].of_site, None]
            stress[:, :, origin, :loads] += np.nan_to_num((own - matched)[..., :loads])

        depth, side, plates = self._bounds(depth, side)
        corners = site_columns(depth, side, stress, temperature)
        slopes = np.zeros((count, 2, self.field.fields))
        real = self.fracture.free_surface and self.fracture.plate == "auto"
        return Sites(corners, plates, slopes, numbers, real and self.corners.shape[1] > 1), faces

    def _own(self, rows: slice) -> tuple[Floats, ...]:
        """The stress, temperature, depth and side distance at corners, and the element's size."""
        sections = self.sections.of(rows)
        corners = self.corners[rows]
        centre = self.field.at(sections.centre)
        if self.fracture.free_surface or self._origins().stop > m.SURFACE:
            depth, side = corner_distances(self.field.surface, sections, corners)
        else:
            depth = side = np.full(corners.shape[:2], math.inf)
        return *self._at_corners(sections, corners, centre), depth, side, centre.element_size

    def _origins(self) -> range:
        if not feels_gradient(self.fracture):
            return range(0)
        last = m.SURFACE if self.fracture.plate == "infinite" else m.CORNER
        last = last if self.fracture.free_surface else m.EMBEDDED
        return range(self.first_origin, max(last, self.first_origin) + 1)

    def _bounds(self, depth: Floats, side: Floats) -> tuple[Floats, Floats, Floats]:
        """The depth and the side distance of each corner, and each thickness and width."""
        plates = np.column_stack([self.sections.thickness, self.sections.width])
        nothing = np.full_like(depth, math.inf)
        if not self.fracture.free_surface:
            return nothing, nothing, np.full_like(plates, math.inf)
        if self.fracture.plate == "infinite":
            return depth, nothing, np.full_like(plates, math.inf)
        if isinstance(self.fracture.plate, Plate):
            return depth, 0 * depth + self.sections.side[:, None], plates
        return depth, side, plates

    def _at_corners(
        self, sections: Sections, corners: Floats, at_centre: PointValues
    ) -> tuple[Floats, Floats]:
        """The stress and temperature fields. Each is given the voxel's true mean.

        Interpolation between corners would overstate a convex field.
        """
        x, y, z = sections.normal.T
        squares = np.column_stack([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z])

        def on_plane(found: PointValues) -> Floats:
            return np.hstack([np.einsum("sfk,sk->sf", found.tensors, squares), found.temperatures])

        centre = on_plane(at_centre)
        pulled = _pulled(sections, corners)
        values = np.empty((*corners.shape[:2], centre.shape[1]))
        for corner in range(values.shape[1]):
            found = self.field.at(pulled[:, corner], or_nearest=False)
            values[:, corner] = centre + found.found[:, None] * (on_plane(found) - centre) / _PULLED
        values += 2 / 3 * (centre - values.mean(axis=1))[:, None]
        return values[..., : self.field.fields], values[..., self.field.fields :]

    def _voxel_extent(self, direction: Floats) -> Floats:
        return np.ptp(dots(self.corners, direction[:, None]), axis=1)

    def _shortest_edges(self) -> Floats:
        count = self.corners.shape[1]
        ends = [1 << axis for axis in range(count.bit_length() - 1)]
        edges = self.corners[:, ends] - self.corners[:, :1]
        edges += self.corners[:, -1:] - self.corners[:, [count - 1 - end for end in ends]]
        return lengths(edges).min(axis=1) / 2 + 1e-9

    def _cells(self, origin: int) -> Floats:
        """The size within which sites may share a plane."""
        sections = self.sections
        if origin == m.EMBEDDED:
            return np.minimum(sections.depth / 6, 1.5 * self._shortest_edges())
        # A crack that opens is at least as large as its flaw is deep, and feels no finer detail.
        spread = self._voxel_extent(sections.along if origin == m.SURFACE else sections.normal)
        spread = np.where(spread > 0, spread, self._voxel_extent(sections.inward))
        return np.maximum(spread, (sections.depth + sections.side * (origin == m.CORNER)) / 2)

    def _shared(self, origin: int) -> _Shared:
        sections = self.sections
        count = len(self.corners)
        depth = sections.depth * (origin > m.EMBEDDED)
        side = sections.side * (origin == m.CORNER)
        planes = sections._replace(centre=sections.point(-depth, -side))
        if self.corners.shape[1] == 1:
            return _Shared(planes, np.arange(count), np.arange(count))
        level = np.ceil(np.log2(self._cells(origin) + 1e-9))[:, None]
        normal = planes.normal * np.sign(planes.normal @ [0.31, 0.57, 0.76])[:, None]
        place = planes.centre / 2**level + 0.37  # so that no round coordinate is on a boundary
        keys = np.hstack(
            [
                level,
                np.floor(place),
                np.round(_DIRECTIONS * np.hstack([normal, planes.inward, planes.along])),
                np.round(4 * np.log(np.column_stack([planes.thickness, planes.width]))),
            ]
        )
        # The site nearest to the middle of a cell stands for it.
        order = np.abs(place % 1 - 0.5).sum(axis=1).argsort(kind="stable")
        rows = keys[order].astype(np.int64).view(f"V{8 * keys.shape[1]}").ravel()
        _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
        return _Shared(planes.of(order[first]), inverse[order.argsort()], order[first])

    def _matching(self, origin: int, depth: Floats) -> Floats:
        """The stress on each site's shared plane, at the points that stand for its corners."""
        shared = self._shares[origin]
        planes = shared.planes.of(shared.of_site)
        if self.corners.shape[1] == 1:
            return np.full((len(depth), 1, self.field.fields), np.nan)
        if origin == m.SURFACE:
            return self.field.normal_stress(planes.point(depth, 0 * depth), planes.normal)
        pulled = _pulled(self.sections, self.corners)
        height = dots(pulled - planes.centre[:, None], planes.normal[:, None])
        points = pulled - height[..., None] * planes.normal[:, None]
        return self.field.normal_stress(points, planes.normal)

    def _extents(self, origin: int, shared: _Shared) -> tuple[Floats, Floats]:
        """The largest a and c of each plane's tables, and the size below which stress is linear."""
        planes = shared.planes
        fine = 4 if self.resolution is SINGLE else 1
        far = planes.width - planes.side
        if origin != m.EMBEDDED:
            smallest = self.field.element_size(planes.centre) / (4 * fine)
            largest = np.column_stack(
                [planes.thickness, planes.width if origin == m.CORNER else far]
            )
            return largest, np.minimum(smallest, largest.min(axis=1) / 8)
        is_point = self.corners.shape[1] == 1
        smallest = (
            self._element_size / 16 if is_point else self._shortest_edges()[shared.first_site]
        )
        deepest = np.maximum(planes.depth, smallest / 2)
        largest = np.column_stack([deepest, np.clip(far, deepest, _SLENDEREST * deepest)])
        return largest, np.minimum(smallest, deepest / (2 * fine**2))

    def _batches(self, origin: int) -> list[_Batch]:
        shared = self._shares[origin]
        largest, smallest = self._extents(origin, shared)
        spacings = zip(self.resolution[origin], largest.T, strict=True)
        rows, columns = (spacing.levels(top, smallest, 1) for spacing, top in spacings)
        radii = self._radii(origin, shared.planes)
        batches = []
        for counts in sorted(set(zip(rows.tolist(), columns.tolist(), strict=True))):
            grid = Grid.of(origin, self.resolution, counts)
            group = np.flatnonzero((rows == counts[0]) & (columns == counts[1]))
            pieces = len(group) * len(grid.x.lines) * len(grid.y.lines) // _CHUNK + 1
            for part in np.array_split(group, min(pieces, len(group))):
                batches.append(_Batch(grid, part, largest[part], radii[part]))
        return batches

    def _tabulate(self, origins: range) -> tuple[Faces, Ints, dict[int, Floats]]:
        """The tables, each site's numbers among them, and the stress at each plane's centre."""
        fields = self.field.fields
        batches = [batch for own in side_by_side(self._batches, origins) for batch in own]
        sizes = [len(batch.planes) * values_per_place(batch.grid, fields) for batch in batches]
        self._check_size(sum(sizes))
        tables = _TablesInPlace(sum(sizes))
        rooms = np.split(tables.room, np.cumsum(sizes, dtype=int))[:-1]
        done = side_by_side(lambda job: self._weigh(*job), zip(batches, rooms, strict=True))

        counts = {origin: len(self._shares[origin].first_site) for origin in origins}
        at_origin = {origin: np.empty((count, fields)) for origin, count in counts.items()}
        of_planes = np.full((max(counts.values(), default=0), len(GEOMETRIES)), NO_TABLE)
        for batch, (at_centre, found) in zip(batches, done, strict=True):
            at_origin[batch.grid.origin][batch.planes] = at_centre
            for kind, weighed in found.items():
                of_planes[batch.planes, kind] = tables.add(*weighed)
        numbers = np.full((len(self.corners), len(GEOMETRIES)), NO_TABLE)
        for kind, geometry in GEOMETRIES.items():
            if geometry.origin in origins:
                numbers[:, kind] = of_planes[self._shares[geometry.origin].of_site, kind]
        return tables.build(), numbers, at_origin

    def _weigh(self, batch: _Batch, room: Singles) -> tuple[Floats, dict[int, Weighed]]:
        grid, part, largest, radii = batch
        shared = self._shares[grid.origin]
        fields = self.field.fields
        stress = self._sample(grid, shared, part, largest)
        plates = np.column_stack([shared.planes.thickness[part], shared.planes.width[part]])
        relief = _relief(radii) if np.isfinite(radii).any() else None
        at_centre = stress[:, grid.x.centre, grid.y.centre, :fields].copy()
        return at_centre, weigh(grid, stress, fields, largest, plates, relief, room)

    def _radii(self, origin: int, planes: Sections) -> Floats:
        """Those of the bores that the front and the side face are part of, or else inf."""
        radii = np.full((len(planes.depth), 2), math.inf)
        surface = self.field.surface
        if origin != m.EMBEDDED:
            radii[:, 0] = bore_radii(surface, planes)
        if origin == m.CORNER:
            radii[:, 1] = bore_radii(surface, planes._replace(inward=planes.along))
        return radii

    def _sample(self, grid: Grid, shared: _Shared, part: Ints, largest: Floats) -> Floats:
        planes = shared.planes.of(part)
        embedded = grid.origin == m.EMBEDDED
        x = largest[:, :1] * grid.x.lines
        y = largest[:, 1:] * grid.y.lines
        stress = stress_in_fours(self.field, planes, x, y, at_front=not embedded)
        lost = np.isnan(stress[:, 0, 0, 0])  # no point of the grid lies in the material
        if lost.any():
            sites = self.sections.of(shared.first_site[part[lost]])
            at_flaw = self.field.normal_stress_in_fours(sites.centre, sites.normal)
            stress[lost] = np.nan_to_num(at_flaw)[:, None, None]
        if self._yielding:
            points = grid_points(planes, x, y)
            fronts = self._shares[m.SURFACE].of_site[shared.first_site[part]]
            by_point = stress.reshape(*points.shape[:2], -1)[..., : self.field.fields]
            self._yielding.relax(by_point, points, fronts)
        return stress

    def _check_size(self, size: int) -> None:
        if size > _MOST_VALUES:
            raise InputError(
                f"The stress over the crack planes needs more than {4e-9 * _MOST_VALUES:.0f} GB, "
                f"for {self.field.fields} independent stress fields; raise component.voxels.size "
                "or tolerance, or model a sector"
            )
