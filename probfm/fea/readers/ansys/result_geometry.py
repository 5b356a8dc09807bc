"""The nodes, elements and components of an ANSYS `.rst` file.

Items are numbered as in the Programmer's Reference, "Description of the Results File".
"""

from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.ansys.element_types import AnsysType
from probfm.fea.readers.ansys.elements import MOST_ELEMENT_NODES, Definitions, Elements, expanded
from probfm.fea.readers.ansys.records import Records, long_at
from probfm.fea.readers.contents import check_nodes
from probfm.numerics.arrays import Floats, Ints

_ELEMENT_COMPONENT = 2


@dataclass(frozen=True)
class Geometry:
    labels: Ints  # of the nodes
    points: Floats
    elements: Elements  # in the order of their results
    systems: Ints  # each element's ESYS
    definitions: Definitions
    stressed_nodes: dict[int, int]  # how many of its nodes have a stress, for each type
    components: dict[str, Ints]


def read_geometry(records: Records, pointer: int) -> Geometry:
    header = records.ints(pointer, 80)
    nodes = int(header[3])
    components = int(header[48])
    mapped = bool(header[64])
    check_nodes(records.file, nodes)
    places = records.table(records.run(long_at(header, 27, 28), nodes), 4)[0]

    definitions = Definitions()
    stressed_nodes = {}
    for _, start in _indexed(records, long_at(header, 21, 22), mapped):
        described = records.ints(start, 94).tolist()
        options = dict(enumerate(described[2:14], start=1))
        definitions.types[described[0]] = AnsysType(described[1], options)
        stressed_nodes[described[0]] = described[93]
    if any(known.has_thickness for known in definitions.types.values()):
        for number, start in _indexed(records, long_at(header, 23, 24), mapped):
            definitions.thickness[number] = float(records.table(np.array([start]), 1)[0][0, 0])

    index = long_at(header, 29, 30)
    values, sizes = records.table(index + records.longs(index), 10 + MOST_ELEMENT_NODES)
    table = values.astype(np.int64)
    material, kind, real, section, system = table[:, :5].T
    return Geometry(
        labels=places[:, 0].astype(np.int64),
        points=places[:, 1:],
        elements=Elements(
            labels=table[:, 8],
            material=material,
            type=kind,
            real=real,
            section=section,
            sizes=sizes - 10,
            nodes=table[:, 10:],
        ),
        systems=system,
        definitions=definitions,
        stressed_nodes=stressed_nodes,
        components=_components(records, long_at(header, 51, 52), components),
    )


def _indexed(records: Records, index: int, mapped: bool) -> list[tuple[int, int]]:
    """The numbers and pointers of types or real constant sets. From 2021 R1 on, they are `mapped`:
    a record of the numbers comes before that of the pointers."""
    if not index:
        return []
    offsets = records.ints(records.after(index) if mapped else index).tolist()
    numbers = records.ints(index).tolist() if mapped else range(1, len(offsets) + 1)
    return [(n, index + offset) for n, offset in zip(numbers, offsets, strict=False) if offset]


def _components(records: Records, pointer: int, count: int) -> dict[str, Ints]:
    components = {}
    for start in records.run(pointer, count if pointer else 0).tolist():
        record = records.ints(start)
        if record[0] == _ELEMENT_COMPONENT and record[9:].any():
            name = record[1:9].astype(">i4").tobytes().decode("latin-1").strip("\0 ")
            components[name] = expanded(record[9:])
    return components
