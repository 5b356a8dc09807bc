import math

import numpy as np
import pytest
from scipy import stats

from probfm.lifing import databank
from probfm.lifing.dysfunction import Dysfunction
from support import ROOT, assert_agrees, refusal, run, values

TWO = ROOT / "testcases" / "safe-life-table-2.yaml"
TABLE_5 = ROOT / "testcases" / "safe-life-table-5.yaml"
FLEET = ROOT / "decks" / "safe-life.yaml"
DATABANK = ROOT / "decks" / "databank.yaml"
SIGMA = math.log(6) / 6


def test_finite_results_follow_equation_3_and_the_chi_squared_test():
    lives = np.array([5000, 9000, 21000])
    result = run(TWO, f"tests={{finite: {lives.tolist()}}}")
    assert result.summary["safe_life_cycles"] == pytest.approx(
        stats.gmean(lives) / 6 ** ((1.645 / 3**0.5 + 3) / 6), rel=1e-4
    )
    assert result.summary["scatter_check"]["p"] == pytest.approx(
        stats.chi2.sf(3 * np.log(lives).var() / SIGMA**2, 2)
    )
    assert "scatter more" in result.notes.warnings[0]


def test_a_non_finite_result_counts_against_the_scatter_only_if_it_is_long():
    def passed(life):
        return run(TWO, f"tests.non_finite=[{life}]").summary["scatter_check"]["passed"]

    assert passed(1000)
    assert not passed(30000)


def equation_16(cycles, life, tests, rate):
    share = tests / (tests + 1.239)
    gap = np.log(cycles / life) - 1.0782 - 0.49094 / tests**0.5
    return 1.5 * rate / cycles * share**0.5 * np.exp(-6.949 * share * gap**2)


def test_section_5_6_1_and_table_5():
    found = run(ROOT / "testcases" / "safe-life-5-6-1.yaml").summary["risk_per_hour"]
    assert equation_16(10000, 10000, 3, 2) == pytest.approx(2.8e-8, abs=0.05e-8)
    assert found == pytest.approx(
        equation_16(10000, 10000, 3, 2), rel=0.015
    )  # it rounds 1.487 to 1.5
    rows = run(TABLE_5).summary["risks"]
    assert [row["risk_per_hour"] for row in rows[:4]] == pytest.approx(
        [7e-8, 1e-7, 3e-7, 1e-6], rel=0.1
    )
    for row in rows:
        assert row["risk_per_hour"] == pytest.approx(
            equation_16(row["cycles"], 5200, 5, 3), rel=0.015
        )


@pytest.mark.parametrize(
    ("first", "ratio", "printed"),
    [
        (6, 0.5, (5.6, 4.4, 5.0)),
        (10, 0.5, (8.6, 5.8, 7.2)),
        (6, 2, (5.0, 2.9, 3.9)),
        (10, 2, (6.6, 3.2, 4.9)),
    ],
)
def test_table_4_is_in_hours_and_the_sum_matches_drawn_lives(first, ratio, printed):
    sigmas, z = np.log([first, 4]) / 6, np.random.default_rng(1).standard_normal((2, 2_000_000))
    assert Dysfunction.sum_of(ratio / 2.5, sigmas, 1).scatter_factor == pytest.approx(
        printed[0], abs=0.051
    )
    for rho in (0, 0.5):
        model = Dysfunction.sum_of(ratio / 2.5, sigmas, rho)
        drawn = np.exp(sigmas[0] * z[0]) + ratio / 2.5 * np.exp(
            sigmas[1] * (rho * z[0] + (1 - rho**2) ** 0.5 * z[1])
        )
        for score in (-3, 0, 3):
            p = stats.norm.cdf(score)
            assert_agrees(
                (drawn < model.at_score(score)).mean(), math.sqrt(p * (1 - p) / len(drawn)), p
            )


def test_the_general_risk_matches_drawn_means_and_lives():
    result, random, count = run(FLEET), np.random.default_rng(2), 2_000_000
    finite = np.log([14200, 17900, 12800])
    means = random.normal(finite.mean(), SIGMA / 3**0.5, count)
    means = means[(random.normal(means, SIGMA, (2, count)) > math.log(15000)).all(axis=0)]
    z = random.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], len(means)).T
    hours = np.exp(means) * (np.exp(SIGMA * z[0]) / 2 + np.exp(math.log(4) / 6 * z[1]) / 5)
    age, pof = values(result, "risk/hours"), values(result, "risk/pof")
    assert_agrees((hours < age[-1]).mean(), math.sqrt(pof[-1] / len(means)), pof[-1])
    assert np.trapezoid(values(result, "risk/per_hour"), age) == pytest.approx(
        -math.log1p(-pof[-1]), rel=0.002
    )


