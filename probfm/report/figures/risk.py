"""The POF and what follows from it."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from probfm.report.canvas import QUIET, literal
from probfm.report.figures import planning
from probfm.report.figures.panel import (
    MOST_CURVES,
    SERVICE_CYCLES,
    Panel,
    View,
    bars,
    chart,
    finish_chart,
    limit_line,
    positive,
    views_with,
)
from probfm.report.summaries.rows import input_name

_MOST_MARKS = 30
_MOST_BARS = 25
_LAST_POF = "probability of fracture by the last cycle"


def _curve_with_band(axes: Axes, view: View, group: str, label: str) -> None:
    cycles, value, upper = (view[f"{group}/{name}"] for name in ("cycles", "value", "upper"))
    if not value.any():
        axes.plot(cycles, positive(upper), ":", label=f"{label}: upper bound, as no sample failed")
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
    targets = {
        (view.summary.get("events_per_cycle_limit"), view.summary["cycles"]) for view in views
    }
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


def _views_with_risk(views: Sequence[View], dataset: str) -> list[View]:
    return [view for view in views_with(views, dataset) if view[dataset].any()]


def pof(views: Sequence[View]) -> Iterator[Panel]:
    if not (views := _views_with_risk(views, "pof/upper")):
        return
    figure, axes = chart(SERVICE_CYCLES, "probability of fracture", "y")
    for view in views:
        inspected = "pof_uninspected/value" in view
        _curve_with_band(axes, view, "pof", view.label("with inspection" if inspected else "POF"))
        if inspected and len(views) == 1:
            _curve_with_band(
                axes, view, "pof_uninspected", view.label("without inspection", only=False)
            )
        _mark_inspections(axes, view)
    finish_chart(
        axes, *_limits(axes, views, "pof_limit", "target_risk"), *_rate_targets(axes, views)
    )
    caption = (
        "The curve is the probability that the component has fractured by each cycle. Its band is "
        "the 95% interval of the sampling, and does not cover errors in the inputs."
    )
    yield Panel("pof", "Probability of fracture", caption, figure)
    if len(views) == 1:
        yield from planning.choices(views[0])


def rates(views: Sequence[View]) -> Iterator[Panel]:
    if relevant := _views_with_risk(views, "pof/hazard_rate"):
        figure, axes = chart(SERVICE_CYCLES, "risk of fracture [per cycle]", "y")
        for view in relevant:
            rate = positive(view["pof/hazard_rate"])
            label = view.label("hazard rate")
            axes.plot(view["pof/cycles"], rate, ".-", markersize=2, linewidth=1, label=label)
        finish_chart(axes)
        caption = (
            "The curve is the chance that a component which is still whole fails in its next cycle."
        )
        yield Panel("hazard", "Hazard rate", caption, figure)
    if relevant := _views_with_risk(views, "annual_risk/upper"):
        figure, axes = chart(SERVICE_CYCLES, "risk of fracture [per year]", "y")
        for view in relevant:
            starts = f"{view.summary['starts_per_year']:g} starts a year"
            _curve_with_band(axes, view, "annual_risk", view.label(starts, only=False))
            _mark_inspections(axes, view)
        finish_chart(axes, *_limits(axes, relevant, "annual_risk_limit"))
        caption = (
            "The curve is the risk of fracture during the year that ends at each cycle, with the "
            "95% interval of the sampling."
        )
        yield Panel("annual-risk", "Annual risk", caption, figure)


def sources(view: View) -> Iterator[Panel]:
    """A bar for each location, indication or region, if there are several."""
    summary = view.summary
    rows = [(row["name"], row["pof"]) for row in summary.get("locations", [])]
    if "indications" in summary:
        rows = [(f"indication {row['name']}", row["pof"]) for row in summary["indications"]]
        if "regions" not in summary:
            rows.append(("all other flaws", summary["pof_without_indications"]))
    rows += [(row["name"], row["pof"]) for row in summary.get("regions", [])]
    if len(rows) > 1 and summary["pof"]:
        names, values = zip(*sorted(rows, key=lambda row: -row[1])[:_MOST_BARS], strict=True)
        figure, axes = bars(names, _LAST_POF)
        axes.bar_label(axes.barh(range(len(names)), values), fmt="{:.3g}", padding=5)
        axes.margins(x=0.18)
        axes.locator_params(axis="x", nbins=5)
        caption = "Each bar is the POF that this place or flaw would cause if it were the only one."
        yield Panel("sources", "Where the risk comes from", caption, figure)


def drivers(view: View) -> Iterator[Panel]:
    """Rank the random inputs by their mean standard normal score among the failed flaws.

    For an input with the score u, shifting its mean by m gives d ln(POF) / dm = E[u | failure].
    This follows from differentiating the normal density, and holds for small shifts.
    """
    scores = view.result.group("failures/scores")
    if not scores or np.count_nonzero(weights := view["failures/weight"]) < 10:
        return
    share = weights / weights.sum()
    means = {name: share @ values for name, values in scores.items()}
    names = sorted(means, key=lambda name: -abs(means[name]))
    errors = [2 * np.linalg.norm(share * (scores[name] - means[name])) for name in names]
    words = [input_name(name) for name in names]
    figure, axes = bars(words, "mean shift among failed flaws [standard deviations]")
    axes.barh(range(len(names)), [means[name] for name in names], xerr=errors)
    axes.axvline(0, color=QUIET, linewidth=1)
    caption = (
        "Each bar shows how far a random input lies from its median, on average, among the flaws "
        "that failed. The longest bars matter most: raising an input by 0.1 standard deviations "
        "changes ln(POF) by a tenth of its bar. Whiskers are two standard errors."
    )
    yield Panel("drivers", "What drives the risk", caption, figure)


def convergence(view: View) -> Iterator[Panel]:
    if "convergence/samples" in view and view.summary["pof"]:
        figure, axes = chart("number of samples", _LAST_POF, "x")
        samples = view["convergence/samples"]
        final = view.summary["pof"]
        spread = 2 * view["convergence/std_error"]
        axes.plot(samples, view["convergence/value"], ".-", label="estimate")
        lower = np.maximum(final - spread, 0)
        label = "two standard errors about the result"
        axes.fill_between(samples, lower, final + spread, color=QUIET, alpha=0.15, label=label)
        finish_chart(axes)
        caption = (
            "The line is the estimate as samples are added. It should stay mostly within the band, "
            "which narrows towards the final result."
        )
        yield Panel("convergence", "Convergence", caption, figure)


def study(view: View) -> Iterator[Panel]:
    rows = view.summary.get("study", [])
    groups = ["", *(f"study/{index}/" for index in range(1, len(rows)))]
    if rows and any(row.get("pof") for row in rows):
        figure, axes = chart(SERVICE_CYCLES, "probability of fracture", "y")
        for row, group in list(zip(rows, groups, strict=True))[:MOST_CURVES]:
            value = positive(view[f"{group}pof/value"])
            label = literal(row["name"], 36)
            axes.plot(view[f"{group}pof/cycles"], value, label=label)
        finish_chart(axes, *(row["pof"] for row in rows))
        caption = (
            "Each curve is the POF of one case. The cases share their random numbers, so the gaps "
            "between the curves are more precise than the curves themselves."
        )
        yield Panel("study-curves", "The cases of the study", caption, figure)
    if rows := [row for row in rows[1:] if row["ratio"] is not None]:
        quantity = "POF" if "pof" in rows[0] else "life"
        figure, axes = bars([row["name"] for row in rows], f"{quantity} / baseline {quantity}")
        errors = [2 * (row.get("ratio_std_error") or 0) for row in rows]
        drawn = axes.barh(range(len(rows)), [row["ratio"] for row in rows], xerr=errors)
        axes.bar_label(drawn, fmt="{:.3g}", padding=5)
        axes.axvline(1, color=QUIET, linewidth=1, zorder=0.6)
        axes.margins(x=0.15)
        caption = f"A bar beyond 1 means that the case has a greater {quantity} than the baseline."
        caption += " Whiskers are two standard errors." * (quantity == "POF")
        yield Panel("study-ratios", "Each case compared with the baseline", caption, figure)
