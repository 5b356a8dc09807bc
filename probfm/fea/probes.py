"""Evaluate the critical states and the depth at points of boxes, and make voxels of them."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from probfm.fea import critical
from probfm.fea.boxes import Boxes, axis_points
from probfm.fea.elements import unit_corners
from probfm.fea.surface import FreeSurface
from probfm.fea.vectors import dots, lengths
from probfm.fea.voxels import Voxels
from probfm.numerics.arrays import Flags, Floats, Ints

_SMOOTH = [
    critical.MAX_STRESS,
    critical.STRESS_RANGE,
    critical.CRITICAL_RATIO,
    critical.MAX_TEMPERATURE,
]


class Probes(NamedTuple):
    """The states at the same points of each box. Arrays start with the axes (boxes, points)."""

    natural: Floats
    position: Floats
    values: Floats  # the critical states and the depth
    normal: Floats
    steps: Ints
    offset: Floats  # to the nearest free surface

    def of(self, which: Flags) -> "Probes":
        return Probes._make(array[which] for array in self)

    def curvature(self) -> Floats:
        """Return the mean of two opposite faces less the centre's value, for `axis_points`."""
        return (self.values[:, 1::2] + self.values[:, 2::2]) / 2 - self.values[:, :1]


@dataclass(frozen=True)
class VoxelBuilder:
    cycle: critical.Cycle
    surface: FreeSurface
    body_scale: float  # volume over free area: half the thickness of a plate

    def probe(self, boxes: Boxes, local: Floats) -> Probes:
        natural, position = boxes.locate(local)
        states = critical.critical_states(self.cycle, boxes, natural)
        offset = self.surface.offset(position)
        states.values[:, :, critical.DEPTH] = lengths(offset)
        return Probes(natural, position, states.values, states.normal, states.steps, offset)

    def probe_axes(self, boxes: Boxes) -> Probes:
        return self.probe(boxes, axis_points(boxes.type.dimension))

    def voxels(self, boxes: Boxes, axes: Probes) -> Voxels:
        """Make voxels of boxes, given their states at the `axis_points`."""
        corners = self.probe(boxes, unit_corners(boxes.type.dimension))
        # Interpolation between corners overstates a convex field. Give each its true mean.
        mean = axes.values[:, 0] + axes.curvature().sum(axis=1) / 3
        smooth = [*_SMOOTH, *range(critical.FIRST_START, mean.shape[1])]
        corners.values[:, :, smooth] += (mean - corners.values.mean(axis=1))[:, None, smooth]

        volume, centre_of_volume = boxes.measure()
        outward = _directions(axes.offset[:, 0], np.array([1.0, 0.0, 0.0]))
        constants = [*self._gradients(boxes, axes, outward), *self._plate(boxes, axes, outward)]
        return Voxels(
            corners=corners.values.astype(np.float32),
            constants=np.column_stack(constants).astype(np.float32),
            tilt=np.clip(6 * centre_of_volume - 3, -1, 1).astype(np.float32),
            volume=np.abs(volume) * self.surface.copies,
            corner_points=corners.position.astype(np.float32),
            centre=axes.position[:, 0],
            centre_values=axes.values[:, 0],
            crack_normal=axes.normal[:, 0].astype(np.float32),
            critical_step=axes.steps[:, 0, critical.CRITICAL_STEP],
        )

    def _gradients(self, boxes: Boxes, axes: Probes, outward: Floats) -> list[Floats]:
        """Return the gradients of the range and of the critical stress within the crack's plane."""
        normal = axes.normal[:, 0]
        stress = critical.normal_stresses(self.cycle, boxes, axes.natural, normal, axes.steps[:, 0])
        rise = stress[:, 2::2] - stress[:, 1::2]
        spans = axes.position[:, 2::2] - axes.position[:, 1::2]
        if boxes.type.dimension == 2:
            spans = np.concatenate([spans, np.zeros_like(spans[:, :1]) + np.eye(3)[2]], axis=1)
        dual = np.cross(spans[:, [1, 2, 0]], spans[:, [2, 0, 1]])
        size = dots(dual[:, 0], spans[:, 0])[:, None, None]
        dual = np.divide(dual, size, out=np.zeros_like(dual), where=size != 0)

        columns = []
        cyclic = rise[..., critical.MAX_STEP] - rise[..., critical.MIN_STEP]
        for difference in (cyclic, rise[..., critical.CRITICAL_STEP]):
            gradient = np.einsum("ba,bak->bk", difference, dual[:, : difference.shape[1]])
            gradient -= dots(gradient, normal)[:, None] * normal
            columns += [lengths(gradient), dots(gradient, outward)]
        return columns

    def _plate(self, boxes: Boxes, axes: Probes, outward: Floats) -> list[Floats]:
        """Return the thickness and half width of the plate that stands for the material there."""
        centre = axes.position[:, 0]
        depth = axes.values[:, 0, critical.DEPTH]
        thickness = depth + self.surface.reach(centre, -outward)
        # Just below a convex surface a chord is short, so it is taken some way in.
        inset = np.maximum(np.minimum(thickness, self.body_scale) / 2 - depth, 0)
        start = centre - inset[:, None] * outward
        if boxes.type.dimension == 2:
            along = np.cross(outward, np.eye(3)[2])
        else:
            any_tangent = np.cross(outward, np.eye(3)[np.abs(outward).argmin(axis=1)])
            along = np.cross(outward, axes.normal[:, 0])
            along = np.where(lengths(along)[:, None] > 0.1, along, any_tangent)
        along = _directions(along, np.eye(3)[1])
        width = self.surface.reach(start, along) + self.surface.reach(start, -along)
        return [np.maximum(thickness, 2 * depth), np.maximum(width / 2, depth)]


def _directions(vectors: Floats, fallback: Floats) -> Floats:
    length = lengths(vectors)[:, None]
    return np.divide(vectors, length, out=np.zeros_like(vectors) + fallback, where=length > 0)


def join(pieces: list[Voxels]) -> Voxels:
    return Voxels(
        *(np.concatenate([getattr(p, field.name) for p in pieces]) for field in fields(Voxels))
    )
