import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from probfm.fracture.geometry import corner, ellipse, embedded, hole, surface, through
from probfm.fracture.model import EMBEDDED, SURFACE, Section
from verification.plain import equations

INF = math.inf
aspects = st.floats(math.log(0.02), math.log(50)).map(math.exp)


class Shape(NamedTuple):
    """K per unit stress at the two tips, and the depths of their centroids."""

    a_tip: float
    c_tip: float
    a_arm: float
    c_arm: float


def shape(kind, a, c, depth=INF, thickness=INF, half_width=INF):
    section = Section(depth, thickness, INF, 2 * half_width)
    log_aspect = math.log(a / c)
    if kind == EMBEDDED:
        tips = embedded.solution(a, c, log_aspect, section).tips
        return Shape(tips[0], tips[2], a * ellipse.centroid_ratio(log_aspect), 0.0)
    tips = surface.solution(a, c, log_aspect, section).tips
    return Shape(tips[0], tips[2], *surface.bending_centroids(a, log_aspect, section)[1:3])


def test_penny_crack():
    k = shape(EMBEDDED, 0.002, 0.002)
    assert k.a_tip == k.c_tip == pytest.approx(2 * math.sqrt(0.002 / math.pi), rel=1e-6)


def test_slender_cracks_tend_to_the_plane_solutions():
    root = math.sqrt(math.pi)
    assert shape(EMBEDDED, 1.0, 500.0).a_tip == pytest.approx(root, rel=1e-4)
    assert shape(EMBEDDED, 1.0, 500.0).a_arm == pytest.approx(0.5, rel=1e-3)
    assert shape(SURFACE, 1.0, 500.0).a_tip == pytest.approx(1.1215 * root, rel=0.01)


@given(aspects)
def test_a_deep_crack_does_not_care_which_axis_is_called_a(aspect):
    one = shape(EMBEDDED, aspect, 1.0)
    other = shape(EMBEDDED, 1.0, aspect)
    assert (one.a_tip, one.c_tip) == pytest.approx((other.c_tip, other.a_tip), rel=1e-5)


def test_gradient_on_a_penny_crack_follows_its_exact_weight_function():
    def ring(r):  # Galin's point-load solution, summed round a ring under the stress r cos θ
        return r * 2 * math.pi * r / (1 - r * r) * math.sqrt(1 - r * r) / math.pi**1.5 * r

    exact = quad(ring, 0, 1)[0]
    k = shape(EMBEDDED, 1.0, 1.0)
    assert k.a_tip * k.a_arm == pytest.approx(exact, rel=1e-4)


@given(aspects, st.floats(0.01, 0.95))
def test_tables_follow_the_published_equations(aspect, share):
    a = 1.0
    c = 1 / aspect
    room = 1 / share
    base = math.sqrt(math.pi) / equations.elliptic_integral(a, c)
    inner = shape(EMBEDDED, a, c, room)
    outer = shape(SURFACE, a, c, 0.0, room)
    for phi, inside, outside, centroid in (
        (equations.DEEPEST, inner.a_tip, outer.a_tip, outer.a_arm),
        (equations.SIDE, inner.c_tip, outer.c_tip, outer.c_arm),
    ):
        assert inside == pytest.approx(base * equations.embedded_factor(a, c, room, phi), rel=1e-4)
        assert outside == pytest.approx(base * equations.surface_factor(a, c, room, phi), rel=1e-3)
        bending = equations.surface_bending(a, c, room, phi)
        assert 1 - 2 * centroid / room == pytest.approx(bending, abs=1e-3)
    assert inner.a_arm == pytest.approx(equations.linear_over_uniform(a, c), rel=1e-4)


@pytest.mark.parametrize("kind", [EMBEDDED, SURFACE])
def test_the_branches_meet_at_the_circle(kind):
    wide, deep = (shape(kind, 1.0, c, 2.0, 4.0) for c in (1.006, 0.994))
    assert wide == pytest.approx(deep, rel=0.02)


def test_a_narrow_plate_raises_k_by_the_secant():
    ratio = shape(SURFACE, 1.0, 2.0, 0.0, 4.0, 4.0).a_tip / shape(SURFACE, 1.0, 2.0, 0.0, 4.0).a_tip
    assert ratio == pytest.approx(math.cos(math.pi / 8) ** -0.5)


@given(st.floats(0.2, 1), st.floats(0.01, 0.7), st.booleans())
def test_a_corner_crack_in_a_wide_plate_is_newman_and_rajus_whichever_way_it_lies(
    aspect, depth, tall
):
    a = 1.0
    c = aspect if tall else 1 / aspect
    base = math.sqrt(math.pi) / equations.elliptic_integral(a, c)
    expected = [
        base * equations.corner_factors(a, c, 1 / depth, 1e4, phi)[0]
        for phi in (equations.DEEPEST, equations.SIDE)
    ]
    ours = corner.solution(a, c, math.log(a / c), Section(0, 1 / depth, 0, 1e4)).tips[::2]
    turned = corner.solution(c, a, math.log(c / a), Section(0, 1e4, 0, 1 / depth)).tips[::2]
    assert ours == pytest.approx(expected, rel=1e-3)
    assert turned[::-1] == pytest.approx(expected, rel=1e-3)


def test_an_embedded_crack_feels_a_side_as_it_does_the_front():
    front = embedded.solution(1.0, 2.0, math.log(0.5), Section(1.3, INF, INF, INF)).tips
    side = embedded.solution(2.0, 1.0, math.log(2), Section(INF, INF, 1.3, INF)).tips
    assert side == pytest.approx((*front[2:], *front[:2]), rel=1e-4)
    assert front[0] > front[1]


@pytest.mark.parametrize(
    ("share", "centre", "edge"), [(0.1, 1.006, 1.189), (0.3, 1.058, 1.660), (0.5, 1.187, 2.825)]
)
def test_through_cracks_meet_the_series_of_isida_and_of_gross(share, centre, edge):
    root = math.sqrt(math.pi * share)
    in_strip = through.centre_solution(1.0, share, -math.log(share), Section(0, 1, 1, 2)).tips[2]
    assert in_strip / root == pytest.approx(centre, rel=0.005)
    assert through.edge_solution(share, 1.0).tips[0] / root == pytest.approx(edge, rel=0.007)


@pytest.mark.parametrize("along", [0, 1, -0.5])
def test_the_stress_beside_a_hole_has_its_concentration_and_carries_the_load(along):
    assert hole.kirsch(np.zeros(1), along) == 3 - along
    assert quad(lambda x: hole.kirsch(x, along) - 1, 0, INF)[0] == pytest.approx(1)
