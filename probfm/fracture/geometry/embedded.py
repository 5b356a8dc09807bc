"""An elliptical crack within the section. Its tips point to the front, the back and both sides."""

import math

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.interface import Geometry
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import EMBEDDED, Centroids, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """K / σ of an embedded ellipse under a uniform stress σ, in √m.

        K = K∞ × M_front × M_side

    K∞ is Irwin's (1962) K in an infinite body. M_front is Newman and Raju's (1984) magnification by
    the front face, or by the back face at the tip that points to it if that is larger. M_side is
    from `ellipse.side_factors`. The fit holds while a and c are within 80% of the distances to the
    front and the side face, and the width ratio is at most 0.45.
    """
    shape = ellipse.shape_of(log_aspect)
    infinite = ellipse.infinite_body_k(a, shape)
    front = ellipse.surface_magnification(shape, a / section.depth)
    to_back = max(ellipse.distance_to_far_face(section.depth, section.thickness), section.depth)
    back = max(front.beside, ellipse.surface_magnification(shape, a / to_back).facing)
    width_ratio = ellipse.width_ratio(c, section, 2.0 * a / section.thickness)
    sides = ellipse.side_factors(c, shape, section, width_ratio)
    tips = (
        infinite.at_a * sides.at_a * front.facing,
        infinite.at_a * sides.at_a * back,
        infinite.at_c * sides.at_near_c * front.beside,
        infinite.at_c * sides.at_far_c * front.beside,
    )
    ligament = max(a / section.depth, c / section.side) * (1 / ellipse.FITTED_LIGAMENT)
    return Solution(tips, infinite.q, max(ligament, width_ratio * (1 / ellipse.FITTED_WIDTH)))


@hot_kernel
def centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    """Those of an infinite body (Shah and Kobayashi 1971), whatever the section."""
    along_a = a * ellipse.centroid_ratio(log_aspect)
    along_c = c * ellipse.centroid_ratio(-log_aspect)
    zero = like(a, 0.0)
    return Centroids((-along_a, along_a, zero, zero), (zero, zero, -along_c, along_c))


def weights(u: Floats, v: Floats) -> Floats:
    """The weight function of the ellipse, mirrored for the tips at u = −1 and v = −1."""
    back, far = ellipse_weights(u, v)
    return np.stack([back[:, ::-1], back, far[:, :, ::-1], far])


GEOMETRY = Geometry(
    name="embedded",
    solution=solution,
    centroids=centroids,
    weights=weights,
    outline=EMBEDDED,
    origin=EMBEDDED,
    area_factor=math.pi,
    inlined=True,
)
