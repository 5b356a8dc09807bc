"""The effect of keys for cracks at a surface, and for a part, that no other test needs."""

import numpy as np
import pytest

import hole_model
from cracks import BORE, MATERIAL, crack_run, mission, plate, settings, slot_run, write_ring
from fea.neutral import strip, tensors, written
from rotors import NO_FEATURES, write
from support import ROOT, SLOT, analysis_of, run, values

UNIFORM = {"crack": "surface", "mission": mission([0, 900]), "plate": plate(9000, 9000)}
FIXED_SHAPE = {"shape": "fixed", "surface_closure": False}
UNITS = {"length": "mm", "stress": "MPa"}


def inspected_pof(location, measure, size, **options):
    """The POF with an inspection that finds every crack from this size on, in millimetres."""
    step = [{measure: f"{size} mm", "pod": 0}, {measure: f"{size * 1.00001} mm", "pod": 1}]
    inspection = {"at": 1500, "pod": {"table": step}} | options
    return slot_run(location, fracture=FIXED_SHAPE, inspections=inspection).summary["pof"]


def test_a_semicircle_is_found_by_its_depth_as_by_twice_that_length():
    by_depth = inspected_pof(UNIFORM, "depth", 1.5)
    assert by_depth == pytest.approx(inspected_pof(UNIFORM, "length", 3), rel=1e-6)
    assert by_depth < 0.9 * inspected_pof(UNIFORM, "depth", 3)


def test_the_length_of_a_corner_crack_is_its_longer_side_or_the_sum_of_both():
    """This crack keeps c = 2a, so the longer side is 2a and the sum is 3a."""
    corner = UNIFORM | {"crack": "corner", "aspect_ratio": 0.5}
    by_depth = inspected_pof(corner, "depth", 1)
    assert inspected_pof(corner, "length", 2) == pytest.approx(by_depth, rel=1e-4)
    summed = inspected_pof(corner, "length", 3, corner_length="sum")
    assert summed == pytest.approx(by_depth, rel=1e-4)
    assert inspected_pof(corner, "length", 3) > 1.1 * summed


def test_the_limiting_anomaly_has_the_aspect_ratio_of_its_location():
    found = slot_run(UNIFORM | {"aspect_ratio": 0.4}).summary["locations"][0]
    crack = {"type": "surface", "a": f"{found['limiting_depth_m']} m", "aspect_ratio": 0.4}
    fracture = {"surface_toughness_factor": 1, "plate": UNIFORM["plate"]}
    alone = crack_run(crack, {"mission": UNIFORM["mission"]}, fracture=fracture)
    assert alone.summary["life_cycles"] == pytest.approx(3000, rel=1e-3)


def test_without_the_stress_gradient_a_location_has_its_surface_stress_throughout():
    falling = UNIFORM | {"mission": mission([[0, 0], [900, 300]], depths=(0, 5))}
    uniform = slot_run(UNIFORM).summary["pof"]
    assert slot_run(falling).summary["pof"] < 0.9 * uniform
    found = slot_run(falling, fracture={"stress_gradient": False}).summary["pof"]
    assert found == pytest.approx(uniform, rel=1e-3)


def test_the_stress_of_an_fe_result_is_read_along_the_given_direction(tmp_path):
    fe = write_ring(tmp_path, (0, 20, 40), (0, 20, 40), lambda x, y: (0, 980 - 10 * x - 4 * y))
    fe |= {"at": [f"{BORE} mm", "20 mm"], "direction": [4, 3, 0]}
    result = slot_run({"crack": "surface", "fe": fe})
    depth = 1e3 * values(result, "locations/0/mission/depth")
    stress = values(result, "locations/0/mission/stress")[-1] / 1e6
    assert stress == pytest.approx(900 - (0.8 * 10 + 0.6 * 4) * depth, rel=1e-4)


def test_a_list_of_one_kind_of_hole_is_that_feature():
    holes = {"type": "hole", "count": 40, "diameter": "10 mm", "length": "20 mm"}
    common = settings(material=MATERIAL, locations=[UNIFORM], inspections=None, fracture=None)
    single = run(SLOT, *common, *settings(feature=holes)).summary["pof"]
    assert run(SLOT, *common, *settings(feature=None, features=[holes])).summary["pof"] == single
    assert single > 0


def test_the_pitch_radius_chooses_among_two_rows_of_holes(tmp_path):
    """The model is the ring of AC 33.70-2 and one of half its size, whose stress is higher."""
    mesh = hole_model.ring_mesh(0.5)
    points = np.concatenate([mesh.points, mesh.points / 2])
    elements = np.concatenate([mesh.blocks[0], mesh.blocks[0] + len(mesh.points)])
    stress = tensors((len(points),), syy=1000 - np.hypot(*points.T[:2]))
    fe = written(tmp_path, points, elements, stress) | {"geometry": "solid", "units": UNITS}
    fe |= {"sectors": 40, "axis": "z", "symmetry_planes": [{"normal": "z"}, {"normal": "y"}]}
    keys = settings(
        feature={"type": "hole", "count": 40, "pitch_radius": "362.5 mm"},
        locations=[{"crack": "corner", "fe": fe}],
    )
    found = analysis_of(ROOT / "testcases" / "hole-ring.yaml", *keys).understood
    assert found["locations"][0]["position_m"][0] == pytest.approx(0.3625 - 0.00635, abs=5e-4)


def test_a_region_of_the_surface_is_chosen_by_its_element_set(tmp_path):
    """Its growth rate is twice that of the rest, and the stress is the same everywhere."""
    points, elements = strip()
    names = ["rim" if points[nodes, 0].mean() > 200 else "hub" for nodes in elements]
    fe = written(tmp_path, points, elements, tensors((len(points),), szz=500), set=names)
    fe = {key: str(path) for key, path in fe.items()} | {"geometry": "axisymmetric", "units": UNITS}
    deck = write(tmp_path, "life", analysis="residual_life", cycles=9000, material=MATERIAL, fe=fe)
    faster = MATERIAL | {"growth": MATERIAL["growth"] | {"C": 2e-8}}
    regions = [{"name": "weld", "element_sets": "rim", "material": faster}]
    summary = run(deck, *settings(regions=regions)).summary
    worst = summary["worst_cracks"][0]
    assert (worst["name"], worst["position_m"][0] >= 0.2) == ("weld", True)
    plain = run(deck).summary["residual_life_cycles"]
    assert summary["residual_life_cycles"] == pytest.approx(plain / 2, rel=0.01)


def test_a_part_without_titanium_meets_its_targets_once_it_says_so(tmp_path):
    location = UNIFORM | {"name": "bore fillet", "mission": mission([0, 500])}
    common = {"cycles": 9000, "material": MATERIAL}
    life = write(tmp_path, "life", analysis="residual_life", locations=[location], **common)
    assert run(life).summary["worst_cracks"][0]["name"] == "bore fillet"
    reasons = {key: NO_FEATURES[key] for key in ("holes", "slots")}
    keys = {"cycles": 9000, "assessments": [{"deck": "life.yaml"}], "not_applicable": reasons}
    part = write(tmp_path, "part", analysis="part", **keys)
    assert not run(part).summary["meets_target"]
    summary = run(part, "not_applicable.hard_alpha=It is of steel.").summary
    assert summary["meets_target"]
    remarks = {row["kind"]: row["remark"] for row in summary["requirements"]}
    assert remarks["hard_alpha"] == "It is of steel."
