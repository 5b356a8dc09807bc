"""The risk against the number of inspections, or against the soft time."""

from collections.abc import Iterator

from matplotlib.ticker import MaxNLocator

from probfm.report.figures.panel import Panel, View, chart, finish_chart, limit_line, positive
from probfm.report.summaries.plan import OBJECTIVES


def choices(view: View) -> Iterator[Panel]:
    if "planning/value" not in view or not view["planning/value"].any():
        return
    summary = view.summary
    planning = view.summary["planning"]
    is_soft_time = planning["question"] == "soft_time"
    choice = "soft time" if is_soft_time else "number of planned inspections"
    figure, axes = chart(
        choice + " [cycles]" * is_soft_time, OBJECTIVES[planning["objective"]], "y"
    )
    values = positive(view["planning/value"])
    errors = 2 * view["planning/std_error"]
    axes.errorbar(
        view["planning/choice"], values, errors, fmt=".-", label="estimate during the search"
    )
    chosen = summary["planned_soft_time"] if is_soft_time else len(summary["planned_cycles"])
    if checked := planning["checked_value"]:
        error = 2 * planning["checked_std_error"]
        label = "the chosen plan, from the final run"
        axes.errorbar([chosen], [checked], [error], fmt="D", fillstyle="none", ms=9, label=label)
    has_limit = planning["objective"] == "limit_ratio"
    if has_limit:
        limit_line(axes, 1, "the limits")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    finish_chart(axes, checked, has_limit)
    caption = (
        "Each point is the risk under one choice. All choices are tried on the same sampled "
        "cracks, so they compare closely. Whiskers are two standard errors."
    )
    if is_soft_time:
        caption += (
            " A part is inspected at a shop visit if it has flown at least the soft time since its "
            "last inspection."
        )
    yield Panel("planning", f"Risk against the {choice}", caption, figure)
