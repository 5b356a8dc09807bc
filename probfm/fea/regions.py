"""Divide a component into regions, by sets of elements and ranges of the radius."""

from dataclasses import dataclass, replace

import numpy as np

from probfm.fea.boxes import Boxes, axis_points, joined
from probfm.fea.model import LABEL_MASK, FeModel
from probfm.numerics.arrays import Flags, Floats, Ints

_THINNEST = 0.02  # of a box: a border that cuts off less is moved to its face


class OverlapError(ValueError):
    def __init__(self, first: int, second: int, element: int) -> None:
        super().__init__(f"regions {first} and {second} overlap in element {element}")
        self.first = first
        self.second = second
        self.element = element


@dataclass(frozen=True)
class Extent:
    """The elements and the range of radii that make up one region."""

    elements: Ints | None  # their labels, or None for any
    radii: tuple[float, float]

    def has(self, labels: Ints) -> Flags:
        return (
            np.ones(len(labels), bool) if self.elements is None else np.isin(labels, self.elements)
        )


@dataclass(frozen=True)
class Regions:
    """Regions are numbered as their extents. A last one, the rest, holds what lies in none."""

    extents: tuple[Extent, ...] = ()
    axis: int = 1

    @property
    def rest(self) -> int:
        return len(self.extents)

    def _radius(self, points: Floats, in_plane: bool) -> Floats:
        """Return the distance from the axis. In an extruded plate it is x alone."""
        if in_plane:
            return points[..., 0]
        return np.linalg.norm(np.delete(points, self.axis, axis=-1), axis=-1)

    def of(self, boxes: Boxes, in_plane: bool) -> Ints:
        """Return the region of each box's centre."""
        found = np.full(len(boxes), self.rest)
        centre = boxes.locate(axis_points(boxes.type.dimension)[:1])[1][:, 0]
        labels = boxes.block.labels[boxes.element]
        radius = self._radius(centre, in_plane)
        for number, extent in enumerate(self.extents):
            inside = extent.has(labels) & (extent.radii[0] <= radius) & (radius < extent.radii[1])
            for box in np.flatnonzero(inside & (found != self.rest))[:1]:
                raise OverlapError(int(found[box]), number, int(labels[box] & LABEL_MASK))
            found[inside] = number
        return found

    def boxes_in(self, region: int, groups: list[Boxes], in_plane: bool) -> list[Boxes]:
        """The boxes of one region. Those that a border runs through are cut there."""
        if not self.extents:
            return groups
        borders = {radius for extent in self.extents for radius in extent.radii} - {0.0, np.inf}
        for radius in sorted(borders):
            groups = joined(
                [piece for boxes in groups for piece in self._cut(boxes, radius, in_plane)]
            )
        chosen = [boxes[self.of(boxes, in_plane) == region] for boxes in groups]
        return [boxes for boxes in chosen if len(boxes)]

    def _cut(self, boxes: Boxes, border: float, in_plane: bool) -> list[Boxes]:
        """Cut the boxes that a border runs through, across the axis on which the radius changes
        most.
        """
        faces = boxes.locate(axis_points(boxes.type.dimension)[1:])[1]
        low, high = self._radius(faces, in_plane).reshape(len(boxes), -1, 2).transpose(2, 0, 1)
        axis = np.abs(high - low).argmax(axis=1)
        rows = np.arange(len(boxes))
        low, rise = low[rows, axis], (high - low)[rows, axis]
        share = np.divide(border - low, rise, out=np.zeros_like(low), where=rise != 0)
        crossed = (share > _THINNEST) & (share < 1 - _THINNEST)
        whole = boxes[crossed]
        across = np.eye(3, dtype=bool)[axis[crossed]]
        first = np.where(across, whole.size * share[crossed, None], whole.size)
        second = replace(whole, low=whole.low + across * first, size=whole.size - across * first)
        return [boxes[~crossed], replace(whole, size=first), second]

    def rows_in(self, region: int, model: FeModel, in_plane: bool) -> Flags:
        """Flag the rows of the elements that reach into a region."""
        rows = np.zeros(len(model.points), dtype=bool)
        if not self.extents:
            return ~rows
        at_rows = self._radius(model.points, in_plane)
        slack = 1e-5 * model.extent
        for block in (block for block in model.blocks if not block.surrounds):
            radii = at_rows[block.nodes]
            low = radii.min(axis=1) + slack
            high = radii.max(axis=1) - slack
            if region == self.rest:
                reaching = self._left_over(block.labels, low, high)
            else:
                extent = self.extents[region]
                reaching = (
                    extent.has(block.labels) & (low < extent.radii[1]) & (extent.radii[0] < high)
                )
            rows[block.nodes[reaching]] = True
        return rows

    def _left_over(self, labels: Ints, low: Floats, high: Floats) -> Flags:
        """Flag the elements with some part of their range of radii in no extent."""
        for extent in sorted(self.extents, key=lambda extent: extent.radii):
            covers = extent.has(labels) & (extent.radii[0] <= low)
            low = np.where(covers, np.maximum(low, extent.radii[1]), low)
        return low < high
