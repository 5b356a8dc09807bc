"""Principal and normal stresses. A tensor is six numbers: xx yy zz xy yz xz."""

import math

import numpy as np

from probfm.fea.vectors import Vector, cross, dot, perpendicular, unit
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel


@kernel
def normal_stress(s: Floats, n: Vector) -> float:
    """Return the normal stress n·σ·n on the plane with the unit normal n. Tension is positive."""
    direct = s[0] * n[0] * n[0] + s[1] * n[1] * n[1] + s[2] * n[2] * n[2]
    return direct + 2.0 * (s[3] * n[0] * n[1] + s[4] * n[1] * n[2] + s[5] * n[0] * n[2])


@kernel
def largest_principal(s: Floats, to_beat: float) -> float:
    """Return the largest principal stress, by the trigonometric solution of the cubic.

    With the mean stress p, the deviator s = σ − p·I and ρ = √(s:s / 6):

        σ₁ = p + 2ρ cos(⅓ arccos(det s / 2ρ³))

    If even the bound p + 2ρ is below `to_beat`, the result is −inf, which saves the cosines.
    """
    mean = (s[0] + s[1] + s[2]) / 3.0
    x = s[0] - mean
    y = s[1] - mean
    z = s[2] - mean
    shear = s[3] * s[3] + s[4] * s[4] + s[5] * s[5]
    radius = math.sqrt((x * x + y * y + z * z + 2.0 * shear) / 6.0)
    if radius < 1e-30:
        return mean
    if mean + 2.0 * radius < to_beat:
        return -math.inf
    determinant = dot((x, s[3], s[5]), cross((s[3], y, s[4]), (s[5], s[4], z)))
    angle = math.acos(min(max(determinant / (2.0 * (radius * radius * radius)), -1.0), 1.0)) / 3.0
    return mean + 2.0 * radius * math.cos(angle)


@kernel
def principal_direction(s: Floats, value: float) -> Vector:
    """A unit eigenvector for an eigenvalue: at right angles to every row of σ − value·I."""
    rows = ((s[0] - value, s[3], s[5]), (s[3], s[1] - value, s[4]), (s[5], s[4], s[2] - value))
    longest = rows[0]
    best = (0.0, 0.0, 0.0)
    for index in range(3):
        candidate = cross(rows[index], rows[(index + 1) % 3])
        if dot(candidate, candidate) > dot(best, best):
            best = candidate
        if dot(rows[index], rows[index]) > dot(longest, longest):
            longest = rows[index]
    if dot(best, best) > 1e-20 * dot(longest, longest) * dot(longest, longest):
        return unit(best)
    return perpendicular(longest)  # a repeated eigenvalue


def as_matrices(stress: Floats) -> Floats:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def from_cylindrical(stress: Floats, points: Floats, axis: int) -> Floats:
    """From radial, hoop and axial components about a coordinate axis to Cartesian ones."""
    first = (axis + 1) % 3
    second = (axis + 2) % 3
    angle = np.arctan2(points[:, second], points[:, first])
    axes = np.zeros((len(points), 3, 3))
    axes[:, 0, first] = axes[:, 1, second] = np.cos(angle)
    axes[:, 0, second], axes[:, 1, first], axes[:, 2, axis] = np.sin(angle), -np.sin(angle), 1
    turned = axes.swapaxes(1, 2) @ as_matrices(stress) @ axes
    return as_vectors(turned)


def as_vectors(matrices: Floats) -> Floats:
    return matrices[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
