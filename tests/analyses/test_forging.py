"""Ultrasonic flaw populations, indications, duty cycles and studies."""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from probfm.fea.ring import Ring
from probfm.numerics.distributions import Gamma, exceedance
from support import (
    COARSE,
    CRACK,
    DISK,
    DUTY,
    LAWS,
    RING,
    RING_FRD,
    ROOT,
    TENSILE,
    ULTRASONIC,
    analysis_of,
    assert_agrees,
    refusal,
    run,
    values,
)

VOLUME = math.pi * 0.99 * 0.3
QUICK = (COARSE, "sampling={samples: 1e5}")
RADII = np.sqrt(0.01 + 0.99 * (np.arange(4000) + 0.5) / 4000)
HOOP = Ring(0.1, 1.0, 0.3, 7824, 0.285, 50, None, 0).stresses(RADII)[1] / 1e6
PENNIES = ("flaws.aspect_ratio=1", "material.growth.scatter=1", "material.toughness.scatter=1")
SCAN = "flaws.ultrasonic"


def flaws(*settings):
    return analysis_of(ULTRASONIC, COARSE, *settings).understood["flaws_per_component"]


def fatal_diameter(cycles, stress=HOOP, toughness=60):
    """Of a penny crack in the ring, in mm."""
    k = stress * 2 / math.sqrt(math.pi)
    return 2e3 * ((toughness / k) ** -0.2 + 0.1 * 1.5e-10 * k**2.2 * cycles) ** -10


def assert_risk(result, expected_failing):
    assert result.summary["std_error"] < 0.02 * result.summary["pof"]
    assert_agrees(
        result.summary["pof"], result.summary["std_error"], -math.expm1(-expected_failing), 0.003
    )


def test_the_gamma_conversion_of_table_2_2():
    assert exceedance(Gamma(3.74, 0.38), 2) == pytest.approx(0.192, abs=5e-4)


def test_the_expected_failing_flaws_of_a_4_2():
    scan = "{density: 0.1 /m^3, ksr: 1.128 mm, conversion: 1, database_pod: 0.5, acceptance: {pod: 0.5, limit: 11.28 mm}}"
    settings = (f"{SCAN}={scan}", f"component.ring.thickness={0.3 / VOLUME} m", "cycles=1e9")
    summary = run(ULTRASONIC, COARSE, *settings, "sampling.samples=2e4").summary
    assert summary["expected_failing_flaws"] == pytest.approx(0.2)
    assert summary["pof"] == pytest.approx(1 - math.exp(-0.2))


@pytest.mark.parametrize("correlated", [True, False])
def test_the_whole_chain_against_a_plain_simulation(correlated):
    random, count, gamma = np.random.default_rng(1), 2_000_000, stats.gamma(3.74, scale=0.38)
    ksr, (k, again) = random.lognormal(math.log(1.5), 0.4, count), gamma.rvs((2, count), random)
    true = ksr * k
    missed = 1 / np.maximum(gamma.cdf(true / 1.2), 0.05)
    found = np.interp(true, [1, 4], [0.2, 0.95], left=0)
    kept = missed * (1 - found * ((ksr if correlated else true / again) > 2))

    pod = "{table: [{diameter: 1 mm, pod: 0.2}, {diameter: 4 mm, pod: 0.95}]}"
    result = run(
        ULTRASONIC,
        *QUICK,
        *PENNIES,
        f"{SCAN}.database_pod={{threshold: 1.2 mm}}",
        f"{SCAN}.pod_floor=0.05",
        f"{SCAN}.acceptance={{pod: {pod}, limit: 2 mm, correlated: {correlated}}}",
    )
    grid = 1e3 * values(result, "flaws/diameter")
    for stage, weight in (("observed", 1), ("expected", missed), ("exceedance", kept)):
        for index in np.searchsorted(grid, [0.5, 2, 5, 8]):
            each = 0.1 * weight * (true > grid[index])
            ours = values(result, f"flaws/{stage}")[index]
            assert_agrees(each.mean(), each.std() / math.sqrt(count), ours, 0.003)
    fatal = 0.1 * VOLUME * kept * np.searchsorted(np.sort(fatal_diameter(20_000)), true) / len(HOOP)
    error = math.hypot(result.summary["std_error"], fatal.std() / math.sqrt(count))
    assert_agrees(result.summary["expected_failing_flaws"], error, fatal.mean())


