"""Find the element and the natural coordinates of one point that a user has typed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from probfm.fea.boxes import Boxes, axis_lengths, axis_points
from probfm.numerics.arrays import Floats

_CANDIDATES = 24
_DIFFERENCE = 1e-6
_TINY_BOX = 1e-4  # of a part of an element
_OUTSIDE = 0.02  # of its size: how far a typed point may miss a curved face


@dataclass(frozen=True)
class MeshLocation:
    box: Boxes  # one tiny box at the point
    local: Floats  # the point within that box
    image: Floats  # the motion that took the point into the mesh


@dataclass(frozen=True)
class Locator:
    elements: list[Boxes]
    images: Floats

    @cached_property
    def _extents(self) -> list[tuple[Floats, Floats]]:
        positions = [boxes.locate(axis_points(boxes.type.dimension))[1] for boxes in self.elements]
        return [(p[:, 0].copy(), np.linalg.norm(axis_lengths(p), axis=1)) for p in positions]

    def find(self, point: Floats) -> MeshLocation | None:
        """Find a point in any copy of the mesh. An axisymmetric one is first rotated into z = 0."""
        point = np.pad(point, (0, 3 - len(point)))
        if self.elements[0].type.dimension == 2:
            point = np.array([np.hypot(point[0], point[2]), point[1], 0.0])
        least = _OUTSIDE
        found = None
        for image in self.images:
            target = image[:3, :3] @ point + image[:3, 3]
            for boxes, (centres, sizes) in zip(self.elements, self._extents, strict=True):
                distance = np.linalg.norm(centres - target, axis=1) / sizes
                near = np.flatnonzero(distance < 1)
                near = near[distance[near].argsort()[:_CANDIDATES]]
                if not len(near):
                    continue
                local, miss = _nearest_within(boxes[near], target)
                best = int((miss / sizes[near]).argmin())
                if miss[best] / sizes[near[best]] < least:
                    least = miss[best] / sizes[near[best]]
                    low = local[best] * (1 - _TINY_BOX)
                    box = replace(
                        boxes[near[[best]]], low=low[None], size=np.full((1, 3), _TINY_BOX)
                    )
                    found = MeshLocation(box, local[best], image)
            if least < 1e-9:
                break
        return found


def _nearest_within(boxes: Boxes, target: Floats) -> tuple[Floats, Floats]:
    """Find the point of each box nearest to the target, by Newton's method, and its distance."""
    dimension = boxes.type.dimension
    local = np.tile(axis_points(dimension)[0], (len(boxes), 1))
    steps = np.vstack([np.zeros(3), _DIFFERENCE * np.eye(3)[:dimension]])
    for _ in range(20):
        position = replace(boxes, low=local).locate(steps)[1]
        slopes = (position[:, 1:] - position[:, :1]) / _DIFFERENCE
        move = np.einsum("bk,bka->ba", target - position[:, 0], np.linalg.pinv(slopes))
        local[:, :dimension] = (local[:, :dimension] + move).clip(0, 1)
    reached = replace(boxes, low=local).locate(steps[:1])[1][:, 0]
    return local, np.linalg.norm(reached - target, axis=1)
