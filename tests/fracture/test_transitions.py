"""Corner and through cracks. tests/test_verification.py follows each chain of transitions."""

import math

import numpy as np
import pytest

from cracks import crack_run
from support import CRACK, refusal, values

CYCLE = {"min_stress": "0 MPa", "max_stress": "200 MPa"}


def test_a_through_crack_in_a_wide_plate_has_the_closed_form():
    result = crack_run({"type": "through", "a": "3 mm"}, CYCLE)
    critical = (80 / 200) ** 2 / math.pi
    exact = 2 * (0.003**-0.5 - critical**-0.5) / (1e-11 * (200 * math.pi**0.5) ** 3)
    assert result.summary["life_cycles"] == pytest.approx(exact, rel=1e-5)
    assert (result.summary["initial_a_m"], result.summary["final_a_m"]) == pytest.approx(
        (0.003, critical)
    )
    assert values(result, "history/through").all()


def test_a_corner_crack_is_sized_by_its_own_area():
    summary = crack_run({"type": "corner", "area": "2 mm^2", "aspect_ratio": 0.5}, CYCLE).summary
    assert math.pi / 4 * summary["initial_a_m"] * summary["initial_c_m"] == pytest.approx(2e-6)


def test_a_users_table_replaces_the_corner_crack():
    rows = [{"aspect_ratio": 1, "y_a": 0.8, "y_c": 0.8}]
    fracture = {
        "solutions": {"corner": rows},
        "surface_closure": False,
        "surface_toughness_factor": 1,
    }
    crack = {"type": "corner", "a": "1 mm", "aspect_ratio": 1}
    summary = crack_run(crack, CYCLE, fracture=fracture).summary
    k = 160 * math.pi**0.5
    assert summary["life_cycles"] == pytest.approx(
        2 * (1e-3**-0.5 - k / 80) / (1e-11 * k**3), rel=1e-5
    )
    assert summary["extrapolated_share"] == 0


def test_the_share_of_a_life_outside_the_fitted_range():
    """An embedded crack is outside it from 80% of its depth until it opens."""
    crack = {"type": "embedded", "a": "1 mm", "aspect_ratio": 1, "depth": "1.3 mm"}
    result = crack_run(crack, CYCLE | {"max_stress": "900 MPa"})
    cycles, a, is_open = (values(result, f"history/{name}") for name in ("cycles", "a", "surface"))
    inside = np.interp(0.8 * 1.3e-3, a[is_open == 0], cycles[is_open == 0])
    share = (result.summary["transition_cycles"] - inside) / cycles[-1]
    assert result.summary["extrapolated_share"] == pytest.approx(share, rel=0.02)
    slender = crack_run({"type": "surface", "a": "1 mm", "aspect_ratio": 0.05}, CYCLE)
    assert any("outside the range" in line for line in slender.notes.warnings)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("crack={type: through, area: 1 mm^2}", "give half its length"),
        ("crack={type: through, a: 1 mm, aspect_ratio: 0.5}", "no meaning for a through crack"),
        ("crack={type: corner, a: 1 mm}", "aspect_ratio: is missing"),
        ("crack={type: corner, a: 1 mm, aspect_ratio: 1, depth: 2 mm}", "places an embedded"),
        ("crack.edge_distance=9 mm", "needs the crack's depth too"),
        ("load={max_stress: 1 MPa}", "min_stress: is missing"),
        ("load.mission=[{point: 1, stress: 0 MPa}, {point: 2, stress: 9 MPa}]", "cannot go with"),
        ("load={mission: [{point: 1, stress: 9 MPa}]}", "the stress never changes"),
        (
            "load={mission: [{point: 1, stress: 0 MPa}, {point: 1, depth: 1 mm, stress: 0 MPa},"
            " {point: 2, stress: 9 MPa}, {point: 2, depth: 1 mm, stress: 5 MPa}]}",
            "depth",
        ),
        ("fracture.shakedown=true", "shakedown needs rows"),
    ],
)
def test_a_crack_that_cannot_be_placed_or_loaded_is_refused(setting, message):
    assert message in refusal(CRACK, setting)
