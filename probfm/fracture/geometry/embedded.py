"""An elliptical crack within the section. Its tips point to the front, the back and both sides."""

import numpy as np

from probfm.fracture.geometry import ellipse
from probfm.fracture.geometry.weights import ellipse_weights
from probfm.fracture.model import Arms, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like


@hot_kernel
def solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """Irwin's crack, magnified by the surfaces near it. Fitted to 80% of each ligament."""
    shape = ellipse.shape_of(log_aspect)
    lone = ellipse.lone_crack(a, shape)
    front = ellipse.surface_pull(shape, a / section.depth)
    behind = max(ellipse.beyond(section.depth, section.thickness), section.depth)
    back = max(front.beside, ellipse.surface_pull(shape, a / behind).facing)
    used = ellipse.width_used(c, section, 2.0 * a / section.thickness)
    at_a, near, far = ellipse.side_factors(c, shape, section, used)
    tips = (
        lone.at_a * at_a * front.facing,
        lone.at_a * at_a * back,
        lone.at_c * near * front.beside,
        lone.at_c * far * front.beside,
    )
    ligament = max(a / section.depth, c / section.side) * (1 / ellipse.FITTED_LIGAMENT)
    return Solution(tips, lone.q, max(ligament, used * (1 / ellipse.FITTED_WIDTH)))


@hot_kernel
def arms(a: float, c: float, log_aspect: float) -> Arms:
    along_a = a * ellipse.linear_arm(log_aspect)
    along_c = c * ellipse.linear_arm(-log_aspect)
    zero = like(a, 0.0)
    return Arms((-along_a, along_a, zero, zero), (zero, zero, -along_c, along_c))


def weights(u: Floats, v: Floats) -> Floats:
    back, far = ellipse_weights(u, v)
    return np.stack([back[:, ::-1], back, far[:, :, ::-1], far])
