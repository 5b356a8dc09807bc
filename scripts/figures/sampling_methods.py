"""The POF of decks/disk.yaml by both sampling methods, from the same number of samples."""

from matplotlib.figure import Figure

import probfm
from figures._sketch import DECKS
from probfm.report.canvas import COLOURS, new_figure

SAMPLES = 300_000
METHODS = {"direct": COLOURS[1], "importance": COLOURS[0]}


def draw() -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    for method, colour in METHODS.items():
        settings = {"sampling.method": method, "sampling.samples": SAMPLES}
        result = probfm.run(DECKS / "disk.yaml", settings=settings)
        cycles = result["pof/cycles"]
        bounds = result["pof/lower"], result["pof/upper"]
        axes.fill_between(cycles, *bounds, color=colour, alpha=0.2, linewidth=0)
        label = f"{method}, with its 95% bounds"
        axes.plot(cycles, result["pof/value"], "-", color=colour, label=label)
    axes.set_yscale("log")
    axes.set(xlabel="Cycles", ylabel="Probability of fracture", xlim=(0, None), ylim=(1e-9, 1e-3))
    axes.legend(loc="lower right")
    return figure
