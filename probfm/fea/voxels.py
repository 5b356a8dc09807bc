"""Voxels: small boxes that follow the mesh, with the critical states at their corners."""

import math
from dataclasses import dataclass

from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import hot_kernel

# Columns of `constants`. Gradients lie in the crack's plane; "outward" is towards the surface.
RANGE_SLOPE, RANGE_OUTWARD, CRITICAL_SLOPE, CRITICAL_OUTWARD, THICKNESS, HALF_WIDTH = range(6)


@dataclass(frozen=True)
class Voxels:
    """Each array has one row per voxel."""

    corners: Singles  # (voxels, 4 or 8, states), to be interpolated multilinearly
    constants: Singles
    tilt: Singles  # (voxels, 3): the slope of the density of volume along each axis, −1 to 1
    volume: Floats  # counting every copy in the whole component
    corner_points: Singles  # (voxels, 4 or 8, 3)
    centre: Floats
    centre_values: Floats  # the columns of `corners`, exact at the centre
    crack_normal: Singles
    critical_step: Ints

    def __len__(self) -> int:
        return len(self.volume)


@hot_kernel
def tilted(uniform: float, tilt: float) -> float:
    """Turn a uniform number u into x with the density 1 + t (2x − 1) on the unit interval.

    This inverts the distribution function u = t x² + (1 − t) x, in a form that is exact at t = 0.
    """
    return 2.0 * uniform / (1.0 - tilt + math.sqrt((1.0 - tilt) ** 2 + 4.0 * tilt * uniform))
