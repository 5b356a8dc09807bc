"""The maps of a report: which ones it has, and what their pictures show."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import probfm as library
from probfm.report.canvas import styled
from probfm.report.display import SI
from probfm.report.figures.panel import View
from probfm.report.maps import volume_maps
from probfm.report.maps.raster import EMPTY, Window, rasterise
from probfm.report.maps.voxel_geometry import unshared_faces
from probfm.report.panels import exported_panels
from probfm.report.summaries.risk import mean_failure_rate
from support import COARSE, FORMAT_1, RING, SECTOR

UNIT_CUBE = np.array([corner[::-1] for corner in product((0.0, 1.0), repeat=3)])
UNEVEN_DENSITIES = {
    "radial": "flaws.radial={table: [{radius: 100 mm, factor: 1}, {radius: 1 m, factor: 9}]}",
    "regions": "regions=[{name: bore, radius: [0 mm, 400 mm], flaws: {density: 7 /m^3, diameter: 5 mm, aspect_ratio: 1}}]",
}


def maps_of(result):
    with styled():
        return {panel.name: panel for panel in volume_maps.maps(View(result, SI))}


def ring(probfm, *settings):
    settings = (f"--set={setting}" for setting in (COARSE, "sampling={samples: 2e4}", *settings))
    done = probfm("run", RING, "-o", "ring.h5", *settings)
    assert done.exit_code == 0, done.output
    return library.open_result("ring.h5")


def failure_rate_over_risk(result):
    """The ratio of the two pictures' values, in each voxel that has a risk."""
    volume = result["maps/volume"]
    at_risk = result["maps/risk"] > 0
    assert at_risk.sum() > 10
    relative_risk = result["maps/risk"] / volume * volume.sum()
    return result["maps/failure_rate"][at_risk] / relative_risk[at_risk]


@pytest.mark.parametrize(
    "settings",
    [
        [],
        ["regions=[{name: bore, radius: [0 mm, 400 mm]}]"],
        ["inspections=[{at: 1000, pod: 0.5}]"],
    ],
    ids=["plain", "regions", "inspected"],
)
def test_a_uniform_density_has_one_map_whose_caption_gives_the_other(probfm, settings):
    result = ring(probfm, *settings)
    maps = maps_of(result)
    assert [*maps] == ["map-risk", "map-stress"]
    factor = mean_failure_rate(result.summary)
    assert f"multiply a value by {factor:.3g}" in maps["map-risk"].caption
    assert failure_rate_over_risk(result) == pytest.approx(factor, rel=1e-3)


@pytest.mark.parametrize("kind", UNEVEN_DENSITIES)
def test_an_uneven_density_has_both_maps(probfm, kind):
    result = ring(probfm, UNEVEN_DENSITIES[kind])
    maps = maps_of(result)
    assert [*maps] == ["map-risk", "map-failure-rate", "map-stress"]
    assert "uniform" not in maps["map-risk"].caption
    ratios = failure_rate_over_risk(result)
    assert ratios.max() > 1.5 * ratios.min()


@pytest.mark.parametrize("settings", [[], [UNEVEN_DENSITIES["radial"]]], ids=["uniform", "radial"])
def test_an_export_has_the_failure_rate_map_once_either_way(probfm, settings):
    with styled():
        names = [panel.name for panel in exported_panels(View(ring(probfm, *settings), SI))]
    assert names.count("map-failure-rate") == names.count("map-risk") == 1


def block_of_voxels(*counts):
    """The corners of a block of cubes with sides of 1."""
    return np.indices(counts).reshape(3, -1).T[:, None] + UNIT_CUBE


def test_the_unshared_faces_of_a_block_are_its_surface():
    faces = unshared_faces(block_of_voxels(4, 3, 2))
    assert len(faces.cell) == 2 * (4 * 3 + 4 * 2 + 3 * 2)
    # By the divergence theorem, outward normals give three times the volume.
    assert (faces.corners.mean(axis=1) * faces.normal).sum() == pytest.approx(3 * 24)


