"""A mesh with its nodal fields, as every reader gives it."""

from dataclasses import dataclass

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.fea.elements import ElementType


@dataclass(frozen=True)
class Block:
    """The elements of one type."""

    type: ElementType
    nodes: Ints  # (elements, nodes), as rows of the model's arrays
    labels: Ints  # the elements' numbers in the user's file


@dataclass(frozen=True)
class FeModel:
    """A two-dimensional model is axisymmetric: x is radial, y axial and zz the hoop stress."""

    name: str  # for messages
    points: Floats  # (nodes, 3)
    blocks: tuple[Block, ...]
    stress: Floats  # (nodes, steps, 6) in the order xx yy zz xy yz xz
    temperature: Floats | None  # (nodes, steps)
    warnings: tuple[str, ...] = ()
    format: str | None = None
    residual: Floats | None = None  # (nodes, 6): the part of every step's stress that is no load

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

    def matches(self, other: "FeModel") -> bool:
        """Whether another model has the same mesh and the same kinds of field."""
        nodes = [np.concatenate([b.nodes.ravel() for b in m.blocks]) for m in (self, other)]
        return (
            np.array_equal(nodes[0], nodes[1])
            and np.allclose(self.points, other.points, rtol=0, atol=1e-5 * self.extent)
            and (self.temperature is None) == (other.temperature is None)
        )
