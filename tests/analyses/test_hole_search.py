"""Holes that are found in an FE model, and the limiting places in them."""

import json
import math

import numpy as np
import pytest

import hole_model
from fea.meshes import model_of
from fea.neutral import tensors, written
from probfm.fea.holes import hole_rows
from probfm.fea.surface_places import SurfacePlaces
from probfm.fea.symmetry import mirror, rotation
from ring_model import grid_mesh
from support import DATA, ROOT, analysis_of, refusal
from verification.calibration import AS_SHIPPED, NAMED_LOCATIONS, TETRAHEDRA, hole_summary

RING = ROOT / "testcases" / "hole-ring.yaml"
UNITS = {"geometry": "solid", "units": {"length": "mm", "stress": "MPa"}, "from_rest": True}
HALF = {"sectors": 40, "axis": "z", "symmetry_planes": [{"normal": "z"}, {"normal": "y"}]}
INNER_SIDE = 362.458 - 6.35


def located(*locations):
    return "locations=" + json.dumps(locations, default=str)


def has(lines, text):
    return any(text in line for line in lines)


def test_the_search_is_as_bad_as_the_four_locations_of_appendix_1():
    named = hole_summary(NAMED_LOCATIONS)
    found = hole_summary(AS_SHIPPED)
    assert named["pof"] == max(place["pof"] for place in named["locations"])
    assert 2.58e-4 < named["pof_uninspected"] <= found["pof_uninspected"] < 3.22e-4
    assert 7.29e-5 < named["pof"] <= found["pof"] < 2.25e-4
    corner = next(place for place in found["locations"] if place["crack"] == "corner")
    assert corner["pof"] == pytest.approx(named["locations"][2]["pof"], rel=0.002)


def test_another_mesh_gives_the_same_answer():
    """Its tetrahedra are coarse and overstate the peak stress by 4%; the AC allows 5% in POF."""
    other = hole_summary(TETRAHEDRA)
    assert other["pof_uninspected"] == pytest.approx(
        hole_summary(AS_SHIPPED)["pof_uninspected"], rel=0.05
    )
    assert 7.29e-5 < other["pof"] < 2.25e-4
    assert {place["crack"] for place in other["locations"]} == {"surface", "corner"}
    for place in other["locations"]:
        axial, *across = 1e3 * np.array(place["position_m"])
        assert math.hypot(*across) == pytest.approx(INNER_SIDE, abs=0.2)
        assert (abs(axial) > 12.69) == (place["crack"] == "corner")
        section = place["plate_thickness_m"], place["plate_width_m"]
        assert section == pytest.approx((0.0561, 0.0254), rel=0.01)


def test_a_deck_without_dimensions_has_them_measured():
    analysis = analysis_of(RING, "feature={type: hole, count: 40}", "locations.0.crack=corner")
    (holes,) = analysis.understood["feature_sets"]
    assert (holes["diameter_m"], holes["length_m"]) == pytest.approx((0.0127, 0.0254), rel=0.001)
    assert has(analysis.notes.warnings, "needs feature.diameter and feature.length")
    assert has(analysis.notes.warnings, "No surface crack was grown")


def test_a_model_without_holes_still_runs_if_the_deck_gives_no_size():
    fe = UNITS | {"file": DATA / "ring_brick20.frd", "sectors": 24, "axis": "z"}
    fe["units"] = fe["units"] | {"temperature": "degC"}
    place = located({"crack": "corner", "fe": fe})
    notes = analysis_of(RING, place, "feature={type: hole, count: 40}").notes
    assert has(notes.warnings, "the whole surface was searched")
    assert "the model has no such hole" in refusal(RING, place)


@pytest.mark.parametrize(
    ("setting", "problem"),
    [
        ("feature.diameter=10 mm", "It has 40 holes 12.7 mm across and 25.4 mm long"),
        ("feature.pitch_radius=330 mm", "at a radius of 362.5 mm"),
        ("locations.0.fe.symmetry_planes=[{normal: y}]", "12.7 mm across and 12.7 mm long"),
        ("feature={type: hole, count: 1, diameter: 600 mm}", "the only such hole is the bore"),
    ],
)
def test_a_hole_that_the_model_lacks_is_refused(setting, problem):
    assert problem in refusal(RING, setting)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        (["feature.count=20"], "feature.count is 20"),
        (["feature.length=23.5 mm"], "8% more anomalies"),
        (["locations.0.fe.at=[300 mm, 0 mm, 12.7 mm]"], "is not on a hole"),
    ],
)
def test_a_deck_that_differs_from_its_model_is_told(settings, warning):
    assert has(analysis_of(RING, "locations.0.crack=corner", *settings).notes.warnings, warning)


