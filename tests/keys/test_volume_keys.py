"""The effect of keys of `analysis: volume` that no other test needs."""

import math

import numpy as np
import pytest
from scipy import stats

import pennies
from cracks import MATERIAL, deterministic, settings, volume_settings, write_ring
from support import RING_FRD, assert_agrees, run

CRITICAL = 1e3 * pennies.critical_diameter()  # mm
SIZES = stats.lognorm(0.5, scale=5)  # those of pennies.FLAWS, in mm
PENNY = {"type": "embedded", "a": "1 mm", "aspect_ratio": 1}


@pytest.fixture
def assert_failing(tmp_path):
    """Check the number of flaws per cubic metre that fail in the uniform ring."""

    def check(exact, *changes):
        summary = run(RING_FRD, *pennies.settings(tmp_path), *changes).summary
        found = summary["expected_failing_flaws"]
        assert_agrees(found, summary["std_error"], pennies.VOLUME * exact, allowance=0.002)

    return check


def test_a_distribution_is_cut_off_at_min_and_max(assert_failing):
    exact = (SIZES.cdf(30) - SIZES.cdf(CRITICAL)) / (SIZES.cdf(30) - SIZES.cdf(8))
    assert_failing(exact, "flaws.diameter.min=8 mm", "flaws.diameter.max=30 mm")


def test_an_exceedance_curve_by_diameter_is_straight_on_logarithmic_axes(assert_failing):
    rows = "[{diameter: 1 mm, exceedance: 1 /m^3}, {diameter: 100 mm, exceedance: 1e-4 /m^3}]"
    assert_failing(CRITICAL**-2, f"flaws={{exceedance: {{table: {rows}}}, aspect_ratio: 1}}")


def test_a_flaw_density_by_radius_is_averaged_over_the_volume(assert_failing):
    """The factor is r / 100 mm, whose mean over the ring is ⅔ (3³ − 1) / (3² − 1)."""
    rows = "[{radius: 100 mm, factor: 1}, {radius: 300 mm, factor: 3}]"
    changes = f"flaws.radial={{table: {rows}}}", "component.voxels.size=10 mm"
    assert_failing(SIZES.sf(CRITICAL) * 2 / 3 * 26 / 8, *changes)


def test_flaws_below_the_smallest_diameter_are_left_out(assert_failing):
    scan = {
        "density": "1 /m^3",
        "ksr": {"distribution": "empirical", "values": ["1 mm", "12 mm", "15 mm", "20 mm"]},
        "conversion": 2,
        "database_pod": 0.5,
        "smallest": "27 mm",
    }
    assert CRITICAL < 24  # so that three of the four would fail
    assert_failing(2 / 4 / 0.5, *settings(flaws={"ultrasonic": scan, "aspect_ratio": 1}))


@pytest.mark.parametrize("correlation", [0.7, -1])
def test_youngs_modulus_is_correlated_with_the_yield_strength(assert_failing, correlation):
    """At a fixed Lr the FAD depends only on μ = 0.001 E / σ_y, which is lognormal."""
    scatter = {"distribution": "lognormal", "sigma": 0.1}
    tensile = {
        "yield_strength": {"value": "800 MPa", "scatter": scatter},
        "ultimate_strength": {"value": "2000 MPa"},
        "youngs_modulus": {"value": "200 GPa", "scatter": scatter},
        "correlation": {"youngs_modulus": correlation},
    }
    mu = 1.1 * 0.25
    allowed = (0.3 + 0.7 * math.exp(-mu * 0.95**6)) / math.sqrt(1 + 0.95**2 / 2)
    assert_failing(
        stats.norm.sf(math.log(1.1) / (0.1 * math.sqrt(2 - 2 * correlation))),
        *settings(**{"material.tensile": tensile}),
        "fracture={model: fad, lr: 0.95, free_surface: false}",
        f"flaws.diameter={CRITICAL * allowed**2} mm",
        "sampling.method=direct",
    )


def test_lr_is_averaged_over_the_axial_range_of_its_region(tmp_path):
    fe = write_ring(tmp_path, (0, 50, 100), (0, 25, 50, 75, 100), lambda _, y: (0, 300 + 2 * y))
    tensile = {
        "yield_strength": {"value": "800 MPa"},
        "ultimate_strength": {"value": "950 MPa"},
        "youngs_modulus": {"value": "200 GPa"},
    }
    region = {"axial": ["50 mm", "100 mm"]}
    fracture = {"model": "fad", "free_surface": False, "lr_region": region}
    keys = {"material": MATERIAL | {"tensile": tensile}, "fracture": fracture}
    assert deterministic(fe, PENNY, 50, 20, **keys)["lr"] == pytest.approx(450 / 800, rel=1e-3)


@pytest.mark.parametrize("has_gradient", [False, True])
def test_the_stress_gradient_in_an_infinite_body_is_the_decks_choice(tmp_path, has_gradient):
    """A crack fails at once if 2 (σ + ⅔ a dσ/dx) √(a/π) reaches the toughness."""
    fe = write_ring(tmp_path, (0, 50, 100), (0, 50, 100), lambda x, _: (0, 800 - 6 * x))
    crack = PENNY | {"a": "10 mm"}
    k = 2 * (500 + 2 / 3 * 10 * 6 * has_gradient) * math.sqrt(0.01 / math.pi)
    fracture = {"free_surface": False, "stress_gradient": has_gradient}
    for margin in (0.99, 1.01):
        material = MATERIAL | {"toughness": {"value": f"{margin * k} MPa*m^0.5"}}
        found = deterministic(fe, crack, 50, 50, fracture=fracture, material=material)
        assert (found["life_cycles"] > 0) == (margin > 1)


def test_allowable_flaws_follow_the_number_of_bands_and_the_quantiles(tmp_path):
    def lognormal(sigma, **more):
        return {"distribution": "lognormal", "sigma": sigma} | more

    fe = write_ring(tmp_path, (0, 100, 200), (0, 50), lambda x, _: (0, 600 - 2 * x))
    scan = {"density": "1 /m^3", "ksr": "2 mm", "database_pod": 1}
    keys = volume_settings(
        fe,
        material={key: own | {"scatter": lognormal(0.2)} for key, own in MATERIAL.items()},
        flaws={"aspect_ratio": 1, "ultrasonic": scan | {"conversion": lognormal(0.3, median=1.5)}},
        fracture={"free_surface": False},
        cycles=10000,
        deterministic={
            "crack": PENNY,
            "bands": 2,
            "toughness_quantile": stats.norm.cdf(-1),
            "growth_quantile": stats.norm.cdf(0.5),
            "conversion_quantile": stats.norm.cdf(1),
        },
    )
    bands = run(RING_FRD, *keys).summary["allowables"]
    assert len(bands) == 2
    stress = 800 - 2000 * np.array([band["inner_radius_m"] for band in bands])
    critical = math.pi * (80 * math.exp(-0.2) / (2 * stress)) ** 2
    rate = 1e-11 * math.exp(0.1) * (2 * stress / math.sqrt(math.pi)) ** 3
    diameter = 2 / (critical**-0.5 + 10000 * rate / 2) ** 2
    assert [band["diameter_m"] for band in bands] == pytest.approx(diameter, rel=0.005)
    ksr = diameter / (1.5 * math.exp(0.3))
    assert [band["ksr_m"] for band in bands] == pytest.approx(ksr, rel=0.005)
