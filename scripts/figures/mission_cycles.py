"""The mission of the manual's worked example, and its rainflow cycles."""

import rainflow
from matplotlib.figure import Figure

from probfm.report.canvas import COLOURS, QUIET, new_figure

STRESSES = [0, 500, 300, 450, 150, 400, 0]  # MPa


def draw() -> Figure:
    figure = new_figure(8.2, 3.4)
    mission, counted = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    mission.plot(range(1, len(STRESSES) + 1), STRESSES, "o-", color=QUIET)
    mission.set(xlabel="Point of the mission", ylabel="Stress (MPa)", title="One mission")

    # Counted from its maximum and back to it, the main cycle comes out as two equal halves.
    top = STRESSES.index(max(STRESSES))
    closed = STRESSES[top:] + STRESSES[1 : top + 1]
    cycles = {(span, mean) for span, mean, *_ in rainflow.extract_cycles(closed)}
    for number, (span, mean) in enumerate(sorted(cycles, reverse=True), 1):
        valley = mean - span / 2
        peak = mean + span / 2
        colour = COLOURS[number - 1]
        points = [point for point, stress in enumerate(STRESSES, 1) if stress in (valley, peak)]
        levels = [STRESSES[point - 1] for point in points]
        mission.plot(points, levels, "o", color=colour, markersize=9)
        counted.plot([number, number], [valley, peak], "o-", color=colour, markersize=9)
        counted.text(number + 0.08, mean, f"{span:.0f} MPa\nR = {valley / peak:.2f}", va="center")
    counted.set(xlabel="Cycle", xticks=[1, 2, 3], xlim=(0.7, 3.9), title="Its rainflow cycles")
    return figure
