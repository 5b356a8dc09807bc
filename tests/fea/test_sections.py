"""The stress at any point, and the section around it, in meshes whose shape is known."""

import math
from functools import cache

import numpy as np
import pytest
import yaml

from cracks import settings, slot_run
from fea.meshes import model_of
from probfm.fea.elements import TYPES
from probfm.fea.field import field_of
from probfm.fea.section_stress import stress_on_grid
from probfm.fea.sections import Sections, bore_radii, sections_at
from probfm.fea.surface_places import SurfacePlaces
from probfm.fea.symmetry import rotation
from probfm.fea.tensors import as_matrices, from_cylindrical
from probfm.numerics.low_rank import few_fields
from ring_model import grid_mesh, ring_mesh
from support import COARSE, SECTOR, analysis_of


def field_in(model, motions=()):
    surface = SurfacePlaces(model, list(motions)).surface
    return field_of(model, surface, np.array([model.steps]), np.array([False]))


def test_a_long_mission_of_three_fields_is_stored_as_three():
    random = np.random.default_rng(1)
    values = random.normal(size=(500, 3)) @ random.normal(size=(3, 200))
    fields, factors = few_fields(values.round(5))
    assert fields.shape == (500, 3)
    assert fields @ factors.T == pytest.approx(values, abs=1e-4)
    values[7, 11] += 0.1  # one place at one step is not lost
    fields, factors = few_fields(values)
    assert fields[7] @ factors[11] == pytest.approx(values[7, 11], abs=5e-3)


@pytest.mark.parametrize("name", TYPES)
def test_every_element_gives_a_linear_field_at_any_point(name):
    solid = TYPES[name].dimension == 3
    points, elements = grid_mesh(name, (3, 2, 2) if solid else (3, 2))
    shear = np.array([[1, 0.2, 0], [0.1, 1, 0], [0.3, 0, 1]])
    unit = np.random.default_rng(2).uniform(-0.2, 1.2, (400, 3)) * [1, 1, solid]
    points, targets = (own @ shear + [1, 0, 0] for own in (points, unit))
    stress = np.zeros((len(points), 1, 6))
    stress[:, 0, 2] = points @ [3, -2, 1]
    field = field_in(model_of(name, points, elements, stress))
    found = field.normal_stress(targets[None], np.array([[0.0, 0, 1]]))[0] @ field.steps.loads[0]
    beyond = np.abs(unit - 0.5)[:, : 3 if solid else 2].max(axis=1) - 0.5
    assert found[beyond <= 0] == pytest.approx(targets[beyond <= 0] @ [3, -2, 1])
    assert np.isnan(found[beyond > 0.03]).all()


@pytest.mark.parametrize("name", TYPES)
def test_each_of_many_fields_is_found_in_curved_elements(name):
    kind, random = TYPES[name], np.random.default_rng(3)
    points, elements = grid_mesh(name, (2, 2, 2)[: kind.dimension])
    points = (
        points + 0.1 * np.roll(points, 1, axis=1) ** 2 * [1, 1, kind.dimension == 3] + [1, 0, 0]
    )
    stress = random.normal(size=(len(points), 6, 6))
    natural = random.dirichlet(np.ones(len(kind.vertices)), len(elements)) @ kind.vertices
    weights = np.prod(natural[:, None] ** kind.exponents, axis=2) @ kind.coefficients
    targets = np.einsum("en,enk->ek", weights, points[elements])
    expected = np.einsum("en,ensk->esk", weights, stress[elements])

    field = field_in(model_of(name, points, elements, stress))
    assert field.steps.loads @ field.at(targets).tensors == pytest.approx(expected, abs=1e-6)
    normal = np.array([0.48, 0.6, 0.64])
    found = field.normal_stress(targets[None], normal[None])[0] @ field.steps.loads.T
    assert found == pytest.approx(as_matrices(expected) @ normal @ normal, abs=1e-6)


def test_a_point_just_beyond_a_surface_takes_the_element_that_it_lies_over():
    points, elements = grid_mesh("quad4", (2, 1))
    points[:, 0] = np.interp(points[:, 0], [0, 0.5, 1], [1, 1.01, 2])  # a thin skin, and a core
    stress = np.zeros((len(points), 1, 6))
    stress[:, 0, 2] = np.where(points[:, 0] == 1, -1.0, 5.0)
    field = field_in(model_of("quad4", points, elements, stress))
    heights = np.linspace(1.02, 1.035, 30)
    targets = np.array([(x, y, 0.0) for y in heights for x in (1.5, 1.0)])
    found = field.normal_stress(targets[None], np.array([[0.0, 0, 1]]))[0] @ field.steps.loads[0]
    assert found == pytest.approx([5, -1] * len(heights))


def test_a_grid_point_outside_the_material_has_the_stress_of_the_nearest_within():
    points, elements = grid_mesh("quad4", (2, 2))
    stress = np.zeros((len(points), 1, 6))
    stress[:, 0, 2] = points @ [1, 10, 0]
    field = field_in(model_of("quad4", points + np.array([1, 0, 0]), elements, stress))
    inward, along, normal = np.eye(3)[:, None]
    plane = Sections(inward, normal, inward, along, *np.ones((4, 1)))
    x, y = np.array([[-0.5, 0.25, 0.75, 1.5, 2]]), np.array([[-1, -0.5, 0.1, 0.9, 3]])
    found = stress_on_grid(field, plane, x, y, at_front=False)[0] @ field.steps.loads[0]
    assert found == pytest.approx(x.T.clip(0.25, 0.75) + 10 * y.clip(0.1, 0.9))


