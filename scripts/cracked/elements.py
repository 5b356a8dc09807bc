"""Quadratic elements in CalculiX's node order, with their shape functions and Gauss points."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Shape:
    """An element's natural `nodes`, and its shape functions and their slopes at Gauss points."""

    nodes: Floats
    weights: Floats  # [point]
    values: Floats  # [point, node]
    slopes: Floats  # [point, node, natural axis]


def _shape(nodes: Floats, exponents: list[tuple[int, ...]], triangular: bool) -> Shape:
    """A triangle's Gauss points crowd towards its first corner, where the crack front lies."""
    axes = nodes.shape[1]
    roots, line_weights = np.polynomial.legendre.leggauss(6 if axes == 2 else 3)
    points = np.array(list(product((roots + 1) / 2, repeat=axes)))
    weights = np.prod(list(product(line_weights / 2, repeat=axes)), axis=1)
    if triangular:
        u, v = points[:, :2].T.copy()
        points[:, 0] = u * (1 - v)
        points[:, 1] = u * v
        weights = weights * u
    powers = np.array(exponents)
    coefficients = np.linalg.inv(np.prod(nodes[:, None] ** powers, axis=2))
    values = np.prod(points[:, None] ** powers, axis=2) @ coefficients
    slopes = [
        powers[:, axis] * np.prod(points[:, None] ** (powers - step), axis=2) @ coefficients
        for axis, step in enumerate(np.eye(axes))
    ]
    return Shape(nodes, weights, values, np.stack(slopes, axis=2))


def with_midsides(corners: Floats) -> Floats:
    """The nodes of straight-sided polygons, from corners given as [..., corner, axis]."""
    return np.concatenate([corners, (corners + np.roll(corners, -1, axis=-2)) / 2], axis=-2)


def extrude(polygons: Floats, levels: Floats) -> Floats:
    """The nodes of the solids that polygons sweep between levels of a further axis."""
    sides = polygons.shape[1] // 2
    corners = list(range(sides))
    midsides = list(range(sides, 2 * sides))
    plan = polygons[:, corners + corners + midsides + midsides + corners]
    heights = levels[:-1, None] + np.diff(levels)[:, None] * np.repeat([0, 1, 0, 1, 0.5], sides)
    solids = np.empty((len(heights), *plan.shape[:2], 3))
    solids[..., :2], solids[..., 2] = plan, heights[:, None]
    return solids.reshape(-1, 5 * sides, 3)


def upside_down(shape: Shape) -> Ints:
    """The node order that gives a solid the other handedness."""
    return np.arange(len(shape.nodes)).reshape(5, -1)[[1, 0, 3, 2, 4]].ravel()


def faces(shape: Shape) -> list[tuple[Shape, list[int]]]:
    """Each face of a solid, with the solid's nodes that make it."""
    n = len(shape.nodes) // 5
    ends = [
        (TRI6 if n == 3 else QUAD8, [*range(i, i + n), *range(i + 2 * n, i + 3 * n)])
        for i in (0, n)
    ]
    edges = [(i, (i + 1) % n) for i in range(n)]
    return ends + [
        (QUAD8, [i, j, n + j, n + i, 2 * n + i, 4 * n + j, 3 * n + i, 4 * n + i]) for i, j in edges
    ]


def _serendipity(axes: int) -> list[tuple[int, ...]]:
    return [powers for powers in product(range(3), repeat=axes) if powers.count(2) < 2]


_UNIT = np.array([0.0, 1.0])
_QUADRATIC: list[tuple[int, ...]] = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
TRI6 = _shape(with_midsides(np.array([[0.0, 0], [1, 0], [0, 1]])), _QUADRATIC, True)
QUAD8 = _shape(with_midsides(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])), _serendipity(2), False)
BRICK20 = _shape(extrude(QUAD8.nodes[None], _UNIT)[0], _serendipity(3), False)
WEDGE15 = _shape(
    extrude(TRI6.nodes[None], _UNIT)[0],
    [(*powers, k) for k in range(3) for powers in _QUADRATIC if k < 2 or sum(powers) < 2],
    True,
)
SOLIDS = {20: BRICK20, 15: WEDGE15}
