"""The POF and what follows from it."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from probfm.report.canvas import QUIET, literal
from probfm.report.figures import planning
from probfm.report.figures.panel import (
    Panel,
    View,
    bars,
    chart,
    finish,
    having,
    limit_line,
    positive,
)

_MOST_MARKS = 30


def _banded(axes: Axes, view: View, group: str, label: str) -> None:
    cycles, value, upper = (view[f"{group}/{name}"] for name in ("cycles", "value", "upper"))
    if not value.any():
        axes.plot(cycles, positive(upper), ":", label=f"{label}: upper bound, as none failed")
        return
    (line,) = axes.plot(cycles, positive(value), label=label, marker="o" * (len(cycles) == 1))
    lower = np.maximum(view[f"{group}/lower"], value[value > 0].min() / 1e3)
    look = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
    axes.fill_between(cycles, lower, upper, **look)  # type: ignore[arg-type]


def _limits(axes: Axes, views: Sequence[View], *keys: str) -> list[float]:
    limits = sorted({view.summary[key] for view in views for key in keys if key in view.summary})
    for limit in limits:
        limit_line(axes, limit, f"limit, {limit:g}")
    return [*limits, *(view.summary["pof_upper"] for view in views)]


def _rate_targets(axes: Axes, views: Sequence[View]) -> list[float]:
    """A limit in events per cycle is judged at the last cycle alone, so it is a point."""
    targets = {(own.summary.get("events_per_cycle_limit"), own.summary["cycles"]) for own in views}
    points = sorted((rate, cycles) for rate, cycles in targets if rate)
    for rate, cycles in points:
        label = f"target, {rate:g} events per cycle"
        axes.plot([cycles], [rate * cycles], "D", color=QUIET, clip_on=False, label=label)
    return [rate * cycles for rate, cycles in points]


def _mark_inspections(axes: Axes, view: View) -> None:
    planned = view.summary.get("planned_cycles", [])
    for cycle in view.summary.get("inspection_cycles", [])[:_MOST_MARKS]:
        if cycle < view.summary["cycles"] and cycle not in planned:
            axes.axvline(cycle, color=QUIET, linestyle=":", linewidth=1, label="inspection")
    for cycle in planned:
        axes.axvline(cycle, color=QUIET, linestyle="-.", linewidth=1, label="planned inspection")


def _at_risk(views: Sequence[View], dataset: str) -> list[View]:
    return [view for view in having(views, dataset) if view[dataset].any()]


def pof(views: Sequence[View]) -> Iterator[Panel]:
    if not (views := _at_risk(views, "pof/upper")):
        return
    figure, axes = chart("cycles", "probability of fracture", "y")
    for view in views:
        inspected = "pof_uninspected/value" in view
        _banded(axes, view, "pof", view.label("with inspection" if inspected else "POF"))
        if inspected and len(views) == 1:
            _banded(axes, view, "pof_uninspected", view.label("without inspection", only=False))
        _mark_inspections(axes, view)
    finish(axes, *_limits(axes, views, "pof_limit", "target_risk"), *_rate_targets(axes, views))
    caption = "The band is the 95% interval of the calculation. It does not cover the inputs."
    yield Panel("pof", "Probability of fracture", caption, figure)
    if len(views) == 1:
        yield from planning.choices(views[0])


def rates(views: Sequence[View]) -> Iterator[Panel]:
    if own := _at_risk(views, "pof/hazard_rate"):
        figure, axes = chart("cycles", "risk [1/cycle]", "y")
        for view in own:
            rate = positive(view["pof/hazard_rate"])
            label = view.label("hazard rate")
            axes.plot(view["pof/cycles"], rate, ".-", markersize=2, linewidth=1, label=label)
        finish(axes)
        caption = "The risk per cycle of a component that has lasted so far."
        yield Panel("hazard", "Hazard rate", caption, figure)
    if own := _at_risk(views, "annual_risk/upper"):
        figure, axes = chart("cycles", "risk [1/year]", "y")
        for view in own:
            starts = f"{view.summary['starts_per_year']:g} starts a year"
            _banded(axes, view, "annual_risk", view.label(starts, only=False))
            _mark_inspections(axes, view)
        finish(axes, *_limits(axes, own, "annual_risk_limit"))
        yield Panel("annual-risk", "Annual risk", "In the year up to each cycle.", figure)


def sources(view: View) -> Iterator[Panel]:
    summary = view.summary
    rows = [(row["name"], row["pof"]) for row in summary.get("locations", [])]
    if "indications" in summary:
        rows = [(f"indication {row['name']}", row["pof"]) for row in summary["indications"]]
        rows += [("all other flaws", summary["pof_without_indications"])] * (
            "regions" not in summary
        )
    rows += [(row["name"], row["pof"]) for row in summary.get("regions", [])]
    if len(rows) > 1 and summary["pof"]:
        names, values = zip(*sorted(rows, key=lambda row: -row[1])[:25], strict=True)
        figure, axes = bars(names, "POF at the last cycle")
        axes.bar_label(axes.barh(range(len(names)), values), fmt="{:.3g}", padding=5)
        axes.margins(x=0.18)
        axes.locator_params(axis="x", nbins=5)
        yield Panel("sources", "Where the risk comes from", "Each cause on its own.", figure)


def drivers(view: View) -> Iterator[Panel]:
    scores = view.result.group("failures/scores")
    if not scores or np.count_nonzero(weights := view["failures/weight"]) < 10:
        return
    share = weights / weights.sum()
    means = {name: share @ values for name, values in scores.items()}
    names = sorted(means, key=lambda name: -abs(means[name]))
    errors = [2 * np.linalg.norm(share * (scores[name] - means[name])) for name in names]
    words = [name.replace("_", " ").replace("youngs", "Young's") for name in names]
    figure, axes = bars(words, "mean shift among failed flaws [standard deviations]")
    axes.barh(range(len(names)), [means[name] for name in names], xerr=errors)
    axes.axvline(0, color=QUIET, linewidth=1)
    caption = (
        "How far each random input of the failed flaws lies from its median. Moving its "
        "distribution up by 0.1 standard deviations changes ln(POF) by a tenth of its bar. "
        "Whiskers are two standard errors."
    )
    yield Panel("drivers", "What drives the risk", caption, figure)


def convergence(view: View) -> Iterator[Panel]:
    if "convergence/samples" in view and view.summary["pof"]:
        figure, axes = chart("samples", "POF at the last cycle", "x")
        samples = view["convergence/samples"]
        final = view.summary["pof"]
        spread = 2 * view["convergence/std_error"]
        axes.plot(samples, view["convergence/value"], ".-", label="estimate")
        lower = np.maximum(final - spread, 0)
        label = "two standard errors about the result"
        axes.fill_between(samples, lower, final + spread, color=QUIET, alpha=0.15, label=label)
        finish(axes)
        caption = "The estimate from ever more of the run's samples."
        yield Panel("convergence", "Convergence", caption, figure)


def study(view: View) -> Iterator[Panel]:
    rows = view.summary.get("study", [])
    groups = ["", *(f"study/{index}/" for index in range(1, len(rows)))]
    if rows and any(row.get("pof") for row in rows):
        figure, axes = chart("cycles", "probability of fracture", "y")
        for row, group in list(zip(rows, groups, strict=True))[:21]:
            value = positive(view[f"{group}pof/value"])
            label = literal(row["name"], 36)
            axes.plot(view[f"{group}pof/cycles"], value, label=label)
        finish(axes, *(row["pof"] for row in rows))
        yield Panel("study-curves", "The cases of the study", "On the same samples.", figure)
    if rows := [row for row in rows[1:] if row["ratio"] is not None]:
        what = "POF" if "pof" in rows[0] else "life"
        figure, axes = bars([row["name"] for row in rows], f"{what} over that of the baseline")
        errors = [2 * (row.get("ratio_std_error") or 0) for row in rows]
        drawn = axes.barh(range(len(rows)), [row["ratio"] for row in rows], xerr=errors)
        axes.bar_label(drawn, fmt="{:.3g}", padding=5)
        axes.axvline(1, color=QUIET, linewidth=1, zorder=0.6)
        axes.margins(x=0.15)
        caption = "Whiskers are two standard errors." if what == "POF" else "Cycles to failure."
        yield Panel("study-ratios", "Each case over the baseline", caption, figure)
