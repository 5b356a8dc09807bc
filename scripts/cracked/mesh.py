"""A mesh of bricks and wedges, and the loads on its faces."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from cracked.elements import SOLIDS, Flags, Floats, Ints, Shape, faces, upside_down

TOLERANCE = 1e-7  # mm within which two points are one

# The stress normal to the crack plane at x and y.
Stress = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class Mesh:
    """`blocks` holds the elements' nodes, in arrays of one shape each."""

    points: Floats
    blocks: list[Ints]

    def on(self, axis: int, value: float) -> Flags:
        """Which nodes lie in a plane."""
        return np.abs(self.points[:, axis] - value) < TOLERANCE

    def faces_within(self, chosen: Flags) -> Iterator[tuple[Shape, Ints]]:
        """The faces whose nodes are all chosen."""
        for block in self.blocks:
            for shape, local in faces(SOLIDS[block.shape[1]]):
                nodes = block[:, local]
                if (within := chosen[nodes].all(axis=1)).any():
                    yield shape, nodes[within]

    def forces(self, chosen: Flags, stress: Stress) -> Floats:
        """The consistent nodal forces along z of a traction on faces normal to z."""
        forces = np.zeros(len(self.points))
        for shape, nodes in self.faces_within(chosen):
            plan = self.points[nodes, :2]
            area, _ = gradients(shape, plan)
            traction = stress(*np.einsum("pn,enk->kep", shape.values, plan))
            np.add.at(forces, nodes, area * traction @ shape.values)
        return forces


def gradients(shape: Shape, points: Floats) -> tuple[Floats, Floats]:
    """Each Gauss point's volume or area, and the shape functions' gradients there."""
    jacobian = np.einsum("pna,enk->epka", shape.slopes, points)
    return np.abs(np.linalg.det(jacobian)) * shape.weights, shape.slopes @ np.linalg.inv(jacobian)


def join(solids: list[Floats]) -> tuple[Mesh, list[Ints]]:
    """The mesh of elements given by their nodes' positions, and the node at each position."""
    every = np.concatenate([block.reshape(-1, 3) for block in solids])
    first = [min(near) for near in KDTree(every).query_ball_point(every, TOLERANCE)]
    kept, numbers = np.unique(first, return_inverse=True)
    parts = np.split(numbers, np.cumsum([block.size // 3 for block in solids])[:-1])
    given = [part.reshape(block.shape[:2]) for part, block in zip(parts, solids, strict=True)]
    return Mesh(every[kept], [_right_handed(every[kept], nodes) for nodes in given]), given


def _right_handed(points: Floats, nodes: Ints) -> Ints:
    shape = SOLIDS[nodes.shape[1]]
    signs = np.sign(np.linalg.det(np.einsum("pna,enk->epka", shape.slopes, points[nodes])))
    if (signs != signs[:, :1]).any():
        raise RuntimeError("An element is folded.")
    return np.where(signs[:, :1] > 0, nodes, nodes[:, upside_down(shape)])


def spaced(along: Floats, sizes: Floats) -> Floats:
    """Divisions of a line that follow the element sizes wanted at the points `along` it."""
    count = np.concatenate([[0], np.cumsum(np.diff(along) * 2 / (sizes[1:] + sizes[:-1]))])
    return np.interp(np.linspace(0, count[-1], max(round(count[-1]), 1) + 1), count, along)


def graded(start: float, end: float, first: float, growth: float, most: float = np.inf) -> Floats:
    """Divisions whose size rises from `first` by `growth` times the distance, up to `most`."""
    along = start + (end - start) * np.linspace(0, 1, 400) ** 3
    return spaced(along, np.minimum(first + growth * (along - start), most))
