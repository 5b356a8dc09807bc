"""The neutral FE format: a table of nodal states, and an optional table of elements."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from probfm.fea.readers.contents import (
    COMPONENTS,
    Contents,
    Request,
    Step,
    cells_by_size,
    nodal,
    tensors,
)
from probfm.io.tables.options import Wording
from probfm.io.tables.table import Options, Table, open_table
from probfm.numerics.arrays import Floats, Ints
from probfm.units import LENGTH, STRESS, TEMPERATURE, parse_unit

_AXES = ("x", "y", "z")
_STRESSES = tuple(f"s{axes}" for axes in COMPONENTS)
_NODES = tuple(f"n{number}" for number in range(1, 21))
_DIMENSIONS = (
    dict.fromkeys(_AXES, ("length", LENGTH))
    | dict.fromkeys(_STRESSES, ("stress", STRESS))
    | {"temperature": ("temperature", TEMPERATURE)}
)
_WORDING = Wording(column="", unit="", ignore="", sheet="", decimal="fe.decimal: VALUE")


def read_fe_table(path: Path, content: bytes, request: Request) -> Contents:
    columns = {"temperature": request.temperature_field} if request.temperature_field else {}
    wanted = ("node", "step", *_DIMENSIONS, "element", "set", "material", *_NODES)
    options = Options(columns=columns, decimal=request.decimal, wording=_WORDING)
    table = open_table(str(path), content, wanted, (), options)
    if "element" in table.columns and "n1" in table.columns:
        return _elements(table, request)
    if "node" not in table.columns:
        raise table.error(table.heading.line, "no column is headed node; see docs/fe-formats.md")
    _check_units(table, request)
    names = [name for name in wanted[: 2 + len(_DIMENSIONS)] if name in table.columns]
    by_element = "element" in table.columns
    names[1:1] = ["element"] * by_element
    values = table.numbers(dict.fromkeys(names))
    file = table.sheet.name
    labels = _whole(table, values[:, 0])
    contents = Contents(file, "neutral table", may_lack_cells=True)

    axes = [names.index(axis) for axis in _AXES if axis in names]
    if axes:
        if not {*_AXES[: 2 if request.planar else 3]} <= {*names}:
            raise table.error(table.heading.line, "give the columns x, y and, for a solid, z")
        nodes, first, which = np.unique(labels, return_index=True, return_inverse=True)
        points = values[first][:, axes]
        if (moved := (points[which] != values[:, axes]).any(axis=1)).any():
            line = table.line_of(int(moved.argmax()))
            raise table.error(line, "this node has other coordinates above; give them undeformed")
        contents.nodes = nodal(file, nodes, points)
    steps = values[:, names.index("step")] if "step" in names else np.zeros(len(values))
    order = steps.argsort(kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
        where = f"{file}: step {steps[rows[0]]:g}"
        step = Step()
        if {*_STRESSES} & {*names}:
            step.stress = nodal(where, labels[rows], tensors(values[rows], names), sparse=True)
        if "temperature" in names:
            step.temperature = nodal(where, labels[rows], values[rows, -1], sparse=True)
        if by_element:
            elements = _whole(table, values[:, 1])[rows].copy
            step.stress, step.temperature = (
                given and replace(given, elements=elements)
                for given in (step.stress, step.temperature)
            )
        contents.steps.append(step)
    return contents


def _whole(table: Table, numbers: Floats) -> Ints:
    bad = (numbers != numbers.round()) | (numbers < 1) | (numbers >= 1 << 31)
    if bad.any():
        raise table.error(
            table.line_of(int(bad.argmax())), "nodes and elements are numbered from 1"
        )
    return numbers.astype(np.int64)


def _check_units(table: Table, request: Request) -> None:
    for name, (key, dimension) in _DIMENSIONS.items():
        if name in table.columns and (text := table.columns[name].unit):
            stated = request.units[key]
            try:
                in_file = parse_unit(text, dimension)
            except ValueError as error:
                raise table.error(table.heading.line, f"{name}: {error}") from None
            if stated and not np.allclose(
                [in_file.size, in_file.zero], [stated.size, stated.zero], 1e-9, 0
            ):
                problem = (
                    f"{name} is in {text}, but fe.units.{key} is {stated.text}; make them agree"
                )
                raise table.error(table.heading.line, problem)


def _elements(table: Table, request: Request) -> Contents:
    contents = Contents(table.sheet.name, "neutral table")
    rows = []
    sets: dict[str, list[int]] = {}
    materials: dict[str, list[int]] = {}
    for line, row in table.rows(words=("set", "material")):
        cells = [re.sub(r"\.0*$", "", row.get(name, "")) for name in ("element", *_NODES)]
        cells = cells[: len(cells) - cells.count("")]
        if (
            not all(cell.isdecimal() and 0 < int(cell) < 1 << 31 for cell in cells)
            or len(cells) < 2
        ):
            raise table.error(
                line, "give an element's number and its nodes, whole and without gaps"
            )
        rows.append(list(map(int, cells)))
        sets.setdefault(row.get("set", ""), []).append(rows[-1][0])
        materials.setdefault(row.get("material", ""), []).append(rows[-1][0])
    contents.cells = cells_by_size(rows, request.planar)
    contents.sets = {name: np.array(members) for name, members in sets.items() if name}
    contents.bodies = {
        f"material {name}": np.array(labels) for name, labels in materials.items() if name
    }
    contents.sets |= contents.bodies
    return contents
