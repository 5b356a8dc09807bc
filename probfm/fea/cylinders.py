"""Find the walls of circular holes in the free surface of a solid model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.surface import FreeSurface
from probfm.fea.triangle_tree import ENTERING, cast
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Flags, Floats, Ints

_ROUND = 0.01  # of the radius: how far a node may lie from the wall
_SAME_WALL = np.cos(np.radians(50))  # between the normals of neighbours
_FACING = np.cos(np.radians(30))  # between a face's normal and the way to the axis
_RAYS, _OPEN_RAYS = 24, 2  # from the axis; a few may leave through a hole that crosses it
_MOST_FITS = 6


@dataclass(frozen=True)
class Cylinder:
    centre: Floats
    axis: Floats
    radius: float

    def split(self, points: Floats) -> tuple[Floats, Floats]:
        """Return each point's distance along the axis, and its vector from the axis."""
        along = (points - self.centre) @ self.axis
        return along, points - self.centre - along[..., None] * self.axis

    def across(self) -> Floats:
        """Return two unit vectors at right angles to the axis and to each other."""
        return np.linalg.svd(self.axis[None])[2][1:]


@dataclass(frozen=True)
class Wall:
    """One connected piece of a hole's wall in the mesh. The cylinder is centred on that piece."""

    cylinder: Cylinder
    span: float  # along the axis
    area: float
    face_angle: float  # the angle around the axis that a typical face spans
    faces: Ints  # the corner nodes of its faces
    ends: Ints  # the nodes that it shares with other free faces


