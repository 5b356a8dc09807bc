"""The plots of `probfm fit`: a row for each group."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogFormatter

from probfm.io.fit_result import Group, GrowthPoints, PodPoints, Signals, named
from probfm.material.fitting import Fit
from probfm.material.run_outs import plotting_positions
from probfm.report.canvas import COLOURS, LIMIT, QUIET, encoded, literal, new_figure, styled

_POINTS: dict[str, Any] = {"markersize": 3.5, "linestyle": "", "fillstyle": "none"}


def fit_plots(groups: Sequence[Group], kind: str) -> bytes:
    first = groups[0]
    columns = 1 + bool(first.pod.signals) if first.pod else 2 + bool(first.growth)
    with styled():
        figure = new_figure(max(4.5 * columns, 6), 4.2 * len(groups))
        rows = figure.subfigures(len(groups), 1, squeeze=False)[:, 0]
        for group, row in zip(groups, rows, strict=True):
            axes = row.subplots(1, columns, squeeze=False)[0]
            if group.labels:
                row.suptitle(literal(named(group.labels), 80))
            if group.pod:
                _pod(axes[-1], group.pod)
                if group.pod.signals:
                    _signals(axes[0], group.pod, group.pod.signals)
            else:
                _probabilities(axes[-2], axes[-1], [c.fit for c in group.candidates], group.what)
            if group.growth:
                _growth(axes[0], group.growth)
        return encoded(figure, kind)


def _probabilities(qq: Axes, pp: Axes, fits: Sequence[Fit], what: str) -> None:
    """Draw the QQ and PP plots. A run-out is an arrow at the share that had failed before it."""
    for fit, marker, colour in zip(fits, "osDx", COLOURS, strict=False):
        share = plotting_positions(fit.run_out).clip(min=0.25 / len(fit.values))
        fitted = fit.distribution.ppf(share)
        below = fit.distribution.cdf(fit.values)
        failed = ~fit.run_out
        look = {"marker": marker, "color": colour, **_POINTS}
        qq.plot(fitted[failed], fit.values[failed], label=fit.family, **look)
        pp.plot(below[failed], share[failed], **look)
        if fit.run_out.any():
            label = f"{fit.run_out.sum()} run-outs" if fit is fits[0] else None
            look = {"color": colour, "linestyle": "", "markersize": 6}
            qq.plot(fitted[fit.run_out], fit.values[fit.run_out], marker="^", label=label, **look)
            pp.plot(below[fit.run_out], share[fit.run_out], marker=">", **look)
    for axes, point in ((qq, fits[0].values[0]), (pp, 0)):
        axes.axline((point, point), slope=1, color=QUIET, linewidth=1)
    qq.set(
        title="Quantiles (QQ plot)",
        xlabel=f"fitted {literal(what)}",
        ylabel=f"measured {literal(what)}",
    )
    pp.set(
        title="Probabilities (PP plot)",
        xlabel="fitted probability of a lower value",
        ylabel="fraction of the data that is lower",
    )
    qq.legend()


def _logarithmic_x(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(_SomeMinorTicks(minor_thresholds=(2, 0.4)))


class _SomeMinorTicks(LogFormatter):
    """Plain numbers, at the ticks that matplotlib would label."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}" if super().__call__(x, pos) else ""


def _growth(axes: Axes, points: GrowthPoints) -> None:
    for index, name in enumerate(dict.fromkeys(points.curves)):
        rows = np.flatnonzero(np.array(points.curves) == name)
        rows = rows[points.delta_k[rows].argsort()]
        colour = COLOURS[index % len(COLOURS)]
        look: dict[str, Any] = {
            "marker": "o",
            "color": colour,
            "alpha": 0.6,
            "rasterized": len(rows) > 2000,
        }
        axes.plot(points.delta_k[rows], points.rate[rows], label=name or None, **look, **_POINTS)
        axes.plot(
            points.delta_k[rows], points.fitted[rows], color="black", linestyle="-", linewidth=1
        )
    _logarithmic_x(axes)
    axes.set(
        title="Crack growth",
        xlabel="stress intensity range ΔK [MPa√m]",
        ylabel="growth rate da/dN [mm/cycle]",
        yscale="log",
    )
    if any(points.curves):
        axes.legend()


def _pod(axes: Axes, points: PodPoints) -> None:
    axes.plot(points.curve_sizes, points.pod, label="fitted")
    axes.plot(points.curve_sizes, points.lower_pod, linestyle="--", label="95% lower bound")
    axes.plot(
        points.sizes, points.found, marker="|", color=QUIET, linestyle="", label="hits and misses"
    )
    if points.logarithmic:
        _logarithmic_x(axes)
    axes.set(
        title="Probability of detection", xlabel=points.label, ylabel="probability of detection"
    )
    axes.legend(loc="center right")


def _signals(axes: Axes, points: PodPoints, signals: Signals) -> None:
    for shown, marker, label in (
        (~signals.censored, "o", "measured"),
        (signals.censored, "x", "censored"),
    ):
        if shown.any():
            axes.plot(
                points.sizes[shown], signals.values[shown], marker=marker, label=label, **_POINTS
            )
    axes.plot(points.curve_sizes, signals.line, color="black", linestyle="-", linewidth=1)
    axes.axhline(signals.threshold, color=LIMIT, linewidth=1, label="threshold")
    if points.logarithmic:
        _logarithmic_x(axes)
    scale = "log" if signals.logarithmic else "linear"
    axes.set(title="Signal response", xlabel=points.label, ylabel="signal", yscale=scale)
    axes.legend()
