"""The cells of an XDMF topology. Their nodes are in VTK's order."""

from collections import defaultdict

import numpy as np

from probfm.fea.readers.grids import lagrange
from probfm.fea.readers.grids.kinds import KINDS, LINEAR, Kind
from probfm.fea.readers.grids.pieces import Group, UnreadKind
from probfm.numerics.arrays import Ints

_SHAPES = {
    "triangle": "tri",
    "tri": "tri",
    "quadrilateral": "quad",
    "quad": "quad",
    "tetrahedron": "tet",
    "tet": "tet",
    "pyramid": "pyramid",
    "wedge": "wedge",
    "hexahedron": "brick",
    "hex": "brick",
}
# The numbers in a mixed topology. The first three are followed by their number of nodes.
_CODES = {
    1: "polyvertex",
    2: "polyline",
    3: "polygon",
    4: "triangle",
    5: "quadrilateral",
    6: "tetrahedron",
    7: "pyramid",
    8: "wedge",
    9: "hexahedron",
    34: "edge_3",
    35: "quadrilateral_9",
    36: "triangle_6",
    37: "quadrilateral_8",
    38: "tetrahedron_10",
    39: "pyramid_13",
    40: "wedge_15",
    41: "wedge_18",
    48: "hexahedron_20",
    49: "hexahedron_24",
    50: "hexahedron_27",
}
_THIN = {
    "polyvertex": UnreadKind("vertex", 0),
    "polyline": UnreadKind("line", 1),
    "edge": UnreadKind("line", 1),
}


def groups_of(name: str, numbers: Ints, size: int) -> list[Group]:
    """`size` is the number of nodes of a cell whose name does not say. Raises a ValueError."""
    if name != "mixed":
        kind, size = _kind(name, size)
        nodes = numbers.reshape(-1, size)
        return [Group(kind, np.arange(len(nodes)), nodes)] if len(nodes) else []
    starts = defaultdict(list)
    sizes = {code: _kind(name, 0)[1] for code, name in _CODES.items()}
    place = cell = 0
    while place < len(numbers):
        code = int(numbers[place])
        if code not in _CODES:
            raise ValueError(f"cells of type {code} are not read")
        size = sizes[code] or max(int(numbers[place + 1]), 0)
        place += 1 if sizes[code] else 2
        starts[code, size].append((cell, place))
        place += size
        cell += 1
    groups = []
    for (code, size), rows in starts.items():
        cells, places = np.array(rows).T
        nodes = numbers[places[:, None] + np.arange(size)]
        groups.append(Group(_kind(_CODES[code], size)[0], cells, nodes))
    return groups


def _kind(name: str, size: int) -> tuple[Kind | UnreadKind, int]:
    family, _, count = name.partition("_")
    size = int(count) if count.isdecimal() else size
    if family in _THIN:
        return _THIN[family], size
    if family == "polygon":
        return {3: LINEAR["tri"], 4: LINEAR["quad"]}.get(size, UnreadKind("polygon", 2)), size
    shape = _SHAPES.get(family, "")
    kind = KINDS.get(f"{shape}{count}") if count else LINEAR.get(shape)
    if not kind and shape in ("tri", "quad", "tet"):  # dolfinx writes these in Lagrange's order
        kind = lagrange.kind_of(shape, size)
    if not kind:
        raise ValueError(f"the topology '{name}' is not read")
    return kind, len(kind.nodes)
