"""The printed summary lets a reader follow the POF and K by hand."""

import math
import re

import pytest

from probfm.report.summary import summary_rows
from support import COARSE, CRACK, DATA, DISK, RING, SECTOR, run, values

FEW = "sampling={samples: 2e4}"


@pytest.mark.parametrize(
    "more", [[], ["regions=[{name: bore, radius: [0 mm, 200 mm]}]"]], ids=["whole", "regions"]
)
def test_the_two_printed_factors_give_the_printed_pof(more):
    rows = dict(summary_rows(run(DISK, COARSE, FEW, *more).summary))
    flaws, chance = re.match(r"(\S+) flaws .* of (\S+) to fail", rows["POF from"]).groups()
    pof = float(rows["POF"].split()[0])
    assert 1 - math.exp(-float(flaws) * float(chance)) == pytest.approx(pof, rel=1e-3)


def test_the_band_of_radii_holds_half_of_the_risk():
    """A ring's stress falls from the bore outwards, so the narrowest such band starts there."""
    result = run(RING, "sampling={samples: 2e5}")
    inner, outer = result.summary["half_of_risk_radii_m"]
    ends = values(result, "maps/corners")[..., 0].max(axis=1)
    risk = values(result, "maps/risk")
    assert inner == pytest.approx(0.1)
    assert risk[ends < outer - 1e-6].sum() < 0.5 <= risk[ends < outer + 1e-6].sum()


def test_a_solid_without_an_axis_has_no_band_of_radii():
    settings = ("component.fe.axis=null", "component.fe.sectors=null")
    assert run(SECTOR, COARSE, FEW, *settings).summary["half_of_risk_radii_m"] is None


def test_the_initial_k_and_the_section_of_a_deterministic_crack():
    """A circular crack of radius 1 mm under 500 MPa has K = 2 σ √(a/π), if it lies deep."""
    crack = run(DATA / "cracks/lesser-cycles/deck.yaml", COARSE, FEW).summary["deterministic"]
    exact = 2 * 500e6 * math.sqrt(1e-3 / math.pi)
    found = [crack[f"initial_k_{tip}_pa_sqrt_m"] for tip in "ac"]
    assert found == pytest.approx([exact, exact], rel=2e-3)


def test_the_section_of_a_single_crack_is_the_decks():
    settings = (
        "crack={type: embedded, a: 1 mm, aspect_ratio: 1, depth: 7 mm, edge_distance: 11 mm}",
        "fracture.plate={thickness: 30 mm, width: 80 mm}",
    )
    rows = dict(summary_rows(run(CRACK, *settings).summary))
    lengths = re.findall(r"(\w) = (\S+) mm", rows["Section"])
    assert dict(lengths) == {"t": "30", "W": "80", "D": "7", "E": "11"}


@pytest.mark.parametrize(
    ("factor", "is_stated"),
    [("0.9", True), ("{distribution: lognormal, sigma: 0.1}", False)],
)
def test_a_factor_that_shifts_the_stress_is_stated(factor, is_stated):
    notes = run(RING, COARSE, FEW, f"component.stress_scatter={factor}").notes
    assert any("by a median of" in line for line in notes.assumptions) == is_stated


@pytest.mark.parametrize(("samples", "count"), [("100", 1), ("2e6", 0)])
def test_the_summary_counts_the_warnings(probfm, samples, count):
    done = probfm("run", RING, f"--set={COARSE}", f"--set=sampling.samples={samples}")
    assert done.stderr.count("warning:") == count
    assert ("1, on standard error" in done.stdout) == bool(count)


@pytest.mark.parametrize("command", ["run", "check"])
def test_the_summary_in_us_units(probfm, command):
    done = probfm(command, DISK, f"--set={COARSE}", f"--set={FEW}", "--units", "us")
    peak = re.search(r"Peak stress +(\S+) ksi at \((\S+),", done.stdout)
    assert [*map(float, peak.groups())] == pytest.approx([452.73 / 6.89476, 110 / 25.4], rel=1e-4)
