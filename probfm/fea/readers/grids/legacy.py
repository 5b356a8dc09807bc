"""VTK's legacy .vtk files, as text or binary, with the cells of version 4.2 or 5.1."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from probfm.fea.readers.contents import COMPONENTS, Contents, Request, check_nodes, whole_lines
from probfm.fea.readers.grids.gathering import contents_of
from probfm.fea.readers.grids.pieces import Array
from probfm.fea.readers.grids.vtk_cells import vtk_piece
from probfm.fea.readers.grids.xml_data import reading
from probfm.numerics.arrays import Ints
from probfm.text import decode

_TYPES = {
    "char": "i1",
    "signed_char": "i1",
    "unsigned_char": "u1",
    "short": "i2",
    "unsigned_short": "u2",
    "int": "i4",
    "unsigned_int": "u4",
    "vtkidtype": "i4",
    "long": "i8",
    "unsigned_long": "u8",
    "float": "f4",
    "double": "f8",
}
_WIDTHS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
    "EDGE_FLAGS": 1,
}
_WINDOW = 1 << 22  # bytes of text that are split at a time
_LINE = re.compile(rb"([^\n]*)\n?")
_WORDS = re.compile(rb"\s*([^\n]*)\n?")


class _Stream:
    def __init__(self, file: str, content: bytes) -> None:
        self.is_binary = bool(re.match(rb"(?i)(.*\n){2}\s*BINARY", content))
        if not self.is_binary:
            text = decode(content)
            whole_lines(file, text[-80:])
            content = text.encode()
        self.content = content
        self.place = 0

    def line(self, pattern: re.Pattern[bytes] = _LINE) -> str:
        found = pattern.match(self.content, self.place)
        assert found  # both patterns match nothing too
        self.place = found.end()
        return found[1].decode(errors="replace").strip()

    def words(self) -> list[str]:
        return self.line(_WORDS).split()

    def take(self, keyword: str) -> list[str]:
        """The next line, if it starts with this word."""
        if re.compile(rb"\s*%s\b" % keyword.encode(), re.I).match(self.content, self.place):
            return self.words()
        return []

    def numbers(self, count: int, kind: str) -> NDArray[Any]:
        if self.is_binary:
            name = kind.lower().removeprefix("vtktype")
            dtype = np.dtype(_TYPES.get(name, name)).newbyteorder(">")
            values = np.frombuffer(self.content, dtype, count, self.place)
            self.place += values.nbytes
            return values
        parts = [np.empty(0)]
        while count > 0:
            if self.place >= len(self.content):
                raise ValueError("it ends early")
            end = self.content.find(b"\n", self.place + _WINDOW) + 1 or len(self.content)
            words = self.content[self.place : end].split(None, count)
            self.place = end - (len(words.pop()) if len(words) > count else 0)
            parts.append(np.array(words, dtype=float))
            count -= len(words)
        return np.concatenate(parts)

    def integers(self, count: int, kind: str = "int") -> Ints:
        with np.errstate(invalid="raise"):
            return self.numbers(count, kind).astype(np.int64)

    def skip_strings(self, count: int) -> None:
        for _ in range(count):
            if not self.is_binary:
                self.line()
                continue
            size = 8 >> (self.content[self.place] >> 6)  # two bits say how long the length is
            length = int.from_bytes(self.content[self.place : self.place + size], "big")
            self.place += size + length % (1 << (8 * size - 2))

    def array(self, rows: int, width: int, kind: str) -> Array:
        values = self.numbers(rows * width, kind).reshape(rows, width)
        array = Array(lambda: values.astype(float), width, order=COMPONENTS)
        if self.take("METADATA"):
            while line := self.line():
                if line.upper() == "COMPONENT_NAMES":
                    array = replace(array, components=[unquote(self.line()) for _ in range(width)])
        return array


def read_legacy(path: Path, content: bytes, request: Request) -> Contents:
    file = str(path)
    with reading(file, "this VTK file"):
        stream = _Stream(file, content)
        stream.words()  # the version
        stream.line()  # the title, which may be empty
        stream.words()  # ASCII or BINARY
        stream.take("DATASET")
        _field(stream, stream.take("FIELD"))
        _, count, kind = _expect(stream, "POINTS")
        check_nodes(file, int(count))
        points = stream.array(int(count), 3, kind).load()
        offsets, connectivity = _cells(stream)
        types = stream.integers(int(_expect(stream, "CELL_TYPES")[1]))
        data = _data(stream, {"POINT_DATA": len(points), "CELL_DATA": len(types)})
        piece = vtk_piece(
            file, points, types, offsets, connectivity, data["POINT_DATA"], data["CELL_DATA"]
        )
    return contents_of(file, "VTK", [piece], request)


def _expect(stream: _Stream, keyword: str) -> list[str]:
    if words := stream.take(keyword):
        return words
    raise ValueError(f"{keyword} is not where it belongs")


def _cells(stream: _Stream) -> tuple[Ints, Ints]:
    """The offsets and the connectivity."""
    count, size = map(int, _expect(stream, "CELLS")[1:])
    if words := stream.take("OFFSETS"):
        offsets = stream.integers(count, words[1])
        return offsets, stream.integers(size, _expect(stream, "CONNECTIVITY")[1])
    numbers = stream.integers(size)  # each cell's number of nodes, and then these
    starts = [0]
    for _ in range(min(count, size)):
        starts.append(starts[-1] + 1 + int(numbers[starts[-1]]))
    return np.array(starts) - np.arange(len(starts)), np.delete(numbers, starts[:-1])


def _data(stream: _Stream, rows: dict[str, int]) -> dict[str, dict[str, Array]]:
    data: dict[str, dict[str, Array]] = {section: {} for section in rows}
    section = ""
    while words := stream.words():
        keyword = words[0].upper()
        if keyword in rows:
            section = keyword
            if int(words[1]) != rows[section]:
                raise ValueError(f"{section} is not of this mesh")
        elif keyword == "FIELD":
            data.get(section, {}).update(_field(stream, words, rows.get(section)))
        elif keyword == "LOOKUP_TABLE":
            stream.numbers(4 * int(words[2]), "unsigned_char")
        else:
            data[section][unquote(words[1])] = _attribute(stream, words, rows[section])
    return data


def _attribute(stream: _Stream, words: list[str], rows: int) -> Array:
    keyword = words[0].upper()
    if keyword == "SCALARS":
        stream.take("LOOKUP_TABLE")
        return stream.array(rows, int(words[3]) if words[3:] else 1, words[2])
    if keyword == "COLOR_SCALARS":
        return stream.array(rows, int(words[2]), "unsigned_char")
    if keyword == "TEXTURE_COORDINATES":
        return stream.array(rows, int(words[2]), words[3])
    if keyword not in _WIDTHS:
        raise ValueError(f"'{words[0]}' is no keyword")
    return stream.array(rows, _WIDTHS[keyword], words[2])


def _field(stream: _Stream, heading: list[str], rows: int | None = None) -> dict[str, Array]:
    arrays = {}
    for _ in range(int(heading[2]) if heading else 0):
        if stream.take("NULL_ARRAY"):
            continue
        name, width, count, kind = stream.words()
        if kind.lower().endswith("string"):
            stream.skip_strings(int(width) * int(count))
            continue
        if rows not in (None, int(count)):
            raise ValueError(f"'{name}' is not of this mesh")
        arrays[unquote(name)] = stream.array(int(count), int(width), kind)
    return arrays
