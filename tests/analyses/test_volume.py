import math

import numpy as np
import pytest
from scipy import stats

from probfm.fea.ring import Ring
from support import (
    COARSE,
    DATA,
    DISK,
    RING,
    RING_FRD,
    RING_SURFACES,
    TENSILE,
    analysis_of,
    assert_agrees,
    refusal,
    run,
    values,
)
from verification.plain.equations import sintap

# The POF of RING_FRD by quadrature, at these cycles.
EXACT = {1: 2.894e-8, 5000: 2.529e-6, 10_000: 3.496e-5, 20_000: 3.691e-4}
STEEL_RING = Ring(0.1, 1.0, 0.3, 7824, 0.285, 50, None, 0)
RADII = np.sqrt(0.01 + 0.99 * (np.arange(20_000) + 0.5) / 20_000)  # of equal volumes
HOOP = STEEL_RING.stresses(RADII)[1] / 1e6
PENNIES = ("flaws.aspect_ratio=1", "material.growth.scatter=1", "sampling.samples=2e6")


def sector(name):
    return (
        f"component.fe.file={DATA / f'ring_{name}.frd'}",
        "component.fe.geometry=solid",
        "component.fe.sectors=24",
        "component.fe.axis=z",
    )


def assert_pof(result, exact, allowance=0.0):
    assert result.summary["std_error"] < 0.05 * exact
    assert_agrees(result.summary["pof"], result.summary["std_error"], exact, allowance)


def test_direct_sampling_of_the_fe_ring():
    result = run(RING_FRD)
    assert result.summary["volume_m3"] == pytest.approx(0.933053, rel=1e-5)
    cycles = values(result, "pof/cycles").tolist()
    for cycle, exact in EXACT.items():
        value, error = (
            values(result, f"pof/{n}")[cycles.index(cycle)] for n in ("value", "std_error")
        )
        assert_agrees(value, error, exact, allowance=0.005)


@pytest.mark.parametrize("name", ["brick20", "wedge15", "tet10"])
def test_a_solid_sector_draws_no_warning(name):
    assert not run(RING_FRD, *sector(name), COARSE, "sampling={samples: 2e4}").notes.warnings


def test_free_surfaces_add_the_same_risk_in_two_and_three_dimensions():
    flat = run(RING_SURFACES, "sampling.samples=1e7").summary
    assert flat["pof"] - 4 * flat["std_error"] > EXACT[10_000]
    solid = run(RING_SURFACES, *sector("brick20"), "sampling.samples=1e7").summary
    assert_agrees(
        solid["pof"], math.hypot(solid["std_error"], flat["std_error"]), flat["pof"], 0.03
    )


def test_a_sector_that_is_not_declared_draws_a_warning():
    warnings = analysis_of(RING_FRD, *sector("brick20")[:2], COARSE).notes.warnings
    assert any("fe.sectors" in line for line in warnings)


def first_cycle_risk(toughness, stress):
    """Each radius's chance that a lognormal penny crack is critical at once."""
    critical = 2e3 * math.pi * (toughness / (2 * stress)) ** 2  # diameter, in mm
    return stats.norm.sf(np.log(critical / 15) / math.hypot(0.5, 2 * 0.15))


def lr_options():
    region = (RADII > 0.1) & (RADII < 0.4)
    yield "{model: lefm}", 1, 1
    yield "{overspeed: 110%}", 1, 1.21
    yield "{model: irwin}", np.sqrt(1 - 0.212 * (HOOP / 700) ** 2 / (math.pi / 2) ** 2), 1
    for options, lr in (
        ("lr: 0.9", [0.9]),
        ("lr: local", HOOP / 700),
        ("lr: average", [HOOP.mean() / 700]),
        ("lr_region: {radius: [0.1 m, 0.4 m]}", [HOOP[region].mean() / 700]),
    ):
        yield f"{{model: fad, {options}}}", np.array([sintap(x, 700, 950, 210e3) for x in lr]), 1


