"""The band on the POF from inputs that are not known exactly."""

import json
import math

import numpy as np
import pytest
import yaml
from scipy import integrate, stats

import pennies
from probfm.analyses.fit.uncertainty import of_distribution
from probfm.analyses.uncertainty.inputs import inputs_of
from probfm.analyses.uncertainty.runs import HazardModel
from probfm.io.deck.reader import read_deck
from probfm.material.fitting import fit_distribution
from support import COARSE, RING, RING_FRD, SLOT, ULTRASONIC, analysis_of, refusal, run, values

SCORE = math.log(pennies.critical_diameter() / 5e-3) / 0.5
HAZARD = pennies.hazard(SCORE)
ENDS = np.array([0.025, 0.5, 0.975])


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    return pennies.settings(tmp_path_factory.mktemp("ring"))


def lognormal(sigma):
    return f"{{distribution: lognormal, sigma: {sigma}}}"


def quantiles(band):
    return [band[f"pof_{name}"] for name in ("lower", "median", "upper")]


@pytest.mark.parametrize(
    ("entry", "density"),
    [
        ("value: {distribution: lognormal, median: 2 /m^3, sigma: 0.8}", stats.lognorm(0.8, 0, 2)),
        ("factor: {distribution: uniform, low: 0.5, high: 4}", stats.uniform(0.5, 3.5)),
        ("count: 12", stats.gamma(12.5, 0, 1 / 12)),
    ],
)
def test_the_band_from_a_density_matches_its_closed_form(ring, entry, density):
    limit = "service.pof_limit=2e-5"
    band = run(RING_FRD, *ring, limit, f"uncertainty={{key: flaws.density, {entry}}}").summary
    band = band["uncertainty"]
    assert quantiles(band) == pytest.approx(-np.expm1(-HAZARD * density.ppf(ENDS)), rel=0.01)
    assert band["pof_mean"] == pytest.approx(HAZARD * density.mean(), rel=0.01)
    assert band["chance_of_meeting"] == pytest.approx(density.cdf(2e-5 / HAZARD), abs=0.01)
    assert band["runs"] == 0


def test_the_band_and_the_shares_of_three_inputs_match_their_closed_forms(ring):
    """Only the critical diameter over the median counts, so the two shift one normal score."""
    sigmas = {"flaws.diameter.median": 0.1, "material.toughness.value": 0.025, "flaws.density": 0.5}
    entries = ", ".join(f"{{key: {key}, factor: {lognormal(s)}}}" for key, s in sigmas.items())
    band = run(RING_FRD, *ring, f"uncertainty=[{entries}]").summary["uncertainty"]
    spread = math.hypot(0.1, 2 * 0.025) / 0.5

    def logs(z):
        return math.log(pennies.hazard(SCORE + spread * z))

    def mean(function):
        return integrate.quad(lambda z: function(z) * stats.norm.pdf(z), -7, 7)[0]

    for pof, chance in zip(quantiles(band), ENDS, strict=True):
        below = mean(lambda z, pof=pof: stats.norm.cdf(math.log(pof), logs(z), 0.5))
        assert stats.norm.ppf(below) == pytest.approx(stats.norm.ppf(chance), abs=0.03)
    exact = pennies.hazard(SCORE / math.hypot(1, spread)) * math.exp(0.5**2 / 2)
    assert band["pof_mean"] == pytest.approx(exact, rel=0.02)
    shaped = mean(lambda z: logs(z) ** 2) - mean(logs) ** 2
    parts = np.array([0.8 * shaped, 0.25, 0.2 * shaped])
    assert [own["variance_share"] for own in band["inputs"]] == pytest.approx(
        parts / parts.sum(), abs=0.01
    )
    assert band["inputs"][0]["name"] == "flaws.diameter.median"
    assert band["method"] == "response_surface"


def test_correlated_factors_that_cancel_leave_no_band(ring):
    factors = f"{{toughness.value: {lognormal(0.05)}, toughness.scatter: {lognormal(0.05)}}}"
    entry = f"uncertainty={{key: material, factors: {factors}, correlation: [[1, -1], [-1, 1]]}}"
    band = run(RING_FRD, *ring, entry).summary["uncertainty"]
    assert quantiles(band) == pytest.approx([HAZARD] * 3, rel=0.02)


