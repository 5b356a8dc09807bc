"""The life of the deterministic crack over the free surface."""

from collections.abc import Iterator

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.report.display import Display
from probfm.report.figures.panel import Panel, View, add_legend
from probfm.report.maps import layout
from probfm.report.maps.layout import ColourScale, HotSpot
from probfm.report.maps.projections import Projection, SeeThrough, shaded_surface
from probfm.report.maps.voxel_geometry import Faces, unit_normals


def surface_lives(view: View) -> Iterator[Panel]:
    if "faces/life" not in view or not np.isfinite(view["faces/life"]).any():
        return
    corners = view["faces/corners"]
    life = view["faces/life"].clip(min=1)
    is_axisymmetric = not corners[..., 2].any()
    scale = layout.margin_scale(life, "life of the crack [cycles]")
    worst_face = int(life.argmin())
    finding = "Hot spot: the face with the shortest life,"
    hot_spot = layout.hot_spot_of(corners[worst_face], finding, is_axisymmetric, view.display)
    caption = (
        "The colour of each element face is the shortest life of a crack on it, in exempt regions "
        "too. On grey faces no crack fails."
    )
    if is_axisymmetric:
        projections = [_contour(corners, scale, hot_spot, view.display)]
    else:
        projections = _solid_views(corners, scale, hot_spot, view.display)
        caption += (
            " The top row shows only the free surface, so it is open where the model was cut. The "
            "other rows look through the part, with the shortest lives in front."
        )
        if projections[0].is_hot_spot_hidden:
            caption += " A dashed mark means that the hot spot lies behind the surface shown."
    if view.summary["mesh_copies"] > 1:
        caption += " Only the meshed part of the component is shown."
    figure, colour_bar = layout.draw_map(projections, scale, hot_spot, view.display)
    required = view.summary["required_cycles"]
    if colour_bar.norm.vmin < required < colour_bar.norm.vmax:
        colour_bar.ax.axvline(required, color="black", linewidth=3, label="required life")
        add_legend(colour_bar.ax)
    yield Panel("map-life", "Life over the surface", caption, figure)


def _contour(
    corners: Floats, scale: ColourScale, hot_spot: HotSpot, display: Display
) -> Projection:
    worst_last = scale.severity.argsort(kind="stable")
    return SeeThrough(
        title="Free surface",
        points=corners[worst_last, :, :2],
        cell=worst_last,
        hot_spot=hot_spot.position[:2],
        labels=layout.plane_labels((0, 1), True, display),
        line_width=4,
    )


def _solid_views(
    corners: Floats, scale: ColourScale, hot_spot: HotSpot, display: Display
) -> list[Projection]:
    """The shaded surface, and two views in which the model's longest side runs across the page."""
    faces = Faces(corners=corners, normal=unit_normals(corners), cell=np.arange(len(corners)))
    views: list[Projection] = [
        shaded_surface(faces, hot_spot.position, hot_spot.size / 10, is_closed=False)
    ]
    worst_last = scale.severity.argsort(kind="stable")
    longest, *others = np.argsort(-np.ptp(corners, axis=(0, 1)), kind="stable").tolist()
    for vertical, line_of_sight in zip(others, reversed(others), strict=True):
        in_plane = [longest, vertical]
        views.append(
            SeeThrough(
                title=f"Looking along {'xyz'[line_of_sight]}",
                points=corners[worst_last][..., in_plane],
                cell=worst_last,
                hot_spot=hot_spot.position[in_plane],
                labels=layout.plane_labels(in_plane, False, display),
                line_width=0.8,
            )
        )
    return views
