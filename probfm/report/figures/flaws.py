"""How many flaws there are of each size."""

from collections.abc import Iterator

from probfm.report.figures.panel import Panel, View, chart, finish_chart, positive

_STAGES = {
    "indications": "ultrasonic indications, by flat-bottom-hole size (KSR)",
    "observed": "detected flaws, by true size",
    "expected": "detected and missed flaws",
    "exceedance": "flaws in the component",
}


def exceedance(view: View) -> Iterator[Panel]:
    stages = [name for name in _STAGES if f"flaws/{name}" in view and view[f"flaws/{name}"].any()]
    if not stages:
        return
    size = "diameter" if "flaws/diameter" in view else "depth"
    x = view.axis(f"flaw {size}", f"flaws/{size}")
    y = view.axis("number of larger flaws", "flaws/exceedance")
    if view.result.units["flaws/exceedance"] == "1":
        y += " per feature"
    figure, axes = chart(x, y, "xy")
    for stage, style in zip(reversed(stages), ("-", "--", "-.", ":"), strict=False):
        count = positive(view[f"flaws/{stage}"])
        axes.plot(view[f"flaws/{size}"], count, linestyle=style, label=_STAGES[stage])
    finish_chart(axes, decades=9)
    caption = (
        "Each curve gives the expected number of flaws that are larger than the size below it."
    )
    yield Panel("flaws", "Flaw exceedance", caption, figure)
