"""Plane-stress elements in an axisymmetric model: blades, and the ligaments between holes."""

import math
import shutil

import numpy as np
import pytest

from fea.neutral import prepared, strip, tensors, warned, written
from probfm.errors import InputError
from support import COARSE, DATA, ROOT, analysis_of, assert_agrees, refusal, run, values

CASES = DATA / "fe"
BLADED = ROOT / "decks" / "disk-blades.yaml"
BLADES = CASES / "frd-plane-stress-blades"


def test_the_input_beside_a_result_gives_the_blades_their_volume():
    analysis = analysis_of(BLADES / "deck.yaml", COARSE)
    assert analysis.understood["volume_m3"] == pytest.approx(0.026562, rel=1e-4)
    assert warned(analysis, "Give the count")


def test_the_blades_have_free_faces_and_the_rim_is_one():
    analysis = analysis_of(BLADES / "deck.yaml", COARSE, "component.fe.plane_stress={count: 30}")
    disk, blades = (zone.voxels for zone in analysis.zones)
    radius, height, across = blades.centre.T
    depth = np.minimum.reduce([0.005 - across, height, 0.05 - height, 0.6 - radius])
    assert blades.centre_values[:, 6] == pytest.approx(depth)
    radius, height, _ = disk.centre.T
    depth = np.minimum.reduce([radius - 0.1, 0.4 - radius, height, 0.05 - height])
    assert disk.centre_values[:, 6] == pytest.approx(depth)
    of_disk = 2 * math.pi * (0.4**2 - 0.1**2 + 0.5 * 0.05)
    of_blades = 30 * (2 * 0.2 * 0.05 + 2 * 0.2 * 0.01)  # a tip makes up for what a root covers
    assert analysis.understood["free_surface_m2"] == pytest.approx(of_disk + of_blades)


def test_the_joint_gets_back_the_stress_of_each_side():
    model = analysis_of(BLADES / "deck.yaml", COARSE).prepared.model
    at_rim, in_blades = np.isclose(model.points[:, 0], 0.4), model.rows_of(model.plates[0].blocks)
    root = 7850 * 394784.18 * (0.6**2 - 0.4**2) / 2
    assert model.stress[at_rim & in_blades, 0, 0] == pytest.approx(root, rel=0.05)
    pull = root * 0.3 / (2 * math.pi * 0.4)
    assert model.stress[at_rim & ~in_blades, 0, 0] == pytest.approx(pull, rel=0.05)
    # Lamé's hoop stress at the rim, from rotation and from that pull.
    hoop = 7850 * 394784.18 / 4 * (3.3 * 0.1**2 + 0.7 * 0.4**2) + pull * 17 / 15
    assert model.stress[at_rim & ~in_blades, 0, 2] == pytest.approx(hoop, rel=0.05)


def test_without_its_input_the_blades_are_known_by_their_hoop_stress(tmp_path):
    for name in ("deck.yaml", "blades.frd"):
        shutil.copy(BLADES / name, tmp_path)

    def volume(*settings):
        analysis = analysis_of(tmp_path / "deck.yaml", COARSE, *settings)
        return analysis.understood["volume_m3"], warned(analysis, "total_thickness")

    def given(entry):
        return volume(f"component.fe.plane_stress={entry}")

    assert volume() == (pytest.approx(0.023562, rel=1e-4), True)
    assert given("{leave_out: true}") == (pytest.approx(0.023562, rel=1e-4), False)
    assert given("{count: 30, total_thickness: 0.3 m}") == (
        pytest.approx(0.026562, rel=1e-4),
        False,
    )
    assert given("[]") == (pytest.approx(0.054978, rel=1e-4), False)


def test_an_ansys_type_without_hoop_stress_is_not_revolved():
    analysis = analysis_of(CASES / "ansys-listing-plane-stress-blades" / "deck.yaml", COARSE)
    model = analysis.prepared.model
    assert analysis.understood["volume_m3"] == pytest.approx(0.004712, rel=1e-3)
    assert model.stress[np.isclose(model.points[:, 0], 0.2), 0, 2] == pytest.approx(400e6)
    assert warned(analysis, "plane stress")


def with_ligaments(folder, radial):
    """A disk whose zone of holes runs from 180 to 220 mm."""
    points, elements = strip((20, 2))
    between = np.abs(points[:, 0] - 200)
    hoop = np.select([between < 19, between < 21], [0, 200], 400)
    stress = tensors((len(points),), szz=hoop, sxx=np.where(between < 21, radial, 100))
    return written(folder, points, elements, stress)


