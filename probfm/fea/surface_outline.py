"""Every node and every face's centre on the free surface, with the outward normal there."""

from typing import NamedTuple

import numpy as np

from probfm.fea.model import FeModel
from probfm.fea.surface import FreeSurface
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Flags, Floats, Ints

_SAME_FACE = np.cos(np.radians(20))
_INTO_BODY = 0.01  # of the way to a face's centre, for a node that two bodies share
_NODES = 8  # that a face can have


class Places(NamedTuple):
    """A node on an edge is a place for each side of the edge, and for each body."""

    point: Floats
    outward: Floats
    face: Ints  # one of those that it lies on

    def of(self, which: Ints | Flags | slice) -> "Places":
        return Places._make(array[which] for array in self)


class Outline(NamedTuple):
    places: Places
    corners: Ints  # (faces, 4): rows of the model
    places_of_face: Ints  # (faces, 9): at its corners, its mid-sides and its centre


def outline_of(model: FeModel, surface: FreeSurface) -> Outline:
    triangles = surface.faces
    corners, face_of = np.unique(triangles.corners, return_inverse=True, axis=0)
    face_of = face_of.ravel()
    faces = np.arange(len(corners))
    rows = np.hstack([corners, _mid_sides(model, corners)])
    centres = model.points[corners].mean(axis=1)
    centres += surface.offset(centres) * [1, 1, model.dimension == 3]

    def outward_near(points: Floats) -> Floats:
        """That of each face's triangle which is nearest to the face's point."""
        order = np.lexsort((lengths(triangles.centre - points[face_of]), face_of))
        return triangles.normal[order[np.searchsorted(face_of[order], faces)]]

    normals = np.stack([outward_near(model.points[column]) for column in rows.T], axis=1)
    normals = normals.reshape(-1, 3)
    first, place_of = np.unique(_sides(rows.ravel(), normals), return_inverse=True)
    outward = np.zeros((len(first), 3))
    np.add.at(outward, place_of, normals)
    row = rows.ravel()[first]
    face = first // _NODES
    points = model.points[row]
    if model.node_of_row is not None:
        is_shared = np.bincount(model.node_of_row)[model.node_of_row[row]] > 1
        points = points + _INTO_BODY * is_shared[:, None] * (centres[face] - points)
    places = Places(
        point=np.concatenate([points, centres]),
        outward=np.concatenate([outward / lengths(outward)[:, None], outward_near(centres)]),
        face=np.concatenate([face, faces]),
    )
    of_face = np.column_stack([place_of.reshape(-1, _NODES), len(first) + faces])
    return Outline(places, corners, of_face)


def _mid_sides(model: FeModel, corners: Ints) -> Ints:
    """The node between each corner of a face and the next, or that corner if there is none."""

    def key(first: Ints, second: Ints) -> Ints:
        low = np.minimum(first, second)
        high = np.maximum(first, second)
        return low.astype(np.int64) * len(model.points) + high

    wanted = key(corners, np.roll(corners, -1, axis=1))
    found = corners.copy()
    for block in model.blocks:
        vertices = block.type.vertices
        for middle in range(len(vertices), len(block.type.nodes)):
            is_between = ((vertices[:, None] + vertices) / 2 == block.type.nodes[middle]).all(
                axis=2
            )
            keys = key(*block.nodes[:, np.argwhere(is_between)[0]].T)
            order = keys.argsort()
            element = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
            found = np.where(keys[element] == wanted, block.nodes[element, middle], found)
    return found


def _sides(rows: Ints, normals: Floats) -> Ints:
    """For each entry, the first one of the same node that faces the same way."""
    side = np.empty(len(rows), dtype=np.int64)
    left = np.arange(len(rows))
    while len(left):
        _, first, node = np.unique(rows[left], return_index=True, return_inverse=True)
        side[left] = left[first][node]
        left = left[dots(normals[left], normals[side[left]]) < _SAME_FACE]
    return side
