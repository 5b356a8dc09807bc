"""XDMF grids and time series, with their data in the XML or in HDF5 files."""

import io
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import h5py
import numpy as np
from numpy.typing import NDArray

from probfm.errors import InputError
from probfm.fea.readers.contents import Contents, Request, check_nodes
from probfm.fea.readers.grids.gathering import contents_of
from probfm.fea.readers.grids.pieces import Array, Grid, Piece
from probfm.fea.readers.grids.xdmf_cells import groups_of
from probfm.fea.readers.grids.xml_data import parse_xml, reading
from probfm.fea.readers.grids.xpointer import select
from probfm.numerics.arrays import Floats

_TENSOR6 = ("xx", "xy", "xz", "yy", "yz", "zz")
_DEEPEST = 20  # references that lead to references


def read_xdmf(path: Path, content: bytes, request: Request) -> Contents:
    with reading(str(path), "this XDMF file"):
        document = _Document(path, parse_xml(content), request)
        pieces = [
            piece
            for domain in document.children(document.root, "Domain")
            for grid in document.children(domain, "Grid")
            for piece in document.pieces(grid)
        ]
    return contents_of(str(path), "XDMF", pieces, request)


class _Document:
    def __init__(self, path: Path, root: Element, request: Request) -> None:
        self.path = path
        self.root = root
        self.request = request
        self.heavy: dict[str, bytes] = {}
        self.included: dict[str, Element] = {"": root}
        self.grids: dict[bytes, Grid] = {}  # by their XML and by their digest

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.path}: {problem}")

    def children(self, parent: Element, tag: str) -> list[Element]:
        found = [element for child in parent for element in self._resolved(child, _DEEPEST)]
        return [element for element in found if element.tag == tag]

    def _resolved(self, element: Element, depth: int) -> list[Element]:
        """What an xi:include or a Reference stands for."""
        if not depth:
            raise ValueError("its references go round in a circle")
        if element.tag.endswith("}include"):
            name = element.get("href", "")
            if name not in self.included:
                self.included[name] = parse_xml(self.request.read(self.path.parent / name))
            targets = select(self.included[name], element.get("xpointer", "/*"))
        elif reference := element.get("Reference"):
            targets = select(self.root, element.text or "" if reference == "XML" else reference)[:1]
        else:
            return [element]
        return [resolved for target in targets for resolved in self._resolved(target, depth - 1)]

    def shape(self, owner: Element) -> list[int]:
        items = self.children(owner, "DataItem")
        return [int(size) for item in items[:1] for size in item.get("Dimensions", "").split()]

    def values(self, owner: Element, kind: type = float) -> NDArray[Any]:
        items = self.children(owner, "DataItem")
        if len(items) != 1 or items[0].get("ItemType", "Uniform") != "Uniform":
            raise self.error(f"a {owner.tag} must have one plain DataItem; write the file so")
        storage = items[0].get("Format", "XML")
        text = (items[0].text or "").strip()
        size = math.prod(self.shape(owner))
        check_nodes(str(self.path), size // 20)
        if storage == "XML":
            return np.array(text.split(), dtype=kind).reshape(size)
        if storage != "HDF":
            raise self.error(f"data in the format {storage} is not read; use HDF or XML")
        name, _, dataset = text.rpartition(":")
        if name not in self.heavy:
            self.heavy[name] = self.request.read(self.path.parent / name)
        with h5py.File(io.BytesIO(self.heavy[name]), "r") as file:
            if getattr(file[dataset], "size", None) != size:
                raise ValueError(f"{dataset} is not of the stated size")
            return np.asarray(file[dataset], dtype=kind).reshape(size)

    def pieces(self, grid: Element, depth: int = _DEEPEST) -> Iterator[Piece]:
        members = self.children(grid, "Grid")
        if not depth:
            raise ValueError("its grids contain themselves")
        if not members and grid.get("GridType", "Uniform") == "Uniform":
            yield self._piece(grid)
        is_series = grid.get("CollectionType") == "Temporal"
        seen: Counter[float] = Counter()
        for index, member in enumerate(members):
            time = self._time(member, 0)
            time = self._time(grid, index if is_series else 0) if time is None else time
            if time is None and is_series:
                time = float(index)
            for piece in self.pieces(member, depth - 1):
                name = piece.name or ("" if is_series else member.get("Name", ""))
                when = piece.time if time is None else (time, seen[time])
                yield replace(piece, time=when, name=name)
            if is_series and time is not None:
                seen[time] += 1

    def _time(self, grid: Element, index: int) -> float | None:
        """The time of a grid, or of a member of its series."""
        for time in self.children(grid, "Time"):
            if "Value" in time.attrib:
                return float(time.attrib["Value"])
            if time.get("TimeType") == "List":
                return float(self.values(time)[index])
        return None

    def _piece(self, element: Element) -> Piece:
        grid = self._grid(element)
        rows = {"Node": len(grid.points), "Cell": grid.size}
        data: dict[str, dict[str, Array]] = {center: {} for center in rows}
        for attribute in self.children(element, "Attribute"):
            if (center := attribute.get("Center", "Node")) in rows:
                data[center][attribute.get("Name", "")] = self._array(attribute, rows[center])
        sets = {
            cell_set.get("Name", ""): np.arange(grid.size)[self.values(cell_set, np.int64)]
            for cell_set in self.children(element, "Set")
            if cell_set.get("SetType", cell_set.get("Type")) == "Cell"
        }
        time = self._time(element, 0)
        when = None if time is None else (time, 0)
        return Piece(str(self.path), grid, data["Node"], data["Cell"], when, sets=sets)

    def _array(self, attribute: Element, rows: int) -> Array:
        width = math.prod(self.shape(attribute)) // max(rows, 1)

        def load() -> Floats:
            with reading(str(self.path), f"the attribute '{attribute.get('Name')}'"):
                return self.values(attribute).reshape(rows, width)

        # The format has no order for a vector of six, as which dolfinx writes Voigt's notation.
        is_vector = attribute.get("AttributeType", attribute.get("Type")) == "Vector"
        return Array(load, width, order=() if is_vector else _TENSOR6)

    def _grid(self, element: Element) -> Grid:
        """A grid without a mesh of its own has the first in the file."""
        geometry, topology = (
            next(iter([*self.children(element, tag), *self.root.iter(tag)]), None)
            for tag in ("Geometry", "Topology")
        )
        if geometry is None or topology is None:
            raise self.error("there is no mesh; write its Geometry and Topology")
        text = ElementTree.tostring(geometry) + ElementTree.tostring(topology)
        if text not in self.grids:
            grid = self._parsed(geometry, topology)
            self.grids[text] = self.grids.setdefault(grid.digest, grid)
        return self.grids[text]

    def _parsed(self, geometry: Element, topology: Element) -> Grid:
        axes = (geometry.get("GeometryType") or geometry.get("Type") or "XYZ").upper()
        if axes not in ("XY", "XYZ"):
            raise self.error(f"the geometry is {axes}; write it as XY or XYZ")
        points = self.values(geometry).reshape(-1, len(axes))
        check_nodes(str(self.path), len(points))
        name = (topology.get("TopologyType") or topology.get("Type") or "").lower()
        size = int(topology.get("NodesPerElement") or [1, *self.shape(topology)[1:]][-1])
        offset = int(topology.get("BaseOffset", 0))
        groups = [
            replace(group, nodes=group.nodes - offset)
            for group in groups_of(name, self.values(topology, np.int64), size)
        ]
        points = np.pad(points, ((0, 0), (0, 3 - len(axes))))
        return Grid(str(self.path), points, groups, sum(len(group.cells) for group in groups))
