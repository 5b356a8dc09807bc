"""The elements of datasets 2412 and 780, and the groups of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.contents import Behaviour, Cells, Contents
from probfm.fea.readers.universal.datasets import Dataset, integers
from probfm.numerics.arrays import Ints

ELEMENTS = (2412, 780)
# The datasets of groups, and how many numbers each has for a member.
GROUPS = dict.fromkeys((2435, 2452, 2467, 2477), 4) | dict.fromkeys(
    (752, 2417, 2429, 2430, 2432), 2
)

_BEAMS = range(11, 33)  # with rods and pipes
_PLANES = range(41, 97)  # with plates, membranes and shells
_SOLIDS = (*range(101, 120), 312)
_WITHOUT_VOLUME = range(121, 162)  # rigid elements, springs, dampers, gaps and masses
_BEHAVIOURS: dict[int, Behaviour] = {4: "plane_stress", 5: "plane_strain", 8: "axisymmetric"}
_FINITE_ELEMENT = 8  # the code of such a member of a group

# By the number of nodes. A parabolic element lists them layer by layer, round each in turn.
_PLANE_TYPES = {
    3: ("tri3", range(3)),
    4: ("quad4", range(4)),
    6: ("tri6", (0, 2, 4, 1, 3, 5)),
    8: ("quad8", (0, 2, 4, 6, 1, 3, 5, 7)),
}
_SOLID_TYPES = {
    4: ("tet4", range(4)),
    5: ("pyramid5", range(5)),
    6: ("wedge6", range(6)),
    8: ("brick8", range(8)),
    10: ("tet10", (0, 2, 4, 9, 1, 3, 5, 6, 7, 8)),
    13: ("pyramid13", (0, 2, 4, 6, 12, 1, 3, 5, 7, 8, 9, 10, 11)),
    15: ("wedge15", (0, 2, 4, 9, 11, 13, 1, 3, 5, 10, 12, 14, 6, 7, 8)),
    20: ("brick20", (0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 13, 15, 17, 19, 8, 9, 10, 11)),
}


@dataclass(frozen=True)
class Elements:
    """The elements that share a descriptor and a number of nodes. Nodes are in the file's order."""

    descriptor: int
    labels: Ints
    properties: Ints  # the number of each one's table of physical properties
    materials: Ints
    nodes: Ints

    @property
    def dimension(self) -> int:
        if self.descriptor in _WITHOUT_VOLUME:
            return 0
        return 3 if self.descriptor in _SOLIDS else 2 if self.descriptor in _PLANES else 1

    @property
    def type(self) -> tuple[str, Sequence[int]] | None:
        """Our name for it, and the file's column for each of our nodes."""
        return {2: _PLANE_TYPES, 3: _SOLID_TYPES}.get(self.dimension, {}).get(self.nodes.shape[1])

    def only(self, rows: Ints) -> "Elements":
        columns = (self.labels, self.properties, self.materials, self.nodes)
        return Elements(self.descriptor, *(column[rows] for column in columns))


def read_elements(dataset: Dataset) -> list[Elements]:
    is_old = dataset.number == 780  # which has a bin before each table, and more for a beam
    head, beam, tables = (8, 5, [3, 5]) if is_old else (6, 3, [2, 3])
    numbers = integers(dataset.text)
    starts = defaultdict(list)
    place = 0
    while place < len(numbers):
        descriptor = int(numbers[place + 1])
        size = int(numbers[place + head - 1])
        if size < 1:
            raise ValueError(f"element {numbers[place]} has no nodes")
        first = place + head + beam * (descriptor in _BEAMS)
        starts[descriptor, size].append((place, first))
        place = first + size
    if place > len(numbers):
        raise ValueError("it ends within an element")
    found = []
    for (descriptor, size), rows in starts.items():
        heads, firsts = np.array(rows).T
        properties, materials = (numbers[heads + column] for column in tables)
        nodes = numbers[firsts[:, None] + np.arange(size)]
        found.append(Elements(descriptor, numbers[heads], properties, materials, nodes))
    return found


def read_groups(dataset: Dataset) -> Iterator[tuple[str, Ints]]:
    lines = iter(dataset.text.rstrip().split("\n"))
    width = GROUPS[dataset.number]
    for heading in filter(str.strip, lines):
        number, *_, count = map(int, heading.split())
        name = next(lines, "").strip() or f"group {number}"
        numbers: list[str] = []
        while len(numbers) < count * width:
            numbers += next(lines, "the end").split()
        members = np.array(numbers, dtype=np.int64).reshape(count, width)
        yield name, members[members[:, 0] == _FINITE_ELEMENT, 1]


def without_markers(contents: Contents, found: Sequence[Elements]) -> list[Elements]:
    """Leave out what has no volume, and the faces and edges on the solid's own nodes."""
    dimension = max(group.dimension for group in found)
    solid = np.unique(np.concatenate([e.nodes.ravel() for e in found if e.dimension == dimension]))
    kept = []
    for group in (group for group in found if group.dimension):
        is_marker = np.isin(group.nodes, solid).all(axis=1) & (group.dimension < dimension)
        kept += [] if is_marker.all() else [group.only(np.flatnonzero(~is_marker))]
    if markers := sum(len(group.labels) for group in found) - sum(
        len(group.labels) for group in kept
    ):
        contents.assumptions.append(
            f"{contents.file}: {markers:,} elements are left out. They are springs, masses or "
            "rigid links, or faces and edges on the solid's own nodes."
        )
    return kept


def add_cells(contents: Contents, found: Sequence[Elements], has_results: bool) -> None:
    """Add the elements to the contents.

    Mesh generators call every 2D element plane stress, so that is believed only in a file with
    results.
    """
    dimension = max(group.dimension for group in found)
    behaviours = [_BEHAVIOURS.get(group.descriptor // 10) for group in found]
    is_stated = has_results or "axisymmetric" in behaviours
    for group, behaviour in zip(found, behaviours, strict=True):
        if group.type and group.dimension == dimension:
            name, columns = group.type
            nodes = group.nodes[:, list(columns)]
            contents.cells.append(
                Cells(name, group.labels, nodes, behaviour=behaviour if is_stated else None)
            )
        else:
            name = f"descriptor {group.descriptor} with {group.nodes.shape[1]} nodes"
            contents.cells.append(Cells(name, group.labels, group.nodes))


def add_bodies(contents: Contents, found: Sequence[Elements]) -> None:
    labels = np.concatenate([group.labels for group in found])
    tables = np.vstack([np.column_stack([group.materials, group.properties]) for group in found])
    for name, column in zip(("material", "property"), tables.T, strict=True):
        contents.sets |= {f"{name} {n}": labels[column == n] for n in np.unique(column)}
    pairs, bodies = np.unique(tables, axis=0, return_inverse=True)
    for index, (material, table) in enumerate(pairs):
        is_alone = (pairs[:, 0] == material).sum() == 1
        name = f"material {material}" + ("" if is_alone else f", property {table}")
        contents.bodies[name] = contents.sets[name] = labels[bodies == index]
