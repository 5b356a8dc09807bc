"""Single cracks: their growth, their assessment diagram and their mission."""

from collections.abc import Iterator, Sequence

import numpy as np

from probfm.report.canvas import COLOURS, QUIET, literal, new_figure
from probfm.report.figures.panel import Panel, View, add_legend, chart, finish, having, limit_line

_MOST_PAIRS = 6


def _histories(curves: Sequence[tuple[View, str, str]], toughness: float | None) -> Panel:
    """Each curve is a view, its group and its label. A lone one shows both tips."""
    figure = new_figure(height=3.5)
    first, group, _ = curves[0]
    size, intensity = figure.subplots(1, 2)
    size.set(xlabel="cycles", ylabel=first.axis("semi-axis", f"{group}/a"))
    intensity.set(xlabel="cycles", ylabel=first.axis("K", f"{group}/k_a"))
    for view, group, label in curves:
        cycles = view[f"{group}/cycles"]
        for tip in "ac" if len(curves) == 1 else "a":
            look = {"label": label or f"{tip} tip", "marker": "o", "markevery": [-1]}
            size.plot(cycles, view[f"{group}/{tip}"], **look)
            if f"{group}/k_{tip}" in view:
                intensity.plot(cycles, view[f"{group}/k_{tip}"], **look)
    if toughness is not None:
        limit_line(intensity, float(first.display.values(toughness, "Pa*m^0.5")), "toughness")
    for axes in (size, intensity):
        axes.set_ylim(bottom=0)
        axes.locator_params(axis="x", nbins=4)
    add_legend(size, intensity)
    caption = "a is the depth and c runs along the surface. A step is a transition."
    title = "The deterministic crack" if "deterministic" in first.summary else "Crack history"
    return Panel("crack", title, caption, figure)


def history(views: Sequence[View]) -> Iterator[Panel]:
    curves = [(view, "history", view.label("")) for view in having(views, "history/a")]
    if not curves:
        return
    summary = curves[0][0].summary
    if len(views) == 1 and "study/1/history/a" in views[0]:
        names = [literal(row["name"], 36) for row in summary["study"][:21]]
        groups = ["history", *(f"study/{index}/history" for index in range(1, len(names)))]
        curves = [(views[0], *pair) for pair in zip(groups, names, strict=True)]
    known = summary.get("deterministic", summary).get("toughness_pa_sqrt_m")
    yield _histories(curves, known if len(curves) == 1 else None)


def assessment_diagram(view: View) -> Iterator[Panel]:
    if "fad/lr" in view:
        crack = view.summary.get("deterministic", view.summary)
        k = np.maximum(view.result["history/k_a"], view.result["history/k_c"])
        ratios = k[[0, -1]] / crack["k_ic_pa_sqrt_m"]
        figure, axes = chart("Lr, stress over yield strength", "Kr, K over K_Ic")
        axes.plot(view["fad/lr"], view["fad/kr"], label="assessment curve")
        axes.plot([crack["lr"]] * 2, ratios, "o-", markevery=[-1], label="the crack, to its end")
        axes.set(xlim=(0, None), ylim=(0, None))
        finish(axes)
        caption = "A crack fails at the curve. A surface tip may pass it by its toughness factor."
        yield Panel("fad", "Failure assessment diagram", caption, figure)


def locations(view: View) -> Iterator[Panel]:
    for index, place in enumerate(view.summary.get("locations", [])[:12]):
        group = f"locations/{index}"
        name = place["name"]
        yield _mission(view, f"{group}/mission", f"mission-{index}", f"Mission at {name}")
        caption = "The anomaly that just fails in the last cycle, with all scatter at its median."
        figure = _histories([(view, f"{group}/history", "")], None).figure
        yield Panel(f"crack-{index}", f"Limiting crack at {name}", caption, figure)


def _mission(view: View, group: str, name: str, title: str) -> Panel:
    time, stress, depth = (view[f"{group}/{key}"] for key in ("time", "stress", "depth"))
    figure = new_figure(height=3.6)
    timed = view.result.units[f"{group}/time"] == "s"
    what = view.axis("stress", f"{group}/stress")
    along, down = figure.subplots(1, 2, width_ratios=(2, 1), sharey=True)
    along.plot(time, stress[:, 0], color=QUIET, linewidth=1, label="elastic, at the surface")
    pairs = view[f"{group}/pairs"]
    for number, (pair, colour) in enumerate(zip(pairs[:_MOST_PAIRS], COLOURS, strict=False), 1):
        marker = "osD^v<"[number - 1]
        label = f"cycle pair {number}"
        along.plot(time[pair], stress[pair, 0], marker + ":", color=colour, label=label)
    along.set(xlabel="time [s]" if timed else "mission point", ylabel=what)
    along.locator_params(axis="x", nbins=5)
    down.plot(depth, stress[pairs[0, 0]], "k.-", markevery=[0], label="elastic, at the peak")
    if (residual := view[f"{group}/residual_stress"]).any():
        down.plot(depth, residual, "k--", label="residual")
    down.set(xlabel=view.axis("depth", f"{group}/depth"))
    add_legend(along, down)
    shown = f"The largest {_MOST_PAIRS} of its" if len(pairs) > _MOST_PAIRS else "Its"
    return Panel(name, title, f"{shown} {len(pairs)} rainflow pairs are marked.", figure)
