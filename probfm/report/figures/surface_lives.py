"""The life of the deterministic crack over the free surface."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm

from probfm.numerics.arrays import Floats
from probfm.report.canvas import LIMIT, new_figure
from probfm.report.figures.panel import Panel, View, add_legend

_DECADES = 2


def _projections(corners: Floats, is_section: bool) -> list[tuple[int, int]]:
    """The axes of each view. The longest of the model runs across the page."""
    if is_section:
        return [(0, 1)]
    longest, *others = np.argsort(-np.ptp(corners, axis=(0, 1)), kind="stable").tolist()
    return [(longest, other) for other in others]


def surface_lives(view: View) -> Iterator[Panel]:
    if "faces/life" not in view or not np.isfinite(view["faces/life"]).any():
        return
    corners = view["faces/corners"]
    life = view["faces/life"].clip(min=1)
    is_section = not corners[..., 2].any()
    order = np.argsort(-life, kind="stable")
    scale = LogNorm(life.min(), life.min() * 10**_DECADES)
    shown = life[order].clip(max=life.min() * 10 ** (0.92 * _DECADES))
    pairs = _projections(corners, is_section)
    spans = np.ptp(corners, axis=(0, 1))
    shapes = np.clip([spans[up] / spans[across] for across, up in pairs], 0.16, 0.55)
    figure = new_figure(height=float(0.9 + (6.5 * shapes + 0.6).sum()))
    rows = figure.subplots(len(pairs), squeeze=False, height_ratios=shapes)[:, 0]
    names = ("radius", "axial") if is_section else "xyz"
    worst = view.summary["worst_cracks"][0].get("position_m")
    for axes, pair in zip(rows, pairs, strict=True):
        outlines = list(corners[order][..., pair])
        if is_section:
            drawn: LineCollection | PolyCollection = LineCollection(outlines, linewidth=4)
        else:
            drawn = PolyCollection(outlines, edgecolor="face", linewidth=0.8)
        drawn.set(array=shown, cmap=colormaps["inferno"], norm=scale, rasterized=True)
        axes.add_collection(drawn)
        if worst:
            place = view.display.values(np.take(worst, pair), "m")
            ring = {"markersize": 13, "markerfacecolor": "none", "markeredgewidth": 2}
            axes.plot(*place, "o", color="#0072b2", label="the worst place", clip_on=False, **ring)
        axes.set_xlabel(view.display.label(names[pair[0]], "m"))
        axes.set_ylabel(view.display.label(names[pair[1]], "m"))
        axes.set_aspect("equal", adjustable="datalim")
        axes.autoscale()
        axes.grid(False)
    bar = figure.colorbar(
        drawn, ax=rows, label="life [cycle]", location="bottom", aspect=45, pad=0.02, extend="max"
    )
    if (required := view.summary["required_cycles"]) > life.min():
        bar.ax.axvline(required, color=LIMIT, linewidth=3, label="the required life")
    add_legend(rows[0], bar.ax)
    caption = "Each face has the shortest life of any crack on it, in exempt regions too."
    caption += " The worst faces are drawn in front." * (not is_section)
    caption += " Only the meshed part is shown." * (view.summary["mesh_copies"] > 1)
    yield Panel("map-life", "Life over the surface", caption, figure)