def test_the_two_thirds_life_and_its_hours():
    found = run(TABLE_5, "dysfunction.propagation_ratio=2").summary
    life = 2 / 3 * 5200 * 6**0.5 * 3 / 5**0.5
    assert found["dysfunction_life_cycles"] == pytest.approx(life)
    assert found["dysfunction_life_hours"] == pytest.approx(5200 / 3 + (life - 5200) / 7.5)
    burst = run(TABLE_5, "dysfunction.tests={finite: [30000]}").summary["dysfunction_life_cycles"]
    assert burst == pytest.approx(2 / 3 * 30000 / 5 ** (4.645 / 6), rel=1e-4)


def test_a_fleets_yearly_risk_adds_its_hours():
    fleet = "risk.fleet=[{parts: 10, age: 1700 h, yearly: 200 h}]"
    hours = np.linspace(1700, 1900, 201)
    first = 10 * np.trapezoid(equation_16(3 * hours, 5200, 5, 3), hours)
    kept, renewed = (
        run(TABLE_5, fleet, *more).summary["yearly_risk"]
        for more in ([], ["risk.retire_at=1900 h"])
    )
    assert [kept[0], renewed[0]] == pytest.approx([first, first], rel=0.015)
    assert renewed[1] < 1e-9 < first < kept[1]


def test_the_databank_finds_the_flaws_that_made_the_tests():
    starts, stresses = 1e-6 * np.array([30, 31, 35, 26, 40, 38]), [800, 900, 1000] * 2

    def cycles(a, stress, end):  # Newman and Raju's semicircle, whose surface tips lead
        return (
            2
            * (a**-0.5 - end**-0.5)
            / (4e-12 * (1.04 * 1.1 * 2 / math.sqrt(math.pi) * stress) ** 3)
        )

    rows = ", ".join(
        f"{{min_stress: 0 MPa, max_stress: {s} MPa, final_depth: 2 mm, cycles: {cycles(a, s, 2e-3)}}}"
        for a, s in zip(starts, stresses, strict=True)
    )
    result = run(
        DATABANK, f"databank.tests=[{rows}]", "fracture={shape: fixed, surface_closure: false}"
    )
    assert values(result, "databank/depth") == pytest.approx(starts, rel=1e-3)
    bank, critical = result.summary["databank"], math.pi * (100 / (1.04 * 2 * 800)) ** 2
    assert bank["design_flaw_m"] > bank["fitted_flaw_m"] > starts.max()
    assert result.summary["safe_life_cycles"] == pytest.approx(
        2 / 3 * cycles(bank["design_flaw_m"], 800, critical), rel=1e-3
    )


def test_the_weibull_fit_recovers_its_parameters():
    fit = databank.fit_shifted_weibull(
        stats.weibull_min.ppf(databank.median_ranks(50), 2.5, 12, 25)
    )
    assert (fit.location, fit.shape, fit.scale) == pytest.approx((12, 2.5, 25), rel=0.03)


@pytest.mark.parametrize("location", [0, 12])
def test_the_databanks_bound_holds_95_times_in_100(monkeypatch, location):
    monkeypatch.setattr(databank, "_RESAMPLES", 100)
    truth, random = stats.weibull_min(2.5, location, 25), np.random.default_rng(3)
    held = np.mean(
        [
            databank.lower_bound(truth.rvs(20, random), 1 / 750) < truth.ppf(1 / 750)
            for _ in range(150)
        ]
    )
    assert held > 0.95 - 3 * math.sqrt(0.95 * 0.05 / 150)


@pytest.mark.parametrize(
    ("deck", "setting", "message"),
    [
        (TWO, "tests={finite: []}", "needs from 1 to"),
        (TWO, "tests=null", "needs one of: tests, declared"),
        (TWO, "tests.finite=[-5]", "must be from"),
        (TWO, "scatter_factor=1", "must be from"),
        (TWO, "risk={levels: 1e-7}", "'risk' needs it"),
        (DATABANK, "material.growth.C=1", "no initial flaw gives this life"),
    ],
)
def test_impossible_input(deck, setting, message):
    assert message in refusal(deck, setting)
