"""A picture of an FE model as it was understood: its bodies, its free surface and its stress."""

from typing import NamedTuple

import numpy as np
import scipy  # its submodules are slow to import, and load on first use
from matplotlib import colormaps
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
from probfm.numerics.arrays import Floats, Ints
from probfm.report.canvas import COLOURS, LIMIT, literal, new_figure

_CUT = "#c8c8c8"
_MOST_NAMED = 12
_MOST_OUTLINED = 5000  # polygons


class _View(NamedTuple):
    """Polygons in millimetres, from the back to the front."""

    polygons: Floats
    rows: Ints  # of the model, at their corners
    light: Floats  # from 0 to 1
    is_cut: np.ndarray
    peak_at: Floats


def model_picture(model: FeModel, surface: FreeSurface) -> Figure:
    peaks = step_peaks(model.stress).max(axis=1) / 1e6
    names, body = _bodies(model)
    peak_at = model.points[peaks.argmax()]
    flat = model.dimension == 2
    views = [_section(model, peak_at)] if flat else _solid_views(model, surface, peak_at)
    width, height = np.ptp(views[0].polygons, axis=(0, 1))
    figure = new_figure(9, 2.6 + 2 * (8 / len(views)) * float(np.clip(height / width, 0.15, 0.6)))
    top, bottom = figure.subplots(2, len(views), squeeze=False)
    palette = np.array([to_rgb(COLOURS[n % (len(COLOURS) - 1)]) for n in range(len(names))])
    scale = ScalarMappable(Normalize(min(peaks.min(), 0.99 * peaks.max()), peaks.max()))
    scale.set_cmap(colormaps["viridis"])
    for view, of_bodies, of_stress in zip(views, top, bottom, strict=True):
        colours = np.where(view.is_cut[:, None], to_rgb(_CUT), palette[body[view.rows[:, 0]]])
        _fill(of_bodies, view, colours, flat)
        _fill(
            of_stress, view, np.asarray(scale.to_rgba(peaks[view.rows].mean(axis=1)))[:, :3], flat
        )
        of_stress.plot(*view.peak_at, "o", color=LIMIT, markerfacecolor="none", markersize=12)
    keys = [Patch(color=own, label=literal(name)) for own, name in zip(palette, names, strict=True)]
    keys[_MOST_NAMED:] = [Patch(color="none", label="and more")] * (len(keys) > _MOST_NAMED)
    keys += [Patch(color=_CUT, label="cut, not free")] * any(v.is_cut.any() for v in views)
    figure.legend(handles=keys, loc="outside upper center", ncols=min(len(keys), 4))
    label = f"largest principal stress [MPa]; the circle marks the peak of {peaks.max():.5g}"
    figure.colorbar(scale, ax=bottom, label=label, location="bottom", aspect=45, pad=0.03)
    return figure


def _bodies(model: FeModel) -> tuple[list[str], Ints]:
    """Their names, and that of each row. Plates count as bodies."""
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


def _section(model: FeModel, peak_at: Floats) -> _View:
    outlines = []
    for block in model.all_blocks:
        corners = len(block.type.vertices)
        ring = np.arange(block.nodes.shape[1]).reshape(-1, corners).T.ravel()
        outlines.append(block.nodes[:, np.pad(ring, (0, 8 - len(ring)), "edge")])
    rows = np.concatenate(outlines)
    ones = np.ones(len(rows))
    return _View(1e3 * model.points[rows, :2], rows, ones, ones == 0, 1e3 * peak_at[:2])


def _solid_views(model: FeModel, surface: FreeSurface, peak_at: Floats) -> list[_View]:
    """From two opposite corners, looking mostly along the model's thinnest extent."""
    faces = boundary(model, [element_boxes(block, model.points) for block in model.blocks])
    is_cut = scipy.spatial.KDTree(surface.faces.centre).query(faces.centre)[0] > 1e-9
    thin, middle, long = np.eye(3)[np.ptp(model.points, axis=0).argsort()]
    views = []
    for side in (1, -1):
        toward = side * (0.75 * thin + 0.5 * middle - 0.43 * long)
        toward /= np.linalg.norm(toward)
        right = long - (long @ toward) * toward
        right /= np.linalg.norm(right)
        screen = 1e3 * np.column_stack([right, np.cross(toward, right)])
        seen = np.flatnonzero(faces.normal @ toward > 0)
        seen = seen[(faces.centre[seen] @ toward).argsort()]
        light = 0.45 + 0.55 * faces.normal[seen] @ toward
        polygons = faces.triangles[seen] @ screen
        views.append(_View(polygons, faces.corners[seen], light, is_cut[seen], peak_at @ screen))
    return views


def _fill(axes: Axes, view: _View, colours: Floats, flat: bool) -> None:
    shaded = colours * view.light[:, None]
    edges = "white" if flat and len(shaded) < _MOST_OUTLINED else shaded
    axes.add_collection(
        PolyCollection(
            list(view.polygons), facecolor=shaded, edgecolor=edges, linewidth=0.3, rasterized=True
        )
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale()
    axes.grid(False)
    if flat:
        axes.set(xlabel="radius [mm]", ylabel="axial [mm]")
    else:
        axes.set_axis_off()
