"""Give collapsed elements their true type.

ANSYS stores tetrahedra, pyramids and wedges as bricks in which nodes repeat, and triangles as
quadrilaterals. A quadratic one has the shape functions of its true type, which are not those of the
brick: a curved tetrahedron would have another volume.
"""

from dataclasses import replace

import numpy as np

from probfm.fea.elements import PYRAMID_AS_BRICK, TYPES
from probfm.fea.readers.contents import Cells
from probfm.numerics.arrays import Flags, Ints

# For each true type: the pairs of corners that coincide, and where its nodes stand in the brick.
# An element takes the first type that fits it.
_TETRAHEDRON = ("23 45 46 47", [0, 1, 2, 4, 8, 9, 11, 16, 17, 18])
_PYRAMID = ("45 46 47", list(range(20)))
_WEDGE = ("23 67", [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18])
_TRIANGLE = ("23", [0, 1, 2, 4, 5, 7])
_FORMS = {
    "brick8": {"tet4": _TETRAHEDRON, "pyramid5": _PYRAMID, "wedge6": _WEDGE},
    "brick20": {"tet10": _TETRAHEDRON, "pyramid13": _PYRAMID, "wedge15": _WEDGE},
    "quad4": {"tri3": _TRIANGLE},
    "quad8": {"tri6": _TRIANGLE},
}


def some_of(cells: Cells, which: Flags) -> Cells:
    thickness = None if cells.thickness is None else cells.thickness[which]
    nodes = cells.nodes[which] if len(cells.nodes) else cells.nodes
    return replace(cells, labels=cells.labels[which], nodes=nodes, thickness=thickness)


def true_types(cells: Cells) -> list[Cells]:
    """Sort elements by their true type, with their nodes in the order of `TYPES`."""
    if cells.type.startswith("pyramid") and cells.type in TYPES:
        slots = len(TYPES[cells.type].nodes)
        return [replace(cells, nodes=cells.nodes[:, PYRAMID_AS_BRICK[:slots]])]
    found = []
    for name, (pairs, places) in _FORMS.get(cells.type, {}).items():
        fits = _coincide(cells.nodes, pairs)
        if fits.any():
            collapsed = some_of(cells, fits)
            nodes = collapsed.nodes[:, places[: len(TYPES[name].nodes)]]
            found.append(replace(collapsed, type=name, nodes=nodes))
            cells = some_of(cells, ~fits)
    return [cells] * bool(len(cells.labels)) + found


def _coincide(nodes: Ints, pairs: str) -> Flags:
    same = [nodes[:, int(pair[0])] == nodes[:, int(pair[1])] for pair in pairs.split()]
    return np.all(same, axis=0)
