"""Through cracks, which span the section: a centre crack with two ends, and two edge cracks.

The stress may vary along their straight front, so K is found where the front meets each face. The
weight along the front is 3 (1 − s)², where s is the share of the way from that face. Its centroid
is at s = 1/4, so a bending stress counts with half its value at the face.
"""

import math

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.geometry.ellipse import FITTED_LIGAMENT
from probfm.fracture.geometry.interface import Geometry
from probfm.fracture.geometry.weights import line_weights
from probfm.fracture.model import LIGAMENT_USED, Centroids, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like

EDGE_FACTOR = 1.122  # K / (σ √(π a)) of an edge crack in a half-plane


@hot_kernel
def centre_solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    """K / σ of a centre crack of length 2c in a strip of width 2b, in √m (Feddersen 1966).

        K = σ √(π c sec(π c / 2b))

    For a crack off the centre, b is the distance to the nearer side. It is trusted up to c/b = 0.8,
    and the secant stays constant beyond 0.9.
    """
    c_over_b = c / min(section.side, 0.5 * section.width)
    k = math.sqrt(math.pi * c / math.cos(0.5 * math.pi * min(c_over_b, LIGAMENT_USED)))
    return Solution((k, k, k, k), like(k, 1.0), c_over_b / FITTED_LIGAMENT)


@hot_kernel
def edge_solution(length: float, ligament: float) -> Solution:
    """K / σ of an edge crack of length a in a strip that is free to bend, in √m.

        K = σ √(π a) √(tan θ / θ) (0.752 + 2.02 α + 0.37 (1 − sin θ)³) / cos θ

    α is a over the strip's width, which is `ligament`, and θ = π α / 2. Tada, Paris and Irwin give
    this as within 0.5% at any α.
    """
    alpha = min(length / ligament, LIGAMENT_USED)
    angle = max(0.5 * math.pi * alpha, 1e-12)
    sine = math.sin(angle)
    cosine = math.cos(angle)
    fit = 0.752 + 2.02 * alpha + 0.37 * (1.0 - sine) ** 3
    k = math.sqrt(math.pi * length * sine / (cosine * angle)) * fit / cosine
    zero = like(k, 0.0)
    return Solution((k, zero, k, zero), like(k, 1.0), zero)


@hot_kernel
def side_edge_solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    return edge_solution(c, section.width)


@hot_kernel
def front_edge_solution(a: float, c: float, log_aspect: float, section: Section) -> Solution:
    return edge_solution(a, section.thickness)


@hot_kernel
def _edge_centroid(length: float, ligament: float) -> float:
    """The distance from the edge to the centroid, a (0.608 − 0.27 α), in m.

    It is a straight line through the ratios of the strip's K in bending to its K in tension.
    """
    return length * (0.608 - 0.27 * min(length / ligament, 1.0))


@hot_kernel
def centre_centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    """The tips are the nearer end at the front and the back face, and then the further end."""
    return Centroids(
        (0.25 * a, 0.75 * a, 0.25 * a, 0.75 * a), (-0.5 * c, -0.5 * c, 0.5 * c, 0.5 * c)
    )


@hot_kernel
def side_edge_centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    centroid = _edge_centroid(c, section.width)
    return Centroids(
        (0.25 * a, 0.25 * a, 0.75 * a, 0.75 * a), (centroid, centroid, centroid, centroid)
    )


@hot_kernel
def front_edge_centroids(a: float, c: float, log_aspect: float, section: Section) -> Centroids:
    centroid = _edge_centroid(a, section.thickness)
    return Centroids(
        (centroid, centroid, centroid, centroid), (0.25 * c, 0.25 * c, 0.75 * c, 0.75 * c)
    )


def _at_faces(nodes: Floats) -> tuple[Floats, Floats]:
    """The weights along a straight front, for its point on the first face and on the second."""
    return line_weights(nodes, lambda s: (1 - s) ** 2), line_weights(nodes, lambda s: s**2)


def edge_weights(nodes: Floats) -> Floats:
    """The weight function of an edge crack in a half-plane, at s = x/a.

        w(s) ∝ (1.3 − 0.3 s^1.25) / √(1 − s²)

    This is Tada's fit to the solution of Hartranft and Sih (1973).
    """
    return line_weights(nodes, lambda s: (1.3 - 0.3 * s**1.25) / np.sqrt(1 - s * s))


def centre_weights(u: Floats, v: Floats) -> Floats:
    """w(s) ∝ √((1 + s) / (1 − s)) at s = y/c, for the end at s = 1: exact in an infinite plate."""
    far = line_weights(v, lambda s: np.sqrt((1 + s) / (1 - s)))
    tips = [np.outer(face, end) for end in (far[::-1], far) for face in _at_faces(u)]
    return np.array(tips)[:, None]


def side_edge_weights(u: Floats, v: Floats) -> Floats:
    return np.repeat([np.outer(face, edge_weights(v)) for face in _at_faces(u)], 2, axis=0)[:, None]


def front_edge_weights(u: Floats, v: Floats) -> Floats:
    return np.repeat([np.outer(edge_weights(u), face) for face in _at_faces(v)], 2, axis=0)[:, None]


CENTRE_GEOMETRY = Geometry(
    name="through",
    solution=centre_solution,
    centroids=centre_centroids,
    weights=centre_weights,
    outline=m.THROUGH,
    origin=m.SURFACE,
    area_factor=2.0,
    spans_thickness=True,
)
SIDE_EDGE_GEOMETRY = Geometry(
    name="through",
    solution=side_edge_solution,
    centroids=side_edge_centroids,
    weights=side_edge_weights,
    outline=m.SIDE_EDGE,
    origin=m.CORNER,
    area_factor=1.0,
    spans_thickness=True,
)
FRONT_EDGE_GEOMETRY = Geometry(
    name="through",
    solution=front_edge_solution,
    centroids=front_edge_centroids,
    weights=front_edge_weights,
    outline=m.FRONT_EDGE,
    origin=m.CORNER,
    area_factor=1.0,
    spans_width=True,
)
