"""A quarter-elliptical crack where the front face meets the side. A tip lies on each of them."""

import math

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.ellipse import Shape
from probfm.fracture.geometry.surface import mean_depths
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import Arms, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where

_SLENDEREST = 0.19


@hot_kernel
def _newman_raju(
    a: float, c: float, shape: Shape, thickness: float, width: float
) -> tuple[float, float, float]:
    """The factors on the lone crack at a and at c, and c/b √(a/t).

    M1 to M3 are divided by √(c/a) where a > c, since the lone crack has that factor.
    """
    r = shape.ratio
    steep = shape.ratio * shape.root
    x = min(a / thickness, 1.0)
    short = min(min(a, c) / thickness, 1.0)
    second = where(shape.wide, -0.44 + 1.06 / (0.3 + r), 0.375 * steep)
    fourth = where(shape.wide, -0.5 + 0.25 * r + 14.8 * (1.0 - r) ** 15, -0.25 * steep)
    used = min(c / width, 1.0) * math.sqrt(x)
    scale = 1.08 - 0.03 * r + x * x * (second + x * x * fourth)
    scale *= 1.0 + used * (-0.2 + used * (9.4 + used * (-19.4 + 27.1 * used)))
    return scale * (1.08 + 0.15 * short**2), scale * (1.08 + 0.4 * short**2), used


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """Newman and Raju (1984): K = σ √(π a / Q) (M1 + M2 x² + M3 x⁴) g1 g2 f_φ f_w, with x = a/t.

    Their plate is wide, and either of the section's dimensions may be the thin one. Each tip
    therefore takes the larger K of the two ways to lay that plate on the section.
    """
    shape = ellipse.shape_of(log_aspect)
    _, thickness, _, width = section
    lone = ellipse.lone_crack(a, shape)
    at_a, at_c, used = _newman_raju(a, c, shape, thickness, width)
    turned_c, turned_a, turned = _newman_raju(c, a, ellipse.turned(shape), width, thickness)
    ligament = max(a / thickness, c / width) * (1 / ellipse.FITTED_LIGAMENT)
    extent = max(ligament, min(used, turned) * (1 / ellipse.FITTED_WIDTH))
    zero = like(a, 0.0)
    tips = (lone.at_a * max(at_a, turned_a), zero, lone.at_c * max(at_c, turned_c), zero)
    return Solution(tips, lone.q, max(extent, _SLENDEREST / shape.ratio))


@hot_kernel
def arms(a: float, c: float, log_aspect: float, section: Section) -> Arms:
    """Mirrored in either face, the crack is a surface crack in the other."""
    deep_x, end_x = mean_depths(log_aspect, a / section.thickness)
    deep_y, end_y = mean_depths(-log_aspect, c / section.width)
    return Arms(
        (deep_x * a, deep_x * a, end_x * a, end_x * a),
        (end_y * c, end_y * c, deep_y * c, deep_y * c),
    )


def weights(u: Floats, v: Floats) -> Floats:
    at_a, at_c = ellipse_weights(u, v)
    return np.stack([at_a, at_a, at_c, at_c])
