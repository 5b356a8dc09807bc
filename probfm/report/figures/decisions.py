"""The runs of `solve`, and the band from uncertain inputs."""

from collections.abc import Iterator

import numpy as np

from probfm.report.canvas import COLOURS, QUIET, literal
from probfm.report.decision_summary import as_typed
from probfm.report.figures.panel import Panel, View, bars, chart, finish, limit_line, positive

_WIDE = 20  # the ratio of the ends of a range that gets a logarithmic axis


def solution(view: View) -> Iterator[Panel]:
    if "solution/value" not in view or not view["solution/risk_over_limit"].any():
        return
    found = view.summary["solution"]
    ratios = positive(view["solution/risk_over_limit"])
    values = np.array([as_typed(found, value) for value in view.result["solution/value"]])
    unit = found["typed_unit"]["name"]
    is_wide = 0 < _WIDE * values[0] < values[-1]
    name = literal(found["key"] + f" [{unit}]" * bool(unit), 80)
    figure, axes = chart(name, "risk over its limit", "xy" if is_wide else "y")
    axes.plot(values, ratios, color=QUIET, linewidth=0.8)
    for full, label, face in ((0, "quick run", "white"), (1, "full run", COLOURS[0])):
        if (own := view["solution/full"] == full).any():
            errors = 2 * view["solution/std_error"][own]
            look = {"color": COLOURS[0], "markerfacecolor": face, "label": label}
            axes.errorbar(values[own], ratios[own], errors, fmt="o", **look)  # type: ignore[arg-type]
    limit_line(axes, 1.0, "limit")
    if found["value"] is not None:
        at = as_typed(found, found["value"])
        label = literal(f"solution, {at:.5g} {unit}", 40)
        axes.axvline(at, color=COLOURS[2], linestyle=":", label=label)
    finish(axes, 1.0)
    caption = (
        "Each run is shown against the limit that it comes nearest to or exceeds most, with two "
        "standard errors. A run without failures is left out."
    )
    yield Panel("solution", "What would have to change", caption, figure)


def uncertainty(view: View) -> Iterator[Panel]:
    if "uncertainty/upper" not in view or not view["uncertainty/upper"].any():
        return
    summary = view.summary
    cycles = view["uncertainty/cycles"]
    lower = view["uncertainty/lower"]
    upper = view["uncertainty/upper"]
    figure, axes = chart("cycles", "probability of fracture", "y")
    label = f"{summary['uncertainty']['confidence']:.0%} band"
    lower = np.maximum(lower, upper[upper > 0].min() / 1e3)
    if len(cycles) > 1:
        axes.fill_between(cycles, lower, positive(upper), alpha=0.2, linewidth=0, label=label)
    else:
        axes.vlines(cycles, lower, upper, alpha=0.2, linewidth=20, label=label)
    marker = "o" * (len(cycles) == 1)
    own = positive(view["pof/value"])
    axes.plot(view["pof/cycles"], own, color=COLOURS[0], marker=marker, label="the deck's inputs")
    mean = positive(view["uncertainty/mean"])
    axes.plot(cycles, mean, color=COLOURS[1], marker=marker, label="mean")
    limits = [summary[key] for key in ("pof_limit", "target_risk") if key in summary]
    for limit in limits:
        limit_line(axes, limit, f"limit, {limit:g}")
    finish(axes, *limits)
    caption = "The band is that of the uncertain inputs. The verdict goes by the deck's own."
    yield Panel("uncertainty", "How sure is this", caption, figure)

    inputs = summary["uncertainty"]["inputs"]
    if len(inputs) > 1:
        figure, axes = bars([own["name"] for own in inputs], "share of the variance of ln POF [%]")
        axes.barh(range(len(inputs)), [100 * own["variance_share"] for own in inputs])
        caption = "Each bar is the share that would go if that input were known exactly."
        yield Panel("uncertainty-shares", "What it would pay to know better", caption, figure)