def test_a_density_scales_neither_another_regions_flaws_nor_known_ones(ring):
    region = f"regions=[{{name: bore, radius: [0 mm, 200 mm], flaws: {pennies.FLAWS}}}]"
    size = "{distribution: lognormal, median: 3 mm, sigma: 0.5}"
    known = f"indications=[{{at: [150 mm, 25 mm], diameter: {size}}}]"
    entry = "uncertainty={key: flaws.density, factor: {distribution: uniform, low: 1, high: 9}}"
    band = run(RING_FRD, *ring, region, known, entry).summary["uncertainty"]
    own = stats.norm.sf(math.log(pennies.critical_diameter() / 3e-3) / 0.5)
    assert band["pof_mean"] == pytest.approx(HAZARD * (3 / 8 + 5 * 5 / 8) + own, rel=0.02)


def test_the_chance_of_meeting_an_annual_limit_and_a_slots_target():
    service = "service={starts_per_year: 500, annual_risk_limit: 1e-5}"
    entry = f"uncertainty={{key: anomalies, factor: {lognormal(2)}}}"
    for target in (0.5, 1e-6):
        result = run(SLOT, service, entry, f"target_risk={target}")
        room = min(1e-5 / values(result, "annual_risk/value").max(), target / result.summary["pof"])
        exact = stats.norm.cdf(math.log(room) / 2)
        assert 0.002 < exact < 0.998
        assert result.summary["uncertainty"]["chance_of_meeting"] == pytest.approx(exact, abs=0.002)


@pytest.mark.parametrize(
    "hazard",
    [lambda z: np.exp(3 * np.sin(3.9 * z[0])), lambda z: max(z[0] - 0.5, 0)],
    ids=["wavy", "threshold"],
)
def test_a_surface_that_fails_its_check_gives_way_to_runs(hazard):
    scores = stats.norm.ppf(stats.qmc.Sobol(1, seed=1).random(1024))
    shaped = HazardModel(lambda z: np.full((1, 2), hazard(z)), last=0, noise=lambda: 0.0).at(scores)
    assert shaped.method == "runs" and shaped.warnings
    assert shaped.hazards.mean() == pytest.approx(np.mean([hazard(z) for z in scores]), rel=0.05)


def test_the_sizes_of_a_database_vary_as_those_of_a_bootstrap():
    random = np.random.default_rng(3)
    logs = np.log(1e-3) + random.gamma(4, 0.15, 300)
    sizes = ", ".join(f"{size} m" for size in np.exp(logs))
    scan = f"{{database: {{ksr: [{sizes}], volume: 9 m^3}}, conversion: 1, database_pod: 1}}"
    key = "flaws.ultrasonic.database"
    deck, source = read_deck(ULTRASONIC, [f"flaws.ultrasonic={scan}", f"uncertainty.key={key}"])
    number, shape = inputs_of(deck.uncertainty[0], deck, source, ())
    assert number.factors(random.normal(size=4000)).std() == pytest.approx(300**-0.5, rel=0.05)
    texts = [shape.changes(z)[f"{key}.ksr"] for z in random.normal(size=(1000, 2))]
    ours = np.log([[float(text[:-2]) for text in own] for own in texts])
    theirs = random.choice(logs, (4000, 300))
    found, wanted = (np.cov(own.mean(axis=1), own.std(axis=1)) for own in (ours, theirs))
    assert found == pytest.approx(wanted, rel=0.2)


@pytest.mark.parametrize(
    ("family", "true"),
    [
        ("lognormal", stats.lognorm(0.5)),
        ("normal", stats.norm(10, 1)),
        ("weibull", stats.weibull_min(2.2)),
        ("gamma", stats.gamma(3.7)),
    ],
)
def test_the_errors_of_a_fit_are_those_of_repeated_tests(family, true):
    fits = [fit_distribution(family, own) for own in true.rvs((400, 60), random_state=4)]
    logs = np.log([[f.scale, f.shape * (f.scale if family == "normal" else 1)] for f in fits])
    stated = np.mean([of_distribution(fit).covariance for fit in fits[:8]], axis=0)
    sizes = np.sqrt(stated.diagonal())
    assert sizes == pytest.approx(logs.std(axis=0), rel=0.15)
    assert stated[0, 1] / sizes.prod() == pytest.approx(np.corrcoef(logs.T)[0, 1], abs=0.15)


