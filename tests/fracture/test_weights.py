"""K under a stress that varies over the crack's face."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import cracked_errors
from probfm.fracture.face_grid import SAMPLING, SINGLE, Grid
from probfm.fracture.face_tabulation import tabulate
from probfm.fracture.faces import FaceTables, add_face_stress
from probfm.fracture.geometry import surface
from probfm.fracture.geometry.catalogue import GEOMETRIES
from probfm.fracture.model import EMBEDDED, FRONT_EDGE, SURFACE, THROUGH, Section
from verification.intensities import bump, galins_mean
from verification.plain import equations

# G0 to G3 of ASME Section XI, appendix A, by a/c and a/t: at the deepest point, and at the surface.
PUBLISHED = {
    (0.2, 0.2): ((1.1744, 0.6891, 0.5202, 0.4317), (0.5900, 0.0852, 0.0313, 0.0159)),
    (0.4, 0.4): ((1.2135, 0.7249, 0.5520, 0.4605), (0.8881, 0.1544, 0.0607, 0.0318)),
    (0.6, 0.1): ((1.0779, 0.7031, 0.5560, 0.4736), (0.9144, 0.1387, 0.0491, 0.0237)),
    (1.0, 0.05): ((1.0373, 0.7413, 0.6084, 0.5290), (1.1427, 0.1740, 0.0615, 0.0297)),
    (1.0, 0.6): ((1.1058, 0.7631, 0.6188, 0.5349), (1.3315, 0.2620, 0.1109, 0.0611)),
}


def effective_stress(kind, a, c, stress, thickness=1e6, width=1e6, resolution=SINGLE):
    """The mean of `stress(x, y)` over the face, by each tip's weight function."""
    origin = GEOMETRIES[kind].origin
    grid = Grid.of(origin, resolution, tuple(1 + 10 * s.per_doubling for s in resolution[origin]))
    values = stress(*np.meshgrid(a * grid.x.lines, c * grid.y.lines, indexing="ij"))
    tables = FaceTables()
    plate = np.array([[thickness, width]])
    table = tabulate(tables, grid, values[None, ..., None], np.array([[a, c]]), plate)[kind][0]
    means = np.full((1, 4), values[grid.x.centre, grid.y.centre])
    add_face_stress(tables.build(), table, math.log(a), math.log(c), False, means)
    return means[0]


@pytest.mark.parametrize(("aspect", "through"), PUBLISHED)
def test_published_influence_coefficients(aspect, through):
    """Only G1 / G0 is an input. Newman and Raju state 5% of G0 for their equations."""
    published = np.array(PUBLISHED[aspect, through]).T
    c = 1 / aspect
    units = surface.solution(1.0, c, math.log(aspect), Section(0, 1 / through)).tips[::2]
    units = np.array(units) * equations.elliptic_integral(aspect, 1) / math.sqrt(math.pi)
    for power, expected in enumerate(published):
        ours = (
            units * effective_stress(SURFACE, 1.0, c, lambda x, _, n=power: x**n, 1 / through)[::2]
        )
        assert (np.abs(ours - expected) < (0.05 if power == 0 else 0.035) * published[0]).all()


def test_the_coarser_grid_of_sampled_flaws_has_galins_k_too():
    tips = [galins_mean(*tip) for tip in ((-1, 0), (1, 0), (0, -1), (0, 1))]
    assert effective_stress(EMBEDDED, 1.0, 1.0, bump, resolution=SAMPLING) == pytest.approx(
        tips, rel=0.03
    )


@pytest.mark.parametrize("aspect", [0.1, 0.7, 3])
def test_a_linear_stress_on_an_ellipse_is_exact(aspect):
    along_a, along_c = (equations.linear_over_uniform(*axes) for axes in ((aspect, 1), (1, aspect)))
    exact = [-3 * aspect * along_a, 3 * aspect * along_a, -2 * along_c, 2 * along_c]
    assert effective_stress(EMBEDDED, aspect, 1.0, lambda x, y: 3 * x + 2 * y) == pytest.approx(
        exact, rel=1e-4
    )


def test_through_cracks_follow_their_plane_weight_functions():
    def stress(x):
        return np.exp(-2 * x)

    griffith = [
        quad(lambda t, s=s: stress(math.sin(t)) * (1 + s * math.sin(t)), -math.pi / 2, math.pi / 2)[
            0
        ]
        for s in (-1, 1)
    ]
    ours = effective_stress(THROUGH, 1.0, 1.0, lambda _, y: stress(y))[::2]
    assert ours == pytest.approx(np.array(griffith) / math.pi, rel=0.005)
    # A shallow edge crack under (x/a)^n has Y = 1.122, 0.683, 0.525 and 0.441 (Wu and Carlsson).
    for power, y in enumerate((1.122, 0.683, 0.525, 0.441)):
        ours = effective_stress(FRONT_EDGE, 1.0, 1.0, lambda x, _, n=power: x**n)[0]
        assert 1.122 * ours == pytest.approx(y, rel=0.005)


@pytest.mark.parametrize("case", cracked_errors.CASES, ids=lambda case: case["name"])
def test_the_coarser_grid_changes_little_against_cracked_finite_element_models(case):
    fine = cracked_errors.errors(case)
    coarse = cracked_errors.errors(case, SAMPLING)
    assert all(abs(coarse[tip] - fine[tip]) < 4 for tip in fine)
