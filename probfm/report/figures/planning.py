"""The risk against the number of inspections, or against the soft time."""

from collections.abc import Iterator

from matplotlib.ticker import MaxNLocator

from probfm.report.figures.panel import Panel, View, chart, finish, limit_line, positive
from probfm.report.plan_summary import OBJECTIVES


def choices(view: View) -> Iterator[Panel]:
    if "planning/value" not in view or not view["planning/value"].any():
        return
    summary = view.summary
    own = view.summary["planning"]
    is_soft = own["question"] == "soft_time"
    what = "soft time" if is_soft else "number of planned inspections"
    figure, axes = chart(what + " [cycles]" * is_soft, OBJECTIVES[own["objective"]], "y")
    values = positive(view["planning/value"])
    errors = 2 * view["planning/std_error"]
    axes.errorbar(view["planning/choice"], values, errors, fmt=".-", label="the search")
    chosen = summary["planned_soft_time"] if is_soft else len(summary["planned_cycles"])
    if checked := own["checked_value"]:
        error = 2 * own["checked_std_error"]
        label = "the plan, as the run found it"
        axes.errorbar([chosen], [checked], [error], fmt="D", fillstyle="none", ms=9, label=label)
    has_limit = own["objective"] == "limit_ratio"
    if has_limit:
        limit_line(axes, 1, "the limits")
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    finish(axes, checked, has_limit)
    caption = "All choices are judged on the same cracks. Whiskers are two standard errors."
    yield Panel("planning", f"Risk against the {what}", caption, figure)
