"""The figure of a map: a row for each projection, with the whole model beside a close-up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, StrMethodFormatter

from probfm.numerics.arrays import Floats, Ints
from probfm.report.canvas import COLOURS, new_figure
from probfm.report.display import Display
from probfm.report.maps.projections import Projection, ShadedSurface
from probfm.report.maps.raster import Window

_NO_VALUE = "#d9d9d9"
_MARK = COLOURS[0]
_RISK_DECADES = 4
_MARGIN_DECADES = 2
_WHOLE_INCHES = 4.5
_CLOSE_UP_INCHES = 1.7
_PIXELS_PER_INCH = 170
_CLOSE_UP_CELLS = 12  # the width of a close-up, in cells of the size of the hot spot's
_CLOSE_UP_SHARES = (1 / 25, 1 / 5)  # the limits of that width, over the model's length


class ColourScale(NamedTuple):
    values: Floats  # of each cell; NaN is grey
    label: str
    norm: Normalize
    colour_map: str
    is_low_worst: bool = False

    @property
    def severity(self) -> Floats:
        """The values, signed so that the worst is the highest."""
        return np.nan_to_num(-self.values if self.is_low_worst else self.values, nan=-np.inf)


class HotSpot(NamedTuple):
    position: Floats  # the centre of its cell, in the units shown
    size: float  # the diameter of the sphere about that centre which holds the cell
    coordinates: list[str]  # the position as text, with the unit
    heading: str


class MapFigure(NamedTuple):
    figure: Figure
    colour_bar: Colorbar


def linear_scale(values: Floats, label: str) -> ColourScale:
    top = values.max()
    return ColourScale(values, label, Normalize(min(values.min(), 0.99 * top), top), "viridis")


def risk_scale(values: Floats, label: str) -> ColourScale:
    """A logarithmic scale over the highest four decades. Zero is grey."""
    values = np.where(values > 0, values, np.nan)
    top = np.nanmax(values)
    norm = LogNorm(max(np.nanmin(values), top / 10**_RISK_DECADES) / 1.01, top)
    return ColourScale(values, label, norm, "YlOrRd")


def margin_scale(values: Floats, label: str) -> ColourScale:
    """A logarithmic scale over the lowest two decades of a life or a size. Infinity is grey."""
    values = np.where(np.isinf(values), np.nan, values)
    top = np.nanmax(values)
    least = values[values > 0].min()
    norm = LogNorm(least / 1.01, min(top, least * 10**_MARGIN_DECADES) * 1.01)
    return ColourScale(values.clip(min=least), label, norm, "YlOrRd_r", is_low_worst=True)


def hot_spot_of(corners: Floats, finding: str, is_axisymmetric: bool, display: Display) -> HotSpot:
    """The hot spot in the cell with these corners. `finding` says what was found there."""
    position = corners.mean(axis=0, dtype=float)
    size = 2 * float(np.linalg.norm(corners - position, axis=1).max())
    names = ("radius", "axial position") if is_axisymmetric else ("x =", "y =", "z =")
    unit = display.name("m")
    decimals = max(1 - int(np.floor(np.log10(size))), 0)  # enough to tell the cell from the next
    coordinates = [f"{x + 0.0:.{decimals}f} {unit}" for x in position.round(decimals)]
    place = ", ".join(f"{name} {x}" for name, x in zip(names, coordinates, strict=False))
    return HotSpot(
        position=position, size=size, coordinates=coordinates, heading=f"{finding} at {place}"
    )


def plane_labels(axes: Sequence[int], is_axisymmetric: bool, display: Display) -> tuple[str, str]:
    names = ("radius", "axial position") if is_axisymmetric else "xyz"
    across, up = (display.label(names[axis], "m") for axis in axes)
    return across, up


def draw_map(
    projections: Sequence[Projection], scale: ColourScale, hot_spot: HotSpot, display: Display
) -> MapFigure:
    colours = colormaps[scale.colour_map].with_extremes(bad=_NO_VALUE)
    mappable = ScalarMappable(scale.norm, colours)

    def colouring(cells: Ints) -> Floats:
        return np.asarray(mappable.to_rgba(np.ma.masked_invalid(scale.values[cells])))[:, :3]

    length = max(projection.extent.size[0] for projection in projections)
    details = [_close_up_window(projection, hot_spot, length) for projection in projections]
    windows = list(map(_whole_window, projections, details))
    heights = [_WHOLE_INCHES * window.size[1] / window.size[0] for window in windows]
    figure = new_figure(height=0.95 + sum(height + 0.7 for height in heights))
    figure.suptitle(hot_spot.heading, fontsize=10, color=_MARK)
    rows = figure.subplots(
        len(projections),
        2,
        squeeze=False,
        height_ratios=heights,
        width_ratios=(_WHOLE_INCHES, _CLOSE_UP_INCHES),
    )
    for projection, window, detail, row in zip(projections, windows, details, rows, strict=True):
        whole, close_up = row
        projection.paint(whole, window, colouring, round(_WHOLE_INCHES * _PIXELS_PER_INCH))
        projection.paint(close_up, detail, colouring, round(_CLOSE_UP_INCHES * _PIXELS_PER_INCH))
        _frame(whole, window, projection.title)
        _frame(close_up, detail, f"Close-up, {detail.size[0]:g} {display.name('m')} wide")
        close_up.locator_params(nbins=3)
        _mark_hot_spot(whole, close_up, detail, projection.is_hot_spot_hidden)
        if isinstance(projection, ShadedSurface):
            _draw_directions(whole, projection.camera)
    return MapFigure(figure, _colour_bar(figure, mappable, scale))


def _whole_window(projection: Projection, detail: Window) -> Window:
    """The window that holds the whole projection and the outline of its close-up."""
    low = np.minimum(projection.extent.low, detail.low)
    high = np.maximum(projection.extent.high, detail.high)
    width, height = high - low + 0.06 * (high - low).max()
    tallest = 0.7 if isinstance(projection, ShadedSurface) else 0.5
    shape = np.clip(height / width, _CLOSE_UP_INCHES / _WHOLE_INCHES, tallest)
    return Window(centre=(low + high) / 2, size=max(width, height / shape) * np.array([1, shape]))


def _close_up_window(projection: Projection, hot_spot: HotSpot, model_length: float) -> Window:
    """A close-up enlarges the whole view, unless it then could not hold the hot spot's cell."""
    least, most = (share * model_length for share in _CLOSE_UP_SHARES)
    width = min(max(_CLOSE_UP_CELLS * hot_spot.size, least), most, projection.extent.size.max() / 4)
    width = float(f"{max(width, 1.2 * hot_spot.size):.2g}")
    return Window(centre=projection.hot_spot, size=np.full(2, width))