def test_each_pixel_shows_the_nearer_of_two_polygons_that_cross():
    square = np.array([[0.0, 0.0], [8, 0], [8, 4], [0, 4]])
    depths = np.array([square[:, 0], 8 - square[:, 0]])
    window = Window(centre=np.array([4.0, 2.0]), size=np.array([10.0, 4.0]))
    raster = rasterise(np.array([square, square]), depths, window, columns=10)
    assert raster.polygon.tolist() == 4 * [[EMPTY, 0, 0, 0, 0, 1, 1, 1, 1, EMPTY]]
    assert raster.depth[0, 1:-1] == pytest.approx([0.5, 1.5, 2.5, 3.5, 3.5, 2.5, 1.5, 0.5])


def stress_map_of_a_block(hot_voxel, turned):
    """The map of a block of 1 mm cubes, all at 100 MPa but for one at 900 MPa."""
    counts = (21, 15, 11)
    corners = 1e-3 * block_of_voxels(*counts)
    if turned:
        corners = corners @ np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
    stress = np.full(counts, 100e6)
    stress[hot_voxel] = 900e6
    datasets = {
        "maps/corners": corners,
        "maps/max_stress": stress.ravel(),
        "maps/risk": np.zeros(stress.size),
    }
    stored = library.open_result(FORMAT_1 / "volume.h5")
    return maps_of(replace(stored, datasets=datasets))["map-stress"]


def shows_the_top_colour(axes):
    """Whether any pixel is yellow, in light or in shade. The rest of the block is violet."""
    red, green, blue = axes.images[0].get_array().astype(int).transpose(2, 0, 1)
    return bool(((red > blue + 80) & (green > blue + 80)).any())


@pytest.mark.parametrize("turned", [False, True], ids=["along the axes", "turned"])
@pytest.mark.parametrize(
    ("hot_voxel", "is_inside"),
    [((10, 7, 10), False), ((4, 7, 0), False), ((0, 7, 5), False), ((10, 7, 5), True)],
    ids=["top", "underside", "end", "inside"],
)
def test_every_view_of_a_solid_shows_its_hot_spot(hot_voxel, is_inside, turned):
    panel = stress_map_of_a_block(hot_voxel, turned)
    views = [axes for axes in panel.figure.axes if axes.images]
    assert [axes.get_title()[:7] for axes in views[::2]] == ["Surface", *3 * ["Section"]]
    assert all(axes.get_title().startswith("Close-up") for axes in views[1::2])
    assert all(map(shows_the_top_colour, views))
    assert ("cut open" in views[0].get_title()) == ("cut open" in panel.caption) == is_inside


def test_a_sector_is_cut_through_its_axis_from_the_bore_to_the_rim():
    result = library.run(
        SECTOR, settings={"sampling": {"samples": 2000}, "component.voxels": {"size": "30 mm"}}
    )
    views = [axes for axes in maps_of(result)["map-stress"].figure.axes if axes.images]
    radial, across = views[2::2]
    assert "through the axis" in radial.get_title() and across.get_title().startswith(
        "Section at z"
    )
    radii = 1e3 * np.linalg.norm(result["maps/corners"][..., :2].astype(float), axis=2)
    left, right, *_ = radial.images[0].get_extent()
    is_solid = (radial.images[0].get_array() < 255).any(axis=(0, 2))
    painted = np.linspace(left, right, len(is_solid))[is_solid]
    assert painted[[0, -1]] == pytest.approx([radii.min(), radii.max()], abs=0.01 * radii.max())


def test_the_heading_names_the_place_of_the_hot_spot():
    heading = stress_map_of_a_block((10, 7, 5), turned=False).figure.get_suptitle()
    assert heading.endswith("at x = 10.5 mm, y = 7.5 mm, z = 5.5 mm")
