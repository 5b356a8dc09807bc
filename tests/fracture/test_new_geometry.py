"""A new crack geometry takes one new file and its registration, in a copy of the package."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from cracks import MATERIAL, plate, settings, volume_settings, write_ring
from support import CRACK, RING_FRD, ROOT, run

FACTOR = 1.25
GEOMETRY = f"""
from probfm.fracture.geometry import surface
from probfm.fracture.model import Solution
from probfm.numerics.compiled.jit import hot_kernel


@hot_kernel
def solution(a, c, log_aspect, section):
    (deepest, _, near, far), q, validity_ratio = surface.solution(a, c, log_aspect, section)
    tips = ({FACTOR} * deepest, 0.0 * deepest, {FACTOR} * near, {FACTOR} * far)
    return Solution(tips, q, validity_ratio)


GEOMETRY = surface.GEOMETRY._replace(name="toy", solution=solution, inlined=False)
"""
SUMMARY = "import json, sys, support; print(json.dumps(support.run(*sys.argv[1:]).summary))"


@pytest.fixture(scope="module")
def summary_with_toy(tmp_path_factory):
    """Runs a deck in the copy. Its kernels run as plain Python, which spares compiling them."""
    folder = tmp_path_factory.mktemp("package")
    shutil.copytree(ROOT / "probfm", folder / "probfm")
    geometry = folder / "probfm" / "fracture" / "geometry"
    (geometry / "toy.py").write_text(GEOMETRY)
    catalogue = geometry / "catalogue.py"
    last = "    through.FRONT_EDGE_GEOMETRY,\n"
    text = catalogue.read_text().replace("tabulated, through\n", "tabulated, through, toy\n")
    catalogue.write_text(text.replace(last, f"{last}    toy.GEOMETRY,\n"))
    paths = os.pathsep.join(map(str, (folder, ROOT / "tests")))

    def summary(deck, *more):
        done = subprocess.run(
            [sys.executable, "-c", SUMMARY, deck, *more],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": paths, "NUMBA_DISABLE_JIT": "1"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return summary


def test_a_new_geometry_grows_in_a_plate(summary_with_toy):
    """K is `FACTOR` times that of a surface crack, as it would be under that much more stress."""

    def deck(name, stress):
        return settings(
            material=MATERIAL,
            crack={"type": name, "area": "1 mm^2", "aspect_ratio": 0.5},
            load={
                "min_stress": "0 MPa",
                "max_stress": f"{stress} MPa",
                "gradient": f"{stress / 100} MPa/mm",
            },
            fracture={"model": "lefm", "plate": plate(60, 300)},
        )

    toy = summary_with_toy(CRACK, *deck("toy", 500))
    surface = run(CRACK, *deck("surface", FACTOR * 500)).summary
    assert toy["initial_type"] == toy["final_type"] == "toy"
    assert toy["life_cycles"] == pytest.approx(surface["life_cycles"], rel=1e-6)


def test_a_new_geometry_grows_in_a_finite_element_model(summary_with_toy, tmp_path):
    """The stress is uniform, since tables of it take minutes to make in plain Python."""

    def deck(name, stress):
        folder = tmp_path / name
        folder.mkdir()
        fe = write_ring(folder, (0, 60), (0, 300), lambda *_: (0, stress))
        crack = {"type": name, "a": "0.5 mm", "aspect_ratio": 0.5}
        deterministic = {"crack": crack, "at": ["100 mm", "150 mm"]}
        return volume_settings(fe, deterministic=deterministic, fracture={"stress_gradient": False})

    toy = summary_with_toy(RING_FRD, *deck("toy", 500))["deterministic"]
    surface = run(RING_FRD, *deck("surface", FACTOR * 500)).summary["deterministic"]
    assert toy["initial_type"] == toy["final_type"] == "toy"
    assert toy["life_cycles"] == pytest.approx(surface["life_cycles"], rel=1e-5)
