"""A quarter-elliptical crack where the front face meets the side. A tip lies on each of them."""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.ellipse import Shape
from probfm.fracture.geometry.interface import Geometry
from probfm.fracture.geometry.surface import centroid_depths
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import CORNER, Centroids, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where

_LEAST_ASPECT = 0.19  # of the minor axis to the major: the fitted 0.2, with a little slack


class _PlateFactors(NamedTuple):
    """The factors on K in an infinite body, and the argument of the width correction."""

    at_a: float
    at_c: float
    width_ratio: float


@hot_kernel
def _newman_raju(a: float, c: float, shape: Shape, thickness: float, width: float) -> _PlateFactors:
    """Newman and Raju's (1984) corner crack in a plate of thickness t and width W.

    With x = a/t, r = minor axis / major axis, z = minor axis / t and n = (c/W) √x:

        K = σ √(π a / Q) (M1 + M2 x² + M3 x⁴) g1 g2 f_φ f_w

              a ≤ c                               a > c
        M1    1.08 − 0.03 r                       √r (1.08 − 0.03 r)
        M2    −0.44 + 1.06 / (0.3 + r)            0.375 r²
        M3    −0.5 + 0.25 r + 14.8 (1 − r)¹⁵      −0.25 r²

        g1 g2 = 1.08 + 0.15 z² at the a tip, and 1.08 + 0.4 z² at the c tip
        f_w = 1 − 0.2 n + 9.4 n² − 19.4 n³ + 27.1 n⁴

    `ellipse.infinite_body_k` holds the angular function f_φ, and for a > c the factor √r, so the
    code's M1 to M3 are divided by that.
    """
    r = shape.ratio
    r_power = shape.ratio * shape.root
    x = min(a / thickness, 1.0)
    z = min(min(a, c) / thickness, 1.0)
    m2 = where(shape.a_is_minor, -0.44 + 1.06 / (0.3 + r), 0.375 * r_power)
    m3 = where(shape.a_is_minor, -0.5 + 0.25 * r + 14.8 * (1.0 - r) ** 15, -0.25 * r_power)
    n = min(c / width, 1.0) * math.sqrt(x)
    magnification = 1.08 - 0.03 * r + x * x * (m2 + x * x * m3)
    magnification *= 1.0 + n * (-0.2 + n * (9.4 + n * (-19.4 + 27.1 * n)))
    return _PlateFactors(
        magnification * (1.08 + 0.15 * z**2), magnification * (1.08 + 0.4 * z**2), n
    )


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """K / σ of a quarter-elliptical corner crack under a uniform stress σ, in √m.

    Newman and Raju's plate is wide and thin, but either dimension of the section may be the thin
    one. Their equations are therefore applied twice, with the axes swapped, and each tip takes the
    larger K. The result is trusted for 0.2 ≤ a/c ≤ 5, a/t and c/W up to 0.8, and a width ratio up
    to 0.45.
    """
    shape = ellipse.shape_of(log_aspect)
    thickness = section.thickness
    width = section.width
    infinite = ellipse.infinite_body_k(a, shape)
    plate = _newman_raju(a, c, shape, thickness, width)
    swapped = _newman_raju(c, a, ellipse.axes_swapped(shape), width, thickness)
    ligament = max(a / thickness, c / width) * (1 / ellipse.FITTED_LIGAMENT)
    width_ratio = min(plate.width_ratio, swapped.width_ratio)
    validity_ratio = max(ligament, width_ratio * (1 / ellipse.FITTED_WIDTH))
    zero = like(a, 0.0)
    at_a = infinite.at_a * max(plate.at_a, swapped.at_c)
    at_c = infinite.at_c * max(plate.at_c, swapped.at_a)
    tips = (at_a, zero, at_c, zero)
    return Solution(tips, infinite.q, max(validity_ratio, _LEAST_ASPECT / shape.ratio))


@hot_kernel
def centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    """Those of the surface crack that the crack makes with its mirror image in the other face."""
    deep_x, end_x = centroid_depths(log_aspect, a / section.thickness)
    deep_y, end_y = centroid_depths(-log_aspect, c / section.width)
    return Centroids(
        (deep_x * a, deep_x * a, end_x * a, end_x * a),
        (end_y * c, end_y * c, deep_y * c, deep_y * c),
    )


def weights(u: Floats, v: Floats) -> Floats:
    """The weight function of the ellipse that the crack makes with its three mirror images."""
    at_a, at_c = ellipse_weights(u, v)
    return np.stack([at_a, at_a, at_c, at_c])


GEOMETRY = Geometry(
    name="corner",
    solution=solution,
    centroids=centroids,
    weights=weights,
    outline=CORNER,
    origin=CORNER,
    area_factor=math.pi / 4,
    tips_at_surface=(True, True, True, True),
)
