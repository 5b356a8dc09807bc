"""The mission of the manual's worked example, and its rainflow cycles."""

import numpy as np
from matplotlib.figure import Figure

from probfm.fracture.counting import count_cycles
from probfm.report.canvas import COLOURS, QUIET, new_figure

STRESSES = np.array([0.0, 500, 300, 450, 150, 400, 0])  # MPa


def draw() -> Figure:
    figure = new_figure(8.2, 3.4)
    mission, counted = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    points = 1 + np.arange(len(STRESSES))
    mission.plot(points, STRESSES, "o-", color=QUIET)
    mission.set(xlabel="Point of the mission", ylabel="Stress (MPa)", title="One mission")

    for number, cycle in enumerate(count_cycles(STRESSES, np.zeros_like(STRESSES)), 1):
        valley = STRESSES[cycle.valley]
        peak = STRESSES[cycle.peak]
        colour = COLOURS[number - 1]
        ends = np.isin(STRESSES, [valley, peak])
        mission.plot(points[ends], STRESSES[ends], "o", color=colour, markersize=9)
        counted.plot([number, number], [valley, peak], "o-", color=colour, markersize=9)
        label = f"{peak - valley:.0f} MPa\nR = {valley / peak:.2f}"
        counted.text(number + 0.08, (valley + peak) / 2, label, va="center")
    counted.set(xlabel="Cycle", xticks=[1, 2, 3], xlim=(0.7, 3.9), title="Its rainflow cycles")
    return figure