def test_a_sector_gives_the_stress_all_round_the_ring():
    points, elements = ring_mesh("brick20", (4, 3, 1), 12)
    hoop = np.zeros((len(points), 6)) + np.array([0, 1e8, 0, 0, 0, 0])
    stress = from_cylindrical(hoop, points, 2)[:, None]
    field = field_in(model_of("brick20", points / 1000, elements, stress), [rotation(2, 12)])
    angle = np.linspace(0, 6, 25)
    targets = np.column_stack([0.4 * np.cos(angle), 0.4 * np.sin(angle), 0.1 + 0 * angle])
    tangent = np.column_stack([-np.sin(angle), np.cos(angle), 0 * angle])
    factor = field.steps.loads[0, 0]
    assert factor * field.normal_stress(targets, tangent)[:, 0] == pytest.approx(1e8, rel=0.002)
    tensors = factor * as_matrices(field.at(targets).tensors[:, 0])
    assert np.einsum("pi,pij,pj->p", tangent, tensors, tangent) == pytest.approx(1e8, rel=0.002)


@pytest.mark.parametrize(
    ("name", "cells", "sectors"), [("quad8", (6, 2), 1), ("tet10", (5, 3, 2), 12)]
)
def test_a_flaw_off_the_centre_of_a_ring(name, cells, sectors):
    points, elements = ring_mesh(name, cells, sectors)
    places = SurfacePlaces(
        model_of(name, points / 1000, elements), [rotation(2, 12)] * (sectors > 1)
    )
    order = [0, 1, 2] if sectors == 1 else [0, 2, 1]  # radial, axial and hoop
    centres = np.array([[0.102, 0.28, 0], [0.7, 0.004, 0], [0.1, 0.1, 0]])[:, order]
    normals = np.tile(np.eye(3)[2, order], (3, 1))
    found = sections_at(places.surface, places.body_scale, centres, normals)
    expected = [[0.002, 0.9, 0.02, 0.3], [0.004, 0.3, 0.3, 0.9], [0, 0.9, 0.1, 0.3]]
    assert np.column_stack(found[4:]) == pytest.approx(np.array(expected), rel=0.01, abs=1e-4)
    assert found.along[:, order] == pytest.approx(
        np.array([[0, -1, 0], [-1, 0, 0], [0, 1, 0]]), abs=0.01
    )


def test_a_crack_that_runs_round_the_axis_meets_no_side():
    points, elements = ring_mesh("quad8", (6, 2))
    places = SurfacePlaces(model_of("quad8", points / 1000, elements), [])
    found = sections_at(places.surface, 0.1, np.array([[0.11, 0.05, 0]]), np.array([[1.0, 0, 0]]))
    assert (found.depth[0], found.thickness[0]) == pytest.approx((0.05, 0.3))
    assert found.side[0] > math.pi * 0.11


@cache
def sector():
    return analysis_of(SECTOR, COARSE)


def test_a_bolt_hole_is_known_by_its_radius_and_the_bore_counts_as_flat():
    component = sector().zones[0].modeller.component
    centres = np.array([[0.16, 0.005, 0.003], [0.155, 0, 0.003], [0.06, 0, 0.003], [0.19, 0, 0.01]])
    normals = np.array([[1.0, 0, 0], [0, 1, 0], [0, 1, 0], [0, 1, 0]])
    fronts = sections_at(component.surface, component.voxel_builder.body_scale, centres, normals)
    assert bore_radii(component.surface, fronts) == pytest.approx(
        [0.005, 0.005, np.inf, np.inf], rel=0.05
    )
    assert (fronts.side[0], fronts.width[0]) == pytest.approx((0.007, 0.02), rel=0.01)


def test_the_sector_s_corner_crack_lies_at_the_hole_s_edge_across_the_radial_stress():
    found = sector().deterministic[0]
    assert found["position_m"] == pytest.approx([0.16, 0.005, 0.01], abs=1.5e-3)
    assert abs(found["crack_normal"][0]) > 0.95


def test_volume_and_surface_give_a_crack_at_the_hole_the_same_life():
    deck = yaml.safe_load(SECTOR.read_text())
    fe, material = deck["component"]["fe"] | {"file": SECTOR.with_suffix(".frd")}, deck["material"]
    for section in ("growth", "toughness"):
        del material[section]["scatter"]
    fracture = {"growth_temperature": "worse", "surface_toughness_factor": 1.1}
    found = slot_run({"crack": "corner", "fe": fe}, material=material, fracture=fracture)
    (place,) = found.summary["locations"]
    assert place["position_m"] == pytest.approx([0.16, 0.005, 0.01], abs=1e-3)
    crack = {"type": "corner", "a": f"{place['limiting_depth_m']} m", "aspect_ratio": 1}
    one = {"crack": crack, "at": [f"{x} m" for x in place["position_m"]]}
    again = analysis_of(SECTOR, COARSE, *settings(material=material, deterministic=one))
    assert again.deterministic[0]["life_cycles"] == pytest.approx(3000, rel=0.01)
