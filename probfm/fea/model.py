"""A mesh with its nodal stresses and temperatures, whichever file it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from probfm.fea.elements import ElementType
from probfm.numerics.arrays import Flags, Floats, Ints

LABEL_BITS = 32  # of a node's or element's number; higher bits name its instance in an assembly
LABEL_MASK = (1 << LABEL_BITS) - 1


@dataclass(frozen=True)
class Block:
    """The elements of one type."""

    type: ElementType
    nodes: Ints  # (elements, nodes), as rows of the model's arrays
    labels: Ints  # the elements' numbers in the user's file, in the bits of `LABEL_MASK`
    # Elements that only surround a plate. Its cracks may grow into them, but they hold no flaws.
    surrounds: bool = False

    def __getitem__(self, which: Flags) -> "Block":
        return replace(self, nodes=self.nodes[which], labels=self.labels[which])


@dataclass(frozen=True)
class Plates:
    """A zone of plane-stress elements in an axisymmetric model: `count` equal plates round the
    axis.

    Such plates stand for blades, or for the ligaments between holes.
    """

    name: str
    count: int
    blocks: tuple[Block, ...]
    thickness: Floats  # of one plate, at each row of the model; zero where it has no node


@dataclass(frozen=True)
class FeModel:
    """A two-dimensional model is axisymmetric: x is radial, y axial and zz the hoop stress.

    A node has a row in the arrays for each body that meets there, since the stress may jump.
    """

    name: str  # for messages
    points: Floats  # (rows, 3)
    blocks: tuple[Block, ...]
    stress: Floats  # (rows, steps, 6) in the order xx yy zz xy yz xz
    temperature: Floats | None  # (rows, steps)
    warnings: tuple[str, ...] = ()
    format: str | None = None
    residual: Floats | None = None  # (rows, 6): the residual stress, included in `stress`
    node_of_row: Ints | None = None  # None if each node has one row
    plates: tuple[Plates, ...] = ()
    bodies: Mapping[str, Ints] = field(default_factory=dict)  # their elements' labels
    sets: Mapping[str, Ints] = field(default_factory=dict)
    loaded_rows: Flags | None = None  # the rows shared with elements that are left out
    unaveraged: Floats | None = None  # each row's highest stress in any one element, if known

    @property
    def dimension(self) -> int:
        return self.blocks[0].type.dimension

    @property
    def steps(self) -> int:
        return self.stress.shape[1]

    @property
    def extent(self) -> float:
        """The largest coordinate or span: the scale of rounding errors in the geometry."""
        return float(max(np.abs(self.points).max(), np.ptp(self.points, axis=0).max()))

    @property
    def all_blocks(self) -> tuple[Block, ...]:
        return (*self.blocks, *(block for plates in self.plates for block in plates.blocks))

    def rows_of(self, blocks: tuple[Block, ...]) -> Flags:
        used = np.zeros(len(self.points), dtype=bool)
        for block in blocks:
            used[block.nodes] = True
        return used

    def at_rows(self, rows: Ints) -> "FeModel":
        """Return a copy whose nodal arrays hold only these rows. The caller replaces the blocks."""

        def taken(array: np.ndarray | None) -> np.ndarray | None:
            return None if array is None else array[rows]

        return replace(
            self,
            points=self.points[rows],
            stress=self.stress[rows],
            temperature=taken(self.temperature),
            residual=taken(self.residual),
            node_of_row=taken(self.node_of_row),
            loaded_rows=taken(self.loaded_rows),
            unaveraged=taken(self.unaveraged),
        )

    def trimmed(self) -> "FeModel":
        """Return a copy without the rows that no element uses."""
        used = self.rows_of(self.all_blocks)
        if used.all():
            return self
        new_row = np.cumsum(used) - 1

        def renumbered(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
            return tuple(replace(block, nodes=new_row[block.nodes]) for block in blocks)

        plates = [
            replace(zone, blocks=renumbered(zone.blocks), thickness=zone.thickness[used])
            for zone in self.plates
        ]
        model = self.at_rows(np.flatnonzero(used))
        return replace(model, blocks=renumbered(self.blocks), plates=tuple(plates))

    def matches(self, other: "FeModel") -> bool:
        """Whether another model has the same mesh and the same kinds of field."""
        nodes = [np.concatenate([b.nodes.ravel() for b in m.all_blocks]) for m in (self, other)]
        return (
            np.array_equal(nodes[0], nodes[1])
            and np.allclose(self.points, other.points, rtol=0, atol=1e-5 * self.extent)
            and (self.temperature is None) == (other.temperature is None)
        )
