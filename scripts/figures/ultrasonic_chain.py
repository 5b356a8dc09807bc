"""The ultrasonic chain of decks/disk-indication.yaml, for any forging that is accepted."""

import numpy as np
from matplotlib.figure import Figure

import probfm
from figures._sketch import DECKS
from probfm.report.canvas import new_figure

STAGES = {
    "indications": ("1. Indications, against their KSR", ":"),
    "observed": ("2. Observed flaws", "--"),
    "expected": ("3. Expected flaws, with those that were missed", "-."),
    "exceedance": ("4. Flaws in an accepted forging", "-"),
}


def draw() -> Figure:
    settings = {"indications": None, "sampling.samples": 1000}
    result = probfm.run(DECKS / "disk-indication.yaml", settings=settings)
    millimetres = 1e3 * np.asarray(result["flaws/diameter"])
    figure = new_figure()
    axes = figure.subplots()
    for name, (label, style) in STAGES.items():
        axes.loglog(millimetres, result[f"flaws/{name}"], linestyle=style, label=label)
    axes.set(xlabel="True diameter, or KSR (mm)", ylabel="Number of larger flaws (1/m³)")
    axes.set(xlim=(0.3, 30), ylim=(1e-5, 2))
    axes.set_xticks([0.5, 1, 2, 5, 10, 20], ["0.5", "1", "2", "5", "10", "20"])
    axes.legend(loc="lower left")
    return figure
