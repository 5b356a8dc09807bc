"""What VTK and XDMF have in common: pieces of a grid, with named arrays, at some time."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.grids.kinds import Kind
from probfm.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Array:
    load: Callable[[], Floats]  # a row for each point or cell
    width: int  # how many components it has
    components: Sequence[str] = ()  # their names, if the file has them
    order: Sequence[str] = ()  # the format's order for it, if it should be a symmetric tensor


@dataclass(frozen=True)
class UnreadKind:
    """A kind of cell that is not read."""

    name: str
    dimension: int


@dataclass(frozen=True)
class Group:
    """The cells of one kind. Cells and points count from 0."""

    kind: Kind | UnreadKind
    cells: Ints
    nodes: Ints


@dataclass(frozen=True, eq=False)
class Grid:
    file: str
    points: Floats  # with three coordinates
    groups: Sequence[Group]
    size: int  # how many cells the file has, with those that belong to another piece

    def __post_init__(self) -> None:
        for nodes in (group.nodes for group in self.groups if group.nodes.size):
            if nodes.min() < 0 or nodes.max() >= len(self.points):
                raise InputError(
                    f"{self.file}: a cell names a point that is not there; write it again"
                )
            if not np.isfinite(self.points.sum(axis=1)[nodes]).all():
                raise InputError(f"{self.file}: a point has no finite coordinates; write it again")

    @property
    def dimension(self) -> int:
        return max((group.kind.dimension for group in self.groups), default=0)

    @cached_property
    def digest(self) -> bytes:
        """The same for equal grids."""
        digest = hashlib.sha256((self.points + 0.0).tobytes())
        for group in self.groups:
            digest.update(group.kind.name.encode() + group.cells.tobytes() + group.nodes.tobytes())
        return digest.digest()


@dataclass(frozen=True)
class Piece:
    file: str
    grid: Grid
    point_data: Mapping[str, Array]
    cell_data: Mapping[str, Array]
    time: tuple[float, int] | None = None  # and how often it came before; None is at all times
    name: str = ""  # of the block or part
    sets: Mapping[str, Ints] = field(default_factory=dict)
