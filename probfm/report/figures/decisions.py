"""The runs of `solve`, and the band from uncertain inputs."""

from collections.abc import Iterator

import numpy as np

from probfm.report.canvas import COLOURS, QUIET, literal
from probfm.report.figures.panel import (
    SERVICE_CYCLES,
    Panel,
    View,
    bars,
    chart,
    finish_chart,
    limit_line,
    positive,
)
from probfm.report.summaries.decision import as_typed

_WIDE = 20  # the ratio of the ends of a range that gets a logarithmic axis


def solution(view: View) -> Iterator[Panel]:
    if "solution/value" not in view or not view["solution/risk_over_limit"].any():
        return
    solved = view.summary["solution"]
    ratios = positive(view["solution/risk_over_limit"])
    values = np.array([as_typed(solved, value) for value in view.result["solution/value"]])
    unit = solved["typed_unit"]["name"]
    is_wide = 0 < _WIDE * values[0] < values[-1]
    name = literal("value of the deck key " + solved["key"] + f" [{unit}]" * bool(unit), 80)
    figure, axes = chart(name, "risk / its limit", "xy" if is_wide else "y")
    axes.plot(values, ratios, color=QUIET, linewidth=0.8)
    for full, label, face in (
        (0, "search run, with few samples", "white"),
        (1, "full run", COLOURS[0]),
    ):
        if (chosen := view["solution/full"] == full).any():
            errors = 2 * view["solution/std_error"][chosen]
            look = {"color": COLOURS[0], "markerfacecolor": face, "label": label}
            axes.errorbar(values[chosen], ratios[chosen], errors, fmt="o", **look)  # type: ignore[arg-type]
    limit_line(axes, 1.0, "limit")
    if solved["value"] is not None:
        at = as_typed(solved, solved["value"])
        label = literal(f"solution, {at:.5g} {unit}", 40)
        axes.axvline(at, color=COLOURS[2], linestyle=":", label=label)
    finish_chart(axes, 1.0)
    caption = (
        "Each point is a run with another value of the key, and the solution is where the risk "
        "crosses its limit. Of several limits, the one with the highest ratio counts. Whiskers are "
        "two standard errors, and a run without failures is left out."
    )
    yield Panel("solution", "The value at which the limits are just met", caption, figure)


def uncertainty(view: View) -> Iterator[Panel]:
    if "uncertainty/upper" not in view or not view["uncertainty/upper"].any():
        return
    summary = view.summary
    cycles = view["uncertainty/cycles"]
    lower = view["uncertainty/lower"]
    upper = view["uncertainty/upper"]
    figure, axes = chart(SERVICE_CYCLES, "probability of fracture", "y")
    label = f"{summary['uncertainty']['confidence']:.0%} band from the uncertain inputs"
    lower = np.maximum(lower, upper[upper > 0].min() / 1e3)
    if len(cycles) > 1:
        axes.fill_between(cycles, lower, positive(upper), alpha=0.2, linewidth=0, label=label)
    else:
        axes.vlines(cycles, lower, upper, alpha=0.2, linewidth=20, label=label)
    marker = "o" * (len(cycles) == 1)
    nominal = positive(view["pof/value"])
    axes.plot(
        view["pof/cycles"],
        nominal,
        color=COLOURS[0],
        marker=marker,
        label="with the inputs as in the deck",
    )
    mean = positive(view["uncertainty/mean"])
    axes.plot(cycles, mean, color=COLOURS[1], marker=marker, label="mean over the uncertain inputs")
    limits = [summary[key] for key in ("pof_limit", "target_risk") if key in summary]
    for limit in limits:
        limit_line(axes, limit, f"limit, {limit:g}")
    finish_chart(axes, *limits)
    caption = (
        "The band shows how far the POF could move, given what is not known about the inputs. The "
        "verdict uses the inputs as they stand in the deck."
    )
    yield Panel("uncertainty", "Uncertainty from the inputs", caption, figure)

    inputs = summary["uncertainty"]["inputs"]
    if len(inputs) > 1:
        figure, axes = bars(
            [entry["name"] for entry in inputs], "share of the variance of ln(POF) [%]"
        )
        axes.barh(range(len(inputs)), [100 * entry["variance_share"] for entry in inputs])
        caption = (
            "Each bar is the share of the uncertainty that would go if that input were known "
            "exactly. More data help most for the longest bar."
        )
        yield Panel("uncertainty-shares", "Which inputs cause the uncertainty", caption, figure)
