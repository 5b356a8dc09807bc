"""The maps of life and of the allowable flaw, and the table for a forging's drawing."""

import math
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import norm

from fea.neutral import strip, tensors, written
from probfm.analyses.volume.deterministic import DeterministicCrack
from probfm.fracture import model as m
from probfm.fracture.history import lives
from probfm.inspection.bands import best_borders, reach_into
from probfm.report.summary import summary_rows
from support import COARSE, DISK, RING_FRD, analysis_of, fe_setting, run, values

FEW = "sampling={samples: 2e3}"
PENNY = "deterministic={crack: {type: embedded, diameter: 2 mm, aspect_ratio: 1}"
TOUGHNESS, GROWTH = 60 * math.exp(-2 * 0.1), 5e-12 * math.exp(2 * 0.3)  # at two sigma
SCAN = (
    "flaws={aspect_ratio: 1, ultrasonic: {density: 1 /m^3, ksr: 2 mm, database_pod: 1, conversion:"
    " {distribution: lognormal, median: 1.5, sigma: 0.2}, acceptance: {limit: 3 mm, pod: %s}}}"
)


def pennies(folder, hoop):
    """In a ring with this hoop stress at its bore and rim, and no surface for cracks to feel."""
    points, elements = strip()
    stress = tensors((len(points),), szz=np.interp(points[:, 0], [100, 300], hoop))
    material = (
        "material={toughness: {value: 60 MPa*m^0.5, scatter: {distribution: lognormal, sigma: 0.1}},"
        " growth: {law: paris, C: 5e-12, m: 3, units: {rate: m, stress_intensity: MPa*m^0.5},"
        " scatter: {distribution: lognormal, sigma: 0.3}}}"
    )
    fe = fe_setting("axisymmetric", **written(folder, points, elements, stress))
    return (
        fe,
        material,
        "fracture={free_surface: false}",
        "cycles=10000",
        "component.voxels.size=5 mm",
        FEW,
    )


def penny_life(stress, radius):
    """da/dN = C (2 σ √(a/π))³, up to K = K_Ic."""
    critical = math.pi * (TOUGHNESS / (2 * stress)) ** 2
    return 2 * (radius**-0.5 - critical**-0.5) / (GROWTH * (2 * stress / math.sqrt(math.pi)) ** 3)


def penny_diameter(stress, cycles=10000):
    critical = math.pi * (TOUGHNESS / (2 * stress)) ** 2
    return 2 / (critical**-0.5 + cycles * GROWTH * (2 * stress / math.sqrt(math.pi)) ** 3 / 2) ** 2


@pytest.mark.parametrize("hoop", [(500, 500), (600, 200)])
def test_both_maps_match_the_closed_form(tmp_path, hoop):
    result = run(RING_FRD, *pennies(tmp_path, hoop), PENNY + "}")
    stress = np.interp(values(result, "maps/centre")[:, 0], [0.1, 0.3], hoop)
    assert values(result, "maps/life") == pytest.approx(penny_life(stress, 1e-3), rel=0.002)
    ratio = values(result, "maps/allowable_diameter") / penny_diameter(stress)
    assert 0.995 < ratio.min() <= ratio.max() < 1.001


def test_a_band_allows_what_its_worst_place_does(tmp_path):
    bands = PENNY + ", band_radii: [150 mm, 250 mm]}"
    result = run(RING_FRD, *pennies(tmp_path, (600, 200)), bands, SCAN % 0.95)
    rows, exact = result.summary["allowables"], penny_diameter(np.array([600, 500, 300]))
    assert [row["inner_radius_m"] for row in rows] == pytest.approx([0.1, 0.15, 0.25])
    assert [row["diameter_m"] for row in rows] == pytest.approx(exact, rel=0.005)
    conversion = 1.5 * math.exp(0.2 * norm.ppf(0.97725))
    assert values(result, "allowables/ksr") == pytest.approx(exact / conversion, rel=0.005)
    shown = [text for label, text in summary_rows(result.summary) if label == "Allowable flaw"]
    assert shown[0].startswith("radius 100 mm to 150 mm: KSR ")
    assert float(shown[0].split()[7]) <= 1e3 * rows[0]["ksr_m"]
    assert not any("no limit on the KSR" in line for line in result.notes.warnings)
    blind = run(RING_FRD, *pennies(tmp_path, (600, 200)), bands, SCAN % "{threshold: 2 mm}")
    assert any("no limit on the KSR" in line for line in blind.notes.warnings)


def test_under_compression_any_flaw_lasts(tmp_path):
    result = run(RING_FRD, *pennies(tmp_path, (500, -500)), PENNY + ", band_radii: 220 mm}")
    pressed = values(result, "maps/centre")[:, 0] > 0.2
    for name in ("life", "allowable_diameter"):
        assert np.isinf(values(result, f"maps/{name}")[pressed]).all()
    assert result.summary["allowables"][1]["diameter_m"] is None


def test_the_borders_are_the_best_of_all():
    inner = np.arange(20) / 1e3
    limits, volumes = np.exp(np.random.default_rng(1).normal(size=20).cumsum()) / 1e3, inner + 0.01

    def score(borders):
        ends = [-1, *borders, 1]
        bands = [reach_into(inner, inner + 1e-3, *ends[n : n + 2]) for n in range(len(ends) - 1)]
        return sum(np.log(limits[own].min()) * volumes[own].sum() for own in bands)

    best = max(map(score, combinations(inner[1:], 2)))
    assert score(best_borders(inner, inner + 1e-3, limits, volumes, 3)) == pytest.approx(
        best, rel=1e-3
    )


def test_in_a_disk_the_allowable_flaw_lasts_and_a_larger_one_fails():
    """By the plain crack model, with surfaces, a mission and temperatures."""
    settings = (DISK, COARSE, FEW, PENNY + "}")
    analysis, diameters = analysis_of(*settings), values(run(*settings), "maps/allowable_diameter")
    voxel_sites = analysis.zones[0].voxel_sites
    scatter = DeterministicCrack(analysis.deck, analysis.deck.deterministic).scatter
    places = np.column_stack(
        [np.arange(voxel_sites.first_site[-1]), np.full((voxel_sites.first_site[-1], 3), 0.5)]
    )
    for factor, lasts in ((0.998, True), (1.01, False)):
        radius = factor * diameters[voxel_sites.voxel_of_site] / 2
        cracks = np.column_stack([0 * radius + m.EMBEDDED, radius, radius])
        own = lives(voxel_sites.model, cracks, places, 10000.0, scatter).cycles
        assert (np.isinf(np.minimum.reduceat(own, voxel_sites.first_site[:-1])) == lasts).all()


def test_a_surface_crack_has_a_life_only_at_the_surface():
    result = run(
        DISK, COARSE, FEW, "deterministic={crack: {type: surface, a: 1 mm, aspect_ratio: 1}}"
    )
    life, depth = values(result, "maps/life"), values(result, "maps/surface_distance")
    assert np.isnan(life[depth > 0.02]).all()
    assert np.nanmin(life) == pytest.approx(result.summary["deterministic"]["life_cycles"], rel=0.1)
