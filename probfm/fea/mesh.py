"""A mesh as its file gives it, with the elements that the deck chooses and their neighbours."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from probfm.errors import InputError, suggestion
from probfm.fea.elements import ElementType
from probfm.fea.model import Block
from probfm.numerics.arrays import Flags, Floats, Ints

UNKNOWN, AXISYMMETRIC, TWISTED, PLANE_STRESS, PLANE_STRAIN = range(5)


@dataclass(frozen=True)
class Elements:
    """One entry for each element, in the order of the blocks."""

    labels: Ints
    chosen: Flags
    bodies: Ints  # the place of each in `Mesh.bodies`, or −1
    behaviours: Ints  # in two dimensions
    thickness: Floats  # in plane stress; NaN where the file has none
    groups: Ints  # the elements of one group share the rows of their nodes

    @staticmethod
    def plain(labels: Ints) -> "Elements":
        zeros = np.zeros(len(labels), dtype=np.int64)
        unknown = np.full(len(labels), np.nan)
        return Elements(labels, zeros == 0, zeros - 1, zeros + UNKNOWN, unknown, zeros)


@dataclass(frozen=True)
class Mesh:
    """Nodes and elements, before any stress is put on them.

    Elements of different bodies or behaviours form separate groups. A node has one row for each
    group that meets there, so that its stress is never averaged across them.
    """

    name: str
    labels: Ints  # of the nodes, ascending; below zero for mid-side nodes that were dropped
    points: Floats  # of the rows
    blocks: tuple[Block, ...]
    elements: Elements
    node_of_row: Ints
    group_of_row: Ints
    bodies: Mapping[str, Ints] = field(default_factory=dict)
    sets: Mapping[str, Ints] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def is_planar(self) -> bool:
        return self.blocks[0].type.dimension == 2

    def by_block(self, values: np.ndarray) -> Iterator[tuple[Block, np.ndarray]]:
        """Pair each block with its slice of an array that has a value for every element."""
        ends = np.cumsum([len(block.labels) for block in self.blocks])[:-1]
        return zip(self.blocks, np.split(values, ends), strict=True)

    def blocks_of(self, elements: Flags) -> tuple[Block, ...]:
        return tuple(
            block if flags.all() else block[flags]
            for block, flags in self.by_block(elements)
            if flags.any()
        )

    def elements_at(self, elements: Flags) -> Ints:
        """Count, at each row, how many of the flagged elements use it."""
        rows = [block.nodes.ravel() for block in self.blocks_of(elements)]
        return np.bincount(np.concatenate([[], *rows]).astype(np.int64), None, len(self.points))

    def rows_of(self, elements: Flags) -> Flags:
        used = np.zeros(len(self.points), dtype=bool)
        for block in self.blocks_of(elements):
            used[block.nodes] = True
        return used

    def at_same_nodes(self, rows: Flags) -> Flags:
        """Flag every row that belongs to the same node as a flagged row."""
        return np.bincount(self.node_of_row, rows)[self.node_of_row] > 0

    def over_elements(self, reduce: np.ufunc, values: np.ndarray) -> np.ndarray:
        """Reduce the values at each element's rows to one, for example their maximum."""
        return np.concatenate([reduce.reduce(values[b.nodes], axis=1) for b in self.blocks])

    def centres(self) -> Floats:
        """The mean of each element's corners."""
        return np.concatenate(
            [
                sum(self.points[corner] for corner in block.nodes.T[: len(block.type.vertices)])
                / len(block.type.vertices)
                for block in self.blocks
            ]
        )

    @cached_property
    def needed(self) -> Flags:
        """The rows at which every field must have a value."""
        return self.rows_of(self.elements.chosen)

    @cached_property
    def middles(self) -> Ints:
        """For each mid-side node, its row and the rows of the two corners of its edge."""
        ends = np.full((len(self.points), 2), -1)
        for block in self.blocks:
            ends[block.nodes[:, len(block.type.vertices) :]] = block.nodes[:, _edges(block.type)]
        for block in self.blocks:
            ends[block.nodes[:, : len(block.type.vertices)]] = -1
        middles = np.flatnonzero(ends[:, 0] >= 0)
        return np.column_stack([middles, ends[middles]])

    def choosing(self, chosen: Flags) -> "Mesh":
        return replace(self, elements=replace(self.elements, chosen=chosen))

    def split_by(self, *kinds: np.ndarray) -> "Mesh":
        """Split the groups, so that elements which differ in any of `kinds` share no row."""
        groups = self.elements.groups
        for kind in (kind for kind in kinds if (kind != kind[0]).any()):
            number = np.unique(kind, return_inverse=True)[1]
            groups = np.unique(groups * (number.max() + 1) + number, return_inverse=True)[1]
        count = int(groups.max()) + 1
        if count == self.elements.groups.max() + 1:
            return self
        keys = [
            self.node_of_row[b.nodes] * count + of_block[:, None]
            for b, of_block in self.by_block(groups)
        ]
        rows = np.unique(np.concatenate([of_block.ravel() for of_block in keys]))
        node_of_row, group_of_row = np.divmod(rows, count)
        blocks = [
            replace(block, nodes=np.searchsorted(rows, of_block))
            for block, of_block in zip(self.blocks, keys, strict=True)
        ]
        return replace(
            self,
            points=self.points[np.searchsorted(self.node_of_row, node_of_row)],
            blocks=tuple(blocks),
            elements=replace(self.elements, groups=groups),
            node_of_row=node_of_row,
            group_of_row=group_of_row,
        )


def members_of(file: str, sets: Mapping[str, Ints], names: Sequence[str], key: str) -> Ints:
    """Return the labels of the elements in any of the named sets, whatever the names' case."""
    known = {name.casefold(): members for name, members in sets.items()}
    for name in (name for name in names if name.casefold() not in known):
        hint = suggestion(name, list(sets)[:30]) if known else f"the file has none, so remove {key}"
        raise InputError(f"{file}: there is no element set '{name}'; {hint}")
    return np.concatenate([known[name.casefold()] for name in names])


def _edges(kind: ElementType) -> Ints:
    """The two corners on either side of each mid-side node."""
    corners = len(kind.vertices)
    between = (kind.vertices[:, None] + kind.vertices) / 2
    pairs = [np.argwhere((between == node).all(axis=2))[0] for node in kind.nodes[corners:]]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)
