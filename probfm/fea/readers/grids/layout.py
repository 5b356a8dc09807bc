"""The nodes and elements that stand for a file's points and cells, and its fields on them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.contents import Cells
from probfm.fea.readers.grids.kinds import LINEAR, Kind
from probfm.fea.readers.grids.pieces import Group
from probfm.fea.readers.grids.places import hashed
from probfm.fea.readers.grids.subdivision import Template, template_of
from probfm.numerics.arrays import Floats, Ints

_SHARES = 2**12 * 945  # times any corner's weight on a face, this gives a whole number


@dataclass(frozen=True)
class _Block:
    group: Group
    kind: Kind
    template: Template

    @property
    def cell_nodes(self) -> Ints:
        """The cell's node at each point of the template, or -1."""
        is_at = np.abs(self.template.points[:, None] - self.kind.nodes).max(axis=2) < 1e-9
        return np.where(is_at.any(axis=1), is_at.argmax(axis=1), -1)

    def values(self, field: Floats) -> Floats:
        """Interpolate a field at each point of the template, in each cell."""
        sources = self.cell_nodes
        nodes = self.group.nodes
        values = field[nodes[:, sources]]
        if (sources < 0).any():
            with np.errstate(invalid="ignore"):
                values[:, sources < 0] = (
                    self.kind.weights(self.template.points[sources < 0]) @ field[nodes]
                )
        return values

    def keys(self, originals: Ints) -> Ints:
        """Hash each template point by its weights on the corners, on which neighbours agree."""
        shares = LINEAR[self.kind.shape].weights(self.template.points)
        corners = hashed(originals[self.group.nodes[:, : self.kind.corners]])
        whole = np.rint(shares * _SHARES).astype(np.uint64)
        return (corners @ whole.T).view(np.int64)


class Layout:
    """A node's label is its point's number from 1. Nodes between the points come after those.

    An element's label is its cell's number from 1. Further parts of a cell come after those.
    """

    def __init__(self, groups: Sequence[Group], originals: Ints, size: int, halvings: int) -> None:
        self._size = size  # how many cells the file has
        self._blocks = [
            _Block(group, group.kind, template_of(group.kind, halvings))
            for group in groups
            if isinstance(group.kind, Kind)
        ]
        self._nodes = [
            np.where(block.cell_nodes < 0, -1, originals[block.group.nodes[:, block.cell_nodes]])
            for block in self._blocks
        ]
        if any((nodes < 0).any() for nodes in self._nodes):
            self._number_new_nodes(originals)
        self.node_count = max([len(originals), *(int(nodes.max()) + 1 for nodes in self._nodes)])

    def _number_new_nodes(self, originals: Ints) -> None:
        """A node has the same number however often the cells are halved."""
        keys = np.concatenate([block.keys(originals).ravel() for block in self._blocks])
        depths = np.concatenate(
            [np.tile(block.template.depths, len(block.group.cells)) for block in self._blocks]
        )
        known = np.concatenate([nodes.ravel() for nodes in self._nodes])
        _, firsts, classes = np.unique(keys, return_index=True, return_inverse=True)
        numbers = np.full(len(firsts), -1)
        numbers[classes[known >= 0]] = known[known >= 0]
        new = np.flatnonzero(numbers < 0)
        new = new[np.lexsort((firsts[new], depths[firsts[new]]))]
        numbers[new] = len(originals) + np.arange(len(new))
        filled = np.where(known < 0, numbers[classes], known)
        ends = np.cumsum([nodes.size for nodes in self._nodes])
        self._nodes = [
            part.reshape(nodes.shape)
            for part, nodes in zip(np.split(filled, ends[:-1]), self._nodes, strict=True)
        ]

    def _parts(self) -> Iterator[tuple[int, Kind, Ints, Ints]]:
        """For each part of a cell: its block, its kind, the labels and the template's points."""
        for index, block in enumerate(self._blocks):
            for part, (kind, columns) in enumerate(block.template.elements):
                yield index, kind, block.group.cells + 1 + part * self._size, columns

    def cells(self) -> list[Cells]:
        by_name: dict[str, list[tuple[Ints, Ints]]] = {}
        for index, kind, labels, columns in self._parts():
            by_name.setdefault(kind.name, []).append((labels, self._nodes[index][:, columns] + 1))
        return [
            Cells(
                name,
                np.concatenate([part_labels for part_labels, _ in parts]),
                np.vstack([n for _, n in parts]),
            )
            for name, parts in by_name.items()
        ]

    def cell_of(self, labels: Ints) -> Ints:
        return (labels - 1) % self._size

    def used(self) -> Ints:
        is_used = np.zeros(self.node_count, dtype=bool)
        for nodes in self._nodes:
            is_used[nodes] = True
        return np.flatnonzero(is_used)

    def at_nodes(self, field: Floats) -> Floats:
        """Return a continuous field at every node."""
        values = np.pad(field, ((0, self.node_count - len(field)), (0, 0)))
        for block, nodes in zip(self._blocks, self._nodes, strict=True):
            if (is_new := nodes >= len(field)).any():
                values[nodes[is_new]] = block.values(field)[is_new]
        return values

    def in_elements(self, field: Floats) -> tuple[Ints, Floats]:
        """The label and the value of each node of each element."""
        values = [block.values(field) for block in self._blocks]
        parts = [(index, columns) for index, _, _, columns in self._parts()]
        return (
            np.concatenate([self._nodes[i][:, columns].ravel() + 1 for i, columns in parts]),
            np.vstack([values[i][:, columns].reshape(-1, field.shape[1]) for i, columns in parts]),
        )

    def owners(self) -> Ints:
        """The element of each row of `in_elements`."""
        return np.concatenate([np.repeat(labels, len(at)) for _, _, labels, at in self._parts()])
