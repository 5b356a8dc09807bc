"""The mesh in a `.cdb` file of CDWRITE, or in the `ds.dat` that ANSYS Mechanical writes.

The blocks are those of the Programmer's Reference, "The CDWRITE (CDB) File Format". No command is
carried out, other than those that define element types, real constants and attributes.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.element_types import AnsysType, type_number
from probfm.fea.readers.ansys.elements import elements_of, expanded
from probfm.fea.readers.ansys.text_model import TextModel
from probfm.fea.readers.contents import Contents, Request, nodal
from probfm.text import decode

_CHANGES_MESH = {"EGEN", "ENGE", "ESYM", "ENSY", "EDEL", "NGEN", "NSYM", "NSCA", "NUMM", "NUMC"}
_END = re.compile(r"(?i)\s*(?:-1\b|N,)")
_BODY = re.compile(r"""(?i)/com,\*+ Elements for Body \d+ ["'](.+)["']""")


class _Archive:
    def __init__(self, file: str, text: str, planar: bool) -> None:
        self.contents = Contents(file, "ANSYS archive")
        self.model = TextModel(planar)
        self.lines = iter(text.split("\n"))
        self.number = 0  # of the last line read
        self.nodes: list[list[float]] = []
        self.elements: list[list[int]] = []
        self.parameters: dict[str, str] = {}
        self.attributes = {"MAT": 1, "TYPE": 1, "REAL": 1, "SECN": 1}
        self.body = ""  # Mechanical's name for the next block of elements
        self.singles = 0
        self.changes: set[str] = set()

    def line(self) -> str:
        self.number += 1
        return next(self.lines)

    def value(self, text: str) -> float | None:
        """None for an expression."""
        try:
            return float(self.parameters.get(text, text) or 0)
        except ValueError:
            return None

    def whole(self, text: str) -> int:
        value = self.value(text)
        return -1 if value is None else int(value)

    def command(self, text: str) -> None:
        name, *fields = (field.strip() for field in text.upper().split(","))
        fields += [""] * 8
        types = self.model.definitions.types
        key = name[:4]
        if name in _BLOCKS:
            _BLOCKS[name](self, fields)
        elif name == "*SET" or "=" in name:
            parameter, _, value = name.partition("=") if "=" in name else (fields[0], "", fields[1])
            self.parameters[parameter.strip()] = self.parameters.get(value.strip(), value.strip())
        elif name == "*GET":
            self.parameters.pop(fields[0], None)
        elif name == "ET" and (number := type_number(fields[1])) is not None:
            options = dict(enumerate(map(self.whole, fields[2:8]), start=1))
            if self.whole(fields[0]) > 0:
                types[self.whole(fields[0])] = AnsysType(number, options)
        elif key == "KEYO" and (known := types.get(self.whole(fields[0]))):
            known.options = (known.options or {}) | {self.whole(fields[1]): self.whole(fields[2])}
        elif name == "R" or (key == "RMOD" and self.whole(fields[1]) == 1):
            thickness = self.value(fields[1 if name == "R" else 2])
            self.model.definitions.thickness[self.whole(fields[0])] = thickness or np.nan
        elif key in self.attributes:
            self.attributes[key] = self.whole(fields[0])
        elif name in ("E", "EN") and fields[1] not in ("ATTR", "NODE"):
            self.singles += 1
        elif key in _CHANGES_MESH or (key == "EMOD" and fields[1] != "ESYS"):
            self.changes.add(name)

    def layout(self) -> list[slice]:
        """The fields of a Fortran format such as (3i9,6e21.13e3)."""
        found = re.findall(r"(?i)(\d*)[aiefg](\d+)(?:\.\d+(?:e\d)?)?", self.line())
        widths = [int(width) for count, width in found for _ in range(min(int(count or 1), 99))]
        if not widths:
            raise ValueError
        return [slice(*ends) for ends in pairwise(accumulate(widths, initial=0))]

    def rows(self, layout: list[slice]) -> Iterator[list[str]]:
        while not _END.match(line := self.line()):
            yield _fields(line, layout)

    def node_block(self, fields: list[str]) -> None:
        layout = self.layout()
        # The number may be followed by two of the solid model, whose fields are as narrow.
        first = 3 if len(layout) > 3 and layout[1].stop - layout[1].start <= 10 else 1
        for row in self.rows(layout):
            point = [float(x.strip() or 0) for x in row[first : first + 3]]
            self.nodes.append([int(row[0]), *point, 0, 0, 0][:4])

    def element_block(self, fields: list[str]) -> None:
        first = len(self.elements)
        rows = (list(map(int, row)) for row in self.rows(self.layout()))
        for row in rows:
            if fields[1] == "SOLID":
                while len(row) < 11 + row[8]:
                    row += next(rows)
                self.elements.append([row[10], *row[:4], *row[11 : 11 + row[8]]])
            elif fields[1] == "COMPACT":
                self.elements.append([row[0], *self.attributes.values(), *row[1:]])
            else:
                label, kind, real, material, _, *nodes = row
                self.elements.append([label, material, kind, real, 0, *nodes])
        if self.body:
            labels = np.array([row[0] for row in self.elements[first:]], dtype=np.int64)
            sets = self.contents.sets
            sets[self.body] = np.union1d(sets.get(self.body, labels), labels)
            self.body = ""

    def type_block(self, fields: list[str]) -> None:
        for kind, name, *options in self.rows(self.layout()):
            number = type_number(name)
            if number is None:
                raise ValueError
            given = {key: int(x.strip() or 0) for key, x in enumerate(options[:18], start=1)}
            self.model.definitions.types[int(kind)] = AnsysType(number, given)

    def real_block(self, fields: list[str]) -> None:
        first = self.layout()
        further = self.layout()
        for _ in range(int(fields[0])):
            number, count, *values = _fields(self.line(), first)
            self.model.definitions.thickness[int(number)] = float(values[0]) if values else np.nan
            for _ in range(len(first) - 2, int(count), len(further)):
                self.line()

    def component_block(self, fields: list[str]) -> None:
        layout = self.layout()
        members: list[int] = []
        while len(members) < int(fields[2]):
            members += map(int, _fields(self.line(), layout))
        if fields[1].startswith("ELEM"):
            self.contents.sets[fields[0]] = expanded(np.array(members, dtype=np.int64))

    def read(self) -> None:
        for line in self.lines:
            self.number += 1
            if named := _BODY.match(line):
                self.body = named[1]
            elif not line.lstrip().startswith("/"):
                for text in line.partition("!")[0].split("$"):
                    self.command(text)


_BLOCKS = {
    "NBLOCK": _Archive.node_block,
    "EBLOCK": _Archive.element_block,
    "ETBLOCK": _Archive.type_block,
    "RLBLOCK": _Archive.real_block,
    "CMBLOCK": _Archive.component_block,
}


def _fields(line: str, layout: list[slice]) -> list[str]:
    line = line.rstrip()
    return [line[field] for field in layout if field.start < len(line)]


def read_archive(path: Path, content: bytes, request: Request) -> Contents:
    archive = _Archive(str(path), decode(content), request.planar)
    try:
        archive.read()
    except (IndexError, OverflowError, RuntimeError, StopIteration, ValueError):
        raise InputError(
            f"{path}:{archive.number}: cannot read this line, or the file ends within a block; "
            "copy it whole, or write it again with CDWRITE,DB"
        ) from None
    if not archive.nodes or not archive.elements:
        raise InputError(f"{path}: there is no NBLOCK and EBLOCK; write the mesh with CDWRITE,DB")
    contents = archive.contents
    table = np.array(archive.nodes)
    contents.nodes = nodal(str(path), table[:, 0].astype(np.int64), table[:, 1:])
    archive.model.elements = elements_of(archive.elements)
    contents.format_data = archive.model
    contents.no_steps = "this holds a mesh but no stress; give it as fe.mesh"
    if archive.singles:
        contents.assumptions.append(
            f"Elements that {path} defines by E or EN are left out: {archive.singles:,}. They are "
            "taken for Mechanical's springs, beams and remote points."
        )
    if archive.changes:
        contents.warnings.append(
            f"{path}: {', '.join(sorted(archive.changes))} may change the mesh, but only its "
            "blocks are read. If so, write the final mesh with CDWRITE,DB."
        )
    return contents
