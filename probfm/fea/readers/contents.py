"""What a reader is asked for, and what it finds. Values are in the file's own units."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np

from probfm.errors import InputError
from probfm.numerics.arrays import Floats, Ints
from probfm.units import Unit

MOST_NODES = 20_000_000
MOST_STATES = 200_000_000  # nodes times steps
COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")

_COMPONENT = re.compile(r"(?:(?:s|stress|sigma|sig)[._\- :]*){0,2}([xyz123])([xyz123])?")


@dataclass(frozen=True)
class Request:
    """What the deck says about its FE files."""

    read: Callable[[Path], bytes]
    planar: bool  # decides elements that a file gives only by their number of nodes
    units: Mapping[str, Unit | None]  # of length, stress and temperature
    stress_field: str | None = None
    temperature_field: str | None = None
    tensor_order: Sequence[str] | None = None
    decimal: str | None = None
    sectors: int = 1  # how many times the deck repeats the mesh round its axis


@dataclass(frozen=True)
class Nodal:
    """One field at the nodes. Its values are parsed only when `load` is called.

    A reader never averages. Where a node has several values it returns all of them. `elements` or
    `regions` then tells to which element or region each row of `load` belongs.
    """

    where: str  # file and line, for messages
    load: Callable[[], tuple[Ints, Floats]]  # a stress component that is not there is NaN
    repeats: bool = False  # whether a node may appear again, as on a page with other components
    sparse: bool = False  # whether mid-side nodes may be left out
    elements: Callable[[], Ints] | None = None  # the labels, in element-nodal output
    regions: Callable[[], Ints] | None = None  # from 0, where the solver averaged within regions
    region_sets: Sequence[str] = ()  # the set that each region is, or "" if the file does not say
    assumed_order: Sequence[str] = ()  # the components taken for the columns of an unnamed tensor


def nodal(where: str, labels: Ints, values: Floats, sparse: bool = False) -> Nodal:
    labels = labels.astype(np.int64)
    values = values if values.ndim == 2 else values[:, None]
    return Nodal(where, lambda: (labels, values), sparse=sparse)


@dataclass
class Step:
    stress: Nodal | None = None
    temperature: Nodal | None = None


# What a two-dimensional element stands for. A twisted one is axisymmetric and carries torque.
Behaviour = Literal["axisymmetric", "twisted", "plane_stress", "plane_strain"]


@dataclass(frozen=True)
class Cells:
    """Elements of one type. A type that is not in `TYPES` is an error only if they are chosen.

    Nodes are in Abaqus's order. Collapsed elements are given as they are, with nodes that repeat.
    A pyramid5 has its base and then its apex; a pyramid13 adds the middles of the base's edges and
    then those of the edges to the apex.
    """

    type: str
    labels: Ints
    nodes: Ints  # labels; 0 for a mid-side node that was dropped
    behaviour: Behaviour | None = None  # if the file says
    thickness: Floats | None = None  # of each plane-stress element, all round the axis; or NaN


@dataclass
class Contents:
    """All that a reader has found in one file."""

    file: str
    format: str
    nodes: Nodal | None = None
    cells: list[Cells] = field(default_factory=list)
    sets: dict[str, Ints] = field(default_factory=dict)  # of element labels
    # The elements of each material or section, between which stress may jump. None is in two.
    bodies: dict[str, Ints] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)  # such as what was rightly left out
    sectors: int | None = None  # how many make the whole, if the file says that it is cyclic
    format_data: object = None  # whatever a format's `join` needs to combine its files
    local_stress: str = ""  # evidence, if any, that the stress is not in the global system
    may_lack_cells: bool = False
    no_steps: str = (  # the error message if no step has stress
        "no load step has stress at the nodes; write it (in CalculiX, *EL FILE with S), "
        "or name its array in fe.fields.stress"
    )


def check_nodes(file: str, nodes: int, steps: int = 1) -> None:
    if nodes > MOST_NODES:
        raise InputError(
            f"{file}: {nodes:,} nodes are over the limit of {MOST_NODES:,}; model a sector"
        )
    if nodes * steps > MOST_STATES:
        raise InputError(
            f"{file}: {nodes:,} nodes times {steps:,} steps are over the limit of {MOST_STATES:,}; "
            "choose fewer with fe.steps"
        )


def component_of(name: str) -> int | None:
    """Return the index in `COMPONENTS` of a name such as SXX, SX, S.S12, S-S23 or zx."""
    found = _COMPONENT.fullmatch(name.strip().lower())
    if not found or (not found[2] and (found[1].isdigit() or len(name.strip()) == 1)):
        return None  # S1 is a principal stress, and X a coordinate
    axes = sorted((found[1] + (found[2] or found[1])).translate(str.maketrans("123", "xyz")))
    return COMPONENTS.index("".join(axes))


def tensors(values: Floats, names: Sequence[str]) -> Floats:
    """Pick the stress components from named columns, in the order of `COMPONENTS`."""
    stress = np.full((len(values), 6), np.nan)
    for column, name in reversed(list(enumerate(names))):
        if (place := component_of(name)) is not None:
            stress[:, place] = values[:, column]
    return stress


def cells_by_size(rows: Sequence[Sequence[int]], planar: bool) -> list[Cells]:
    """Group elements by their number of nodes. Each row is an element's label and its nodes."""
    names = {3: "tri", 4: "quad", 6: "tri", 8: "quad"}
    if not planar:
        names = {4: "tet", 6: "wedge", 8: "brick", 10: "tet", 15: "wedge", 20: "brick"}
    cells = []
    for size in sorted({len(row) - 1 for row in rows}):
        table = np.array([row for row in rows if len(row) == size + 1], dtype=np.int64)
        unknown = f"{size} nodes in {'an axisymmetric' if planar else 'a solid'} model"
        cells.append(
            Cells(f"{names[size]}{size}" if size in names else unknown, table[:, 0], table[:, 1:])
        )
    return cells


def whole_lines(file: str, text: str) -> list[str]:
    """Split a solver's text into lines, and refuse one that is cut off within a number."""
    if not text.rstrip(" ").endswith("\n") and re.search(r"\d[\w.+-]* *$", text[-40:]):
        raise InputError(
            f"{file}: the file ends within a line, so it may be cut short; copy it whole"
        )
    return text.split("\n")