def _frame(axes: Axes, window: Window, title: str) -> None:
    x_limits, y_limits = zip(window.low, window.high, strict=True)
    axes.set(xlim=x_limits, ylim=y_limits, aspect="equal")
    axes.set_title(title, fontsize=10)
    axes.ticklabel_format(useOffset=False)
    axes.grid(False)


def _mark_hot_spot(whole: Axes, close_up: Axes, detail: Window, is_hidden: bool) -> None:
    """Outline the close-up in the whole view, and circle the hot spot within the close-up."""
    look = {
        "edgecolor": _MARK,
        "facecolor": "none",
        "linewidth": 1.3,
        "linestyle": (0, (2, 1.5)) if is_hidden else "-",
        "path_effects": [withStroke(linewidth=2.6, foreground="white")],
    }
    whole.add_artist(Rectangle(tuple(detail.low), *detail.size, **look))  # type: ignore[arg-type]
    close_up.scatter(detail.centre[0], detail.centre[1], s=260, **look)  # type: ignore[arg-type]


def _draw_directions(axes: Axes, camera: Floats) -> None:
    """Draw the directions of x, y and z beside the lower left corner of the view."""
    for name, direction in zip("xyz", camera[:2].T, strict=True):
        axes.annotate(
            name,
            xy=(-0.05, 0.1),
            xycoords="axes fraction",
            xytext=tuple(26 * direction),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9,
            arrowprops={"arrowstyle": "<-", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8},
        )


def _colour_bar(figure: Figure, mappable: ScalarMappable, scale: ColourScale) -> Colorbar:
    is_above = scale.norm(np.nanmax(scale.values)) > 1
    is_below = scale.norm(np.nanmin(scale.values)) < 0
    bar = figure.colorbar(
        mappable,
        ax=figure.axes,
        label=scale.label,
        location="bottom",
        aspect=45,
        pad=0.02,
        extend="max" if is_above else "min" if is_below else "neither",
    )
    if scale.is_low_worst:
        bar.locator = LogLocator(subs=(1, 2, 5))
        bar.formatter = StrMethodFormatter("{x:,.10g}")
        bar.minorticks_off()
    return bar
