"""The inputs of tests/data/cracks, each of a kind that a simpler crack model gets wrong."""

import math
from functools import cache

import pytest
from scipy import stats

from support import DATA, assert_agrees, run

FEW = "sampling={samples: 100, method: direct}"
COARSE = "component.voxels={size: 50 mm}"


@cache
def case(name, *settings):
    return run(DATA / "cracks" / name / "deck.yaml", *settings)


def penny_life(ranges, peak, a):
    """In an infinite body, by Paris's law with m = 3."""
    critical = math.pi * (80 / (2 * peak)) ** 2
    return (
        2 * (a**-0.5 - critical**-0.5) / (1e-11 * sum((2 * s / math.pi**0.5) ** 3 for s in ranges))
    )


@pytest.mark.parametrize(
    ("name", "ranges"), [("lesser-cycles", [500] + [300] * 10), ("second-plane", [900])]
)
def test_the_pof_in_the_bulk_has_its_closed_form(name, ranges):
    summary = case(name, COARSE, "fracture.free_surface=false", "sampling.samples=4e4").summary
    per_root = penny_life(ranges, 500, a=1e-4) - penny_life(ranges, 500, a=4e-4)  # over 50 m^-0.5
    fatal = (50 * 10_000 / per_root + (math.pi * (80 / 1000) ** 2) ** -0.5) ** -2
    failing = summary["volume_m3"] * stats.lognorm(0.5, scale=1e-3).sf(2 * fatal)
    assert_agrees(summary["pof"], summary["std_error"], -math.expm1(-failing))
    assert not summary["meets_target"]


@pytest.mark.parametrize(
    ("name", "life"),
    [("peened-1mm", 25_000), ("compressed-skin", 59_000), ("notch", 11_900), ("corner", 15_500)],
)
def test_the_life_under_a_stress_gradient_or_at_a_corner(name, life):
    """These lives are from one-dimensional weight functions, and from Newman and Raju."""
    found = case(name, FEW, COARSE).summary["deterministic"]
    assert found["life_cycles"] == pytest.approx(life, rel=0.1)


def test_a_crack_in_a_bolt_hole_has_two_tips():
    """The right value is that of Newman and Raju's crack at a hole."""
    assert case("bolt-hole").summary["life_cycles"] == pytest.approx(5916, rel=0.15)


def test_peening_does_not_save_a_crack_that_is_already_critical():
    assert case("peened-25mm", FEW, COARSE).summary["deterministic"]["life_cycles"] == 0


def test_the_second_plane_is_the_axial_one():
    normal = case("second-plane", FEW, COARSE).summary["deterministic"]["crack_normal"]
    assert [abs(part) for part in normal] == pytest.approx([0, 1, 0], abs=1e-6)


def test_peening_does_not_raise_the_pof():
    peened, plain = (case(name, "sampling.samples=5e4").summary for name in ("peened", "unpeened"))
    assert plain["std_error"] < 0.05 * plain["pof"]
    assert peened["pof"] < plain["pof"] + 4 * math.hypot(peened["std_error"], plain["std_error"])


@pytest.mark.parametrize("model", ["lefm", "fad"])
def test_local_yielding_is_stated_whatever_the_average_lr(model):
    result = case("local-yield", f"fracture.model={model}")
    assert result.summary["above_yield_share"] > 0.9
    assert any("above the yield strength" in line for line in result.notes.warnings)
    below = case("local-yield", "material.tensile.yield_strength.value=950 MPa")
    assert below.summary["above_yield_share"] == 0
    assert not any("yield" in line for line in below.notes.warnings)


def test_a_location_is_where_the_life_is_shortest():
    summary = case("two-spots").summary
    assert summary["pof"] == pytest.approx(3.5e-5, rel=0.1)
    assert not summary["meets_target"]
    assert summary["locations"][0]["position_m"][0] == pytest.approx(0.1)


def test_a_slope_into_compression_is_named():
    (warning,) = case("steep-gradient").notes.warnings
    assert "load.gradient" in warning and "load.mission" in warning
    assert not case("steep-gradient", "load.gradient=10 MPa/mm").notes.warnings


@pytest.mark.parametrize(
    "name", ["lesser-cycles", "cold-peak", "second-plane", "peened-1mm", "corner"]
)
def test_the_simplified_model_says_what_it_misses(name):
    result = case(name, FEW, COARSE, "fracture.simplified=true")
    assert result.summary["deterministic"]["full_model_life_ratio"] < 0.85
    assert any("shortens the deterministic life" in line for line in result.notes.warnings)


def test_it_does_so_for_the_pof_and_only_where_that_matters():
    def warns(name):
        bulk = "fracture={simplified: true, free_surface: false}"
        result = case(name, FEW, COARSE, bulk, "deterministic=null")
        return any("fracture.simplified" in line for line in result.notes.warnings)

    assert warns("lesser-cycles") and not warns("corner")


def test_the_simplified_hole_says_what_it_misses():
    result = case("bolt-hole", "fracture.simplified=true")
    assert result.summary["life_cycles"] == pytest.approx(9665, rel=0.001)
    assert any("fracture.simplified" in line for line in result.notes.warnings)
