"""Points of the free surface, and the faces that meet there."""

from functools import cached_property

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.locate import Locator
from probfm.fea.model import FeModel
from probfm.fea.voxelise import body_scale, solid_of
from probfm.numerics.arrays import Floats, Ints

_SAME_FACE = np.cos(np.radians(25))


class SurfacePlaces:
    def __init__(self, model: FeModel, motions: list[Floats]) -> None:
        solid = solid_of(model, motions)
        self.model = model
        self.surface = solid.surface
        self.body_scale = body_scale([solid])
        self.locator = Locator(solid.elements, self.surface.images)
        self.gap = 1e-4 * model.extent + 2 * float(self.surface.faces.sag.max())

    @cached_property
    def _centres(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.surface.faces.centre)

    def normals(self, point: Floats) -> list[Floats]:
        """The outward normal of each free face that meets at a point."""
        faces = self.surface.faces
        near = np.atleast_1d(self._centres.query(point, min(64, len(faces.area)))[1])
        away = point - faces.centre[near]
        reach = np.linalg.norm(faces.triangles[near] - faces.centre[near, None], axis=2).max(axis=1)
        touching = np.abs((away * faces.normal[near]).sum(axis=1)) < self.gap
        # In two dimensions a triangle is a strip about an edge, wider than the edge is long.
        reach *= 1.0 if self.model.dimension == 3 else 0.96
        normals = faces.normal[near[touching & (np.linalg.norm(away, axis=1) < reach + self.gap)]]
        found = []
        while len(normals):
            same = normals @ normals[0] > _SAME_FACE
            found.append(_unit(np.unique(normals[same].round(6), axis=0).mean(axis=0)))
            normals = normals[~same]
        return found

    def points(self, on_edge: bool) -> Floats:
        """The nodes on an edge; or else the other nodes of the surface, and its faces' centres."""
        faces = self.surface.faces
        points = self.model.points
        corners, face = np.unique(faces.corners, return_inverse=True, axis=0)
        normals = np.zeros((len(corners), 3))
        np.add.at(normals, face.ravel(), faces.normal * faces.area[:, None])
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        # Only a node whose faces differ on the whole needs a closer look.
        low, high = np.full((2, len(points), 3), np.inf) * [[[1]], [[-1]]]
        np.minimum.at(low, corners, normals[:, None])
        np.maximum.at(high, corners, normals[:, None])
        nodes = np.unique(corners)
        is_edge = np.linalg.norm(high[nodes] - low[nodes], axis=1) > 0.3
        is_edge[is_edge] = [len(self.normals(point)) > 1 for point in points[nodes[is_edge]]]
        if on_edge:
            return np.concatenate([points[nodes[is_edge]], self.mid_sides(corners, nodes[is_edge])])
        centres = points[corners].mean(axis=1)
        return np.concatenate([points[nodes[~is_edge]], centres + self.surface.offset(centres)])

    def mid_sides(self, corners: Ints, on_edge: Ints) -> Floats:
        """The nodes midway between corner nodes of an edge, if they lie on it too."""
        pairs = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 2)
        pairs = pairs[np.isin(pairs, on_edge).all(axis=1)]
        points = self.model.points
        middles = scipy.spatial.KDTree(points).query(points[pairs].mean(axis=1))[1]
        nodes = np.setdiff1d(middles, on_edge)
        return points[[node for node in nodes if len(self.normals(points[node])) > 1]]

    def on_surface(self, point: Floats) -> Floats | None:
        """The nearest point of the free surface in the mesh, if a typed one is close to it."""
        found = self.locator.find(point)
        if found is None:
            return None
        point = found.box.locate(found.local[None])[1][0]
        offset = self.surface.offset(point)[0]
        return point[0] + offset if np.linalg.norm(offset) < 20 * self.gap else None


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)