@pytest.mark.parametrize(
    ("fracture", "knockdown", "overload"), list(lr_options()), ids=lambda x: str(x)[:30]
)
def test_each_fracture_model_against_a_closed_form(fracture, knockdown, overload):
    result = run(
        RING,
        *PENNIES,
        TENSILE,
        "material.tensile.yield_strength={value: 700 MPa}",
        "flaws.diameter.median=15 mm",
        f"fracture={fracture}",
        "fracture.free_surface=false",
        "material.growth.C=1e-20",
    )
    chance = first_cycle_risk(60 * knockdown, overload * HOOP).mean()
    assert_pof(result, -math.expm1(-0.0933053 * chance))


def test_the_maps_against_a_closed_form():
    result = run(RING, *PENNIES, "flaws.diameter.median=15 mm", "material.growth.C=1e-20")
    radius, chance = values(result, "maps/centre")[:, 0], first_cycle_risk(60, HOOP)
    drawn, rate = values(result, "tallies/voxel_samples"), values(result, "maps/failure_rate")
    assert np.isnan(rate).tolist() == (drawn == 0).tolist()
    edge = values(result, "maps/corners")[:, :, 0].max(axis=1)
    split = edge[np.abs(edge - 0.2).argmin()]
    bore, near = (radius < split) & (drawn > 0), split > RADII

    exact = chance[near].mean()
    error = math.sqrt(exact * (1 - exact) / drawn[bore].sum())
    assert_agrees(np.average(rate[bore], weights=drawn[bore]), error, exact)
    share = chance[near].sum() / chance.sum()
    error = math.sqrt(share * (1 - share) / result.summary["failures"])
    assert_agrees(values(result, "maps/risk")[bore].sum(), error, share)
    assert values(result, "maps/risk").sum() == pytest.approx(1)


def test_many_failing_flaws_saturate_the_pof():
    summary = run(RING, COARSE, "flaws.density=500 /m^3", "sampling.samples=1e5").summary
    assert summary["expected_failing_flaws"] > 1
    assert summary["pof"] == pytest.approx(1 - math.exp(-summary["expected_failing_flaws"]))


def test_us_units_give_the_same_curve():
    us = (
        f"component.ring={{inner_radius: {100 / 25.4} in, outer_radius: {1 / 0.3048} ft,"
        f" thickness: {300 / 25.4} in, density: {7824 * 0.0254**3 / 0.45359237} lb/in^3,"
        " poisson_ratio: 0.285, speed: 50 Hz, temperature: 59 degF}",
        f"flaws.density={0.1 * 0.3048**3} /ft^3",
        f"flaws.diameter.median={1.5 / 0.0254} mils",
    )
    curves = [values(run(RING, *s, "sampling.samples=1e6"), "pof/value") for s in ((), us)]
    assert curves[1] == pytest.approx(curves[0], rel=1e-9)


def test_no_failures_give_a_bound_and_a_warning():
    result = run(RING, COARSE, "flaws.diameter=0.01 mm", "sampling.samples=1e4")
    assert result.summary["failures"] == 0 < result.summary["pof_upper"]
    assert "known only to be below" in result.notes.warnings[0]


def test_limits_are_found_on_the_curves():
    service = "service={starts_per_year: 250, pof_limit: 3.382e-5, annual_risk_limit: 0.5}"
    summary = run(RING, service, "sampling.samples=1e7").summary
    assert summary["pof_limit_cycles"] == pytest.approx(10_000, rel=0.02)
    assert summary["pof_limit_cycles_lower"] < summary["pof_limit_cycles"]
    assert summary["annual_risk_limit_cycles"] is None


@pytest.mark.parametrize(
    ("deck", "setting", "message"),
    [
        (RING_FRD, "component.fe.geometry=solid", "has 2D elements"),
        (DISK, "component.fe.units.temperature=null", "give their unit"),
        (DISK, "component.fe.units.temperature=K", "covers 0 to 400 °C"),
        (DISK, "fracture.lr_region={radius: [2 m, 3 m]}", "holds no part"),
        (DISK, "material.tensile.ultimate_strength={value: 800 MPa}", "no less than yield"),
    ],
)
def test_a_deck_that_does_not_fit_its_model_is_refused(deck, setting, message):
    assert message in refusal(deck, COARSE, setting)


def test_a_likely_slip_in_the_units_draws_a_warning():
    slips = "component.fe.units={length: m, stress: Pa, temperature: degC}"
    assert len(analysis_of(RING_FRD, slips).notes.warnings) == 2
