"""Growth laws from crack length against cycles."""

import json

import numpy as np
import pytest
from scipy import integrate

import virkler
from fits import fitted, refused, says, write

FACTORS = np.exp([-0.2, -0.1, 0.0, 0.1, 0.2])  # their logarithms have a sigma of 0.158
NAMES = ["S1", "S2", "S3", "S4", "S5"]
A = np.linspace(12, 34, 45)  # mm
MT = ("--growth", "paris", "--geometry", "mt", "--width", "100 mm")
STRESSES = ("--stress-range", "80 MPa", "--stress-ratio", "0.2")
CT = ("--growth", "paris", "--geometry", "ct", "--width", "50 mm", "--thickness", "12.5 mm")
LOADS = ("--max-load", "10 kN", "--min-load", "1 kN")


def centre_range(a):
    return 80 * np.sqrt(np.pi * a / 1000 / np.cos(np.pi * a / 100))


def compact_range(a):
    x = a / 50
    series = 0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4
    return 0.009 / (0.0125 * np.sqrt(0.05)) * (2 + x) / (1 - x) ** 1.5 * series


def cycles(k_range, a=A):
    """A column for each specimen, under da/dN = 1e-8 ΔK³ times its factor."""
    steps = [integrate.quad(lambda x: 1e8 / k_range(x) ** 3, a[0], end)[0] for end in a]
    return np.round(np.outer(steps, 1 / FACTORS))


def write_long(heading, k_range=centre_range, a=A, scale=1, others=()):
    constant = [[value] * 5 * len(a) for value in others]
    write(
        heading,
        np.repeat(NAMES, len(a)),
        cycles(k_range, a).T.ravel(),
        np.tile(a * scale, 5),
        *constant,
    )


def assert_true_law(summary):
    (curve,) = summary["fits"][0]["parameters"]["curves"]
    assert curve["m"] == pytest.approx(3, rel=0.01)
    assert curve["C"] * 22 ** curve["m"] == pytest.approx(1e-8 * 22**3, rel=0.02)
    assert summary["sigma_between"] == pytest.approx(0.158, rel=0.01)
    assert summary["sigma_of_lives"] == pytest.approx(0.158, rel=0.01)
    assert summary["life_by_law_over_measured"] == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("method", ["secant", "polynomial"])
@pytest.mark.parametrize(
    ("k_range", "flags"), [(centre_range, MT + STRESSES), (compact_range, CT + LOADS)]
)
def test_a_known_law_is_recovered(probfm, method, k_range, flags):
    write_long("specimen,N,crack length (mm)", k_range)
    summary = fitted(probfm, *flags, "--method", method, "--csv", "rates.csv")
    assert_true_law(summary)
    assert summary["values"] == 5 * (44 if method == "secant" else 39)
    again = fitted(probfm, "--growth", "paris", table="rates.csv")
    assert again["fits"][0]["parameters"]["curves"][0] == pytest.approx(
        summary["fits"][0]["parameters"]["curves"][0], rel=1e-4
    )


def test_loads_in_columns_and_a_total_length_give_the_same(probfm):
    write_long(
        "Specimen,Cycles,2a [in],Pmax [kN],R,B [mm],W [cm]", scale=2 / 25.4, others=(30, 0.2, 3, 10)
    )
    assert_true_law(fitted(probfm, *MT[:4]))
    assert "gives it too" in refused(probfm, *MT)
    assert "disagree" in refused(probfm, *MT[:4], "--min-load", "9 kN")


def test_a_column_of_cycles_for_each_specimen(probfm):
    columns = cycles(centre_range).T
    write("a_mm," + ",".join(NAMES) + ",Mean", A, *columns, columns.mean(axis=0))
    summary = fitted(probfm, *MT, *STRESSES)
    assert_true_law(summary)
    assert summary["tables"][0]["columns_ignored"] == ["Mean"] and says(
        summary["assumptions"], "'S1' to 'S5'"
    )


def test_a_column_of_lengths_for_each_specimen_with_gaps(probfm):
    fine = np.linspace(12, 30, 300)
    lives = cycles(centre_range, fine)
    n = np.arange(0, lives.max(), 1000)
    lengths = [np.where(n <= own[-1], np.interp(n, own, fine).astype(str), "") for own in lives.T]
    write("cycles," + ",".join(f"a{i} [mm]" for i in range(5)), n, *lengths)
    assert_true_law(fitted(probfm, *MT, *STRESSES))


