"""The POD curves of AC 33.70-5, and what one inspection does to the POF of the example slots."""

import numpy as np
from matplotlib.figure import Figure

import probfm
from probfm.inspection.default_curves import DEFAULT_PODS
from probfm.report.canvas import COLOURS, QUIET, new_figure
from probfm.shipped import shipped

INSPECTION = 2500  # the cycle


def draw() -> Figure:
    figure = new_figure(9.5, 3.8)
    pod_axes, pof_axes = figure.subplots(1, 2)
    lengths = np.linspace(0, 8e-3, 800)
    for colour, (name, pod) in zip(COLOURS, DEFAULT_PODS.items(), strict=False):
        pod_axes.plot(1e3 * lengths, pod.at(lengths), color=colour, label=name)
        result = probfm.run(
            shipped("decks") / "slot.yaml",
            settings={"inspections": [{"at": INSPECTION, "pod": name}]},
        )
        pof_axes.plot(result["pof/cycles"], 1e6 * result["pof/value"], color=colour)
    cycles = result["pof_uninspected/cycles"]
    uninspected = pof_axes.plot(
        cycles, 1e6 * result["pof_uninspected/value"], "k--", label="no inspection"
    )
    pof_axes.axvline(INSPECTION, color=QUIET, linewidth=1, linestyle=":")
    pod_axes.set(xlabel="crack length on the surface [mm]", ylabel="POD", xlim=(0, 8))
    pod_axes.set_title("Probability of detection", fontsize=10)
    pod_axes.legend(loc="lower right")
    pof_axes.set(xlabel="cycles", ylabel="POF [10⁻⁶]", xlim=(0, cycles[-1]))
    pof_axes.set_title(f"One inspection at {INSPECTION:,} cycles", fontsize=10)
    pof_axes.legend(handles=uninspected, loc="upper center", bbox_to_anchor=(0.52, 1))
    return figure
