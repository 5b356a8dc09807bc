"""The failure assessment diagram, with the path of the crack of decks/crack.yaml."""

import numpy as np
from matplotlib.figure import Figure

import probfm
from probfm.report.canvas import COLOURS, LIMIT, new_figure
from probfm.shipped import shipped


def draw() -> Figure:
    result = probfm.run(shipped("decks") / "crack.yaml")
    summary = result.summary
    cycles = np.asarray(result["history/cycles"])
    is_open = np.asarray(result["history/surface"]) == 1
    # The deck leaves surface_toughness_factor at its default.
    k_c = np.asarray(result["history/k_c"]) / np.where(is_open, 1.1, 1.0)
    kr = np.maximum(result["history/k_a"], k_c) / summary["k_ic_pa_sqrt_m"]

    figure = new_figure(8.2, 3.6)
    diagram, growth = figure.subplots(1, 2, sharey=True)
    diagram.fill_between(result["fad/lr"], result["fad/kr"], color="#f0f0f0")
    diagram.plot(result["fad/lr"], result["fad/kr"], "-", color=LIMIT)
    diagram.plot([summary["lr"]] * 2, kr[[0, -1]], "o-", color=COLOURS[0])
    diagram.text(summary["lr"] - 0.03, kr[0], "start", ha="right", va="center")
    diagram.text(summary["lr"] + 0.03, kr[-1] + 0.02, "failure")
    diagram.text(0.1, 1.02, "f(Lr)", color=LIMIT)
    diagram.text(0.15, 0.55, "safe")
    diagram.text(result["fad/lr"][-1] + 0.02, 0.1, "plastic\ncollapse", color=LIMIT)
    diagram.set(xlabel="Load ratio Lr", ylabel="Toughness ratio K / K_Ic")
    diagram.set(xlim=(0, 1.4), ylim=(0, 1.1), title="The diagram")

    growth.plot(cycles, kr, "-", color=COLOURS[0])
    growth.axhline(summary["toughness_pa_sqrt_m"] / summary["k_ic_pa_sqrt_m"], color=LIMIT)
    opening = int(is_open.argmax())
    growth.annotate(
        "opens to the surface",
        (cycles[opening], kr[opening]),
        (0.05 * cycles[-1], 0.72),
        arrowprops={"arrowstyle": "->"},
    )
    growth.set(xlabel="Cycles", xlim=(0, None), title="The same crack over its life")
    growth.locator_params(axis="x", nbins=4)
    return figure
