"""Element types: nodes in the order of Abaqus, CalculiX decks and VTK, and shape functions.

Natural coordinates run from 0 to 1. The shape functions are found from the nodes' natural
coordinates and the terms of the element's polynomial, so no formula is written out per type.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import kernel


@dataclass(frozen=True, eq=False)
class ElementType:
    name: str
    dimension: int
    vertices: Floats  # natural coordinates of the corner nodes
    nodes: Floats  # those of all nodes, corners first
    exponents: Ints  # of the three natural coordinates in each term of the polynomial
    faces: Ints  # four corners each, in order round the face, repeated where it has fewer
    parts: Floats  # quadrilaterals or hexahedra that tile the element, by their corners
    simplex_axes: int  # how many of the first natural coordinates span a simplex
    given_coefficients: Floats | None = None  # where the nodes do not settle them

    @cached_property
    def coefficients(self) -> Floats:
        """The factor on each term (rows) in each node's shape function (columns)."""
        if self.given_coefficients is not None:
            return self.given_coefficients
        terms = np.prod(self.nodes[:, None, :] ** self.exponents, axis=2)
        return np.ascontiguousarray(np.linalg.inv(terms).round(9))  # all are whole numbers

    def shortest_edges(self, points: Floats) -> Floats:
        """Return each element's shortest edge that is not collapsed. `points` is (elements, nodes,
        3).
        """
        pairs = np.stack([self.faces, np.roll(self.faces, 1, axis=1)], 2).reshape(-1, 2)
        first, second = np.unique(np.sort(pairs), axis=0).T
        edges = np.linalg.norm(points[:, first] - points[:, second], axis=2)
        edges[edges < 1e-6 * edges.max(axis=1, keepdims=True)] = np.inf
        return edges.min(axis=1)


def unit_corners(dimension: int) -> Floats:
    """The corners of the unit square or cube. Bit k of a corner's number is its coordinate k."""
    corners = [[(index >> axis) & 1 for axis in range(3)] for index in range(1 << dimension)]
    return np.array(corners, dtype=float)


@kernel
def corner_weight(corner: int, u: float, v: float, w: float) -> float:
    """A corner's share in multilinear interpolation. In two dimensions `w` is 0."""
    weight = u if corner & 1 else 1.0 - u
    weight *= v if corner & 2 else 1.0 - v
    return weight * (w if corner & 4 else 1.0 - w)


def corner_weights(local: Floats, corners: int) -> Floats:
    """Return `corner_weight` for many points, (points, corners). A square has no third axis."""
    axes = corners.bit_length() - 1
    bits = unit_corners(axes)[:, :axes]
    return np.where(bits, local[:, None, :axes], 1 - local[:, None, :axes]).prod(axis=2)


@kernel
def term(exponents: Ints, index: int, x: float, y: float, z: float) -> float:
    """One term of an element's polynomial. No exponent is above 2."""
    i = exponents[index, 0]
    j = exponents[index, 1]
    k = exponents[index, 2]
    return (1.0, x, x * x)[i] * (1.0, y, y * y)[j] * (1.0, z, z * z)[k]


def _simplex_parts(vertices: Floats) -> Floats:
    """Tile a triangle or tetrahedron with one quadrilateral or hexahedron for each vertex.

    Each is bounded by the centres of the edges, of the faces and of the element.
    """
    dimension = len(vertices) - 1
    parts = []
    for index, vertex in enumerate(vertices):
        others = np.delete(vertices, index, axis=0)
        if index % 2:  # keeps every part right-handed
            others[[0, 1]] = others[[1, 0]]
        bits = unit_corners(dimension)[:, :dimension]
        parts.append((vertex + bits @ others) / (1 + bits.sum(axis=1, keepdims=True)))
    return np.array(parts)