def test_a_database_and_measured_conversion_factors():
    scan = (
        "{database: {ksr: [1 mm, 2 mm, 2 mm, 3 mm], volume: 20 m^3}, database_pod: 1,"
        " conversion: {distribution: empirical, values: [1, 2.5]}, acceptance: {pod: 0.9, limit: 2 mm}}"
    )
    result = run(ULTRASONIC, *PENNIES, f"{SCAN}={scan}", "sampling={samples: 2e5}")
    counts = {1: 1, 2.5: 1, 2: 2, 5: 2, 3: 0.1, 7.5: 0.1}  # a KSR at the limit passes
    assert result.summary["flaws_per_component"] == pytest.approx(VOLUME * 6.2 / 40, rel=1e-5)
    fatal = fatal_diameter(20_000)
    assert_risk(result, VOLUME / 40 * sum(n * (fatal < size).mean() for size, n in counts.items()))


def test_missed_flaws_need_a_bound():
    assert "pod_floor or smallest" in refusal(
        ULTRASONIC, f"{SCAN}.database_pod={{threshold: 1 mm}}"
    )
    table = "{table: [{diameter: 1 mm, pod: 0.5}]}"
    assert "pod_floor or smallest" in refusal(ULTRASONIC, f"{SCAN}.database_pod={table}")


def test_an_exceedance_curve_per_mass():
    table = ROOT / "testcases" / "tables" / "ac33-70-3-exceedance.csv"
    area, count = np.loadtxt(table, delimiter=",", skiprows=2).T
    result = run(
        RING,
        *PENNIES,
        f"flaws={{exceedance: {{table: {table}}}, aspect_ratio: 1}}",
        "sampling={samples: 2e5}",
    )
    fatal = math.pi / 4 * (fatal_diameter(20_000) / 0.0254) ** 2
    larger = np.exp(np.interp(np.log(fatal), np.log(area), np.log(count), right=-np.inf))
    assert_risk(result, larger.mean() * VOLUME * 7824 / 0.45359237 / 1e6)


def larger(diameter):
    return stats.lognorm(0.5, scale=1.5).sf(diameter)


def test_flaw_density_by_radius():
    table = "[{relative_radius: 0, factor: 9}, {relative_radius: 0.25, factor: 1}]"
    result = run(
        RING,
        *PENNIES,
        f"flaws.radial={{table: {table}, outer_diameter: 2 m}}",
        "sampling={samples: 2e5}",
    )
    factor = np.interp(RADII, [0, 0.5], [9, 1]) / (1 + 8 / 12)
    assert result.summary["flaws_per_component"] == pytest.approx(
        0.1 * VOLUME * factor.mean(), rel=1e-4
    )
    assert_risk(result, 0.1 * VOLUME * (factor * larger(fatal_diameter(20_000))).mean())


@pytest.mark.parametrize("method", ["importance", "direct"])
@pytest.mark.parametrize(
    ("setting", "fatal"),
    [
        (
            "component.stress_scatter={distribution: uniform, low: 0.8, high: 1.3}",
            lambda u: fatal_diameter(2e4, HOOP * (0.8 + u / 2)),
        ),
        (
            "flaws.nucleation={distribution: uniform, low: 1, high: 40001}",
            lambda u: fatal_diameter(2e4 - 4e4 * u) if u < 0.5 else 1e9,
        ),
        (
            "material.toughness.scatter={distribution: residuals, values: [-0.4, 0.1]}",
            lambda u: fatal_diameter(2e4, HOOP, 36 if u < 0.5 else 66),
        ),
        (
            "material.growth.scatter={distribution: normal, std: 0.5, cutoff: 1}",
            lambda u: fatal_diameter(2e4 * stats.truncnorm(-1, 1, 1, 0.5).ppf(u)),
        ),
    ],
    ids=["stress", "nucleation", "residuals", "cut-off"],
)
def test_each_random_input_against_quadrature(setting, fatal, method):
    samples = {"importance": "1e5", "direct": "1e7"}[method]
    result = run(RING, *PENNIES, setting, f"sampling={{method: {method}, samples: {samples}}}")
    assert_risk(
        result, 0.1 * VOLUME * np.mean([larger(fatal(u)).mean() for u in np.arange(0.005, 1, 0.01)])
    )


@pytest.mark.parametrize("correlation", [0, 0.8, -1])
def test_correlated_tensile_properties(correlation):
    """At Lr = 1.1, collapse comes if the ultimate is below 1.2 times the yield strength."""
    scatter = "scatter: {distribution: lognormal, sigma: 0.05}"
    tensile = (
        f"material.tensile={{yield_strength: {{value: 800 MPa, {scatter}}}, youngs_modulus: {{value: 210 GPa}},"
        f" ultimate_strength: {{value: 1000 MPa, {scatter}}}, correlation: {{ultimate_strength: {correlation}}}}}"
    )
    summary = run(
        RING,
        COARSE,
        tensile,
        "fracture.model=fad",
        "fracture.lr=1.1",
        "sampling.samples=5e4",
        "cycles=1",
    ).summary
    exact = stats.norm.cdf(math.log(0.96) / (0.05 * math.sqrt(2 - 2 * correlation)))
    assert_agrees(
        summary["failures_by_cause"]["collapse"] / 5e4, math.sqrt(exact * (1 - exact) / 5e4), exact
    )


