"""A bolt hole and a blade slot of the example disk: their cracks, and the stress beneath them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle, Wedge

import probfm
from probfm.report.canvas import COLOURS, QUIET, new_figure
from probfm.shipped import shipped
from rotor_model import BOLT_CIRCLE, HALF_THICKNESS, HOLE_RADIUS, RIM, SLOT_CENTRE, SLOT_RADIUS

Point = tuple[float, float]

METAL = "#e3e3e3"
SURFACE_COLOUR = COLOURS[0]
CORNER_COLOUR = COLOURS[1]
SHOWN_DEPTH = 10.0  # mm, as are all lengths here
CRACK_SIZE = 3.0  # as drawn


def _sketch(axes: Axes, title: str, half_width: float, bottom: float, top: float) -> None:
    axes.set(xlim=(-half_width, half_width), ylim=(bottom, top), aspect="equal")
    axes.set_title(title, fontsize=10)
    axes.set_anchor("N")
    axes.axis("off")


def _arrow(axes: Axes, start: Point, end: Point, style: str = "<->") -> None:
    look = {"arrowstyle": style, "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    axes.annotate("", end, start, arrowprops=look)


def _label(axes: Axes, at: Point, text: str, colour: str = "black") -> None:
    axes.text(*at, text, color=colour, ha="center", va="center", fontsize=9)


def _crack_plane_and_load(axes: Axes, wall: float, half_width: float) -> None:
    """Mark the plane that runs down from the wall, and the hoop stress that opens it."""
    axes.plot([0, 0], [wall, wall - SHOWN_DEPTH], color=QUIET, linestyle="--", linewidth=1)
    axes.plot([0, 0], [wall, wall - CRACK_SIZE], color=SURFACE_COLOUR, linewidth=3)
    height = wall - 0.6 * SHOWN_DEPTH
    for side in (-1, 1):
        _arrow(axes, (side * 0.25 * half_width, height), (side * 0.9 * half_width, height), "->")
    _label(axes, (0.55 * half_width, height + 0.12 * half_width), "hoop stress")
    _label(axes, (0, wall - SHOWN_DEPTH - 0.12 * half_width), "crack plane", QUIET)


def _hole_from_the_front(axes: Axes) -> None:
    half_width = 13.0
    bottom = -HOLE_RADIUS - SHOWN_DEPTH
    _sketch(axes, "Bolt hole, seen along its axis", 14, bottom - 3, 8)
    axes.add_patch(Rectangle((-half_width, bottom), 2 * half_width, 7 - bottom, color=METAL))
    axes.add_patch(Circle((0, 0), HOLE_RADIUS, facecolor="white", edgecolor="black"))
    _arrow(axes, (-HOLE_RADIUS, 0), (HOLE_RADIUS, 0))
    _label(axes, (0, 5.4), f"D = {2 * HOLE_RADIUS:g} mm")
    _crack_plane_and_load(axes, -HOLE_RADIUS, half_width)


def _slot_from_the_front(axes: Axes) -> None:
    half_width = 17.0
    top = RIM - SLOT_CENTRE
    bottom = -SLOT_RADIUS - SHOWN_DEPTH
    _sketch(axes, "Blade slot, seen along the disk's axis", 20, bottom - 4, top + 1)
    angles = np.linspace(np.pi, 2 * np.pi, 50)
    arc = SLOT_RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    edge = np.vstack(
        [[(-half_width, top), (-SLOT_RADIUS, top)], arc, [(SLOT_RADIUS, top), (half_width, top)]]
    )
    outline = np.vstack([edge, [(half_width, bottom), (-half_width, bottom)]])
    axes.add_patch(Polygon(outline, color=METAL))
    axes.plot(*edge.T, color="black", linewidth=1, linestyle="-")
    _arrow(axes, (-SLOT_RADIUS, 3), (SLOT_RADIUS, 3))
    _label(axes, (0, 5), f"{2 * SLOT_RADIUS:g} mm")
    _label(axes, (12, top - 2), "rim")
    _crack_plane_and_load(axes, -SLOT_RADIUS, half_width)


def _crack_plane(axes: Axes, length: float, wall: str) -> None:
    half = length / 2
    _sketch(axes, "The crack plane", 15, -SHOWN_DEPTH - 3, 7)
    axes.add_patch(Rectangle((-half, -SHOWN_DEPTH), length, SHOWN_DEPTH, color=METAL))
    axes.plot([-half, -half, half, half], [-SHOWN_DEPTH, 0, 0, -SHOWN_DEPTH], "k-", linewidth=1)
    axes.add_patch(Wedge((0, 0), CRACK_SIZE, 180, 360, color=SURFACE_COLOUR))
    axes.add_patch(Wedge((half, 0), CRACK_SIZE, 180, 270, color=CORNER_COLOUR))
    _label(axes, (0, -CRACK_SIZE - 2.4), "surface\ncrack", SURFACE_COLOUR)
    _label(axes, (half - 2.7, -CRACK_SIZE - 2.4), "corner\ncrack", CORNER_COLOUR)
    _arrow(axes, (-half, 4), (half, 4))
    _label(axes, (0, 5.3), f"{wall}, L = {length:g} mm")
    _arrow(axes, (-CRACK_SIZE, 0.8), (CRACK_SIZE, 0.8))
    _label(axes, (0, 2), "2c")
    _arrow(axes, (-CRACK_SIZE - 0.8, 0), (-CRACK_SIZE - 0.8, -CRACK_SIZE))
    _label(axes, (-CRACK_SIZE - 2, -CRACK_SIZE / 2), "a")
    _arrow(axes, (-half - 1, 0), (-half - 1, -7), "->")
    _label(axes, (-half - 1, -8), "x")


def _stress(axes: Axes, deck: str, radius: float, half_length: float) -> None:
    """Plot the FE stress beneath the middle of the wall and beneath its edge."""
    model: dict[str, Any] = {
        "file": "disk.frd",
        "geometry": "solid",
        "units": {"length": "mm", "stress": "MPa", "temperature": "degC"},
        "sectors": 36,
        "axis": "z",
        "symmetry_planes": [{"normal": "z"}, {"normal": "y"}],
    }
    locations = [
        {"crack": crack, "fe": model | {"at": [f"{radius} mm", "0 mm", f"{axial} mm"]}}
        for crack, axial in (("surface", 0), ("corner", half_length))
    ]
    # Only the stress is wanted, so the cracks are hardly grown.
    settings = {"locations": locations, "cycles": 10, "inspections": []}
    result = probfm.run(shipped("decks") / "rotor" / deck, settings=settings)
    lines = (("at the middle", SURFACE_COLOUR, "-"), ("at the edge", CORNER_COLOUR, "--"))
    for index, (label, colour, style) in enumerate(lines):
        depth = 1e3 * result[f"locations/{index}/mission/depth"]
        stress = result[f"locations/{index}/mission/stress"] / 1e6
        peak = stress[:, 0].argmax()
        axes.plot(depth, stress[peak], color=colour, linestyle=style, label=label)
    axes.set(xlim=(0, SHOWN_DEPTH), xlabel="depth x [mm]", ylabel="stress [MPa]")
    axes.set_ylim(0, 600)
    axes.set_title("Stress across the plane", fontsize=10)
    axes.legend(loc="lower left")


def draw() -> Figure:
    figure = new_figure(9.5, 6.0)
    hole, slot = figure.subplots(2, 3, width_ratios=(1, 1.15, 0.95))
    hole_half_length = float(HALF_THICKNESS(BOLT_CIRCLE))
    slot_half_length = float(HALF_THICKNESS(SLOT_CENTRE))
    _hole_from_the_front(hole[0])
    _crack_plane(hole[1], 2 * hole_half_length, "wall")
    _stress(hole[2], "holes.yaml", BOLT_CIRCLE - HOLE_RADIUS, hole_half_length)
    _slot_from_the_front(slot[0])
    _crack_plane(slot[1], 2 * slot_half_length, "slot bottom")
    _stress(slot[2], "slots.yaml", SLOT_CENTRE - SLOT_RADIUS, slot_half_length)
    return figure
