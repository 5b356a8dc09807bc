"""One text file that ANSYS Mechanical exports from a result, in English or German."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import Contents, Request, nodal, whole_lines
from probfm.numerics.arrays import Floats, Ints
from probfm.text import decode
from probfm.units import LENGTH, STRESS, TEMPERATURE, parse_unit

_NODE = "node number|knotennummer"
_ELEMENT = "element number|elementnummer"
_LOCATION = r"([xyz])[ -](?:location|position)"
_CELL = r'(?:.*[\t;,])? *"?'  # all up to the start of any column
# A neutral table may call its nodes so too. It is told by a column such as x, step or n1, or by
# the lack of Mechanical's tabs and units.
SIGN = (
    rf'(?i)^(?={_CELL}(?:{_NODE}|{_ELEMENT})"? *(?:[\t;,]|$))'
    rf"(?=.*\t.*\(|.*(?:{_LOCATION}|(?:stress|spannung) ?\())"
    rf'(?!{_CELL}(?:[xy]|step|n[ _]?1) *(?:[(\[\t;,"]|$|in ))'
)
_DIMENSIONS = {"length": LENGTH, "stress": STRESS, "temperature": TEMPERATURE}


@dataclass(frozen=True)
class Column:
    """A result in an export."""

    path: Path
    line: int  # of its heading
    heading: str
    unit: str
    values: Floats

    def check_unit(self, key: str, request: Request) -> None:
        stated = request.units.get(key)
        where = f"{self.path}:{self.line}: '{self.heading}'"
        if not self.unit:
            return
        try:
            in_file = parse_unit(self.unit, _DIMENSIONS[key])
        except ValueError as error:
            raise InputError(f"{where}: {error}") from None
        if stated and not np.allclose(
            [in_file.size, in_file.zero], [stated.size, stated.zero], 1e-9, 0
        ):
            raise InputError(
                f"{where} is in {self.unit}, but fe.units.{key} is {stated.text}; make them agree"
            )


@dataclass(frozen=True)
class Export:
    request: Request
    nodes: Ints
    elements: Ints | None  # if the values are not averaged
    results: list[Column]


def read_export(path: Path, content: bytes, request: Request) -> Contents:
    lines = whole_lines(str(path), decode(content))
    top = next((index for index, line in enumerate(lines) if re.match(SIGN, line)), 0)
    lines = [line.replace('"', "") for line in lines]
    separator = next((mark for mark in "\t;" if mark in lines[top]), ",")
    headings = lines[top].rstrip(f"{separator} ").split(separator)
    table = _numbers(path, lines, top + 1, separator, len(headings), request.decimal)
    labels: dict[str, Ints] = {}
    axes: dict[str, Floats] = {}
    results = []
    for heading, values in zip(headings, table.T, strict=True):
        named = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", heading.strip())
        name, unit = named.groups() if named else (heading.strip(), "")
        column = Column(path, top + 1, name, unit.strip(), values)
        if kind := next((k for k in (_NODE, _ELEMENT) if re.fullmatch(k, name.lower())), None):
            labels[kind] = _labels(column)
        elif location := re.fullmatch(_LOCATION, name.lower()):
            column.check_unit("length", request)
            axes[location[1]] = values
        else:
            results.append(column)
    if _NODE not in labels:
        raise InputError(
            f"{path}: this ANSYS Mechanical export has no node numbers; export it with the "
            "display option Averaged and with Include Node Numbers"
        )
    contents = Contents(str(path), "ANSYS Mechanical export", may_lack_cells=True)
    if {*("xy" if request.planar else "xyz")} <= {*axes}:
        nodes, first = np.unique(labels[_NODE], return_index=True)
        points = np.column_stack([axes.get(axis, np.zeros(len(table))) for axis in "xyz"])
        contents.nodes = nodal(str(path), nodes, points[first], sparse=True)
    contents.format_data = Export(request, labels[_NODE], labels.get(_ELEMENT), results)
    contents.no_steps = "this ANSYS Mechanical export has no stress; export each component"
    return contents


def _labels(column: Column) -> Ints:
    values = column.values
    good = (values == values.round()) & (values >= 1) & (values < 1 << 31)
    if not good.all():
        raise InputError(
            f"{column.path}: '{column.heading}' holds {values[good.argmin()]:g}, which is no "
            "whole number from 1; export it again"
        )
    return values.astype(np.int64)


def _numbers(
    path: Path, lines: list[str], first: int, separator: str, columns: int, decimal: str | None
) -> Floats:
    """Mechanical writes the decimal mark of the computer's language, and never groups digits."""
    rows = {
        number: line.rstrip(f"{separator} ")
        for number, line in enumerate(lines[first:], start=first + 1)
        if line.strip(f"{separator} ")
    }
    if not rows:
        raise InputError(f"{path}: this ANSYS Mechanical export has no rows; export it again")
    pointed = decimal == "point" or separator == "," or any("." in row for row in rows.values())

    def parse(text: str) -> Floats:
        text = text if pointed else text.replace(",", ".")
        table = np.loadtxt(io.StringIO(text), delimiter=separator, comments=None, ndmin=2)
        if table.shape[1] != columns:
            raise ValueError
        return table

    try:
        return parse("\n".join(rows.values()))
    except ValueError:
        for number, row in rows.items():
            try:
                parse(row)
            except ValueError:
                raise InputError(
                    f"{path}:{number}: this row of an ANSYS Mechanical export needs {columns} "
                    "numbers, all with one decimal mark; export it again"
                ) from None
        raise
