"""From ANSYS's elements and their attributes to cells, sets and bodies."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from probfm.fea.readers.ansys.element_types import AnsysType
from probfm.fea.readers.contents import Cells, Contents
from probfm.numerics.arrays import Flags, Ints

MOST_ELEMENT_NODES = 20
_CORNERS = {"tri": 3, "quad": 4, "tet": 4, "wedge": 6, "brick": 8}
_PLANE_SHAPES = {3: "tri3", 4: "quad4", 6: "tri6", 8: "quad8"}
_SOLID_SHAPES = {4: "tet4", 6: "wedge6", 8: "brick8", 10: "tet10", 15: "wedge15", 20: "brick20"}


@dataclass(frozen=True)
class Elements:
    labels: Ints
    material: Ints
    type: Ints
    real: Ints
    section: Ints
    sizes: Ints  # how many nodes the file gives
    nodes: Ints  # filled up with zeros

    def __getitem__(self, which: Flags | Ints) -> "Elements":
        return Elements(*(getattr(self, column.name)[which] for column in fields(self)))


def elements_of(rows: Sequence[Sequence[int]]) -> Elements:
    """Each row is an element's label, material, type, real constant set, section and nodes."""
    width = 5 + MOST_ELEMENT_NODES
    table = np.zeros((len(rows), width), dtype=np.int64)
    for target, row in zip(table, rows, strict=True):
        target[: len(row)] = row[:width]
    sizes = np.array([len(row) - 5 for row in rows], dtype=np.int64)
    label, material, kind, real, section = table[:, :5].T
    return Elements(
        labels=label,
        material=material,
        type=kind,
        real=real,
        section=section,
        sizes=sizes,
        nodes=table[:, 5:],
    )


@dataclass
class Definitions:
    """What the elements' attributes stand for, as far as the files say."""

    types: dict[int, AnsysType] = field(default_factory=dict)
    thickness: dict[int, float] = field(default_factory=dict)  # each set's first real constant


def add_elements(
    contents: Contents, elements: Elements, definitions: Definitions, planar: bool
) -> None:
    """`planar` decides the elements of a type that is not defined."""
    left_out: Counter[str] = Counter()
    kinds: list[tuple[Elements, str]] = []
    for number, of_type in _grouped(elements, elements.type):
        known = definitions.types.get(number)
        if known and known.purpose:
            left_out[known.purpose] += len(of_type.labels)
            continue
        for cells, members in _cells(of_type, known, definitions, planar):
            contents.cells.append(cells)
            kinds += _kinds(cells, members, known)
    if left_out:
        counts = ", ".join(f"{count:,} {purpose}" for purpose, count in left_out.items())
        contents.assumptions.append(
            f"Elements of {contents.file} that have no volume are left out: {counts}."
        )
    contents.bodies = _bodies(kinds)
    contents.sets = contents.bodies | attribute_sets(elements) | contents.sets


def attribute_sets(elements: Elements) -> dict[str, Ints]:
    return {
        f"{attribute} {value}": elements.labels[rows]
        for attribute in ("material", "type", "real", "section")
        for value, rows in _groups(getattr(elements, attribute))
        if value
    }


def expanded(component: Ints) -> Ints:
    """The members of a component, in which -n stands for all from the one before up to n."""
    before = np.abs(np.roll(component, 1))
    first = np.where(component < 0, before + 1, component)
    counts = (np.abs(component) - first + 1).clip(min=0)
    return np.repeat(first - (counts.cumsum() - counts), counts) + np.arange(counts.sum())


def corners_of(shape: str) -> int:
    """Return the number of corner nodes of a shape, or 0 for one that is not read."""
    found = re.fullmatch(r"([a-z]+)\d+", shape)
    return _CORNERS.get(found[1], 0) if found else 0


def _nodes_of(shape: str) -> int:
    return int(re.sub(r"\D", "", shape))


def _groups(values: Ints) -> Iterator[tuple[int, Ints]]:
    order = values.argsort(kind="stable")
    distinct, starts = np.unique(values[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)


def _grouped(elements: Elements, values: Ints) -> Iterator[tuple[int, Elements]]:
    return ((value, elements[rows]) for value, rows in _groups(values))


def _cells(
    elements: Elements, known: AnsysType | None, definitions: Definitions, planar: bool
) -> Iterator[tuple[Cells, Elements]]:
    for size, of_size in _grouped(elements, elements.sizes):
        shape = _shape(of_size, size, known, planar)
        if corners_of(shape):  # mid-side nodes that were dropped at the end may not be given
            size = _nodes_of(shape)
        behaviour = known.behaviour if known else None
        thickness = None
        if known and known.has_thickness:
            given = [definitions.thickness.get(real) or np.nan for real in of_size.real.tolist()]
            thickness = np.array(given)
        elif behaviour == "plane_stress":
            thickness = np.ones(len(of_size.labels))
        nodes = of_size.nodes[:, :size]
        yield Cells(shape, of_size.labels, nodes, behaviour=behaviour, thickness=thickness), of_size


def _shape(elements: Elements, size: int, known: AnsysType | None, planar: bool) -> str:
    if known is None:
        unknown = f"{size} nodes in {'an axisymmetric' if planar else 'a solid'} model"
        return (_PLANE_SHAPES if planar else _SOLID_SHAPES).get(size, unknown)
    if not known.shape:
        return known.name
    triangular = known.number == 183 and known.option(1) == 1 and not elements.nodes[:, 6:].any()
    if known.shape == "quad8" and (size == 6 or triangular):
        return "tri6"
    if size < corners_of(known.shape) or size > _nodes_of(known.shape):
        return f"{known.name} with {size} nodes"
    return known.shape


def _kinds(cells: Cells, elements: Elements, known: AnsysType | None) -> list[tuple[Elements, str]]:
    """Group elements by what sets them apart, besides the material: behaviour and thickness."""
    by_type = f"type {elements.type[0]}"
    if known and known.has_thickness:
        groups = _grouped(elements, elements.real)
        return [(group, f"plane stress real {real}") for real, group in groups]
    if cells.behaviour in ("plane_stress", "plane_strain"):
        return [(elements, cells.behaviour.replace("_", " "))]
    if cells.behaviour:
        return [(elements, "axisymmetric")]
    # Where the files do not say, any type of a 2D model may be in plane stress.
    return [(elements, "solid" if cells.type.startswith(("tet", "wedge", "brick")) else by_type)]


def _bodies(kinds: list[tuple[Elements, str]]) -> dict[str, Ints]:
    """Name the bodies: one for each material, split where its behaviour or thickness differs."""
    parts: dict[int, dict[str, list[Ints]]] = {}
    for elements, kind in kinds:
        for material, rows in _groups(elements.material):
            parts.setdefault(material, {}).setdefault(kind, []).append(elements.labels[rows])
    return {
        f"material {material}" + (f" {kind}" if len(of_material) > 1 else ""): np.concatenate(
            labels
        )
        for material, of_material in sorted(parts.items())
        for kind, labels in of_material.items()
    }
