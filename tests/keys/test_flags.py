"""The effect of command-line flags that no other test needs."""

from importlib.metadata import version

import numpy as np
import pytest
from openpyxl import Workbook
from scipy import stats

from fits import fitted, write

LENGTHS = np.linspace(12, 34, 45)  # mm
SPECIMEN = ("--growth", "paris", "--geometry", "mt", "--width", "100 mm", "--method", "secant")


def test_the_version_is_that_of_the_installed_package(probfm):
    assert probfm("--version").stdout == f"probfm {version('probfm')}\n"


@pytest.mark.parametrize(
    "loads",
    [
        ("--max-stress", "100 MPa", "--min-stress", "20 MPa"),
        ("--load-range", "40 kN", "--stress-ratio", "0.2", "--thickness", "5 mm"),
    ],
)
def test_each_way_to_give_a_range_of_80_mpa_recovers_the_growth_law(probfm, loads):
    middle = (LENGTHS[1:] + LENGTHS[:-1]) / 2
    k_range = 80 * np.sqrt(np.pi * middle / 1000 / np.cos(np.pi * middle / 100))
    cycles = np.r_[0, np.cumsum(np.diff(LENGTHS) / (1e-8 * k_range**3))]
    write("cycles,crack length [mm]", cycles.round(), LENGTHS)
    (curve,) = fitted(probfm, *SPECIMEN, *loads)["fits"][0]["parameters"]["curves"]
    assert (curve["C"], curve["m"]) == pytest.approx((1e-8, 3), rel=0.005)


def test_a_workbook_is_read_from_its_sheet_with_the_given_decimal_mark(probfm):
    lives = np.array([9100, 14200, 17900, 12300, 10400, 21000, 15600, 11800])
    book = Workbook()
    for sheet, share in ((book.active, 0.5), (book.create_sheet("rig 2"), 1)):
        sheet.append(["cycles"])
        for life in share * lives:
            sheet.append([f"{life / 1000:.3f}"])
    book.save("lives.xlsx")
    flags = ("--sheet", "rig 2", "--decimal", "comma", "--distribution", "lognormal")
    found = fitted(probfm, *flags, table="lives.xlsx")["fits"][0]["parameters"]
    assert found["median"] == pytest.approx(stats.gmean(lives), rel=1e-3)


def test_linear_axes_make_the_pod_that_of_a_straight_line_through_the_signals(probfm):
    sizes = np.linspace(0.5, 4, 80)
    signals = 10 + 20 * sizes + np.random.default_rng(1).normal(0, 4, len(sizes))
    write("depth [mm],amplitude", sizes, signals)
    slope, intercept = np.polyfit(sizes, signals, 1)
    scatter = np.std(signals - slope * sizes - intercept)
    flags = ("--pod", "--threshold", 50, "--size-axis", "linear", "--signal-axis", "linear")
    exact = (50 + stats.norm.ppf(0.9) * scatter - intercept) / slope
    assert fitted(probfm, *flags)["a90"] == pytest.approx(exact, rel=1e-4)