class WallFinder:
    """Fits a cylinder around a seed face, and adds neighbouring faces while they lie on it."""

    def __init__(self, points: Floats, surface: FreeSurface) -> None:
        self.points = points
        self.surface = surface
        triangles = surface.faces
        self.corners, face = np.unique(triangles.corners, return_inverse=True, axis=0)
        face = face.ravel()
        count = len(self.corners)
        self.area = np.bincount(face, triangles.area)
        normal = np.zeros((count, 3))
        np.add.at(normal, face, triangles.normal * triangles.area[:, None])
        self.normal = normal / lengths(normal)[:, None]
        self.centre = points[self.corners].mean(axis=1)
        # A node has a row for each body that meets there, so faces are joined by position.
        node = np.unique(points, return_inverse=True, axis=0)[1].ravel()[self.corners]
        entries = (np.ones(node.size), (np.arange(count).repeat(4), node.ravel()))
        nodes_of_faces = scipy.sparse.csr_array(entries)
        self.neighbours = (nodes_of_faces @ nodes_of_faces.T).tocsr()

    def walls(self) -> Iterator[Wall]:
        tried = np.zeros(len(self.area), dtype=bool)
        for seed in self._seeds():
            if tried[seed]:
                continue
            around = self._around(np.array([seed]))
            faces = around[self.normal[around] @ self.normal[seed] > _SAME_WALL]
            found = self._spread(seed, faces)
            if found is None:
                continue
            cylinder, faces = found
            tried[faces] = True
            wall = self._wall(cylinder, faces)
            if self._is_closed(wall.cylinder):
                yield wall

    def _seeds(self) -> Ints:
        """Return the concave faces that look across a gap at more material, as a hole's do."""
        one, other = self.neighbours.nonzero()
        turn = self.normal[other] - self.normal[one]
        step = self.centre[other] - self.centre[one]
        smooth = dots(self.normal[one], self.normal[other]) > _SAME_WALL
        curvature = -dots(turn, step) / np.maximum(dots(step, step), 1e-300) * smooth
        sharpest = np.zeros(len(self.area))
        np.maximum.at(sharpest, one, curvature)
        concave = np.flatnonzero(sharpest * self.surface.extent > 0.5)
        start = self.centre[concave] + self.surface.gap * self.normal[concave]
        bending = self._gaps(start, self.normal[concave]) * sharpest[concave]  # 2 in a hole
        return concave[(bending > 0.5) & (bending < 8)]

    def _gaps(self, points: Floats, directions: Floats) -> Floats:
        return cast(self.surface.tree, self.surface.images, points, directions, ENTERING)

    def _around(self, faces: Ints) -> Ints:
        return np.unique(self.neighbours[faces].indices)

    def _spread(self, seed: int, faces: Ints) -> tuple[Cylinder, Ints] | None:
        for _ in range(_MOST_FITS):
            cylinder = self._fit(faces)
            if cylinder is None or not self._lie_on(cylinder, faces).all():
                return None
            fitting = np.flatnonzero(self._lie_on(cylinder, np.arange(len(self.area))))
            joined = self.neighbours[fitting][:, fitting]
            piece = scipy.sparse.csgraph.connected_components(joined, directed=False)[1]
            wider = fitting[piece == piece[fitting == seed]]
            if len(wider) == len(faces):
                break
            faces = wider
        return None if cylinder is None else (cylinder, faces)

    def _fit(self, faces: Ints) -> Cylinder | None:
        """Fit a cylinder to the nodes of these faces by least squares.

        The faces' normals give only the first guess at the axis, because flat faces cut across the
        curve.
        """
        nodes = self.points[np.unique(self.corners[faces])]
        if len(nodes) < 6:
            return None
        normals = self.normal[faces]
        first = Cylinder(nodes.mean(axis=0), np.linalg.eigh(normals.T @ normals)[1][:, 0], 0.0)
        across = first.across()
        scale = float(np.ptp(nodes, axis=0).max())

        def tilted(tilt: Floats) -> Cylinder:
            axis = first.axis + tilt @ across
            line = replace(first, axis=axis / np.linalg.norm(axis))
            offsets = line.split(nodes)[1] / scale
            # |offset − centre|² = radius² is linear in the centre and in radius² − |centre|².
            terms = np.column_stack([2 * offsets, np.ones(len(nodes))])
            solution = np.linalg.lstsq(terms, dots(offsets, offsets), rcond=1e-9)[0]
            radius = np.sqrt(solution[3] + solution[:3] @ solution[:3])
            return Cylinder(first.centre + scale * solution[:3], line.axis, float(scale * radius))

        def misfit(tilt: Floats) -> Floats:
            cylinder = tilted(tilt)
            return (lengths(cylinder.split(nodes)[1]) - cylinder.radius) / scale

        return tilted(scipy.optimize.leastsq(misfit, np.zeros(2), full_output=True, maxfev=40)[0])

    def _lie_on(self, cylinder: Cylinder, faces: Ints) -> Flags:
        outwards = cylinder.split(self.centre[faces])[1]
        found = -dots(self.normal[faces], outwards) > _FACING * lengths(outwards)
        radii = lengths(cylinder.split(self.points[self.corners[faces[found]]])[1])
        found[found] = np.abs(radii / cylinder.radius - 1).max(axis=1) < _ROUND
        return found

    def _wall(self, cylinder: Cylinder, faces: Ints) -> Wall:
        along, outwards = cylinder.split(self.points[self.corners[faces]])
        cosines = (outwards @ outwards.swapaxes(1, 2)).min(axis=(1, 2)) / cylinder.radius**2
        middle = cylinder.centre + (along.min() + along.max()) / 2 * cylinder.axis
        beside = np.setdiff1d(self._around(faces), faces)
        return Wall(
            cylinder=replace(cylinder, centre=middle),
            span=float(np.ptp(along)),
            area=float(self.area[faces].sum()),
            face_angle=float(np.arccos(np.median(cosines).clip(-1, 1))),
            faces=self.corners[faces],
            ends=np.intersect1d(self.corners[faces], self.corners[beside]),
        )

    def _is_closed(self, cylinder: Cylinder) -> bool:
        """Whether the wall goes all the way round, with the mesh's copies. A fillet does not."""
        angles = (np.arange(_RAYS) + 0.37) * 2 * np.pi / _RAYS
        rays = np.column_stack([np.cos(angles), np.sin(angles)]) @ cylinder.across()
        reach = self._gaps(cylinder.centre + 0 * rays, rays) / cylinder.radius
        return bool((np.abs(reach - 0.97) > 0.07).sum() <= _OPEN_RAYS)
