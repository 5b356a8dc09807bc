"""How many flaws there are of each size."""

from collections.abc import Iterator

from probfm.report.figures.panel import Panel, View, chart, finish, positive

_STAGES = {
    "indications": "indications, by KSR",
    "observed": "observed, by true size",
    "expected": "with those that were missed",
    "exceedance": "in the component",
}


def exceedance(view: View) -> Iterator[Panel]:
    stages = [n for n in _STAGES if f"flaws/{n}" in view and view[f"flaws/{n}"].any()]
    if not stages:
        return
    size = "diameter" if "flaws/diameter" in view else "depth"
    x = view.axis(size, f"flaws/{size}")
    y = view.axis("larger flaws", "flaws/exceedance")
    figure, axes = chart(x, y + " per feature" * y.endswith("flaws"), "xy")
    for stage, style in zip(reversed(stages), ("-", "--", "-.", ":"), strict=False):
        count = positive(view[f"flaws/{stage}"])
        axes.plot(view[f"flaws/{size}"], count, linestyle=style, label=_STAGES[stage])
    finish(axes, decades=9)
    yield Panel("flaws", "Flaw exceedance", "The number of flaws above each size.", figure)
