"""The boundary of a mesh as flat triangles that follow its curved faces."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from probfm.fea.boxes import Boxes
from probfm.fea.model import FeModel
from probfm.numerics.arrays import Flags, Floats, Ints

_FLATNESS = 1e-5  # of the model's extent: how far a triangle should lie from its face at most
_MOST_DIVISIONS = 8


@dataclass(frozen=True)
class Boundary:
    """The triangles of a mesh's outer faces. Each array has one row for each triangle.

    An edge of an axisymmetric mesh becomes a narrow strip across the plane z = 0.
    """

    triangles: Floats  # (triangles, 3, 3), anticlockwise seen from outside
    centre: Floats
    normal: Floats  # outward, of unit length
    area: Floats  # for an axisymmetric mesh, a share of the area that its edge sweeps
    sag: Floats  # how far the triangle may lie from the true face
    corners: Ints  # (triangles, 4): the corner nodes of its face

    def __getitem__(self, which: Flags) -> "Boundary":
        return Boundary(*(getattr(self, field.name)[which] for field in fields(self)))


def boundary(model: FeModel, elements: list[Boxes]) -> Boundary:
    """Triangulate the faces that belong to one element only. `elements` has each block's boxes."""
    pieces = [
        piece
        for boxes, unshared in zip(elements, _unshared_faces(model), strict=True)
        for piece in _triangulate(boxes, unshared, _FLATNESS * model.extent)
    ]
    return Boundary(
        *(np.concatenate([getattr(p, field.name) for p in pieces]) for field in fields(Boundary))
    )


def _unshared_faces(model: FeModel) -> list[Ints]:
    """Return, for each block, the (element, face) pairs that lie on the boundary."""
    corners = [block.nodes[:, block.type.faces] for block in model.blocks]
    if model.node_of_row is not None:
        corners = [model.node_of_row[of_block] for of_block in corners]
    keys = np.sort(np.concatenate([c.reshape(-1, 4) for c in corners]), axis=1)
    keys[:, 1:][keys[:, 1:] == keys[:, :-1]] = -1  # a collapsed face repeats nodes
    keys.sort(axis=1)
    order = np.lexsort(keys.T)
    twin = (np.diff(keys[order], axis=0) == 0).all(axis=1)
    alone = (keys >= 0).sum(axis=1) >= model.dimension
    alone[order[1:][twin]] = alone[order[:-1][twin]] = False
    ends = np.cumsum([c.shape[0] * c.shape[1] for c in corners])[:-1]
    found = []
    for block, flags in zip(model.blocks, np.split(alone, ends), strict=True):
        flags = flags.reshape(len(block.nodes), -1)
        if block.surrounds:  # its material goes on beyond the plate's face
            flags[:, :2] = False
        found.append(np.argwhere(flags))
    return found


def _triangulate(boxes: Boxes, unshared: Ints, flatness: float) -> Iterator[Boundary]:
    if not len(unshared):
        return
    kind = boxes.type
    element, face = np.ascontiguousarray(unshared.T)
    # A face is a box whose third axis runs to the centre of the element.
    outline = kind.vertices[kind.faces[:, [0, 1, 3, 2]]]
    parts = np.concatenate([outline, np.zeros_like(outline) + kind.vertices.mean(axis=0)], axis=1)
    low = np.zeros((len(element), 3))
    faces = replace(boxes, parts=parts, element=element, part=face, low=low, size=low + 1)

    sag = _sag(faces)
    divisions = np.clip(np.ceil(np.sqrt(sag / flatness)), 1, _MOST_DIVISIONS).astype(int)
    for count in np.unique(divisions):
        chosen = divisions == count
        yield _divide(faces[chosen], int(count), sag[chosen] / count**2)


def _grid(faces: Boxes, along: int, across: int) -> Floats:
    local = [(u, v, 0.0) for u in np.linspace(0, 1, along) for v in np.linspace(0, 1, across)]
    return faces.locate(np.array(local))[1].reshape(len(faces), along, across, 3)


def _sag(faces: Boxes) -> Floats:
    """Return how far each face bulges out from its straight edges and its diagonal."""
    grid = _grid(faces, 3, 3)
    lines = np.concatenate([grid, grid.swapaxes(1, 2), grid[:, None, [0, 1, 2], [0, 1, 2]]], axis=1)
    chord = lines[:, :, 2] - lines[:, :, 0]
    middle = lines[:, :, 1] - lines[:, :, 0]
    length = np.linalg.norm(chord, axis=2)
    offset = np.linalg.norm(np.cross(middle, chord), axis=2)
    real = length > 1e-6 * length.max(axis=1, keepdims=True)
    bulge = np.divide(offset, length, out=np.zeros_like(length), where=real)
    if faces.type.dimension == 3:  # the diagonal of a flat face may bend within it
        normal = np.cross(grid[:, 2, 1] - grid[:, 0, 1], grid[:, 1, 2] - grid[:, 1, 0])
        twist = np.abs(((middle[:, -1] - chord[:, -1] / 2) * normal).sum(axis=1))
        bulge[:, -1] = twist / np.maximum(np.linalg.norm(normal, axis=1), 1e-300)
    return bulge.max(axis=1)


def _divide(faces: Boxes, count: int, sag: Floats) -> Boundary:
    """Cut each face into `count` by `count` cells of two triangles, with outward normals."""
    planar = faces.type.dimension == 2
    grid = _grid(faces, count + 1, 2 if planar else count + 1)
    if planar:
        width = np.linalg.norm(grid[:, 1, 0] - grid[:, 0, 0], axis=1)
        grid[..., 2] = width[:, None, None] * np.array([-0.25, 0.25])
    a = grid[:, :-1, :-1]
    b = grid[:, 1:, :-1]
    c = grid[:, 1:, 1:]
    d = grid[:, :-1, 1:]
    halves = np.stack([np.stack([a, b, c], axis=3), np.stack([a, c, d], axis=3)], axis=1)
    triangles = halves.reshape(len(faces), -1, 3, 3)
    normal = np.cross(
        triangles[:, :, 1] - triangles[:, :, 0], triangles[:, :, 2] - triangles[:, :, 0]
    )

    on, within = faces.locate(np.array([[0.5, 0.5, 0.0], [0.5, 0.5, 0.01]]))[1].swapaxes(0, 1)
    inward = (normal.sum(axis=1) * (within - on)).sum(axis=1) > 0
    triangles[inward], normal[inward] = triangles[inward, :, ::-1], -normal[inward]

    area = np.linalg.norm(normal, axis=2) / 2
    face, index = np.nonzero(area > 1e-9 * area.max(axis=1, keepdims=True))
    triangles = triangles[face, index]
    normal = normal[face, index]
    area = area[face, index]
    centre = triangles.mean(axis=1)
    normal = normal / (2 * area[:, None])
    if planar:
        centre[:, 2] = 0.0
        area = area / np.ptp(triangles[:, :, 2], axis=1) * 2 * math.pi * centre[:, 0]
    nodes = faces.block.nodes[faces.element[face, None], faces.type.faces[faces.part[face]]]
    return Boundary(
        triangles=triangles, centre=centre, normal=normal, area=area, sag=sag[face], corners=nodes
    )
