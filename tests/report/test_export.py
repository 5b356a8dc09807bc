import csv
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import probfm as library
from probfm.report.maps.voxel_geometry import cut
from support import COARSE, CRACK, DATA, FORMAT_1, RING, RING_FRD, fe_setting


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_curves_keep_every_digit_and_name_their_units(probfm):
    result = library.open_result(FORMAT_1 / "volume.h5")
    probfm("export", result.path, "--units", "us")
    assert [float(row["value"]) for row in rows("volume-export/pof.csv")] == result[
        "pof/value"
    ].tolist()
    first = rows("volume-export/maps.csv")[0]
    assert float(first["max_stress [ksi]"]) == pytest.approx(
        result["maps/max_stress"][0] / 6.894757e6
    )
    assert float(first["max_temperature [°F]"]) == pytest.approx(
        result["maps/max_temperature"][0] * 1.8 - 459.67
    )
    assert float(first["centre_y [in]"]) == pytest.approx(result["maps/centre"][0, 1] / 0.0254)
    probfm("export", result.path, "-o", "one.csv")
    assert Path("one.csv").read_bytes() == Path("volume-export/pof.csv").read_bytes()


@pytest.mark.parametrize("text", ["=1+1", "+1", "-2", "@SUM(A1)", "\t=1", "007"])
def test_text_stays_text_in_a_spreadsheet(probfm, text):
    library.run(CRACK, "odd.h5", settings={"title": text})
    probfm("export", "odd.h5")
    assert rows("odd-export/summary.csv")[0] == {"key": "title", "value": "'" + text}


def read_by_vtk(path):
    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(path)
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    return sizes.GetOutput()


def test_an_axisymmetric_map_opens_in_vtk_at_its_coordinates(probfm):
    probfm("run", RING, f"--set={COARSE}", "--set=sampling.samples=1e5")
    probfm("export", "ring-bulk.h5", "-o", "map.vtu")
    grid = read_by_vtk("map.vtu")
    area, stress, risk = (
        vtk_to_numpy(grid.GetCellData().GetArray(n)) for n in ("Area", "max_stress", "risk")
    )
    assert grid.GetBounds() == pytest.approx((0.1, 1, 0, 0.3, 0, 0))
    assert (area.sum(), risk.sum()) == pytest.approx((0.9 * 0.3, 1))
    assert grid.GetCell(int(stress.argmax())).GetBounds()[0] == pytest.approx(0.1)


def test_a_solid_map_has_its_volume_in_vtk_and_its_area_in_a_section(probfm):
    fe = fe_setting(file=DATA / "ring_wedge15.frd", sectors=24, axis="z")
    probfm("run", RING_FRD, "--set", fe, f"--set={COARSE}", "--set=sampling.samples=1e3")
    probfm("export", "ring-frd.h5", "--format", "vtk")
    volume = vtk_to_numpy(read_by_vtk("ring-frd-export/maps.vtu").GetCellData().GetArray("Volume"))
    assert volume.min() > 0
    assert 24 * volume.sum() == pytest.approx(np.pi * 0.99 * 0.3, rel=0.002)
    x, y = cut(library.open_result("ring-frd.h5")["maps/corners"], 2, 0.111)[1].T
    assert 12 * (x * np.roll(y, -1, 0) - y * np.roll(x, -1, 0)).sum() == pytest.approx(
        np.pi * 0.99, rel=0.002
    )


def test_figures(probfm):
    probfm("export", FORMAT_1 / "crack.h5", "--format", "png", "--format", "svg")
    assert Path("crack-export/fad.png").read_bytes().startswith(b"\x89PNG")
    assert "crack size [mm]" in "".join(
        ElementTree.parse("crack-export/crack.svg").getroot().itertext()
    )
    assert probfm("export", FORMAT_1 / "crack.h5", "--format", "vtk").exit_code == 2