def test_a_fitted_growth_law_and_its_uncertainty_go_into_a_deck(probfm, tmp_path):
    random, specimen = np.random.default_rng(5), np.repeat(np.arange(10), 12)
    delta_k = np.tile(np.geomspace(10, 40, 12), 10)
    noise = random.normal(0, 0.2, 10)[specimen] + random.normal(0, 0.1, 120)
    rows = zip(specimen, delta_k, 1.5e-7 * delta_k**2.2 * np.exp(noise), strict=True)
    header = "specimen,delta_k [MPa*m^0.5],rate [mm]\n"
    (tmp_path / "g.csv").write_text(header + "\n".join(",".join(map(str, row)) for row in rows))
    fit = json.loads(probfm("fit", "g.csv", "--growth", "paris", "--json").stdout)
    assert any(line.endswith(f"uncertainty: [{fit['uncertainty']}]") for line in fit["assumptions"])
    growth = json.dumps(yaml.safe_load(fit["fragment"])["growth"])
    deck, source = read_deck(
        RING, [f"material.growth={growth}", f"uncertainty={fit['uncertainty']}"]
    )
    (law,) = inputs_of(deck.uncertainty[0], deck, source, ())
    drawn = [law.changes(z) for z in random.normal(size=(600, 3))]
    c, m = (np.array([float(own[f"material.growth.{key}"]) for own in drawn]) for key in "Cm")
    # In the middle of the tests the rate is known as well as the mean of ten specimens.
    middle = math.hypot(fit["sigma_between"], fit["sigma_within"] / 12**0.5) / 10**0.5
    assert np.log(c * 20**m).std() == pytest.approx(middle, rel=0.12)
    assert m.std() == pytest.approx(
        fit["sigma_within"] / np.log(delta_k).std() / 120**0.5, rel=0.12
    )


def test_a_fitted_table_of_toughness_and_a_walker_law_go_into_a_deck(probfm, tmp_path):
    random = np.random.default_rng(6)
    rows = [(t, k * random.lognormal(0, 0.1)) for t, k in ((0, 50), (100, 90)) for _ in range(25)]
    lines = ["T [degC],KIc [MPa*m^0.5]", *(f"{t},{k}" for t, k in rows)]
    (tmp_path / "k.csv").write_text("\n".join(lines))
    rows = [(t, r, k) for t in (0, 100) for r in (0.1, 0.5) for k in np.geomspace(10, 40, 8)]
    rates = [1e-7 * (k * (1 - r) ** -0.3) ** 2.5 * random.lognormal(0, 0.1) for _, r, k in rows]
    lines = ["T [degC],R,delta_k [MPa*m^0.5],rate [mm]"]
    lines += [f"{t},{r},{k},{rate}" for (t, r, k), rate in zip(rows, rates, strict=True)]
    (tmp_path / "g.csv").write_text("\n".join(lines))
    words = ("--distribution", "lognormal", "--json")
    toughness = json.loads(probfm("fit", "k.csv", "--column", "KIc", *words).stdout)
    growth = json.loads(probfm("fit", "g.csv", "--growth", "walker", *words).stdout)
    entry = toughness["assumptions"][-1].partition("uncertainty: ")[2]
    entries = yaml.safe_load(
        entry.replace("KEY", "material.toughness")[:-1] + f", {growth['uncertainty']}]"
    )
    material = {"toughness": yaml.safe_load(toughness["fragment"])} | yaml.safe_load(
        growth["fragment"]
    )
    settings = (f"material={json.dumps(material)}", f"uncertainty={json.dumps(entries)}")
    assert analysis_of(RING, COARSE, *settings).propagation.dimensions == 3 + 7
    assert entries[0]["factors"]["table.1.value"]["sigma"] == pytest.approx(0.1 / 5, rel=0.4)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (
            "{key: flaws.diameter, count: 3}",
            "name one within it, from: distribution, median, sigma",
        ),
        ("{key: flaws.densty, count: 3}", "no value at flaws.densty"),
        ("{key: flaws.density}", "needs one of: value, factor"),
        ("{key: flaws.density, factor: 2}", "must be a distribution"),
        (
            "{key: flaws.density, value: {distribution: normal, mean: 1, std: 1}}",
            "value.mean: needs a unit",
        ),
        (f"{{key: cycles, factor: {lognormal(1)}}}", "cannot be uncertain"),
        ("[{key: flaws.density, count: 3}, {key: flaws.density, count: 4}]", "keep one"),
        (
            f"{{key: material.growth.m, factor: {lognormal(1)}}}",
            "in uncertainty.0: material.growth.m",
        ),
        ("{key: flaws.ultrasonic.database}", "no indication database"),
    ],
)
def test_an_unsound_entry_is_refused(ring, entry, message):
    assert message in refusal(RING_FRD, *ring, f"uncertainty={entry}")
