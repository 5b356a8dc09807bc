"""Cracks that span the section: one with two ends, and those that start at an edge.

The stress may vary along their straight front, so each front is followed at both faces. The weight
3 (1 − s)², with s the share of the way from that face, gives it half of a bending stress.
"""

import math

import numpy as np

from probfm.fracture.geometry.ellipse import FITTED_LIGAMENT
from probfm.fracture.geometry.weights import line_weights
from probfm.fracture.model import LIGAMENT_USED, Arms, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like

EDGE_FACTOR = 1.122  # of a shallow edge crack


@hot_kernel
def centre_solution(c: float, section: Section) -> Solution:
    """Feddersen (1966): K = σ √(π c sec(π c / 2b)). Off the centre, b is the nearer distance."""
    used = c / min(section.side, 0.5 * section.width)
    k = math.sqrt(math.pi * c / math.cos(0.5 * math.pi * min(used, LIGAMENT_USED)))
    return Solution((k, k, k, k), like(k, 1.0), used / FITTED_LIGAMENT)


@hot_kernel
def edge_solution(length: float, ligament: float) -> Solution:
    """Tada, Paris and Irwin's strip in tension, within 0.5% at any α = length / ligament.

    K = σ √(π a) √(tan θ / θ) (0.752 + 2.02 α + 0.37 (1 − sin θ)³) / cos θ, with θ = π α / 2.
    """
    share = min(length / ligament, LIGAMENT_USED)
    angle = max(0.5 * math.pi * share, 1e-12)
    sine = math.sin(angle)
    cosine = math.cos(angle)
    fit = 0.752 + 2.02 * share + 0.37 * (1.0 - sine) ** 3
    k = math.sqrt(math.pi * length * sine / (cosine * angle)) * fit / cosine
    zero = like(k, 0.0)
    return Solution((k, zero, k, zero), like(k, 1.0), zero)


@hot_kernel
def _edge_arm(length: float, ligament: float) -> float:
    """A straight line through the ratios of the strip's K in bending to its K in tension."""
    return length * (0.608 - 0.27 * min(length / ligament, 1.0))


@hot_kernel
def centre_arms(a: float, c: float) -> Arms:
    return Arms((0.25 * a, 0.75 * a, 0.25 * a, 0.75 * a), (-0.5 * c, -0.5 * c, 0.5 * c, 0.5 * c))


@hot_kernel
def side_edge_arms(a: float, c: float, section: Section) -> Arms:
    arm = _edge_arm(c, section.width)
    return Arms((0.25 * a, 0.25 * a, 0.75 * a, 0.75 * a), (arm, arm, arm, arm))


@hot_kernel
def front_edge_arms(a: float, c: float, section: Section) -> Arms:
    arm = _edge_arm(a, section.thickness)
    return Arms((arm, arm, arm, arm), (0.25 * c, 0.25 * c, 0.75 * c, 0.75 * c))


def _at_faces(nodes: Floats) -> tuple[Floats, Floats]:
    return line_weights(nodes, lambda s: (1 - s) ** 2), line_weights(nodes, lambda s: s**2)


def edge_weights(nodes: Floats) -> Floats:
    """Hartranft and Sih's (1973) weight function, in Tada's fit."""
    return line_weights(nodes, lambda s: (1.3 - 0.3 * s**1.25) / np.sqrt(1 - s * s))


def centre_weights(u: Floats, v: Floats) -> Floats:
    far = line_weights(v, lambda s: np.sqrt((1 + s) / (1 - s)))
    tips = [np.outer(face, end) for end in (far[::-1], far) for face in _at_faces(u)]
    return np.array(tips)[:, None]


def side_edge_weights(u: Floats, v: Floats) -> Floats:
    return np.repeat([np.outer(face, edge_weights(v)) for face in _at_faces(u)], 2, axis=0)[:, None]


def front_edge_weights(u: Floats, v: Floats) -> Floats:
    return np.repeat([np.outer(edge_weights(u), face) for face in _at_faces(v)], 2, axis=0)[:, None]