def two_rings(folder, residual=0.0):
    """The ring and one of half its size, with a uniform stress that is highest at the bore."""
    mesh = hole_model.ring_mesh(0.5)
    points = np.concatenate([mesh.points, mesh.points / 2])
    elements = np.concatenate([mesh.blocks[0], mesh.blocks[0] + len(mesh.points)])
    stress = tensors((len(points),), syy=1000 - np.hypot(*points.T[:2]))
    fe = UNITS | HALF | written(folder, points, elements, stress)
    if residual:
        (folder / "residual").mkdir()
        own = written(folder / "residual", points, elements, tensors((len(points),), syy=residual))
        fe["residual"] = {"file": own["file"]}
    return fe


def test_each_kind_of_hole_is_found_by_its_size(tmp_path):
    kinds = [
        {"name": name, "count": 40, "diameter": f"{size} in", "length": f"{2 * size} in"}
        for name, size in (("large", 0.5), ("small", 0.25), ("small again", 0.25))
    ]
    place = located({"crack": "corner", "fe": two_rings(tmp_path)})
    analysis = analysis_of(RING, "feature=null", f"features={json.dumps(kinds)}", place)
    radii = {p["feature"]: 1e3 * p["position_m"][0] for p in analysis.understood["locations"]}
    assert (radii["large"], radii["small"]) == pytest.approx((INNER_SIDE, INNER_SIDE / 2), abs=0.5)
    (joined,) = [line for line in analysis.notes.warnings if "appendix 5" in line]
    assert joined.startswith("features.1 and features.2")


@pytest.mark.parametrize(("residual", "added"), [(-300, 0), (100, 100)])
def test_residual_compression_earns_no_credit(tmp_path, residual, added):
    analysis = analysis_of(RING, located({"crack": "corner", "fe": two_rings(tmp_path, residual)}))
    peak = analysis.understood["locations"][0]["peak_stress_pa"] / 1e6
    assert peak == pytest.approx(1000 - INNER_SIDE + added, abs=1)
    assert has(analysis.notes.warnings, "no credit for peening") == (residual < 0)


def rows_of(element, points, elements, motions=()):
    model = model_of(element, points, elements)
    return hole_rows(model.points, SurfacePlaces(model, list(motions)).surface)


def tube(element, around, turn=1.0, stretch=1.0):
    """A hole 10 mm across and 30 mm long, along z through the origin."""
    unit, elements = grid_mesh(element, (2, around, 3), closed=turn == 1)
    radius, angle = 0.005 + 0.01 * unit[:, 0], 2 * math.pi * turn * unit[:, 1]
    x, y = stretch * radius * np.cos(angle), radius * np.sin(angle)
    return np.column_stack([x, y, 0.03 * unit[:, 2]]), elements


@pytest.mark.parametrize("element", ["brick8", "tet4", "wedge15", "tet10"])
def test_a_slanted_hole_is_measured_in_any_element(element):
    points, elements = tube(element, 12)
    turn = (rotation(0, 11) @ rotation(1, 7))[:3, :3]
    (row,) = rows_of(element, points @ turn.T + [0.2, 0, 0], elements)
    assert (row.count, row.diameter) == (1, pytest.approx(0.01, rel=1e-4))
    assert row.length == pytest.approx(0.03, rel=0.015)  # flat faces have less area
    assert abs(row.walls[0].cylinder.axis @ turn[:, 2]) == pytest.approx(1)


def test_only_a_whole_circle_is_a_hole():
    quarter = tube("brick20", 4, turn=0.25)
    (row,) = rows_of("brick20", *quarter, [mirror((1, 0, 0), 0), mirror((0, 1, 0), 0)])
    assert (row.count, row.length) == (1, pytest.approx(0.03, rel=0.002))
    assert not rows_of("brick20", *quarter)
    assert not rows_of("brick20", *tube("brick20", 12, turn=0.8))
    assert not rows_of("brick20", *tube("brick20", 16, stretch=1.4))