def test_rates_outside_the_standards_limits_are_left_out_and_counted(probfm):
    write_long("specimen,N,a [mm]", compact_range, np.linspace(8, 40, 65))
    summary = fitted(probfm, *CT, *LOADS, "--method", "secant", "--yield-strength", "400 MPa")
    middles = np.arange(8.25, 40, 0.5)
    yielding = (50 - middles < 4000 / np.pi * (compact_range(middles) / 0.9 / 400) ** 2).sum()
    assert says(
        summary["warnings"], "20 rates are left out: they miss the formula's range of a/W ≥ 0.2"
    )
    assert says(summary["warnings"], f"{5 * yielding} rates are left out: the ligament")
    write_long("specimen,N,a [mm]")  # W − 2a ≥ 1.25 × 100 MPa × 100 mm / 250 MPa up to a = 25 mm
    assert (
        fitted(probfm, *MT, *STRESSES, "--method", "secant", "--yield-strength", "250 MPa")[
            "values"
        ]
        == 5 * 26
    )


def test_no_rate_is_taken_across_a_change_of_load(probfm):
    lives = cycles(centre_range)
    lives[23:] = lives[22] + np.round((lives[23:] - lives[22]) / 8)
    stress = np.tile(np.where(np.arange(45) > 22, 160, 80), 5)
    write(
        "specimen,N,a [mm],stress range [MPa]",
        np.repeat(NAMES, 45),
        lives.T.ravel(),
        np.tile(A, 5),
        stress,
    )
    summary = fitted(probfm, *MT, "--stress-ratio", "0.2")
    assert_true_law(summary)
    assert summary["values"] == 5 * (45 - 12)


def test_lives_that_scatter_more_than_the_rates_are_flagged(probfm):
    """Specimens that start slowly and end quickly have the same mean rate, but longer lives."""
    tilt = np.outer(np.linspace(1, -1, 44), [-0.8, -0.4, 0, 0.4, 0.8])
    steps = np.diff(cycles(centre_range), axis=0) * FACTORS * np.exp(tilt)
    write("a [mm]," + ",".join(NAMES), A, *np.vstack([np.zeros(5), steps.cumsum(axis=0)]).round().T)
    assert says(fitted(probfm, *MT, *STRESSES)["warnings"], "lives scatter about the law")


@pytest.mark.parametrize(
    ("heading", "flags", "message"),
    [
        ("part,N,a [mm]", MT + STRESSES, "name each row's specimen"),
        ("specimen,N,a [in]", MT + STRESSES, "longer than the specimen allows"),
        ("specimen,N,a [mm]", MT + STRESSES[:2], "give two of"),
        ("specimen,N,a [mm]", MT + LOADS, "give --thickness"),
        ("specimen,N,a [mm]", CT + STRESSES, "a C(T) specimen has no stress_range"),
        (
            "specimen,N,a [mm]",
            (*CT, "--max-load", "10", "--min-load", "1 kN"),
            "needs a unit of force",
        ),
        (
            "specimen,N,a [mm]",
            (*CT, "--max-load", "1 kN", "--min-load", "2 kN"),
            "above its valley",
        ),
        ("specimen,x,a [mm]", MT + STRESSES, "--column cycles=HEADING"),
    ],
)
def test_unclear_records_are_refused(probfm, heading, flags, message):
    write_long(heading)
    assert message in refused(probfm, *flags)


@pytest.mark.skipif(not virkler.FILE.exists(), reason="no virkler-1979.csv; set PROBFM_PUBLIC_DATA")
def test_half_of_virklers_panels_predict_the_other_half(probfm, tmp_path):
    found = virkler.compare(
        virkler.FILE, tmp_path, lambda *words: json.loads(probfm(*words, "--json").stdout)
    )
    assert found.fit["specimens"] == 34 and found.final_length == pytest.approx(49.8, rel=1e-3)
    assert found.median == pytest.approx(found.measured_median, rel=0.05)
    assert found.sigma == pytest.approx(found.measured_sigma, rel=0.25)
