"""Boxes in the natural coordinates of elements, and where they lie in space.

Triangles, tetrahedra and wedges are first cut into quadrilaterals or hexahedra, their "parts", so
that one kind of box serves every element. A box follows its element's curved faces exactly.
"""

import math
from dataclasses import dataclass, replace
from itertools import groupby, product

import numpy as np

from probfm.fea.elements import ElementType, corner_weight, term
from probfm.fea.model import Block
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel

_GAUSS = (0.5 - 0.5 / math.sqrt(3), 0.5 + 0.5 / math.sqrt(3))
_DIFFERENCE = 1e-3


@dataclass(frozen=True)
class Boxes:
    block: Block
    geometry: Floats  # (elements, terms, 3): each element's coordinates as a polynomial
    parts: Floats  # (parts, corners, 3), in natural coordinates
    element: Ints  # per box
    part: Ints
    low: Floats  # (boxes, 3): the box's place and size in the unit square or cube of its part
    size: Floats

    def __len__(self) -> int:
        return len(self.element)

    @property
    def type(self) -> ElementType:
        return self.block.type

    def __getitem__(self, which: Ints | Flags | slice) -> "Boxes":
        return replace(
            self,
            element=self.element[which],
            part=self.part[which],
            low=self.low[which],
            size=self.size[which],
        )

    def locate(self, local: Floats) -> tuple[Floats, Floats]:
        """Map points of the unit box to natural coordinates and positions, (boxes, points, 3)."""
        natural, position = np.empty((2, len(self), len(local), 3))
        where = (self.element, self.part, self.low, self.size)
        _locate(self.parts, self.type.exponents, self.geometry, *where, local, natural, position)
        return natural, position

    def divide(self, counts: Ints) -> "Boxes":
        """Cut each box evenly into `counts`, (boxes, 3), pieces along its axes."""
        pieces = counts.prod(axis=1)
        parent = np.repeat(np.arange(len(self)), pieces)
        number = np.arange(len(parent)) - (np.cumsum(pieces) - pieces)[parent]
        n = counts[parent]
        boxes = self[parent]
        place = np.column_stack(
            [number % n[:, 0], number // n[:, 0] % n[:, 1], number // (n[:, 0] * n[:, 1])]
        )
        size = boxes.size / n
        return replace(boxes, low=boxes.low + place * size, size=size)

    def measure(self, revolved: bool = True) -> tuple[Floats, Floats]:
        """Return each box's signed volume, and its centroid in the unit box.

        The volume is the integral of the Jacobian's determinant, by two Gauss points on each axis.
        A two-dimensional box is a ring about the y axis, so the integrand has the factor 2πr. If it
        is not `revolved`, its area is returned.
        """
        dimension = self.type.dimension
        gauss = np.array(list(product(*[_GAUSS] * dimension, *[(0.0,)] * (3 - dimension))))
        steps = _DIFFERENCE * np.eye(3)[:dimension]
        local = gauss[:, None, None] + np.stack([steps, -steps], axis=1)
        position = self.locate(local.reshape(-1, 3))[1].reshape(len(self), *local.shape)
        # The boxes become the last axis, along which numpy is fast.
        ahead, behind = np.ascontiguousarray(position.transpose(3, 2, 4, 1, 0))
        (x, y, z), (u, v, w), *third = (ahead - behind) / (2 * _DIFFERENCE)
        if dimension == 2:
            radius = (ahead[:, 0] + behind[:, 0]).sum(axis=0) / 4
            density = (2 * math.pi * radius if revolved else 1.0) * (x * v - y * u)
        else:
            p, q, r = third[0]
            density = (y * w - z * v) * p + (z * u - x * w) * q + (x * v - y * u) * r
        weight = np.abs(density) + np.finfo(float).tiny
        centre = (weight[:, None] * gauss[..., None]).sum(axis=0) / weight.sum(axis=0)
        return density.mean(axis=0), np.ascontiguousarray(centre.T)


def element_boxes(block: Block, points: Floats) -> Boxes:
    """Return the boxes that tile a block: one for each part of each element."""
    geometry = np.einsum("tn,enk->etk", block.type.coefficients, points[block.nodes])
    parts = block.type.parts
    element, part = np.divmod(np.arange(len(block.nodes) * len(parts)), len(parts))
    low = np.zeros((len(element), 3))
    return Boxes(
        block=block,
        geometry=np.ascontiguousarray(geometry),
        parts=parts,
        element=element,
        part=part,
        low=low,
        size=low + 1,
    )


def joined(groups: list[Boxes]) -> list[Boxes]:
    """Merge neighbouring groups of boxes that belong to one block, and keep their order."""
    return [_joined(list(run)) for _, run in groupby(groups, lambda boxes: id(boxes.block))]


def _joined(run: list[Boxes]) -> Boxes:
    return replace(
        run[0],
        element=np.concatenate([boxes.element for boxes in run]),
        part=np.concatenate([boxes.part for boxes in run]),
        low=np.concatenate([boxes.low for boxes in run]),
        size=np.concatenate([boxes.size for boxes in run]),
    )


def axis_points(dimension: int) -> Floats:
    """Return the centre of the unit box, then the centres of its low and high face on each axis."""
    centre = np.where(np.arange(3) < dimension, 0.5, 0.0)
    faces = [centre + side * axis for axis in np.eye(3)[:dimension] for side in (-0.5, 0.5)]
    return np.array([centre, *faces])


def axis_lengths(position: Floats) -> Floats:
    """Return a box's length along each axis, from the positions of its `axis_points`."""
    reach = np.linalg.norm(position[:, 1:] - position[:, :1], axis=2)
    return reach[:, 0::2] + reach[:, 1::2]


@entry_kernel
def _locate(
    parts: Floats,
    exponents: Ints,
    geometry: Floats,
    element: Ints,
    part: Ints,
    low: Floats,
    size: Floats,
    local: Floats,
    natural: Floats,
    position: Floats,
) -> None:
    for box in range(len(element)):
        corners = parts[part[box]]
        polynomial = geometry[element[box]]
        for point in range(len(local)):
            u = low[box, 0] + size[box, 0] * local[point, 0]
            v = low[box, 1] + size[box, 1] * local[point, 1]
            w = low[box, 2] + size[box, 2] * local[point, 2]
            r = s = t = x = y = z = 0.0
            for corner in range(len(corners)):
                weight = corner_weight(corner, u, v, w)
                r += weight * corners[corner, 0]
                s += weight * corners[corner, 1]
                t += weight * corners[corner, 2]
            for index in range(len(exponents)):
                weight = term(exponents, index, r, s, t)
                x += weight * polynomial[index, 0]
                y += weight * polynomial[index, 1]
                z += weight * polynomial[index, 2]
            natural[box, point, 0] = r
            natural[box, point, 1] = s
            natural[box, point, 2] = t
            position[box, point, 0] = x
            position[box, point, 1] = y
            position[box, point, 2] = z
