"""A piece from VTK's cell types and connectivity, which its XML and legacy files share."""

from collections.abc import Mapping

import numpy as np

from probfm.fea.readers.grids import lagrange
from probfm.fea.readers.grids.kinds import KINDS, LINEAR, Kind
from probfm.fea.readers.grids.pieces import Array, Grid, Group, Piece, UnreadKind
from probfm.numerics.arrays import Floats, Ints

_PIXEL = 8
_VOXEL = 11
_LAGRANGE_HEXAHEDRON = 72
_FIXED = {
    5: "tri3",
    7: "tri3 quad4",  # a polygon
    _PIXEL: "quad4",
    9: "quad4",
    10: "tet4",
    _VOXEL: "brick8",
    12: "brick8",
    13: "wedge6",
    14: "pyramid5",
    22: "tri6",
    23: "quad8",
    24: "tet10",
    25: "brick20",
    26: "wedge15",
    27: "pyramid13 pyramid14",
    28: "quad9",
    29: "brick27",
    30: "quad6",
    31: "wedge12",
    32: "wedge18",
    33: "brick24",
    34: "tri7",
    37: "pyramid19",
}
_LAGRANGE = {69: "tri", 70: "quad", 71: "tet", 72: "brick", 73: "wedge", 74: "pyramid"}
_UNREAD = {
    **dict.fromkeys((0, 1, 2), UnreadKind("vertex", 0)),
    **dict.fromkeys((3, 4, 21, 35, 68, 75), UnreadKind("line", 1)),
    **dict.fromkeys((6, 7, 36), UnreadKind("polygon", 2)),
    **dict.fromkeys((76, 77), UnreadKind("Bézier cell", 2)),
    **dict.fromkeys((15, 16, 41, 42), UnreadKind("polyhedron", 3)),
    **dict.fromkeys((78, 79, 80, 81), UnreadKind("Bézier cell", 3)),
}
# The bits of a cell that another piece holds too: a duplicate, or one that is refined there.
_GHOST_BITS = {"vtkGhostType": 1 | 8, "vtkGhostLevels": 255, "avtGhostZones": 1}
_DEGREES = "HigherOrderDegrees"


def vtk_piece(
    file: str,
    points: Floats,
    types: Ints,
    offsets: Ints,
    connectivity: Ints,
    point_data: Mapping[str, Array],
    cell_data: Mapping[str, Array],
) -> Piece:
    """`offsets` start with 0. Ghost cells are left out. Damage raises a ValueError."""
    sizes = np.diff(offsets)
    if len(sizes) != len(types) or offsets[0] or offsets[-1] != len(connectivity) or any(sizes < 0):
        raise ValueError("the cells do not match their offsets")
    not_ghost = np.ones(len(types), dtype=bool)
    for name in _GHOST_BITS.keys() & cell_data.keys():
        not_ghost &= cell_data[name].load()[:, 0].astype(np.int64) & _GHOST_BITS[name] == 0
    degrees = np.zeros((len(types), 3), dtype=np.int64)
    if _DEGREES in cell_data:
        degrees[:] = cell_data[_DEGREES].load()
    sorts = ((sizes << 8 | types) << 24) + degrees @ [1, 1 << 8, 1 << 16]
    groups = []
    for sort in np.unique(sorts[not_ghost]):
        cells = np.flatnonzero(not_ghost & (sorts == sort))
        code = int(types[cells[0]])
        size = int(sizes[cells[0]])
        kind = _kind(code, size, tuple(degrees[cells[0]].tolist()))
        nodes = connectivity[offsets[cells, None] + np.arange(size)]
        if code in (_PIXEL, _VOXEL):
            nodes = nodes[:, [0, 1, 3, 2, 4, 5, 7, 6][:size]]
        if code == _LAGRANGE_HEXAHEDRON and isinstance(kind, Kind):
            nodes = _in_vtk_9_order(kind, nodes, points)
        groups.append(Group(kind, cells, nodes))
    cell_data = {name: array for name, array in cell_data.items() if name not in _GHOST_BITS}
    return Piece(file, Grid(file, points, groups, len(types)), point_data, cell_data)


def _kind(code: int, size: int, degrees: lagrange.Degrees) -> Kind | UnreadKind:
    for name in _FIXED.get(code, "").split():
        if len(KINDS[name].nodes) == size:
            return KINDS[name]
    if code in _LAGRANGE:
        kind = lagrange.kind_of(_LAGRANGE[code], size, degrees if any(degrees) else None)
        if kind:
            return kind
    return _UNREAD.get(code, UnreadKind(f"VTK's type {code} with {size} nodes", 3))


def _in_vtk_9_order(kind: Kind, nodes: Ints, points: Floats) -> Ints:
    """VTK 9 swapped two edges, from version 2.1 of its XML files and 5.1 of its legacy ones.

    Other writers state a version that is not theirs, so the places of the nodes decide.
    """
    sample = points[nodes[:1000]]
    straight = LINEAR["brick"].weights(kind.nodes) @ sample[:, :8]
    swapped = lagrange.order_before_vtk_9(kind)
    is_old = np.abs(sample[:, swapped] - straight).sum() < np.abs(sample - straight).sum()
    return nodes[:, swapped] if is_old else nodes
