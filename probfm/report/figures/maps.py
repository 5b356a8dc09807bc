"""Voxel maps on the component's outline, or on three sections through its worst place."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, StrMethodFormatter

from probfm.numerics.arrays import Floats, Ints
from probfm.report.canvas import new_figure
from probfm.report.figures.panel import Panel, View

_EDGES = np.array([pair for pair in combinations(range(8), 2) if pair[0] ^ pair[1] in (1, 2, 4)])
_DECADES = 4
_SAFE_DECADES = 2
_DESIGN_MAPS = [
    (
        "maps/allowable_diameter",
        "Allowable-flaw map",
        "allowable diameter",
        "The largest flaw that lasts the cycles, at the deterministic quantiles. In grey voxels "
        "any flaw does.",
    ),
    (
        "maps/life",
        "Life map",
        "life of the deterministic crack",
        "In grey voxels that crack never fails, or cannot lie.",
    ),
]

# The voxels, their polygons, and the names of the two axes.
_Section = tuple[Ints, Floats, tuple[str, str], str]


def cut(corners: Floats, axis: int, level: float) -> tuple[Ints, Floats]:
    """The voxels that a plane cuts, and each one's polygon in the other two coordinates."""
    above = corners[..., axis] > level
    voxels = np.flatnonzero(above.any(axis=1) & ~above.all(axis=1))
    first, second = (corners[voxels][:, ends].astype(float) for ends in _EDGES.T)
    crossed = (first[..., axis] > level) != (second[..., axis] > level)
    share = (level - first[..., axis]) / np.where(crossed, (second - first)[..., axis], 1)
    points = np.delete(first + share[..., None] * (second - first), axis, axis=2)
    spare = points[np.arange(len(points)), crossed.argmax(axis=1)]
    points = np.where(crossed[..., None], points, spare[:, None])
    rays = points - points.mean(axis=1, keepdims=True)
    order = np.arctan2(rays[..., 1], rays[..., 0]).argsort(axis=1)
    return voxels, np.take_along_axis(points, order[..., None], axis=1)


def _sections(view: View, worst: int) -> list[_Section]:
    corners = view["maps/corners"]
    unit = view.display.name("m")
    if corners.shape[1] == 4:
        names = f"radius [{unit}]", f"axial [{unit}]"
        return [(np.arange(len(corners)), corners[:, [0, 1, 3, 2], :2], names, "")]
    sections = []
    for axis, level in enumerate(corners[worst].mean(axis=0)):
        across, up = (f"{name} [{unit}]" for name in "xyz".replace("xyz"[axis], ""))
        title = f"{'xyz'[axis]} = {level:.4g} {unit}"
        sections.append((*cut(corners, axis, level), (across, up), title))
    return sections


def _draw(
    sections: list[_Section], values: Floats, what: str, log: bool, low_is_bad: bool = False
) -> Figure:
    top = np.nanmax(values)
    if log:
        scale: Normalize = LogNorm(max(values[values > 0].min(), top / 10**_DECADES) / 1.01, top)
    else:
        scale = Normalize(min(values.min(), 0.99 * top), top)
    if low_is_bad:
        least = max(values[values > 0].min(), top / 10**6)
        scale = LogNorm(least / 1.01, min(top, least * 10**_SAFE_DECADES) * 1.01)
        values = values.clip(min=least)
    name = "YlOrRd_r" if low_is_bad else "YlOrRd" if log else "viridis"
    colours = colormaps[name].with_extremes(bad="#e8e8e8")
    spans = np.array([np.ptp(section[1], axis=(0, 1)) for section in sections])
    shapes = np.clip(spans[:, 1] / spans[:, 0], 0.16, 0.55)
    figure = new_figure(height=float(0.8 + (6.5 * shapes + 0.65).sum()))
    rows = figure.subplots(len(sections), squeeze=False, height_ratios=shapes)[:, 0]
    for axes, (voxels, polygons, names, title) in zip(rows, sections, strict=True):
        # The voxels of a plate lie on top of each other, and the worst is to show.
        order = np.nan_to_num(values[voxels] * (-1 if low_is_bad else 1), nan=-np.inf).argsort()
        voxels = voxels[order]
        polygons = polygons[order]
        outline = PolyCollection(list(polygons), color="black", linewidth=1.8, rasterized=True)
        filled = PolyCollection(list(polygons), cmap=colours, norm=scale, rasterized=True)
        shown = np.ma.masked_where(log & ~(values[voxels] > 0), values[voxels])
        filled.set(array=shown, edgecolor="face", linewidth=0.3)
        axes.add_collection(outline)
        axes.add_collection(filled)
        axes.set(xlabel=names[0], ylabel=names[1])
        axes.set_title(title, fontsize=10)
        axes.set_aspect("equal", adjustable="datalim")
        axes.autoscale()
        axes.grid(False)
    bar = figure.colorbar(filled, ax=rows, label=what, location="bottom", aspect=45, pad=0.02)
    if low_is_bad:
        bar.locator, bar.formatter = LogLocator(subs=(1, 2, 5)), StrMethodFormatter("{x:,g}")
        bar.minorticks_off()
    return figure


def maps(view: View) -> Iterator[Panel]:
    if "maps/corners" not in view:
        return
    stress = view["maps/max_stress"]
    volume = view.result["maps/volume"]
    density = view["maps/risk"] / volume * volume.sum()
    worst = (
        (np.nan_to_num(view["maps/failure_rate"]) * view["maps/risk"]) if density.any() else stress
    )
    sections = _sections(view, int(worst.argmax()))
    where = " The sections pass through the worst place." * (len(sections) > 1)
    where += " Only the meshed part is shown." * (view.summary["mesh_copies"] > 1)
    if density.any():
        grey = " In grey voxels no sample failed, or none was drawn."
        figure = _draw(sections, density, "risk per volume, over the component's average", True)
        yield Panel("map-risk", "Risk map", "Where the risk lies." + grey + where, figure)
        figure = _draw(sections, view["maps/failure_rate"], "POF of a flaw at this place", True)
        caption = "The chance that a flaw fails by the last cycle, given that it lies there."
        yield Panel("map-failure-rate", "Failure-rate map", caption + grey + where, figure)
    figure = _draw(
        sections, stress, view.axis("largest principal stress", "maps/max_stress"), False
    )
    yield Panel("map-stress", "Stress map", "The largest of any load step." + where, figure)
    yield from _design_maps(view)


def _design_maps(view: View) -> Iterator[Panel]:
    for path, title, what, caption in _DESIGN_MAPS:
        values = np.where(np.isinf(view[path]), np.nan, view[path]) if path in view else np.zeros(1)
        if (values > 0).any():
            sections = _sections(view, int(np.nanargmin(values)))
            figure = _draw(sections, values, view.axis(what, path), True, low_is_bad=True)
            yield Panel(
                f"map-{path.removeprefix('maps/').replace('_', '-')}", title, caption, figure
            )
