"""A figure with its title and caption, and the helpers that all charts share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, NullFormatter

from probfm.io.stored import StoredResult
from probfm.numerics.arrays import Floats
from probfm.report.canvas import LIMIT, literal, new_figure
from probfm.report.display import Display

SERVICE_CYCLES = "time in service [cycles]"
MOST_CURVES = 21  # in one chart, which is as many as the style can tell apart
MOST_PLACES = 12  # locations or critical areas that get figures of their own

_MOST_DECADES = 6


@dataclass(frozen=True)
class Panel:
    name: str  # the stem of its exported file, and its id in the page
    title: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class View:
    """A result as it is shown. Indexing gives a dataset in the chosen units."""

    result: StoredResult
    display: Display
    name: str = ""  # tells the results of a comparison apart

    @property
    def summary(self) -> dict[str, Any]:
        return self.result.summary

    def __contains__(self, dataset: str) -> bool:
        return dataset in self.result

    def __getitem__(self, dataset: str) -> Floats:
        return self.display.values(self.result[dataset], self.result.units[dataset])

    def axis(self, what: str, dataset: str) -> str:
        return self.display.label(what, self.result.units[dataset])

    def label(self, curve: str, only: bool = True) -> str:
        """A curve's legend. In a comparison, a result's `only` curve is named after it."""
        name = literal(self.name, 30)
        return curve if not name else name if only else f"{name}: {curve}"


def views_with(views: Sequence[View], dataset: str) -> list[View]:
    return [view for view in views if dataset in view]


def chart(x: str, y: str, log: str = "") -> tuple[Figure, Axes]:
    """Axes with the labels `x` and `y`. `log` names those that are logarithmic, such as "xy"."""
    figure = new_figure()
    axes = figure.subplots()
    axes.set(xlabel=x, ylabel=y)
    axes.set(**{f"{axis}scale": "log" for axis in log})
    return figure, axes


def positive(values: Floats) -> Floats:
    """Zeros become gaps in a curve, since a logarithmic axis cannot show them."""
    return np.where(values > 0, values, np.nan)


def limit_line(axes: Axes, value: float, label: str) -> None:
    axes.axhline(value, color=LIMIT, linestyle="--", linewidth=1.2, label=label)


def finish_chart(axes: Axes, *keep: float, decades: float = _MOST_DECADES) -> None:
    """Add the legend, and limit a logarithmic y axis to its top `decades`.

    The axis always reaches down to the values in `keep`.
    """
    if axes.get_yscale() == "log":
        low = axes.dataLim.minposy
        high = axes.dataLim.y1
        low = min([max(low, high / 10**decades), *(value for value in keep if value > 0)])
        axes.set_ylim(low / 1.5, high * 1.5)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            few = np.ptp(np.log10(axis.get_view_interval())) < 1.2
            sparse = LogFormatterSciNotation(minor_thresholds=(2, 0.3))
            axis.set_minor_formatter(sparse if few else NullFormatter())
    add_legend(axes)


def add_legend(*all_axes: Axes) -> None:
    """Put one legend for all the axes below them, where it hides nothing."""
    handles = {
        label: handle
        for axes in all_axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure = all_axes[0].get_figure(root=True)
    if not handles or not figure:
        return
    for columns in range(min(len(handles), 4), 0, -1):
        legend = figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns)
        if columns == 1 or legend.get_window_extent().width < 0.94 * figure.bbox.width:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + 0.21 * -(-len(handles) // columns))


def bars(names: Sequence[str], x: str) -> tuple[Figure, Axes]:
    """Axes with a row for each name, the first at the top."""
    figure = new_figure(height=1.1 + 0.3 * len(names))
    axes = figure.subplots()
    axes.set_yticks(range(len(names)), [literal(name, 40) for name in names])
    axes.set(xlabel=x, ylim=(len(names) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    return figure, axes
