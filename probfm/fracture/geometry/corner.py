"""A quarter-elliptical crack where the front face meets the side. A tip lies on each of them."""

import math

import numpy as np

from probfm.arrays import Floats
from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.ellipse import MINOR_OVER_MAJOR, WIDE
from probfm.fracture.geometry.surface import mean_depths
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import Arms, Section, Solution
from probfm.jit import hot_kernel
from probfm.tables import blend

_M1, _M2, _M3 = range(3)
_SLENDEREST = 0.19

# M1 to M3, divided by √(c/a) where a > c, since the lone crack has that factor.
_R = MINOR_OVER_MAJOR
_FITS = ellipse.by_aspect(
    [
        1.08 - 0.03 * _R,
        np.where(WIDE, -0.44 + 1.06 / (0.3 + _R), 0.375 * _R**1.5),
        np.where(WIDE, -0.5 + 0.25 * _R + 14.8 * (1 - _R) ** 15, -0.25 * _R**1.5),
    ]
)


@hot_kernel
def _newman_raju(
    a: float, c: float, log_aspect: float, thickness: float, width: float
) -> tuple[float, float, float]:
    """The factors on the lone crack at a and at c, and c/b √(a/t)."""
    row, weight = ellipse.aspect_row(log_aspect)
    x, short = min(a / thickness, 1.0), min(min(a, c) / thickness, 1.0)
    second, fourth = blend(_FITS, row, weight, _M2), blend(_FITS, row, weight, _M3)
    used = min(c / width, 1.0) * math.sqrt(x)
    scale = blend(_FITS, row, weight, _M1) + x * x * (second + x * x * fourth)
    scale *= 1.0 + used * (-0.2 + used * (9.4 + used * (-19.4 + 27.1 * used)))
    return scale * (1.08 + 0.15 * short**2), scale * (1.08 + 0.4 * short**2), used


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """Newman and Raju (1984): K = σ √(π a / Q) (M1 + M2 x² + M3 x⁴) g1 g2 f_φ f_w, with x = a/t.

    Their plate is wide, and either of the section's dimensions may be the thin one. Each tip
    therefore takes the larger K of the two ways to lay that plate on the section.
    """
    lone = ellipse.lone_crack(a, log_aspect)
    at_a, at_c, used = _newman_raju(a, c, log_aspect, section.thickness, section.width)
    turned_c, turned_a, turned = _newman_raju(c, a, -log_aspect, section.width, section.thickness)
    extent = max(
        max(a / section.thickness, c / section.width) / ellipse.FITTED_LIGAMENT,
        min(used, turned) / ellipse.FITTED_WIDTH,
        max(a / c, c / a) * _SLENDEREST,
    )
    tips = (lone.at_a * max(at_a, turned_a), 0.0, lone.at_c * max(at_c, turned_c), 0.0)
    return Solution(tips, lone.q, extent)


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
