"""K under a stress that varies over the crack's face."""

import math

import numpy as np
import pytest
from scipy.integrate import dblquad, quad

import cracked_errors
import reference
from probfm.fracture.faces import FaceTables, add_face_stress
from probfm.fracture.geometry import surface
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.model import EMBEDDED, FRONT_EDGE, SURFACE, THROUGH, Section
from probfm.fracture.weighing import SAMPLING, SINGLE, Grid, tabulate
from support import ROOT

# G0 to G3 of ASME Section XI, appendix A, by a/c and a/t: at the deepest point, and at the surface.
PUBLISHED = {
    (0.2, 0.2): ((1.1744, 0.6891, 0.5202, 0.4317), (0.5900, 0.0852, 0.0313, 0.0159)),
    (0.4, 0.4): ((1.2135, 0.7249, 0.5520, 0.4605), (0.8881, 0.1544, 0.0607, 0.0318)),
    (0.6, 0.1): ((1.0779, 0.7031, 0.5560, 0.4736), (0.9144, 0.1387, 0.0491, 0.0237)),
    (1.0, 0.05): ((1.0373, 0.7413, 0.6084, 0.5290), (1.1427, 0.1740, 0.0615, 0.0297)),
    (1.0, 0.6): ((1.1058, 0.7631, 0.6188, 0.5349), (1.3315, 0.2620, 0.1109, 0.0611)),
}


def felt(kind, a, c, stress, thickness=1e6, width=1e6, resolution=SINGLE):
    """The mean of `stress(x, y)` that each tip feels."""
    origin = GEOMETRIES[kind].origin
    grid = Grid.of(origin, resolution, tuple(1 + 10 * s.per_doubling for s in resolution[origin]))
    values = stress(*np.meshgrid(a * grid.x.lines, c * grid.y.lines, indexing="ij"))
    tables, plate = FaceTables(), np.array([[thickness, width]])
    table = tabulate(tables, grid, values[None, ..., None], np.array([[a, c]]), plate)[kind][0]
    means = np.full((1, 4), values[grid.x.centre, grid.y.centre])
    add_face_stress(tables.build(), table, math.log(a), math.log(c), False, means)
    return means[0]


@pytest.mark.parametrize(("aspect", "through"), PUBLISHED)
def test_published_influence_coefficients(aspect, through):
    """Only G1 / G0 is an input. Newman and Raju state 5% of G0 for their equations."""
    published, c = np.array(PUBLISHED[aspect, through]).T, 1 / aspect
    units = surface.solution(1.0, c, math.log(aspect), Section(0, 1 / through)).tips[::2]
    units = np.array(units) * reference.elliptic_integral(aspect, 1) / math.sqrt(math.pi)
    for power, expected in enumerate(published):
        ours = units * felt(SURFACE, 1.0, c, lambda x, _, n=power: x**n, 1 / through)[::2]
        assert (np.abs(ours - expected) < (0.05 if power == 0 else 0.035) * published[0]).all()


@pytest.mark.parametrize(
    ("resolution", "within"), [(SINGLE, 2e-3), (SAMPLING, 0.03)], ids=["single", "sampling"]
)
def test_a_penny_under_a_bump_off_both_axes_has_galins_k(resolution, within):
    def stress(x, y):
        return 1 + np.exp(-((x - 0.6) ** 2) - (y + 0.9) ** 2)

    def exact(tip_x, tip_y):
        def along_ray(share, angle):  # in polar coordinates about the tip, which lift the pole
            chord = 2 * math.cos(angle)
            inward, across = (chord * share**2 * f(angle) for f in (math.cos, math.sin))
            x, y = tip_x * (1 - inward) - tip_y * across, tip_y * (1 - inward) + tip_x * across
            return 2 * chord * math.sqrt(1 - share**2) * stress(x, y)

        return dblquad(along_ray, -math.pi / 2, math.pi / 2, 0, 1)[0] / (2 * math.pi)

    tips = [exact(*tip) for tip in ((-1, 0), (1, 0), (0, -1), (0, 1))]
    assert felt(EMBEDDED, 1.0, 1.0, stress, resolution=resolution) == pytest.approx(
        tips, rel=within
    )


@pytest.mark.parametrize("aspect", [0.1, 0.7, 3])
def test_a_linear_stress_on_an_ellipse_is_exact(aspect):
    along_a, along_c = (reference.linear_over_uniform(*axes) for axes in ((aspect, 1), (1, aspect)))
    exact = [-3 * aspect * along_a, 3 * aspect * along_a, -2 * along_c, 2 * along_c]
    assert felt(EMBEDDED, aspect, 1.0, lambda x, y: 3 * x + 2 * y) == pytest.approx(exact, rel=1e-4)


def test_through_cracks_follow_their_plane_weight_functions():
    def stress(x):
        return np.exp(-2 * x)

    griffith = [
        quad(lambda t, s=s: stress(math.sin(t)) * (1 + s * math.sin(t)), -math.pi / 2, math.pi / 2)[
            0
        ]
        for s in (-1, 1)
    ]
    ours = felt(THROUGH, 1.0, 1.0, lambda _, y: stress(y))[::2]
    assert ours == pytest.approx(np.array(griffith) / math.pi, rel=0.005)
    # A shallow edge crack under (x/a)^n has Y = 1.122, 0.683, 0.525 and 0.441 (Wu and Carlsson).
    for power, y in enumerate((1.122, 0.683, 0.525, 0.441)):
        ours = felt(FRONT_EDGE, 1.0, 1.0, lambda x, _, n=power: x**n)[0]
        assert 1.122 * ours == pytest.approx(y, rel=0.005)


# The aim is 5%. These tips miss it, as docs/verification.md shows.
MISSES = {
    "skin-a2-c2.5": {"c", "c_far"},
    "corner-two-way-a2-c3": {"c"},
    "embedded-a2-c5-depth2.5": {"a", "a_far", "c", "c_far"},
    "hole-corner-a1.5-c3": {"a"},
    "small-hole-corner-a2.4-c3": {"c"},
}


@pytest.mark.parametrize("case", cracked_errors.CASES, ids=lambda case: case["name"])
def test_k_against_cracked_finite_element_models(case):
    errors = cracked_errors.errors(case)
    assert {tip for tip, error in errors.items() if abs(error) > 5} == MISSES.get(
        case["name"], set()
    )
    coarse = cracked_errors.errors(case, SAMPLING)
    assert all(abs(coarse[tip] - errors[tip]) < 4 for tip in errors)


def test_every_error_is_published():
    assert cracked_errors.table() in (ROOT / "docs" / "verification.md").read_text()
