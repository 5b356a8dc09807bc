"""The ultrasonic chain of decks/disk-indication.yaml, for any forging that is accepted."""

import numpy as np
from matplotlib.figure import Figure

import probfm
from probfm.report.canvas import new_figure
from probfm.shipped import shipped

STAGES = {
    "indications": ("1. Indications, against their KSR", ":"),
    "observed": ("2. Observed flaws", "--"),
    "expected": ("3. Expected flaws, with those that were missed", "-."),
    "exceedance": ("4. Flaws in an accepted forging", "-"),
}


def draw() -> Figure:
    # Only the flaws are wanted, so the voxels are coarse and the samples few.
    settings = {
        "indications": None,
        "component.voxels": {"size": "100 mm", "tolerance": 0.2},
        "sampling.samples": 1000,
    }
    result = probfm.run(shipped("decks") / "disk-indication.yaml", settings=settings)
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
