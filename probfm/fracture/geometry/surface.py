"""A semi-elliptical crack in the front face. Its tips are the deepest point and its two ends."""

import math

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.interface import Geometry
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import SURFACE, Centroids, Section, Solution, Tips
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where
from probfm.numerics.lookup import bilinear, held_bracket

# The fitted a/c is 0.2 to 2. A round flaw has a/c = 2 after its transition, hence the slack.
_LEAST_ASPECT = 0.19
_LARGEST_ASPECT = 2.1

# The ratio of the influence coefficients for a linear and a uniform stress, at the deepest point
# and at the surface, by a/c (rows) and a/t (columns). Up to a/c = 1 they are from ASME Section XI,
# appendix A (Cipolla 1995), and at 2 from Shiratori (1990), both as tabulated in FFSeval 1.4.1.
_AT_DEEPEST, _AT_ENDS = range(2)
_LOG_ASPECTS = np.log([0.2, 0.4, 0.6, 0.8, 1, 2])
_DEPTHS = np.array([0, 0.2, 0.4, 0.6, 0.8])
_G1_OVER_G0 = np.array(
    [
        [
            [0.606, 0.587, 0.548, 0.518, 0.519],
            [0.629, 0.619, 0.597, 0.580, 0.586],
            [0.654, 0.647, 0.630, 0.618, 0.631],
            [0.683, 0.674, 0.656, 0.643, 0.657],
            [0.715, 0.708, 0.697, 0.690, 0.705],
            [0.807, 0.806, 0.805, 0.803, 0.818],
        ],
        [
            [0.133, 0.144, 0.164, 0.191, 0.223],
            [0.139, 0.155, 0.174, 0.193, 0.214],
            [0.142, 0.161, 0.179, 0.195, 0.208],
            [0.144, 0.166, 0.183, 0.196, 0.204],
            [0.146, 0.169, 0.186, 0.197, 0.201],
            [0.137, 0.140, 0.144, 0.148, 0.148],
        ],
    ]
)


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """K / σ of a semi-elliptical surface crack under a uniform stress σ, in √m.

    Newman and Raju (1984), with x = a/t and r = minor axis / major axis:

        K = σ √(π a / Q) (M1 + M2 x² + M3 x⁴) g f_φ f_w

                 a ≤ c                                  a > c
        M1       1.13 − 0.09 r                          √r (1 + 0.04 r)
        M2       −0.54 + 0.89 / (0.2 + r)               0.2 r⁴
        M3       0.5 − 1 / (0.65 + r) + 14 (1 − r)²⁴    −0.11 r⁴
        g, ends  1.1 + 0.35 x²                          1.1 + 0.35 r x²

    g is 1 at the deepest point. `ellipse.infinite_body_k` holds the angular function f_φ, and for a
    > c the factor √r, so the code's M1 to M3 are divided by that. f_w is from
    `ellipse.side_factors`. The fit holds for 0.2 ≤ a/c ≤ 2, a/t ≤ 0.8 and a width ratio up to 0.45.
    """
    shape = ellipse.shape_of(log_aspect)
    x = min(a / section.thickness, 1.0)
    infinite = ellipse.infinite_body_k(a, shape)
    a_is_minor = shape.a_is_minor
    r = shape.ratio
    r_power = r**3 * shape.root
    m2 = where(a_is_minor, -0.54 + 0.89 / (0.2 + r), 0.2 * r_power)
    m3 = where(a_is_minor, 0.5 - 1.0 / (0.65 + r) + 14.0 * (1.0 - r) ** 24, -0.11 * r_power)
    magnification = where(a_is_minor, 1.13 - 0.09 * r, 1.0 + 0.04 * r) + x * x * (m2 + x * x * m3)
    at_ends = magnification * infinite.at_c * (1.1 + 0.35 * x * x * where(a_is_minor, 1.0, r))
    width_ratio = ellipse.width_ratio(c, section, x)
    sides = ellipse.side_factors(c, shape, section, width_ratio)
    ligament = max(x, c / section.side) * (1 / ellipse.FITTED_LIGAMENT)
    validity_ratio = max(ligament, width_ratio * (1 / ellipse.FITTED_WIDTH))
    validity_ratio = max(validity_ratio, where(a_is_minor, _LEAST_ASPECT, 1 / _LARGEST_ASPECT) / r)
    tips = (
        magnification * infinite.at_a * sides.at_a,
        like(a, 0.0),
        at_ends * sides.at_near_c,
        at_ends * sides.at_far_c,
    )
    return Solution(tips, infinite.q, validity_ratio)


