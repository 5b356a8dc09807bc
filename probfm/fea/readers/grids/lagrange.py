"""VTK's Lagrange cells of any order: corners, then edges, then faces, then the inside."""

from functools import cache
from itertools import product

import numpy as np

from probfm.fea.readers.grids.kinds import KINDS, LINEAR, Kind, polynomial
from probfm.numerics.arrays import Ints

HIGHEST_ORDER = 10  # as in VTK

Degrees = tuple[int, int, int]

_SIMPLEX_EDGES = ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3))
_TETRAHEDRON_FACES = ((0, 1, 3), (2, 3, 1), (0, 3, 2), (0, 2, 1))
_WITH_BUBBLES = ("tri7", "tet15", "wedge21")


def kind_of(shape: str, size: int, degrees: Degrees | None = None) -> Kind | None:
    """The cell with so many nodes. Without `degrees` it has one order in every direction."""
    if shape == "pyramid" or f"{shape}{size}" in _WITH_BUBBLES:
        return KINDS.get(f"{shape}{size}")
    trials = [(order, order, order) for order in range(1, HIGHEST_ORDER + 1)]
    if degrees and shape not in ("tri", "tet"):
        trials = [(degrees[0], degrees[1], 1 if shape == "quad" else degrees[2])]
    for trial in trials:
        if min(trial) > 0 and max(trial) <= HIGHEST_ORDER and len(_powers(shape, trial)) == size:
            return _kind(shape, trial)
    return None


@cache
def _powers(shape: str, degrees: Degrees) -> list[tuple[int, ...]]:
    simplex_axes = {"tri": 2, "wedge": 2, "tet": 3}.get(shape, 1)
    return [
        powers
        for powers in product(*(range(degree + 1) for degree in degrees))
        if sum(powers[:simplex_axes]) <= degrees[0] and not any(powers[LINEAR[shape].dimension :])
    ]


@cache
def _kind(shape: str, degrees: Degrees) -> Kind:
    corners = LINEAR[shape].nodes.astype(np.int64)
    if shape in ("tri", "tet"):
        lattice = _simplex(corners * degrees[0], degrees[0])
    else:
        lattice = (_wedge if shape == "wedge" else _box)(corners * degrees, degrees)
    nodes = np.array(lattice) / degrees
    known = KINDS.get(f"{shape}{len(nodes)}")
    if known and known.is_element and np.array_equal(known.nodes, nodes):
        return known
    return Kind(shape, nodes, polynomial(_powers(shape, degrees)))


def _simplex(corners: Ints, order: int) -> list[Ints]:
    """The nodes within a face, and those inside, are again a simplex of a lower order."""
    if order <= 0:
        return [corners[0]] if order == 0 else []

    def within(vertices: Ints) -> list[Ints]:
        inward = (vertices.sum(axis=0) - len(vertices) * vertices) // order
        return _simplex(vertices + inward, order - len(vertices))

    nodes = list(corners)
    for start, end in _SIMPLEX_EDGES[: 3 if len(corners) == 3 else 6]:
        step = (corners[end] - corners[start]) // order
        nodes += [corners[start] + k * step for k in range(1, order)]
    if len(corners) == 4:
        nodes += [node for face in _TETRAHEDRON_FACES for node in within(corners[list(face)])]
    return nodes + within(corners)


def _patches(corners: Ints, patches: str) -> list[Ints]:
    """The nodes within edges, faces or boxes, each given by a corner and its neighbours.

    They run fastest towards the first neighbour.
    """
    nodes = []
    for patch in patches.split():
        origin, *neighbours = corners[[int(corner) for corner in patch]]
        spans = np.array(neighbours[::-1]) - origin
        orders = np.abs(spans).max(axis=1)
        for steps in product(*(range(1, order) for order in orders)):
            nodes.append(origin + np.array(steps) @ (spans // orders[:, None]))
    return nodes


def _box(corners: Ints, degrees: Degrees) -> list[Ints]:
    if len(corners) == 4:
        return [*corners, *_patches(corners, "01 12 32 03 013")]
    edges = "01 12 32 03 45 56 76 47 04 15 26 37"
    return [*corners, *_patches(corners, f"{edges} 034 125 014 327 013 457 0134")]


def _wedge(corners: Ints, degrees: Degrees) -> list[Ints]:
    order, _, height = degrees
    inner = [(i, j) for j in range(1, order) for i in range(1, order - j)]
    return [
        *corners,
        *_patches(corners, "01 12 20 34 45 53 03 14 25"),
        *(np.array([i, j, k]) for k in (0, height) for i, j in inner),
        *_patches(corners, "013 124 205"),
        *(np.array([i, j, k]) for k in range(1, height) for i, j in inner),
    ]


def order_before_vtk_9(kind: Kind) -> Ints:
    """The columns that mend a hexahedron whose last two upright edges are swapped."""
    x, y, z = kind.nodes.T
    upright = (y == 1) & (z > 0) & (z < 1)
    right = np.flatnonzero(upright & (x == 1))
    left = np.flatnonzero(upright & (x == 0))
    columns = np.arange(len(x))
    columns[right] = left
    columns[left] = right
    return columns
