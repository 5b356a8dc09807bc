"""The sections and the outer faces of a solid, found from the corners of its voxels.

Bit k of a corner's number says on which side of the voxel's axis k that corner lies.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats, Ints

_EDGES = np.array([pair for pair in combinations(range(8), 2) if pair[0] ^ pair[1] in (1, 2, 4)])
# The corners of each face run anticlockwise, seen from outside a right-handed voxel.
_FACES = np.array(
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]]
)
_GRID = 2**18  # steps over the model's length, within which two corners count as one
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Faces(NamedTuple):
    corners: Floats  # (faces, 4, 3); a triangle repeats a corner
    normal: Floats  # outward unit vectors
    cell: Ints  # the row of the mapped values that colours each face


def cut(corners: Floats, axis: int, level: float) -> tuple[Ints, Floats]:
    """The voxels that a plane cuts, and each one's polygon in the other two coordinates."""
    above = corners[..., axis] > level
    voxels = np.flatnonzero(above.any(axis=1) & ~above.all(axis=1))
    first, second = (corners[voxels][:, ends].astype(float) for ends in _EDGES.T)
    crossed = (first[..., axis] > level) != (second[..., axis] > level)
    share = (level - first[..., axis]) / np.where(crossed, (second - first)[..., axis], 1)
    points = np.delete(first + share[..., None] * (second - first), axis, axis=2)
    spare = points[np.arange(len(points)), crossed.argmax(axis=1)]
    points = np.where(crossed[..., None], points, spare[:, None])
    rays = points - points.mean(axis=1, keepdims=True)
    order = np.arctan2(rays[..., 1], rays[..., 0]).argsort(axis=1)
    return voxels, np.take_along_axis(points, order[..., None], axis=1)


def unit_normals(quadrilaterals: Floats) -> Floats:
    """They point to the side from which the corners run anticlockwise."""
    first, second, third, fourth = quadrilaterals.transpose(1, 0, 2)
    normal = np.cross(third - first, fourth - second)
    return normal / np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-30)


def unshared_faces(corners: Floats) -> Faces:
    """The faces that belong to one voxel only, which include the whole surface of the mesh.

    Faces within the solid remain where a voxel adjoins several smaller ones. They do no harm to a
    picture, since the surface hides them.
    """
    corner_keys = _corner_keys(corners)
    face_keys = sum(corner_keys[:, numbers] for numbers in _FACES.T)
    _, first, count = np.unique(face_keys, return_index=True, return_counts=True)
    voxel, side = np.divmod(np.sort(first[count == 1]), len(_FACES))
    quadrilaterals = corners[voxel[:, None], _FACES[side]]
    normal = unit_normals(quadrilaterals)
    outward = np.einsum("fck->fk", quadrilaterals) / 4 - np.einsum("vck->vk", corners)[voxel] / 8
    normal[np.einsum("fk,fk->f", normal, outward) < 0] *= -1
    return Faces(corners=quadrilaterals, normal=normal, cell=voxel)


def faces_of_cutaway(corners: Floats, voxel: int, toward_viewer: Floats) -> Faces:
    """The faces that remain once the solid is cut open, so that the viewer can see one voxel.

    The cut is the octant that starts at the voxel's centre and holds the line of sight. Every
    other voxel that may reach into that octant is left out.
    """
    is_cut = np.ones(len(corners), dtype=bool)
    for axis, centre in enumerate(corners[voxel].mean(axis=0)):
        is_cut &= ((corners[..., axis] - centre) * toward_viewer[axis] > 0).any(axis=1)
    is_cut[voxel] = False
    kept = np.flatnonzero(~is_cut)
    faces = unshared_faces(corners[kept])
    return faces._replace(cell=kept[faces.cell])


def _corner_keys(corners: Floats) -> np.ndarray:
    """A hash of each corner's position. The sum over a face is the same in any order."""
    step = max(np.ptp(corners[..., axis]) for axis in range(3)) / _GRID
    keys = np.zeros(corners.shape[:2], dtype=np.uint64)
    for axis in range(3):
        keys += np.rint(corners[..., axis] / step).astype(np.int64).view(np.uint64)
        keys *= _MIXER
        keys ^= keys >> np.uint64(29)
    return keys
