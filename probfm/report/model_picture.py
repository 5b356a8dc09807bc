"""A picture of an FE model as it was understood: its bodies, its free surface and its stress."""

from typing import NamedTuple

import numpy as np
import scipy  # its submodules are slow to import, and load on first use
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from probfm.fea.boundary import boundary
from probfm.fea.boxes import element_boxes
from probfm.fea.critical import step_peaks
from probfm.fea.model import FeModel
from probfm.fea.surface import FreeSurface
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.report.canvas import COLOURS, LIMIT, literal, new_figure

_CUT = "#c8c8c8"
_MOST_NAMED = 12
_MOST_OUTLINED = 5000  # polygons


class _Polygons(NamedTuple):
    """Polygons in millimetres, from the back to the front."""

    corners: Floats
    rows: Ints  # the model's row at each corner
    light: Floats  # from 0 to 1
    is_cut: Flags  # whether it lies on a cut through the part, and not on its free surface
    peak_at: Floats  # the place of the peak stress on the paper


def model_picture(model: FeModel, surface: FreeSurface) -> Figure:
    """The upper row shows the bodies and the cuts, and the lower row shows the stress."""
    peaks = step_peaks(model.stress).max(axis=1) / 1e6
    names, body = _bodies(model)
    peak_at = model.points[peaks.argmax()]
    is_axisymmetric = model.dimension == 2
    views = [_section(model, peak_at)] if is_axisymmetric else _solid_views(model, surface, peak_at)
    width, height = np.ptp(views[0].corners, axis=(0, 1))
    figure = new_figure(9, 2.6 + 2 * (8 / len(views)) * float(np.clip(height / width, 0.15, 0.6)))
    top, bottom = figure.subplots(2, len(views), squeeze=False)
    palette = np.array([to_rgb(COLOURS[n % (len(COLOURS) - 1)]) for n in range(len(names))])
    scale = ScalarMappable(Normalize(min(peaks.min(), 0.99 * peaks.max()), peaks.max()))
    scale.set_cmap(colormaps["viridis"])
    for view, body_axes, stress_axes in zip(views, top, bottom, strict=True):
        colours = np.where(view.is_cut[:, None], to_rgb(_CUT), palette[body[view.rows[:, 0]]])
        _fill(body_axes, view, colours, is_axisymmetric)
        colours = np.asarray(scale.to_rgba(peaks[view.rows].mean(axis=1)))[:, :3]
        _fill(stress_axes, view, colours, is_axisymmetric)
        stress_axes.plot(*view.peak_at, "o", color=LIMIT, markerfacecolor="none", markersize=12)
    legend: list[Artist] = [
        Patch(color=colour, label=literal(name))
        for colour, name in zip(palette, names, strict=True)
    ]
    if len(legend) > _MOST_NAMED:
        legend[_MOST_NAMED:] = [Patch(color="none", label="and more")]
    if any(view.is_cut.any() for view in views):
        legend.append(Patch(color=_CUT, label="cut face, not a free surface"))
    for height in _mirror_heights(surface) if is_axisymmetric else ():
        label = "plane of symmetry, not a free surface"
        legend.append(top[0].axhline(1e3 * height, color="black", linestyle="-.", label=label))
    figure.legend(handles=legend, loc="outside upper center", ncols=min(len(legend), 4))
    label = f"largest principal stress [MPa]; the circle marks the peak of {peaks.max():.5g} MPa"
    figure.colorbar(scale, ax=bottom, label=label, location="bottom", aspect=45, pad=0.03)
    return figure


def _mirror_heights(surface: FreeSurface) -> Floats:
    """The axial position of an axisymmetric model's plane of symmetry, if it has one."""
    mirrors = surface.images[surface.images[:, 1, 1] < 0]
    return np.unique(mirrors[:, 1, 3] / 2)


def _bodies(model: FeModel) -> tuple[list[str], Ints]:
    """The names of the bodies, and the body of each row of the model. Plates count as bodies."""
    names = ["the model", *model.bodies]
    body = np.zeros(len(model.points), dtype=np.int64)
    for number, members in enumerate(model.bodies.values(), start=1):
        for block in model.blocks:
            body[block.nodes[np.isin(block.labels, members)]] = number
    for plates in model.plates:
        body[model.rows_of(plates.blocks)] = len(names)
        names.append(f"{plates.name}: {plates.count} in plane stress")
    used, body = np.unique(body, return_inverse=True)
    return [names[number] for number in used], body


def _section(model: FeModel, peak_at: Floats) -> _Polygons:
    """The elements of an axisymmetric model. Each outline is padded to eight points."""
    outlines = []
    for block in model.all_blocks:
        corners = len(block.type.vertices)
        round_the_edge = np.arange(block.nodes.shape[1]).reshape(-1, corners).T.ravel()
        outlines.append(
            block.nodes[:, np.pad(round_the_edge, (0, 8 - len(round_the_edge)), "edge")]
        )
    rows = np.concatenate(outlines)
    return _Polygons(
        corners=1e3 * model.points[rows, :2],
        rows=rows,
        light=np.ones(len(rows)),
        is_cut=np.zeros(len(rows), dtype=bool),
        peak_at=1e3 * peak_at[:2],
    )


def _solid_views(model: FeModel, surface: FreeSurface, peak_at: Floats) -> list[_Polygons]:
    """Views from two opposite corners, which look mostly along the model's thinnest extent."""
    faces = boundary(model, [element_boxes(block, model.points) for block in model.blocks])
    is_cut = scipy.spatial.KDTree(surface.faces.centre).query(faces.centre)[0] > 1e-9
    thin, middle, long = np.eye(3)[np.ptp(model.points, axis=0).argsort()]
    views = []
    for side in (1, -1):
        toward_viewer = side * (0.75 * thin + 0.5 * middle - 0.43 * long)
        toward_viewer /= np.linalg.norm(toward_viewer)
        right = long - (long @ toward_viewer) * toward_viewer
        right /= np.linalg.norm(right)
        to_paper = 1e3 * np.column_stack([right, np.cross(toward_viewer, right)])
        seen = np.flatnonzero(faces.normal @ toward_viewer > 0)
        seen = seen[(faces.centre[seen] @ toward_viewer).argsort()]
        views.append(
            _Polygons(
                corners=faces.triangles[seen] @ to_paper,
                rows=faces.corners[seen],
                light=0.45 + 0.55 * faces.normal[seen] @ toward_viewer,
                is_cut=is_cut[seen],
                peak_at=peak_at @ to_paper,
            )
        )
    return views


def _fill(axes: Axes, view: _Polygons, colours: Floats, is_axisymmetric: bool) -> None:
    shaded = colours * view.light[:, None]
    edges = "white" if is_axisymmetric and len(shaded) < _MOST_OUTLINED else shaded
    axes.add_collection(
        PolyCollection(
            list(view.corners), facecolor=shaded, edgecolor=edges, linewidth=0.3, rasterized=True
        )
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale()
    axes.grid(False)
    if is_axisymmetric:
        axes.set(xlabel="radius [mm]", ylabel="axial position [mm]")
    else:
        axes.set_axis_off()
