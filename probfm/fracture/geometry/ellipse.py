"""What the elliptical cracks share: K in an infinite body, and its rise near a free surface."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ellipe, elliprd

from probfm.fracture.model import Section
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import Mask, some, take, where

FITTED_LIGAMENT = 0.8  # Newman and Raju's equations hold until a crack crosses this share of one
FITTED_WIDTH = 0.45  # their width corrections hold up to this (c/b) √(a/t)

# The secant of the width correction has a pole where the crack fills the section.
_WIDEST_ANGLE = 0.4 * math.pi
_LARGEST_LOG_ASPECT = 7.0  # |ln(a/c)|, beyond which a crack is treated as no more slender
_FAR = 1e9  # metres: stands in for an infinite distance, since inf − inf is no number
_CENTROID_ROWS = 200  # for each unit of ln(a/c)


class Shape(NamedTuple):
    """The functions of a/c that the solutions for an ellipse need."""

    a_is_minor: Mask
    c_is_minor: Mask  # in a circle both axes are
    ratio: float  # of the minor axis to the major
    root: float  # the square root of that ratio
    integral: float  # E, the complete elliptic integral of the second kind


class InfiniteBodyK(NamedTuple):
    """K per unit stress (√m) at the ends of the two axes, and the shape factor Q."""

    at_a: float
    at_c: float
    q: float


class Magnification(NamedTuple):
    """The factors by which a free surface raises K."""

    facing: float  # at the tip that points at it
    beside: float  # at the ends of the other axis


class SideFactors(NamedTuple):
    """The factors by which the side faces raise K."""

    at_a: float
    at_near_c: float
    at_far_c: float


@hot_kernel
def shape_of(log_aspect: float) -> Shape:
    """The shape of an ellipse with the given ln(a/c).

    E comes from Hastings's polynomials (Abramowitz and Stegun, 17.3.36), to within 2 × 10⁻⁸:

        E = 1 + a₁m + … + a₄m⁴ + (b₁m + … + b₄m⁴) ln(1/m),    m = (minor axis / major axis)²
    """
    log_slenderness = min(abs(log_aspect), _LARGEST_LOG_ASPECT)
    root = math.exp(-0.5 * log_slenderness)
    m = root**4
    polynomial = 0.44325141463 + m * (0.06260601220 + m * (0.04757383546 + m * 0.01736506451))
    log_factor = 0.24998368310 + m * (0.09200180037 + m * (0.04069697526 + m * 0.00526449639))
    integral = 1.0 + m * (polynomial + 2.0 * log_slenderness * log_factor)
    return Shape(
        a_is_minor=log_aspect <= 0.0,
        c_is_minor=log_aspect >= 0.0,
        ratio=root * root,
        root=root,
        integral=integral,
    )


@hot_kernel
def axes_swapped(shape: Shape) -> Shape:
    """The same ellipse with a and c exchanged."""
    return Shape(
        a_is_minor=shape.c_is_minor,
        c_is_minor=shape.a_is_minor,
        ratio=shape.ratio,
        root=shape.root,
        integral=shape.integral,
    )


@hot_kernel
def infinite_body_k(a: float, shape: Shape) -> InfiniteBodyK:
    """K / σ of an elliptical crack in an infinite body under a uniform normal stress σ.

        K = σ √(π s / Q)            at the ends of the minor semi-axis s
        K = σ √(π s / Q) √(s / l)   at the ends of the major semi-axis l

    Q = E² is the shape factor. Lengths are in m. It is exact for any a/c (Irwin 1962).
    """
    k = math.sqrt(math.pi * a) / shape.integral
    return InfiniteBodyK(
        k * where(shape.a_is_minor, 1.0, shape.ratio), k * shape.root, shape.integral**2
    )


def _centroid_table() -> Floats:
    """`centroid_ratio` at evenly spaced values of ln(a/c)."""
    last_row = _LARGEST_LOG_ASPECT * _CENTROID_ROWS
    log_aspects = np.arange(-last_row, last_row + 2) / _CENTROID_ROWS
    square = np.exp(-2 * np.abs(log_aspects))
    e = ellipe(1 - square)
    d = elliprd(0, square, 1) / 3  # (K − E) / k², free of cancellation at the circle
    return e / np.where(log_aspects <= 0, 2 * e - square * d, e + square * d)


_CENTROID_RATIOS = _centroid_table()


@hot_kernel
def centroid_ratio(log_aspect: float) -> float:
    """The centroid of the a tip's weight function over a, in an infinite body.

    This is K at that tip under the stress x/a, over K under unit stress (Shah and Kobayashi 1971):

        k² E / ((1 + k²) E − (1 − k²) K)     for a < c
        k² E / ((2k² − 1) E + (1 − k²) K)    for a > c

    Here K and E are the complete elliptic integrals, and k² = 1 − (minor axis / major axis)². It is
    2/3 for a circle and 1/2 for a tunnel crack. The exact values are interpolated from a table.
    """
    above_least = min(max(0.0, log_aspect + _LARGEST_LOG_ASPECT), 2.0 * _LARGEST_LOG_ASPECT)
    position = _CENTROID_ROWS * above_least
    row = math.floor(position)
    lower = take(_CENTROID_RATIOS, row)
    return lower + (position - row) * (take(_CENTROID_RATIOS, row + 1) - lower)


@hot_kernel
def surface_magnification(shape: Shape, depth_ratio: float) -> Magnification:
    """The factors on K due to a free surface that is normal to the a axis.

    `depth_ratio` is x = a/D, where D is the distance from the crack's centre to that surface. The
    factors are those of Newman and Raju's (1984) embedded crack, with D as the half-thickness of
    their plate, as in BS 7910:

        facing = 1 + M2 x² + M3 x⁴
        beside = facing × (1 − x⁴ √(2.6 − 2x) / (1 + 4 a/c))
        M2 = 0.05 / (0.11 + (a/c)^1.5),    M3 = 0.29 / (0.23 + (a/c)^1.5)

    Where a > c, M2 and M3 are divided by √(c/a), which `infinite_body_k` holds already. The fit
    holds for any a/c and x ≤ 0.8. Beyond x = 1 the factors stay constant.
    """
    x = min(depth_ratio, 1.0)
    power = shape.ratio * shape.root
    # M2 and M3 are written as one fraction each, which serves a ≤ c and a > c alike.
    top = where(shape.a_is_minor, 1.0, shape.ratio)
    under = where(shape.a_is_minor, 1.0, power)
    over = where(shape.a_is_minor, power, 1.0)
    m2 = 0.05 * top / (0.11 * under + over)
    m3 = 0.29 * top / (0.23 * under + over)
    facing = 1.0 + x * x * (m2 + x * x * m3)
    sideways = top / (top + 4.0 * where(shape.a_is_minor, shape.ratio, 1.0))
    return Magnification(facing, facing * (1.0 - x**4 * math.sqrt(2.6 - 2.0 * x) * sideways))


@hot_kernel
def distance_to_far_face(distance: float, chord: float) -> float:
    """From a flaw to the far face, given its `distance` to the near one and the whole `chord`."""
    return chord - min(distance, _FAR)


@hot_kernel
def width_ratio(c: float, section: Section, thickness_ratio: float) -> float:
    """(c/b) √(a/t), the argument of `width_correction`.

    b is the distance to the nearer side face, and `thickness_ratio` is a/t, or 2a/t if embedded.
    """
    return c / min(section.side, 0.5 * section.width) * math.sqrt(min(thickness_ratio, 1.0))


@hot_kernel
def width_correction(ratio: float) -> float:
    """Newman and Raju's (1984) factor on K for a plate of finite width.

        f_w = √sec(π/2 × ratio),    ratio = (c/b) √(a/t)

    It is trusted up to a ratio of `FITTED_WIDTH`, and stays at 1.8 beyond a ratio of 0.8.
    """
    return 1.0 / math.sqrt(math.cos(min(0.5 * math.pi * ratio, _WIDEST_ANGLE)))


@hot_kernel
def side_factors(c: float, shape: Shape, section: Section, ratio: float) -> SideFactors:
    """The factors on K due to the two side faces. `ratio` is the `width_ratio`.

    Each is the width correction, or the `surface_magnification` of a side face where that is
    larger, as it is in a thick section.
    """
    plate = width_correction(ratio)
    has_side = section.side < math.inf
    if not some(has_side):
        return SideFactors(plate, plate, plate)
    to_far_side = max(distance_to_far_face(section.side, section.width), 1e-9)
    further = where(has_side, to_far_side, math.inf)
    near = surface_magnification(axes_swapped(shape), c / section.side)
    far = surface_magnification(axes_swapped(shape), c / further)
    beside = max(plate, max(near.beside, far.beside))
    return SideFactors(beside, max(beside, near.facing), max(beside, far.facing))