@hot_kernel
def centroid_depths(log_aspect: float, a_over_t: float) -> tuple[float, float]:
    """The depth over a of the centroids of the deepest point and of the ends, which is G1 / G0.

    The table covers 0.2 ≤ a/c ≤ 2 and a/t ≤ 0.8, and its edge values hold beyond.
    """
    row, down = held_bracket(_LOG_ASPECTS, log_aspect)
    column, across = held_bracket(_DEPTHS, a_over_t)
    return (
        bilinear(_G1_OVER_G0[_AT_DEEPEST], row, down, column, across),
        bilinear(_G1_OVER_G0[_AT_ENDS], row, down, column, across),
    )


@hot_kernel
def centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    """x is from the influence coefficients, and y is that of an embedded ellipse."""
    deepest, end = centroid_depths(log_aspect, a / section.thickness)
    along_c = c * ellipse.centroid_ratio(-log_aspect)
    zero = like(c, 0.0)
    return Centroids((deepest * a, deepest * a, end * a, end * a), (zero, zero, -along_c, along_c))


@hot_kernel
def bending_centroids(a: float, log_aspect: float, section: Section) -> Tips:
    """The depths (m) of the centroids that give Newman and Raju's (1984) K in bending.

    Their K under a bending stress is H times that in tension, with H = 1 + G1 x + G2 x² and x =
    a/t. The bending stress has fallen by the factor H at the depth

        (1 − H) t / 2 = −(G1 + G2 x) a / 2

    G1 and G2 depend on a/c, and differ between the deepest point and the ends. The range of
    validity is that of `solution`.
    """
    shape = ellipse.shape_of(log_aspect)
    x = min(a / section.thickness, 1.0)
    a_is_minor = shape.a_is_minor
    r = shape.ratio
    p = shape.root * math.sqrt(shape.root)
    deepest = where(
        a_is_minor,
        -1.22 - 0.12 * r + x * (0.55 - 1.05 * p + 0.47 * p * p),
        -2.11 + 0.77 * r + x * (0.55 - 0.72 * p + 0.14 * p * p),
    )
    end = where(
        a_is_minor, -0.34 - 0.11 * r, -0.04 - 0.41 * r + x * (0.55 - 1.93 * p + 1.38 * p * p)
    )
    return -0.5 * a * deepest, -0.5 * a * deepest, -0.5 * a * end, -0.5 * a * end


def weights(u: Floats, v: Floats) -> Floats:
    """The weight function of the ellipse that the crack makes with its mirror image."""
    deepest, far = ellipse_weights(u, v)
    return np.stack([deepest, deepest, far[:, :, ::-1], far])


def hill_factor(aspect_ratio: float) -> float:
    """1 / √Q, the geometry factor in K = σ √(π a / Q) for the fixed a/c of Hill et al. (1981)."""
    infinite = ellipse.infinite_body_k(1 / math.pi, ellipse.shape_of(math.log(aspect_ratio)))
    return float(infinite.at_a) * math.sqrt(max(aspect_ratio, 1.0))


GEOMETRY = Geometry(
    name="surface",
    solution=solution,
    centroids=centroids,
    weights=weights,
    outline=SURFACE,
    origin=SURFACE,
    area_factor=math.pi / 2,
    tips_at_surface=(False, False, True, True),
    inlined=True,
)
