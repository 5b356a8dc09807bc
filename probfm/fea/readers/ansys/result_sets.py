"""The stress and temperature in the data sets of an ANSYS `.rst` file, read when they are wanted.

Items are numbered as in the Programmer's Reference, "Description of the Results File".
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.elements import corners_of, expanded
from probfm.fea.readers.ansys.records import Records, long_at
from probfm.fea.readers.ansys.result_geometry import Geometry
from probfm.fea.readers.contents import Cells, Nodal
from probfm.fea.tensors import as_matrices, as_vectors
from probfm.numerics.arrays import Flags, Floats, Ints

_STRESS, _ANGLES, _TEMPERATURE = 2, 9, 16  # places in an element's index: ENS, EUL and EPT
_TEMP = 20  # the number of that degree of freedom
_BATCH = 8192  # elements


@dataclass(frozen=True)
class _Batch:
    """Elements of one type."""

    rows: Ints  # their places in the file
    nodes: Ints  # their corners
    stressed_nodes: int

    @cached_property
    def distinct(self) -> Flags:
        """A node that repeats in a collapsed element counts once."""
        same = self.nodes[:, :, None] == self.nodes[:, None, :]
        return np.asarray(~np.tril(same, -1).any(axis=2))


class Corners:
    """The corners of the elements that are read, in one order for all data sets."""

    def __init__(self, geometry: Geometry, cells: list[Cells]) -> None:
        self.geometry = geometry
        elements = geometry.elements
        order = elements.labels.argsort()
        self.batches = []
        for group in (group for group in cells if corners_of(group.type)):
            rows = order[np.searchsorted(elements.labels, group.labels, sorter=order)]
            stressed = geometry.stressed_nodes[int(elements.type[rows[0]])]
            for start in range(0, len(rows), _BATCH):
                part = slice(start, start + _BATCH)
                nodes = group.nodes[part, : corners_of(group.type)]
                self.batches.append(_Batch(rows[part], nodes, stressed))


class DataSet:
    """A load step or a substep."""

    def __init__(self, records: Records, start: int, where: str, corners: Corners) -> None:
        self.records = records
        self.start = start
        self.where = where
        self.corners = corners
        self.header = records.ints(start, 150)

    @property
    def geometry_pointer(self) -> int:
        return long_at(self.header, 149, 150)

    def killed(self) -> Ints:
        """The labels of the elements that EKILL has taken out."""
        pointer = long_at(self.header, 124, 125) if self.header[122] else 0
        return expanded(self.records.ints(self.start + pointer)) if pointer else np.empty(0, int)

    def stress(self) -> Nodal | None:
        return self._element_nodal(_STRESS, self._stress)

    def temperature(self, node_order: Ints) -> Nodal | None:
        freedoms = self.header[20 : 20 + self.header[19]].tolist()
        pointer = long_at(self.header, 105, 106) or int(self.header[10])
        if _TEMP not in freedoms or not pointer:
            return self._element_nodal(_TEMPERATURE, self._temperature)

        def load() -> tuple[Ints, Floats]:
            with self.records.checked():
                values = self.records.floats(self.start + pointer)
            columns = len(freedoms) + int(self.header[97])
            if len(values) != len(node_order) * columns:
                raise InputError(f"{self.where}: some nodes have no temperature; use OUTRES,NSOL")
            return node_order, values.reshape(-1, columns)[:, [freedoms.index(_TEMP)]]

        return Nodal(self.where, load)

    def _indices(self, item: int) -> Iterator[tuple[_Batch, Flags, Ints, Ints]]:
        """Each batch, which of its elements have the item, and their pointers and indices."""
        offset = long_at(self.header, 119, 120) or int(self.header[11])
        if not offset:
            return
        offsets = self.records.longs(self.start + offset)
        for batch in self.corners.batches:
            given = offsets[batch.rows] != 0
            starts = self.start + offset + offsets[batch.rows[given]]
            index = self.records.table(starts, _TEMPERATURE + 1)[0].astype(np.int64)
            has_item = index[:, item] != 0
            given[given] = has_item
            if given.any():
                yield batch, given, starts[has_item], index[has_item]

    def _element_nodal(
        self, item: int, read: Callable[[_Batch, Ints, Ints, Ints], Floats]
    ) -> Nodal | None:
        if next(self._indices(item), None) is None:
            return None
        load = partial(self._load, item, read)
        elements = partial(self._elements, item)
        return Nodal(self.where, load, repeats=True, sparse=True, elements=elements)

    def _load(
        self, item: int, read: Callable[[_Batch, Ints, Ints, Ints], Floats]
    ) -> tuple[Ints, Floats]:
        nodes = []
        values = []
        with self.records.checked():
            for batch, given, starts, index in self._indices(item):
                distinct = batch.distinct[given]
                nodes.append(batch.nodes[given][distinct])
                values.append(read(batch, batch.rows[given], starts, index)[distinct])
        return np.concatenate(nodes), np.concatenate(values)

    def _elements(self, item: int) -> Ints:
        labels = self.corners.geometry.elements.labels
        with self.records.checked():
            return np.concatenate(
                [
                    labels[batch.rows[given]].repeat(batch.distinct[given].sum(axis=1))
                    for batch, given, _, _ in self._indices(item)
                ]
            )

    def _items(self, starts: Ints, offsets: Ints, width: int) -> tuple[Floats, Ints]:
        """An offset of -n stands for n zeros."""
        values = np.zeros((len(starts), width))
        sizes = -offsets
        stored = offsets > 0
        values[stored], sizes[stored] = self.records.table((starts + offsets)[stored], width)
        return values, sizes

    def _refuse(self, rows: Ints, problem: str) -> None:
        if len(rows):
            label = self.corners.geometry.elements.labels[rows[0]]
            raise InputError(f"{self.where}: element {label} {problem}")

    def _temperature(self, batch: _Batch, rows: Ints, starts: Ints, index: Ints) -> Floats:
        corners = batch.nodes.shape[1]
        values, sizes = self._items(starts, index[:, _TEMPERATURE], corners)
        self._refuse(rows[sizes < corners], "lacks temperatures; give fe.temperature_file")
        return values[:, :, None]

    def _stress(self, batch: _Batch, rows: Ints, starts: Ints, index: Ints) -> Floats:
        corners = batch.nodes.shape[1]
        stressed = batch.stressed_nodes
        values, sizes = self._items(starts, index[:, _STRESS], 11 * corners)
        # Earlier releases add three principal stresses, the intensity and von Mises's stress.
        long = np.isin(sizes, (11 * stressed, 11 * corners))
        short = np.isin(sizes, (6 * stressed, 6 * corners))
        self._refuse(
            rows[~long & ~short], "has not one stress at each corner; list it with PRESOL,S,COMP"
        )
        stress = values[:, : 6 * corners].reshape(-1, corners, 6).copy()
        stress[long] = values[long].reshape(-1, corners, 11)[:, :, :6]

        self._refuse(
            rows[(self.corners.geometry.systems[rows] != 0) & (index[:, _ANGLES] == 0)],
            "has axes of its own, whose angles were not written; solve with OUTRES,EANGL,ALL",
        )
        values, sizes = self._items(starts, index[:, _ANGLES], 3 * corners)
        angles = values.reshape(-1, corners, 3)
        angles[sizes == 3] = angles[sizes == 3, :1]  # given at the centroid
        turned = angles.any(axis=2)
        if turned.any():
            stress[turned] = _in_global_axes(stress[turned], angles[turned])
        return stress


def _in_global_axes(stress: Floats, degrees: Floats) -> Floats:
    """The element's axes are turned by THXY about z, then THYZ about x, then THZX about y."""
    from scipy.spatial.transform import Rotation

    axes = Rotation.from_euler("ZXY", degrees, degrees=True).as_matrix()
    return as_vectors(axes @ as_matrices(stress) @ axes.transpose(0, 2, 1))
