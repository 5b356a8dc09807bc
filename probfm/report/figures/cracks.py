"""Single cracks: their growth, their assessment diagram and their mission."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from probfm.report.canvas import COLOURS, QUIET, literal, new_figure
from probfm.report.figures.panel import (
    MOST_CURVES,
    MOST_PLACES,
    SERVICE_CYCLES,
    Panel,
    View,
    add_legend,
    chart,
    finish_chart,
    limit_line,
    views_with,
)

_MOST_PAIRS = 6
_TIPS = {"a": "semi-axis a, in depth", "c": "semi-axis c, along the surface"}


class _Curve(NamedTuple):
    view: View
    group: str  # of the result, which holds the crack's history
    label: str


def _histories(curves: Sequence[_Curve], toughness: float | None) -> Panel:
    """A single crack is shown with both of its tips, and several with their depths only."""
    figure = new_figure(height=3.5)
    first, group, _ = curves[0]
    size, intensity = figure.subplots(1, 2)
    size.set(xlabel=SERVICE_CYCLES, ylabel=first.axis("crack size", f"{group}/a"))
    intensity.set(xlabel=SERVICE_CYCLES, ylabel=first.axis("stress intensity K", f"{group}/k_a"))
    for view, group, label in curves:
        cycles = view[f"{group}/cycles"]
        for tip in "ac" if len(curves) == 1 else "a":
            look = {"label": label or _TIPS[tip], "marker": "o", "markevery": [-1]}
            size.plot(cycles, view[f"{group}/{tip}"], **look)
            if f"{group}/k_{tip}" in view:
                intensity.plot(cycles, view[f"{group}/k_{tip}"], **look)
    if toughness is not None:
        limit_line(
            intensity, float(first.display.values(toughness, "Pa*m^0.5")), "fracture toughness"
        )
    for axes in (size, intensity):
        axes.set_ylim(bottom=0)
        axes.locator_params(axis="x", nbins=4)
    add_legend(size, intensity)
    caption = (
        "The left chart is the size of the crack, and the right one is K at its tips under the "
        "load that is checked for fracture. A step shows where the crack changes its type, as when "
        "it breaks through to the surface. The dot is the end of the calculation."
    )
    if toughness is not None:
        caption += " K at a surface tip can pass the toughness by the surface toughness factor."
    title = "The deterministic crack" if "deterministic" in first.summary else "Crack history"
    return Panel("crack", title, caption, figure)


def history(views: Sequence[View]) -> Iterator[Panel]:
    curves = [_Curve(view, "history", view.label("")) for view in views_with(views, "history/a")]
    if not curves:
        return
    summary = curves[0].view.summary
    if len(views) == 1 and "study/1/history/a" in views[0]:
        names = [literal(row["name"], 36) for row in summary["study"][:MOST_CURVES]]
        groups = ["history", *(f"study/{index}/history" for index in range(1, len(names)))]
        curves = [_Curve(views[0], *pair) for pair in zip(groups, names, strict=True)]
    toughness = summary.get("deterministic", summary).get("toughness_pa_sqrt_m")
    yield _histories(curves, toughness if len(curves) == 1 else None)


def assessment_diagram(view: View) -> Iterator[Panel]:
    if "fad/lr" in view:
        crack = view.summary.get("deterministic", view.summary)
        k = np.maximum(view.result["history/k_a"], view.result["history/k_c"])
        ratios = k[[0, -1]] / crack["k_ic_pa_sqrt_m"]
        figure, axes = chart(
            "load ratio Lr = stress / yield strength", "fracture ratio Kr = K / fracture toughness"
        )
        axes.plot(view["fad/lr"], view["fad/kr"], label="assessment curve")
        axes.plot(
            [crack["lr"]] * 2, ratios, "o-", markevery=[-1], label="path of the growing crack"
        )
        axes.set(xlim=(0, None), ylim=(0, None))
        finish_chart(axes)
        caption = (
            "The crack's point rises as it grows, and the crack fails on reaching the curve. A tip "
            "at the surface can pass the curve by the surface toughness factor."
        )
        yield Panel("fad", "Failure assessment diagram", caption, figure)


def locations(view: View) -> Iterator[Panel]:
    for index, place in enumerate(view.summary.get("locations", [])[:MOST_PLACES]):
        group = f"locations/{index}"
        name = place["name"]
        yield _mission(view, f"{group}/mission", f"mission-{index}", f"Mission: {name}")
        caption = (
            "This crack grows from the smallest anomaly that fails by the last cycle, with every "
            "random input at its median. The left chart is its size, and the right one is K. "
            "A step shows where the crack reaches an edge and changes its type."
        )
        figure = _histories([_Curve(view, f"{group}/history", "")], None).figure
        yield Panel(f"crack-{index}", f"Limiting crack: {name}", caption, figure)


def _mission(view: View, group: str, name: str, title: str) -> Panel:
    time, stress, depth = (view[f"{group}/{key}"] for key in ("time", "stress", "depth"))
    figure = new_figure(height=3.6)
    has_times = view.result.units[f"{group}/time"] == "s"
    stress_label = view.axis("stress", f"{group}/stress")
    over_time, over_depth = figure.subplots(1, 2, width_ratios=(2, 1), sharey=True)
    over_time.plot(
        time, stress[:, 0], color=QUIET, linewidth=1, label="elastic stress at the surface"
    )
    pairs = view[f"{group}/pairs"]
    for number, (pair, colour) in enumerate(zip(pairs[:_MOST_PAIRS], COLOURS, strict=False), 1):
        marker = "osD^v<"[number - 1]
        label = f"cycle pair {number}"
        over_time.plot(time[pair], stress[pair, 0], marker + ":", color=colour, label=label)
    over_time.set(
        xlabel="time [s]" if has_times else "point of the mission [number]", ylabel=stress_label
    )
    over_time.locator_params(axis="x", nbins=5)
    over_depth.plot(
        depth,
        stress[pairs[0, 0]],
        "k.-",
        markevery=[0],
        label="elastic stress at the peak of pair 1",
    )
    if (residual := view[f"{group}/residual_stress"]).any():
        over_depth.plot(depth, residual, "k--", label="residual stress")
    over_depth.set(xlabel=view.axis("depth", f"{group}/depth"))
    add_legend(over_time, over_depth)
    caption = (
        "The left chart is the stress through one mission, and the right one is the stress below "
        "the surface. Each marked pair is the peak and valley of one rainflow cycle."
    )
    if len(pairs) > _MOST_PAIRS:
        caption += f" Only the largest {_MOST_PAIRS} of {len(pairs)} pairs are marked."
    return Panel(name, title, caption, figure)
