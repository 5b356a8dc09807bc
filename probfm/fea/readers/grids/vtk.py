"""VTK's XML unstructured grids, and the files that gather them: PVTU, PVD and VTM."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import COMPONENTS, Contents, Request, check_nodes
from probfm.fea.readers.grids.gathering import contents_of
from probfm.fea.readers.grids.pieces import Array, Grid, Piece
from probfm.fea.readers.grids.vtk_cells import vtk_piece
from probfm.fea.readers.grids.xml_data import VtkDocument, reading
from probfm.numerics.arrays import Floats, Ints

FORMATS = {
    "UnstructuredGrid": "VTU",
    "PUnstructuredGrid": "PVTU",
    "Collection": "PVD",
    "vtkMultiBlockDataSet": "VTM",
    "vtkPartitionedDataSetCollection": "VTPC",
    "vtkPartitionedDataSet": "VTPD",
}


def read_vtk_xml(path: Path, content: bytes, request: Request) -> Contents:
    walk = _Walk(request)
    pieces = walk.pieces(path, content, ())
    contents = contents_of(str(path), walk.formats[0], pieces, request)
    if walk.surfaces:
        contents.assumptions.append(
            f"{path}: {walk.surfaces} of its files hold only surfaces or lines, and are left out."
        )
    return contents


@dataclass
class _Walk:
    """Follows a file to those that it names."""

    request: Request
    formats: list[str] = field(default_factory=list)
    grids: dict[bytes, Grid] = field(default_factory=dict)  # one of each, however many times
    surfaces: int = 0

    def pieces(self, path: Path, content: bytes, parents: tuple[Path, ...]) -> list[Piece]:
        with reading(str(path), "this VTK file"):
            document = VtkDocument(str(path), content)
            kind = document.root.get("type", "")
            if kind.endswith("PolyData") and parents:
                self.surfaces += 1
                return []
            if kind not in FORMATS:
                raise InputError(f"{path}: this is no unstructured grid; save it as a .vtu file")
            self.formats.append(FORMATS[kind])
            if kind == "UnstructuredGrid":
                return [self._shared(piece) for piece in _pieces_in(document)]
            return [
                _placed(piece, entry, name)
                for entry, name in _entries(document.root, "")
                for piece in self._named(entry, (*parents, path))
            ]

    def _named(self, entry: Element, parents: tuple[Path, ...]) -> list[Piece]:
        name = entry.get("file") or entry.attrib["Source"]
        path = parents[-1].parent / name.replace("\\", "/")
        if path.resolve() in [parent.resolve() for parent in parents]:
            raise InputError(f"{path}: the file names itself as a part; write it again")
        return self.pieces(path, self.request.read(path), parents)

    def _shared(self, piece: Piece) -> Piece:
        return replace(piece, grid=self.grids.setdefault(piece.grid.digest, piece.grid))


def _entries(parent: Element, name: str) -> Iterator[tuple[Element, str]]:
    """The elements that name a file, each with the name of its block."""
    for child in parent:
        block = child.get("name") or name
        if child.get("file") or child.get("Source"):
            yield child, block
        yield from _entries(child, block)


def _placed(piece: Piece, entry: Element, name: str) -> Piece:
    time = (float(entry.attrib["timestep"]), 0) if entry.get("timestep") else piece.time
    return replace(piece, time=time, name=piece.name or name)


def _pieces_in(document: VtkDocument) -> Iterator[Piece]:
    time = None
    for array in document.root.iterfind("*/FieldData/*"):
        if array.get("Name") == "TimeValue":
            time = (float(document.numbers(array)()[0]), 0)
        if array.get("Name") == "TimeInfo" and _is_mode(document, array):
            raise InputError(f"{document.file}: this is a mode; give a static or transient result")
    for element in document.root.iterfind("UnstructuredGrid/Piece"):
        if int(element.attrib["NumberOfCells"]):
            yield replace(_piece(document, element), time=time)


def _is_mode(document: VtkDocument, analysis: Element) -> bool:
    """FreeCAD names the kind of analysis. Buckling is of the kind 'User'."""
    name = document.numbers(analysis)().astype(np.uint8).tobytes()
    return name.startswith((b"Frequency", b"User"))


def _piece(document: VtkDocument, element: Element) -> Piece:
    points = int(element.attrib["NumberOfPoints"])
    cells = int(element.attrib["NumberOfCells"])
    check_nodes(document.file, points)

    def of_cells(name: str) -> Ints:
        (array,) = element.findall(f"Cells/DataArray[@Name='{name}']")
        with np.errstate(invalid="raise"):
            return document.numbers(array)().astype(np.int64)

    def arrays(tag: str, rows: int) -> dict[str, Array]:
        found = element.iterfind(f"{tag}/DataArray")
        return {node.get("Name", ""): _array(document, node, rows) for node in found}

    (coordinates,) = arrays("Points", points).values()
    return vtk_piece(
        document.file,
        np.pad(coordinates.load(), ((0, 0), (0, 3 - coordinates.width))),
        of_cells("types").reshape(cells),
        np.concatenate([[0], of_cells("offsets")]),
        of_cells("connectivity"),
        arrays("PointData", points),
        arrays("CellData", cells),
    )


def _array(document: VtkDocument, element: Element, rows: int) -> Array:
    file = document.file
    name = element.get("Name", "")
    width = int(element.get("NumberOfComponents") or 1)
    numbers = document.numbers(element)

    def load() -> Floats:
        with reading(file, f"the array '{name}'"):
            return numbers().astype(float).reshape(rows, width)

    is_named = any(key.startswith("ComponentName") for key in element.attrib)
    names = [element.get(f"ComponentName{k}", "") for k in range(width if is_named else 0)]
    return Array(load, width, names, COMPONENTS)