def test_a_zone_of_holes_that_has_the_peak_is_asked_for(tmp_path):
    with pytest.raises(InputError, match=r"from 180 to 220 mm.*highest stress.*total_thickness"):
        prepared(with_ligaments(tmp_path, 450))
    zone = {"count": 12, "total_thickness": "900 mm"}
    analysis = prepared(with_ligaments(tmp_path, 450), plane_stress=zone)
    rings = math.pi * (0.3**2 - 0.22**2 + 0.18**2 - 0.1**2) * 0.05
    assert analysis.understood["volume_m3"] == pytest.approx(rings + 0.9 * 0.04 * 0.05)
    assert not warned(analysis, "may be rings")
    too_wide = zone | {"radius": ["160 mm", "220 mm"]}
    assert warned(prepared(with_ligaments(tmp_path, 450), plane_stress=too_wide), "may be rings")


@pytest.mark.parametrize(
    "field",
    [
        lambda r, y: {"szz": 2 * (260 - r), "sxx": 200},  # a hot rim
        lambda r, y: {"szz": 4 * (200 - r), "sxx": 200},  # zero on a row of nodes
        lambda r, y: {"syy": 300},  # a shaft
        lambda r, y: {
            "syy": 300,
            "szz": 200 * np.exp(-y / 3),
            "sxy": 90 * np.exp(-y / 3),
        },  # notched
        lambda r, y: {"szz": 400 * (r < 150), "sxx": 90 * (r < 150)},  # partly unloaded
    ],
)
@pytest.mark.parametrize("cells", [(4, 2), (200, 10)])
def test_a_true_ring_is_not_taken_for_plane(tmp_path, field, cells):
    points, elements = strip(cells)
    keys = written(tmp_path, points, elements, tensors((len(points),), **field(*points.T[:2])))
    analysis = prepared(keys, "fracture.free_surface=false")
    assert analysis.understood["volume_m3"] == pytest.approx(math.pi * 0.08 * 0.05)


@pytest.mark.parametrize("geometry", ["axisymmetric", "solid"])
@pytest.mark.parametrize("files", ["*", "*[dl]"], ids=["with its input", "alone"])
def test_a_purely_plane_model_is_refused_as_such(tmp_path, geometry, files):
    for path in (CASES / "frd-plane-stress-quarter").glob(files):
        shutil.copy(path, tmp_path)
    message = refusal(tmp_path / "deck.yaml", f"component.fe.geometry={geometry}")
    assert "in plane stress" in message and "use axisymmetric" not in message


def test_plane_strain_is_refused_too(tmp_path):
    points, elements = strip()
    x = points[:, 0]
    keys = written(tmp_path, points, elements, tensors(x.shape, sxx=x, syy=80, szz=0.3 * (x + 80)))
    with pytest.raises(InputError, match="in plane strain"):
        prepared(keys)


def test_a_flaw_in_a_blade_can_be_replayed_and_the_maps_hold_every_part():
    settings = (COARSE, "sampling={samples: 2e4}")
    result = run(BLADED, *settings)
    region, risk = values(result, "maps/region"), values(result, "maps/risk")
    shares = [row["risk_share"] for row in result.summary["regions"]]
    assert np.bincount(region, risk) == pytest.approx(shares)
    assert values(result, "maps/volume").sum() == pytest.approx(result.summary["volume_m3"])
    hazard = -sum(math.log1p(-row["pof"]) for row in result.summary["regions"])
    assert_agrees(result.summary["pof"], 0, -math.expm1(-hazard), allowance=1e-9)
    last = values(result, "failures/position")[:, 0].argmax()
    analysis = analysis_of(BLADED, *settings)
    again = analysis.replay(None, int(values(result, "failures/sample")[last])).summary
    assert again["position_m"] == pytest.approx(values(result, "failures/position")[last])
    assert again["position_m"][0] > 0.3


def test_linear_plane_elements_with_a_trace_of_hoop_stress_are_recognised():
    """CalculiX's CPS4, from 450 to 600 mm, beside a zone of holes from 250 to 350 mm."""
    holes = {"radius": ["250 mm", "350 mm"], "leave_out": True}
    analysis = prepared({"file": CASES / "cps4" / "zones.frd"}, plane_stress=holes)
    rings = math.pi * (0.45**2 - 0.35**2 + 0.25**2 - 0.1**2) * 0.05
    assert analysis.understood["volume_m3"] == pytest.approx(rings)
