"""A semi-elliptical crack in the front face. Its tips are the deepest point and its two ends."""

import math

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import Arms, Section, Solution, Tips
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where
from probfm.numerics.lookup import bilinear, held_bracket

# The fitted a/c is 0.2 to 2. A transition doubles a round flaw's, so there is a little slack.
_SLENDEREST = 0.19
_DEEPEST = 2.1

# G1 / G0 at the deepest point and at the surface, by a/c (rows) and a/t. Up to a/c = 1 they are
# from ASME Section XI, appendix A (Cipolla 1995), and at 2 from Shiratori (1990), both as tabulated
# in FFSeval 1.4.1.
_LOG_ASPECTS = np.log([0.2, 0.4, 0.6, 0.8, 1, 2])
_DEPTHS = np.array([0, 0.2, 0.4, 0.6, 0.8])
_MEAN_DEPTHS = np.array(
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
    """Newman and Raju (1984): K = σ √(π a / Q) (M1 + M2 x² + M3 x⁴) g f_φ f_w, with x = a/t.

    Their M1 to M3 are divided by √(c/a) where a > c, since the lone crack has that factor. They are
    fitted to 0.2 ≤ a/c ≤ 2 and a/t ≤ 0.8.
    """
    shape = ellipse.shape_of(log_aspect)
    x = min(a / section.thickness, 1.0)
    lone = ellipse.lone_crack(a, shape)
    wide = shape.wide
    r = shape.ratio
    steep = r**3 * shape.root
    second = where(wide, -0.54 + 0.89 / (0.2 + r), 0.2 * steep)
    fourth = where(wide, 0.5 - 1.0 / (0.65 + r) + 14.0 * (1.0 - r) ** 24, -0.11 * steep)
    scale = where(wide, 1.13 - 0.09 * r, 1.0 + 0.04 * r) + x * x * (second + x * x * fourth)
    at_ends = scale * lone.at_c * (1.1 + 0.35 * x * x * where(wide, 1.0, r))
    used = ellipse.width_used(c, section, x)
    at_a, near, far = ellipse.side_factors(c, shape, section, used)
    ligament = max(x, c / section.side) * (1 / ellipse.FITTED_LIGAMENT)
    extent = max(ligament, used * (1 / ellipse.FITTED_WIDTH))
    extent = max(extent, where(wide, _SLENDEREST, 1 / _DEEPEST) / r)
    tips = (scale * lone.at_a * at_a, like(a, 0.0), at_ends * near, at_ends * far)
    return Solution(tips, lone.q, extent)


@hot_kernel
def mean_depths(log_aspect: float, through: float) -> tuple[float, float]:
    """The depths, over a, at which the deepest point and the ends feel a linear stress."""
    row, down = held_bracket(_LOG_ASPECTS, log_aspect)
    column, across = held_bracket(_DEPTHS, through)
    return (
        bilinear(_MEAN_DEPTHS[0], row, down, column, across),
        bilinear(_MEAN_DEPTHS[1], row, down, column, across),
    )


@hot_kernel
def arms(a: float, c: float, log_aspect: float, section: Section) -> Arms:
    deep, end = mean_depths(log_aspect, a / section.thickness)
    along = c * ellipse.linear_arm(-log_aspect)
    zero = like(c, 0.0)
    return Arms((deep * a, deep * a, end * a, end * a), (zero, zero, -along, along))


@hot_kernel
def bending_arms(a: float, log_aspect: float, section: Section) -> Tips:
    """Newman and Raju's bending factor H, which equals the stress at a depth of (1 − H) t / 2."""
    shape = ellipse.shape_of(log_aspect)
    x = min(a / section.thickness, 1.0)
    wide = shape.wide
    r = shape.ratio
    p = shape.root * math.sqrt(shape.root)
    deep = where(
        wide,
        -1.22 - 0.12 * r + x * (0.55 - 1.05 * p + 0.47 * p * p),
        -2.11 + 0.77 * r + x * (0.55 - 0.72 * p + 0.14 * p * p),
    )
    end = where(wide, -0.34 - 0.11 * r, -0.04 - 0.41 * r + x * (0.55 - 1.93 * p + 1.38 * p * p))
    return -0.5 * a * deep, -0.5 * a * deep, -0.5 * a * end, -0.5 * a * end


def weights(u: Floats, v: Floats) -> Floats:
    deep, far = ellipse_weights(u, v)
    return np.stack([deep, deep, far[:, :, ::-1], far])


def hill_factor(aspect_ratio: float) -> float:
    """1 / √Q, the whole geometry factor of the fixed shape of Hill et al. (1981)."""
    lone = ellipse.lone_crack(1 / math.pi, ellipse.shape_of(math.log(aspect_ratio)))
    return float(lone.at_a) * math.sqrt(max(aspect_ratio, 1.0))