def _family(
    name: str, vertices: Floats, edges: str, faces: str, parts: Floats, simplex_axes: int
) -> list[ElementType]:
    """The linear and the quadratic type of a shape whose first axes span a simplex."""
    dimension = 3 if vertices[:, 2].any() else 2
    middles = [vertices[[int(i) for i in edge]].mean(axis=0) for edge in edges.split()]
    corners = np.array([[int(i) for i in face] for face in faces.split()])
    types = []
    for order, nodes in ((1, vertices), (2, np.vstack([vertices, middles]))):
        exponents = []
        for powers in product(range(order + 1), repeat=3):
            degrees = [sum(powers[:simplex_axes]), *powers[simplex_axes:]]
            if max(degrees) <= order and degrees.count(2) <= 1 and not any(powers[dimension:]):
                exponents.append(powers)
        label = f"{name}{len(nodes)}"
        types.append(
            ElementType(
                name=label,
                dimension=dimension,
                vertices=vertices,
                nodes=nodes,
                exponents=np.array(exponents),
                faces=corners,
                parts=parts,
                simplex_axes=simplex_axes,
            )
        )
    return types


def _extruded(base: Floats) -> Floats:
    return np.concatenate([base, base + np.array([0.0, 0.0, 1.0])], axis=-2)


_TRIANGLE = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0]])
_SQUARE = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
_TETRAHEDRON = np.vstack([_TRIANGLE, [0, 0, 1]])

TYPES = {
    kind.name: kind
    for family in (
        _family("tri", _TRIANGLE, "01 12 20", "0110 1221 2002", _simplex_parts(_TRIANGLE), 2),
        _family("quad", _SQUARE, "01 12 23 30", "0110 1221 2332 3003", unit_corners(2)[None], 1),
        _family(
            "tet",
            _TETRAHEDRON,
            "01 12 20 03 13 23",
            "0122 0133 1233 2033",
            _simplex_parts(_TETRAHEDRON),
            3,
        ),
        _family(
            "wedge",
            _extruded(_TRIANGLE),
            "01 12 20 34 45 53 03 14 25",
            "0122 3455 0143 1254 2035",
            _extruded(_simplex_parts(_TRIANGLE)),
            2,
        ),
        _family(
            "brick",
            _extruded(_SQUARE),
            "01 12 23 30 45 56 67 74 04 15 26 37",
            "0123 4567 0154 1265 2376 3047",
            unit_corners(3)[None],
            1,
        ),
    )
    for kind in family
}

# A pyramid is a brick whose top face has shrunk to the apex. These are its nodes in their places.
PYRAMID_AS_BRICK = [0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12]


def _quadratic_pyramid(brick: ElementType) -> ElementType:
    """Build the 13-node pyramid, whose shape functions are not those of a collapsed brick.

    Its terms are those of a point, a quad4 and a quad8, times 1, (1 − t) and (1 − t)². Each
    triangular face then interpolates as a tri6 does, and matches the tetrahedron beside it.
    """
    planar = [{(0, 0)}, *({(r, s) for r, s, _ in TYPES[n].exponents} for n in ("quad4", "quad8"))]
    exponents = [(r, s, t) for r, s in sorted(planar[2]) for t in range(3)]
    in_t = [(1, 0, 0), (1, -1, 0), (1, -2, 1)]
    basis = np.array(
        [
            [in_t[power][t] * ((r, s) == powers) for r, s, t in exponents]
            for power, terms in enumerate(planar)
            for powers in sorted(terms)
        ]
    ).T
    distinct = np.unique(PYRAMID_AS_BRICK, return_index=True)[1]
    at_nodes = np.prod(brick.nodes[distinct, None] ** np.array(exponents), axis=2) @ basis
    coefficients = np.zeros((len(exponents), len(brick.nodes)))
    coefficients[:, distinct] = (basis @ np.linalg.inv(at_nodes)).round(9)
    return replace(
        brick, name="pyramid13", exponents=np.array(exponents), given_coefficients=coefficients
    )


TYPES["pyramid5"] = replace(TYPES["brick8"], name="pyramid5")
TYPES["pyramid13"] = _quadratic_pyramid(TYPES["brick20"])
