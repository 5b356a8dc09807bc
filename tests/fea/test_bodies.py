"""Stress belongs to a body, and is never averaged between two."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from fea.neutral import prepared, strip, tensors, warned, written
from probfm.fea.assembly import build_mesh
from probfm.fea.nodal_values import NodalValues
from probfm.fea.readers.contents import Cells, Contents, Nodal, nodal
from support import COARSE, DATA, RING_FRD, ROOT, analysis_of, fe_setting

POINTS, ELEMENTS = strip()
IS_OUTER = POINTS[ELEMENTS, 0].mean(axis=1) > 200
# The hoop stress jumps from -200 to 600 MPa at a radius of 200 mm.
HOOP = np.where(IS_OUTER[:, None], 600 - (POINTS[ELEMENTS, 0] - 200), -200)
OUTER_VOLUME = math.pi * (0.3**2 - 0.2**2) * 0.05
WHOLE_AREA = 2 * math.pi * (0.3**2 - 0.1**2 + 0.4 * 0.05)


def by_element(folder, **columns):
    return written(folder, POINTS, ELEMENTS, tensors(HOOP.shape, szz=HOOP), True, **columns)


def test_each_material_keeps_its_own_stress_and_their_joint_is_no_surface(tmp_path):
    analysis = prepared(by_element(tmp_path, material=IS_OUTER + 1))
    found, voxels = analysis.understood, analysis.zones[0].voxels
    assert found["peak_stress_pa"] == 600e6 and found["nodes"] == len(POINTS)
    assert found["free_surface_m2"] == pytest.approx(WHOLE_AREA)
    radius = voxels.centre[:, 0]
    expected = np.where(radius > 0.2, 800e6 - 1e9 * radius, 0)
    assert voxels.centre_values[:, 0] == pytest.approx(expected, abs=1)
    assert not analysis.notes.warnings


def test_a_chosen_set_takes_nothing_from_its_neighbour(tmp_path):
    keys = by_element(tmp_path, set=np.where(IS_OUTER, "disk", "sleeve"))
    found = prepared(keys, element_sets="disk").understood
    assert (found["peak_stress_pa"], found["volume_m3"]) == pytest.approx((600e6, OUTER_VOLUME))
    assert (
        prepared(keys, "regions=[{name: a, element_sets: disk}]").understood["peak_stress_pa"]
        == 600e6
    )
    assert warned(prepared(keys), "One element has 600 MPa")


def test_the_worst_place_is_on_the_stressed_side_of_a_joint(tmp_path):
    crack = "deterministic={crack: {type: embedded, a: 2 mm, aspect_ratio: 1}}"
    found = prepared(by_element(tmp_path, material=IS_OUTER + 1), crack).deterministic[0]
    assert found["position_m"][0] == pytest.approx(0.2)
    assert found["max_stress_pa"] == pytest.approx(600e6, rel=0.005)


def test_the_solvers_own_averaging_is_warned_of(tmp_path):
    stress = tensors((len(POINTS),), szz=500)
    two = written(tmp_path, POINTS, ELEMENTS, stress, material=IS_OUTER + 1)
    assert warned(prepared(two), "3 nodes are shared with another material")
    assert warned(prepared(two, element_sets="material 2"), "shared with another material")
    one = written(tmp_path, POINTS, ELEMENTS, stress, material=0 * IS_OUTER, set=IS_OUTER + 1)
    assert not prepared(one, element_sets="2").notes.warnings


def test_calculix_averages_two_materials_and_most_of_the_peak_is_recovered():
    analysis = analysis_of(DATA / "fe" / "frd-materials-averaged" / "deck.yaml", COARSE)
    assert warned(analysis, "shared with another material")
    # Lamé gives 416 MPa, and the file has 211 MPa there.
    assert analysis.understood["peak_stress_pa"] == pytest.approx(416e6, rel=0.05)
    assert analysis.understood["peak_stress_at_m"][0] == pytest.approx(0.115)


def test_a_layer_one_element_thick_gets_the_values_of_its_own_region():
    points, elements = strip((3, 1))
    labels, layer = np.arange(len(points)) + 1, np.unique(elements[1]) + 1
    contents = Contents("mesh", "", nodal("mesh", labels, points))
    contents.cells.append(Cells("quad4", np.arange(3) + 1, elements + 1))
    values = tensors((12,), szz=[500] * 8 + [100] * 4)
    stress = Nodal(
        "report", lambda: (np.r_[labels, layer], values), regions=lambda: np.repeat([0, 1], [8, 4])
    )
    mesh = build_mesh([contents], [], None)
    mesh = mesh.split_by(NodalValues(mesh).regions(stress))
    hoop = NodalValues(mesh).of(stress, "stress", 6)[mesh.blocks[0].nodes, 2]
    assert hoop.tolist() == [[500] * 4, [100] * 4, [500] * 4]


def test_check_lists_the_bodies_and_sets(probfm, tmp_path):
    keys = by_element(
        tmp_path,
        material=IS_OUTER + 1,
        set=np.where(POINTS[ELEMENTS, 1].min(axis=1), "top", "foot"),
    )
    arguments = ("check", RING_FRD, "--set", fe_setting("axisymmetric", **keys), "--set", COARSE)
    found = json.loads(probfm(*arguments, "--json").stdout)
    rows = {own["name"]: own for own in found["bodies"] + found["sets"]}
    assert list(rows) == ["material 1", "material 2", "foot", "top"]
    assert rows["material 2"]["volume_m3"] == pytest.approx(OUTER_VOLUME)
    assert [rows[f"material {n}"]["peak_stress_pa"] for n in (1, 2)] == pytest.approx(
        [0, 600e6], abs=10
    )
    assert rows["top"]["volume_m3"] == pytest.approx(found["volume_m3"] / 2)
    assert "material 2: 4 elements, 0.007854 m³, peak 600 MPa" in probfm(*arguments).stdout


@pytest.mark.parametrize("deck", ["disk-blades", "sector"])
def test_check_draws_the_model_and_replaces_only_its_own_picture(probfm, deck):
    arguments = ("check", ROOT / "decks" / f"{deck}.yaml", "--set", COARSE, "--draw")
    assert probfm(*arguments, "model.svg").exit_code == 0
    expected = (
        "blades: 48 in plane stress" if deck == "disk-blades" else "cut face, not a free surface"
    )
    picture = Path("model.svg").read_text()
    assert expected in picture
    assert ("plane of symmetry" in picture) == (deck == "disk-blades")
    Path("mine.png").write_text("mine")
    assert probfm(*arguments, "mine.png").exit_code == 2 and Path("mine.png").read_text() == "mine"
