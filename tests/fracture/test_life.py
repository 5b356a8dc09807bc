"""The life and the history of one crack. tests/test_verification.py has the reference lives."""

import math

import numpy as np
import pytest

from support import CRACK, TENSILE, refusal, run, values
from verification.plain.equations import sintap


def life(*settings):
    return run(CRACK, *settings).summary["life_cycles"]


def test_history_runs_from_the_flaw_to_the_toughness():
    result = run(CRACK, "crack.depth=2 mm", "material.toughness.value=90 MPa*m^0.5")
    cycles, a, surface = (values(result, f"history/{name}") for name in ("cycles", "a", "surface"))
    assert cycles[0] == 0 and cycles[-1] == result.summary["life_cycles"]
    assert (np.diff(cycles) >= 0).all() and (np.diff(a) > 0).all()
    assert math.pi * a[0] * values(result, "history/c")[0] == pytest.approx(28e-6)
    jump = surface.argmax()
    assert a[jump - 1 : jump + 1] == pytest.approx([1.8e-3, 3.6e-3])
    assert cycles[jump] == cycles[jump - 1] == result.summary["transition_cycles"]


def test_k_ends_at_the_toughness():
    assert values(run(CRACK), "history/k_a")[-1] == pytest.approx(46e6)


def test_a_crack_may_outlast_the_last_cycle():
    summary = run(CRACK, "cycles=1000").summary
    assert (summary["outcome"], summary["life_cycles"]) == ("survived", None)
    rest = f"crack={{type: embedded, a: {summary['final_a_m']} m}}"
    aspect = f"crack.aspect_ratio={summary['final_a_m'] / summary['final_c_m']}"
    assert 1000 + life(rest, aspect) == pytest.approx(life(), rel=1e-5)


@pytest.mark.parametrize(
    "load",
    ["{max_stress: -10 MPa, min_stress: -500 MPa}", "{max_stress: 99 MPa, min_stress: 99 MPa}"],
)
def test_a_closed_or_uncycled_crack_does_not_grow(load):
    summary = run(CRACK, f"load={load}").summary
    assert summary["outcome"] == "survived"
    assert summary["final_a_m"] == pytest.approx(summary["initial_a_m"])


def test_a_critical_crack_has_no_life():
    assert life("crack.area=500 mm^2") == 0


@pytest.mark.parametrize("lr", [0, 0.5, 1, 1.05, 1.2])
def test_the_assessment_diagram_scales_the_toughness(lr):
    summary = run(CRACK, TENSILE, f"fracture={{model: fad, lr: {lr}}}").summary
    assert summary["toughness_pa_sqrt_m"] == pytest.approx(46e6 * sintap(lr, 800, 950, 210e3))
    assert summary["outcome"] == ("collapse" if lr > 1.1 else "toughness")


def test_properties_are_interpolated_in_temperature():
    tables = [
        "material.toughness={table: [{temperature: 0 degC, value: 36 MPa*m^0.5},"
        " {temperature: 200 degC, value: 56 MPa*m^0.5}]}",
        "material.growth={law: paris, units: {rate: mm, stress_intensity: MPa*m^0.5}, table: ["
        "{temperature: 0 degC, C: 0.75e-7, m: 2.3}, {temperature: 200 degC, C: 3e-7, m: 2.1}]}",
    ]
    assert life(*tables, "load.temperature=212 degF") == pytest.approx(life())
    assert "load.temperature" in refusal(CRACK, *tables)
    assert "covers 0 to 200 °C" in refusal(CRACK, *tables, "load.temperature=250 degC")
    held = run(CRACK, *tables, "load.temperature=250 degC", "material.allow_outside_range=true")
    assert held.summary["toughness_pa_sqrt_m"] == 56e6
    assert any("held" in line for line in held.notes.assumptions)


def test_us_units_give_the_same_life():
    ksi = 6.894757293
    per_root_inch = ksi * math.sqrt(0.0254)
    us = life(
        f"crack.area={28 / 25.4**2} in^2",
        f"load.max_stress={526 / ksi} ksi",
        f"material.toughness.value={46 / per_root_inch} ksi√in",
        f"material.growth.C={1.5e-7 / 25.4 * per_root_inch**2.2}",
        "material.growth.units={rate: in/cycle, stress_intensity: ksi*in^0.5}",
    )
    assert us == pytest.approx(life(), rel=1e-8)
