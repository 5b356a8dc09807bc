"""Three-component vectors, for kernels and along the last axis of arrays."""

import math

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel

Vector = tuple[float, float, float]


def dots(a: Floats, b: Floats) -> Floats:
    """Return the dot products along the last axis, several times faster than numpy's sum."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2]


def lengths(a: Floats) -> Floats:
    return np.sqrt(dots(a, a))


@kernel
def vector(array: Floats) -> Vector:
    return array[0], array[1], array[2]


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@kernel
def unit(a: Vector) -> Vector:
    return times(a, 1.0 / math.sqrt(dot(a, a)))


@kernel
def perpendicular(a: Vector) -> Vector:
    """A unit vector at right angles to `a`: the z axis, or as near to it as can be."""
    square = dot(a, a)
    if square == 0.0:
        return 0.0, 0.0, 1.0
    axis = (0.0, 0.0, 1.0) if a[2] * a[2] < 0.9 * square else (1.0, 0.0, 0.0)
    return unit(minus(axis, times(a, dot(a, axis) / square)))