@pytest.mark.parametrize("method", ["importance", "direct"])
def test_a_known_indication_joins_the_clean_scan(method):
    settings = (
        *PENNIES,
        f"{SCAN}.acceptance.noise_threshold=1 mm",
        f"sampling={{method: {method}, samples: 3e5}}",
    )
    clean = run(ULTRASONIC, *settings, f"{SCAN}.assessment=clean_scan").summary
    summary = run(
        ULTRASONIC, *settings, "indications=[{at: [0 mm, 100 mm, 250 mm], ksr: 2 mm}]"
    ).summary
    (own,) = summary["indications"]
    exact = stats.gamma(3.74, scale=0.38).sf(fatal_diameter(2e4, np.interp(0.25, RADII, HOOP)) / 2)
    assert_agrees(own["pof"], own["std_error"], exact, 0.002)
    assert summary["pof_without_indications"] == clean["pof"]
    assert summary["pof"] == pytest.approx(1 - (1 - clean["pof"]) * (1 - own["pof"]))


def test_an_indication_must_lie_in_the_component():
    assert "lies outside" in refusal(
        RING, COARSE, "indications=[{at: [50 mm, 0 mm], diameter: 1 mm}]"
    )


def test_an_inspection_of_embedded_flaws_by_area():
    inspection = "at: 10000, pod: {table: [{area: 20 mm^2, pod: 0}, {area: 20.001 mm^2, pod: 0.7}]}"
    result = run(RING, *PENNIES, f"inspections=[{{{inspection}}}]", "sampling={samples: 2e5}")
    seen = fatal_diameter(1e4, toughness=HOOP * 2 * math.sqrt(math.sqrt(20e-6 / math.pi) / math.pi))
    saved = np.maximum(
        larger(np.maximum(seen, fatal_diameter(2e4))) - larger(fatal_diameter(1e4)), 0
    )
    assert_risk(result, 0.1 * VOLUME * (larger(fatal_diameter(2e4)) - 0.7 * saved).mean())
    blind = run(RING, *QUICK, f"inspections=[{{{inspection}, surface_only: true}}]").summary
    assert blind["pof"] == blind["pof_uninspected"]


def test_crack_interaction():
    summary = analysis_of(
        RING, COARSE, "flaws.interaction={critical_diameter: 2 mm, spacing: 3}"
    ).understood
    size = stats.lognorm(0.5, scale=1.5e-3)

    def density(d):
        return (
            0.01 * size.pdf(d) * size.cdf(d) * VOLUME * 4 / 3 * math.pi * (2.5 * max(d, 2e-3)) ** 3
        )

    assert summary["interaction_probability"] == pytest.approx(
        quad(density, 0, 0.1, points=[2e-3], epsabs=0)[0], rel=1e-3
    )


def test_a_duty_cycle_grows_by_shares_and_fails_by_the_worst_start(tmp_path):
    """A start at half the stress adds 0.5^m of the growth of a full one."""
    full = RING_FRD.parent / "ring_cax8.frd"
    lines, stress = full.read_text().splitlines(), False
    for index, line in enumerate(lines):
        stress = "STRESS" in line if line.startswith(" -4") else stress
        if stress and line.startswith(" -1"):
            lines[index] = line[:13] + "".join(
                f"{float(line[i : i + 12]) / 2:12.5E}" for i in range(13, 85, 12)
            )
    (tmp_path / "half.frd").write_text("\n".join(lines))
    starts = (
        f"component.fe.starts=[{{file: {tmp_path}/half.frd, share: 3}}, {{file: {full}, share: 1}}]"
    )
    settings = (COARSE, "sampling.samples=1e6", "cycles=50000")
    mixed = run(RING_FRD, *settings, "component.fe.file=null", starts).summary
    slower = run(
        RING_FRD, *settings, f"material.growth.C={1.5e-7 * (0.25 + 0.75 * 0.5**2.2)}"
    ).summary
    assert (
        mixed["failures"] == pytest.approx(slower["failures"], abs=2) and mixed["failures"] > 1000
    )
    assert "must have the mesh" in refusal(DUTY, f"component.fe.starts.1.file={full}")


