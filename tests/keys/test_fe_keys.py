"""The effect of keys for reading an FE result that no other test needs."""

import math
from itertools import product

import meshio
import numpy as np
import pytest

from cracks import deterministic, write_ring
from fea.neutral import prepared, strip, tensors, written
from support import fe_model


def ring_volume(inner, outer, height):
    """In m³, from millimetres."""
    return math.pi * (outer**2 - inner**2) * height * 1e-9


def write_nodes(folder, radii, heights, hoop):
    """A table of nodes without elements."""
    rows = [f"{n};{x};{y};0;0;{hoop};0" for n, (x, y) in enumerate(product(radii, heights), 1)]
    (folder / "nodes.csv").write_text("\n".join(["node;x;y;sxx;syy;szz;sxy", *rows, ""]))
    return folder / "nodes.csv"


def test_a_symmetry_plane_lies_at_its_distance_from_the_origin(tmp_path):
    """A crack beside the plane lies in the middle of the whole ring, far from a free face."""
    whole = write_ring(tmp_path, (0, 100, 200), (0, 50, 100), lambda *_: (0, 500))
    penny = {"type": "embedded", "a": "2 mm", "aspect_ratio": 1}
    life = deterministic(whole, penny, 100, 47)["life_cycles"]
    half = write_ring(tmp_path, (0, 100, 200), (0, 50), lambda *_: (0, 500))
    mirrored = half | {"symmetry_planes": [{"normal": "y", "at": "50 mm"}]}
    assert deterministic(mirrored, penny, 100, 47)["life_cycles"] == pytest.approx(life, rel=1e-3)


@pytest.mark.parametrize(("gap", "is_bridged"), [("20 mm", False), ("80 mm", True)])
def test_the_widest_gap_decides_whether_nodes_are_joined(tmp_path, gap, is_bridged):
    radii = [*range(100, 151, 10), *range(200, 251, 10)]
    file = write_nodes(tmp_path, radii, range(0, 51, 10), hoop="500")
    found = prepared({"file": file}, widest_gap=gap).understood["volume_m3"]
    exact = ring_volume(100, 250, 50) - (0 if is_bridged else ring_volume(150, 200, 50))
    assert found == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(("mark", "stress"), [("point", 1.2e6), ("comma", 1200e6)])
def test_the_decimal_mark_of_a_table_of_stresses(tmp_path, mark, stress):
    file = write_nodes(tmp_path, (100, 110, 120), (0, 10, 20), hoop="1.200")
    model = fe_model("axisymmetric", file=file, decimal=mark)
    assert model.stress.max() == pytest.approx(stress)


def test_the_temperature_is_taken_from_the_array_that_the_deck_names(tmp_path):
    points, elements = strip()
    arrays = {
        "stress": tensors((len(points),), szz=500),
        "temperature": np.full(len(points), 20.0),
        "metal": points[:, 0],
    }
    meshio.write(tmp_path / "ring.vtu", meshio.Mesh(points, [("quad", elements)], arrays))
    model = fe_model("axisymmetric", file=tmp_path / "ring.vtu", fields={"temperature": "metal"})
    assert model.temperature[:, -1] == pytest.approx(1e3 * model.points[:, 0] + 273.15)


def test_the_residual_stress_is_that_of_the_chosen_step(tmp_path):
    (tmp_path / "residual").mkdir()
    grid = (0, 50), (0, 50)
    fe = write_ring(tmp_path, *grid, lambda *_: (0, 500))
    residual = write_ring(tmp_path / "residual", *grid, lambda *_: (-30, -70, -110))
    model = fe_model(**fe, residual={"file": residual["file"], "step": 2})
    assert model.stress[0, :, 2] == pytest.approx([-70e6, 430e6])


def test_a_plane_stress_zone_is_chosen_by_its_element_set(tmp_path):
    points, elements = strip()
    is_blade = points[elements, 0].mean(axis=1) > 250
    stress = tensors(elements.shape, sxx=100, szz=np.where(is_blade, 0, 500)[:, None])
    names = np.where(is_blade, "blades", "disk")
    keys = written(tmp_path, points, elements, stress, by_element=True, set=names)
    zone = {"element_sets": "blades", "count": 20, "total_thickness": "200 mm"}
    exact = ring_volume(100, 250, 50) + 0.05 * 0.05 * 0.2
    assert prepared(keys, plane_stress=zone).understood["volume_m3"] == pytest.approx(exact)
