"""Places on the walls of holes, and the section of material behind each.

A section is laid out by the hole's own axis. The normals of single faces would not do: on a mesh
of tetrahedra they tilt enough for a ray from an edge to leave through the face beside it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from probfm.fea.holes import HoleRow
from probfm.fea.sections import Sections, sections_at
from probfm.fea.surface_places import SurfacePlaces
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Flags, Floats, Ints

# Shares of the length from each edge, so that the places do not depend on the layers of the mesh.
_FROM_EDGE = np.array([0.5, 0.42, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1, 0.06, 0.03, 0.015])
_INSET = 0.25  # of the length: how far from an edge a section is measured
_ON_WALL = 0.1  # of the radius, which allows for flat faces
_SLIGHT_TILT = 0.1  # radians
_ACROSS = 0.7  # the most that a plane's normal may be along a direction that the crack grows in


class _Frames(NamedTuple):
    """The local axes of the nearest hole wall. Each array has one row for each point."""

    axis: Floats
    radial: Floats  # into the material
    radius: Floats
    length: Floats
    distance: Floats


class HolePlaces:
    def __init__(self, places: SurfacePlaces, rows: Sequence[HoleRow]) -> None:
        self.places = places
        self.surface = places.surface
        self.walls = [(wall, row.length) for row in rows for wall in row.walls]

    def edges(self) -> Floats:
        """Return the nodes at which the walls end: at a face, a chamfer or a rounded edge."""
        points = self.places.model.points
        nodes = [points[wall.ends] for wall, _ in self.walls]
        between = [self.places.mid_sides(wall.faces, wall.ends) for wall, _ in self.walls]
        return np.concatenate(nodes + between)

    def wall_points(self) -> Floats:
        """Return the nodes off the edges, the faces' centres, and points at set distances from
        edges.
        """
        points = self.places.model.points
        edges = self.edges()
        frames = self._frames(edges)
        shares = np.append(_FROM_EDGE, -_FROM_EDGE)[:, None, None]
        steps = (edges + shares * frames.length[:, None] * frames.axis).reshape(-1, 3)
        centres = [points[wall.faces].mean(axis=1) for wall, _ in self.walls]
        between = np.concatenate([steps[self.on_wall(steps)], *centres])
        nodes = [points[np.setdiff1d(wall.faces, wall.ends)] for wall, _ in self.walls]
        return np.concatenate([*nodes, between + self.surface.offset(between)])

    def on_wall(self, points: Floats) -> Flags:
        frames = self._frames(points)
        offset = self.surface.offset(points)
        beyond_edge = np.abs(dots(offset, frames.axis)) > 0.3 * lengths(offset) + self.surface.gap
        return (
            np.maximum(frames.distance, lengths(offset)) < _ON_WALL * frames.radius
        ) & ~beyond_edge

    def sections(self, points: Floats, normals: Floats, at_edge: bool) -> Sections:
        """Return a section for each trial plane in which a crack can grow into the wall.

        `normals` is (points, planes, 3). With `at_edge`, the sections are those of corner cracks.
        """
        point_of = np.nonzero(~np.isnan(normals[..., 0]))
        points = points[point_of[0]]
        normals = normals[point_of]
        frames = self._frames(points)
        tilt = dots(normals, frames.axis)
        usable = np.abs(dots(normals, frames.radial)) < _ACROSS
        usable &= (np.abs(tilt) < _ACROSS) | (not at_edge)
        # So slight a tilt changes no stress, but would hide the wall's curve from a corner crack.
        normals = _unit(normals - (tilt * (np.abs(tilt) < _SLIGHT_TILT))[:, None] * frames.axis)
        points = points[usable]
        normals = normals[usable]
        radial = frames.radial[usable]
        inward = _unit(radial - dots(radial, normals)[:, None] * normals)
        if not len(points):
            return Sections(points, normals, inward, inward, *np.empty((4, 0)))

        inset = self._away_from_edges(points)
        found = sections_at(self.surface, self.places.body_scale, inset, normals, inward)
        side = (found.side + dots(points - inset, found.along)).clip(0, found.width)
        flipped = side > found.width / 2
        found = found._replace(
            centre=points,
            along=np.where(flipped[:, None], -found.along, found.along),
            depth=0 * side,
            side=np.where(flipped, found.width - side, side),
        )
        if not at_edge:
            return found
        # A wall also ends at the floor of a blind hole, where there is no corner to crack.
        found = found.of(found.side < np.maximum(frames.radius[usable], 0.1 * found.width))
        return found._replace(side=0 * found.side, width=found.width - found.side)

    def _away_from_edges(self, points: Floats) -> Floats:
        frames = self._frames(points)
        step = _INSET * frames.length[:, None] * frames.axis
        way = self.on_wall(points + step).astype(int) - self.on_wall(points - step)
        return points + way[:, None] * step

    def _frames(self, points: Floats) -> _Frames:
        nearest: Ints = np.zeros(len(points), dtype=np.int64)
        radial = np.zeros_like(points)
        least = np.full(len(points), np.inf)
        for index, (wall, length) in enumerate(self.walls):
            along, outwards = wall.cylinder.split(points)
            distance = np.abs(lengths(outwards) - wall.cylinder.radius)
            distance += (np.abs(along) - length).clip(min=0)  # the mesh may hold only a part
            closer = distance < least
            nearest[closer], radial[closer] = index, outwards[closer]
            least = np.minimum(least, distance)
        return _Frames(
            axis=np.array([wall.cylinder.axis for wall, _ in self.walls])[nearest],
            radial=_unit(radial),
            radius=np.array([wall.cylinder.radius for wall, _ in self.walls])[nearest],
            length=np.array([length for _, length in self.walls])[nearest],
            distance=least,
        )


def _unit(vectors: Floats) -> Floats:
    return vectors / lengths(vectors)[:, None]