def test_warm_starts_do_less_harm_than_cold_ones():
    mixed, cold = run(DUTY, *QUICK, "flaws.nucleation=null").summary, run(DISK, *QUICK).summary
    assert mixed["pof_upper"] < cold["pof_lower"]


def ratios(deck, *settings, **variations):
    cases = ", ".join(f"{{name: {name}, set: {{{change}}}}}" for name, change in variations.items())
    study = run(deck, *QUICK, *settings, f"study={{variations: [{cases}]}}").summary["study"]
    return {case["name"]: (case["ratio"], case["ratio_std_error"]) for case in study}


def test_the_ratio_of_thick_to_thin_rings_tends_to_that_of_their_volumes():
    thin = (
        "fracture=null",
        "flaws.density=1e-4 /m^3",
        "component.ring.thickness=150 mm",
        "component.ring.inner_radius=0.5 m",
    )
    early, late = (
        ratios(RING, *thin, f"cycles={n}", thick="component.ring.thickness: 0.9 m")["thick"]
        for n in (2000, 1e6)
    )
    assert 2.15 < early[0] < 6 - 4 * early[1]
    assert_agrees(*late, 6, 0.001)


def test_the_findings_on_inspection_and_fracture_models():
    found = ratios(
        ULTRASONIC,
        TENSILE,
        f"{SCAN}.acceptance.noise_threshold=1 mm",
        clean=f"{SCAN}.assessment: clean_scan",
        independent=f"{SCAN}.acceptance.correlated: false",
        fad="fracture.model: fad",
        irwin="fracture.model: irwin",
    )
    assert all(found[name][0] + 4 * found[name][1] < 1 for name in ("clean", "independent"))
    assert all(found[name][0] - 4 * found[name][1] > 1 for name in ("fad", "irwin"))


def test_the_error_of_a_ratio_is_its_spread_over_seeds():
    sweep = "study={sweep: {key: material.growth.C, values: [1.6e-7]}}"
    settings = (COARSE, sweep, "sampling.samples=2e5", "flaws.diameter.median=3 mm")
    studies = [run(RING, *settings, f"sampling.seed={seed}").summary["study"] for seed in range(30)]
    ratio, error = np.array([(case["ratio"], case["ratio_std_error"]) for _, case in studies]).T
    assert ratio.std(ddof=1) == pytest.approx(error.mean(), rel=4 / math.sqrt(2 * 29))
    assert error.mean() < 0.5 * studies[0][0]["std_error"] / studies[0][0]["pof"]  # common numbers


def test_a_study_of_one_crack_and_its_errors():
    study = run(CRACK, "study={sweep: {key: material.growth.C, values: [3e-7]}}").summary["study"]
    assert study[1]["ratio"] == pytest.approx(0.5)
    assert "in study.sweep.values.1: material.growth.C = '-1'" in refusal(
        CRACK, "study={sweep: {key: material.growth.C, values: [1, -1]}}"
    )
    assert "all cases share" in refusal(RING, "study={sweep: {key: sampling.seed, values: [2]}}")


def test_the_deterministic_life_and_the_pof_at_it():
    crack = "crack: {type: embedded, diameter: 4 mm, aspect_ratio: 1}"
    result = run(RING, "sampling={samples: 1e5}", f"deterministic={{{crack}}}")
    found, k = result.summary["deterministic"], 635.53 * 2 / math.sqrt(math.pi)
    exact = (2e-3**-0.1 - (60 * math.exp(-0.3) / k) ** -0.2) / (
        0.1 * 1.5e-10 * math.exp(0.4) * k**2.2
    )
    assert found["life_cycles"] == pytest.approx(exact, rel=1e-3)
    alone = run(RING, "sampling={samples: 1e5}", f"cycles={int(exact)}").summary
    assert_agrees(found["pof"], math.hypot(found["std_error"], alone["std_error"]), alone["pof"])


def test_in_the_transient_the_critical_step_is_not_that_of_peak_stress():
    result = run(DISK, *QUICK)
    critical, largest = values(result, "maps/critical_stress"), values(result, "maps/max_stress")
    assert values(result, "maps/risk")[critical < 0.95 * largest].sum() > 0.5


@pytest.mark.parametrize("law", LAWS)
def test_every_law_runs_with_the_screen_on(law):
    summary = run(
        ULTRASONIC, COARSE, f"material.growth={LAWS[law]}", "sampling.samples=2e5", "cycles=5000"
    ).summary
    assert 0 < summary["failures"] <= summary["grown_samples"] < 0.05 * summary["samples"]
