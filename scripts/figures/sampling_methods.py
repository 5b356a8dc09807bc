"""The POF of decks/disk.yaml by both sampling methods, each with its default number of samples."""

from matplotlib.figure import Figure

import probfm
from probfm.report.canvas import COLOURS, new_figure
from probfm.shipped import shipped

METHODS = {"direct": COLOURS[1], "importance": COLOURS[0]}


def draw() -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    for method, colour in METHODS.items():
        result = probfm.run(shipped("decks") / "disk.yaml", settings={"sampling.method": method})
        cycles = result["pof/cycles"]
        bounds = result["pof/lower"], result["pof/upper"]
        axes.fill_between(cycles, *bounds, color=colour, alpha=0.2, linewidth=0)
        label = f"{method}, {result.summary['samples']:,} samples"
        axes.plot(cycles, result["pof/value"], "-", color=colour, label=label)
    axes.set_yscale("log")
    axes.set(xlabel="Cycles", ylabel="Probability of fracture", xlim=(0, None), ylim=(1e-9, 1e-3))
    axes.legend(loc="lower right")
    return figure
