"""A sketch of each kind of crack in its section, with its lengths and its tips."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from figures._sketch import (
    THICKNESS,
    WIDTH,
    band,
    draw_crack,
    draw_guide,
    draw_length,
    draw_section,
    draw_tips,
    ellipse,
)
from probfm.report.canvas import QUIET, new_figure


def _section(axes: Axes, title: str) -> None:
    draw_section(axes, title, margin=1.5)
    draw_length(axes, (0, THICKNESS + 0.5), (WIDTH, THICKNESS + 0.5), "W", (0, 0.6))
    draw_length(axes, (WIDTH + 0.5, 0), (WIDTH + 0.5, THICKNESS), "t", (0.5, 0))
    axes.text(WIDTH, -0.25, "front", ha="right", color=QUIET)
    axes.text(-0.2, THICKNESS, "side", ha="right", va="bottom", rotation=90, color=QUIET)


def _side_distance(axes: Axes, depth: float) -> None:
    draw_length(axes, (0, -0.5), (4.2, -0.5), "E", (0, -0.5))
    draw_guide(axes, (4.2, -0.7), (4.2, depth))


def _embedded(axes: Axes) -> None:
    _section(axes, "Embedded crack")
    draw_crack(axes, ellipse((4.2, 2.5), a=1.6, c=2.8))
    draw_tips(axes, (4.2, 0.9), (4.2, 4.1), (1.4, 2.5), (7.0, 2.5))
    draw_length(axes, (4.2, 2.5), (4.2, 4.1), "a", (-0.45, 0))
    draw_length(axes, (4.2, 2.5), (7.0, 2.5), "c", (0, -0.45))
    draw_length(axes, (-0.5, 0), (-0.5, 2.5), "D", (-0.55, 0))
    draw_guide(axes, (-0.7, 2.5), (4.2, 2.5))
    _side_distance(axes, 2.5)


def _surface(axes: Axes) -> None:
    _section(axes, "Surface crack")
    draw_crack(axes, ellipse((4.2, 0), a=2.6, c=3.0))
    draw_tips(axes, (4.2, 2.6), (1.2, 0), (7.2, 0))
    draw_length(axes, (4.2, 0), (4.2, 2.6), "a", (-0.45, 0))
    draw_length(axes, (4.2, -0.5), (7.2, -0.5), "c", (0, -0.5))
    _side_distance(axes, 0)


def _corner(axes: Axes) -> None:
    _section(axes, "Corner crack")
    draw_crack(axes, ellipse((0, 0), a=3.0, c=4.2))
    draw_tips(axes, (0, 3.0), (4.2, 0))
    draw_length(axes, (-0.5, 0), (-0.5, 3.0), "a", (-0.5, 0))
    draw_length(axes, (0, -0.5), (4.2, -0.5), "c", (0, -0.5))


def _through(axes: Axes) -> None:
    _section(axes, "Through crack with two ends")
    draw_crack(axes, band(2.0, 4.4))
    draw_tips(axes, (2.0, 0), (6.4, 0), (2.0, THICKNESS), (6.4, THICKNESS))
    draw_length(axes, (4.2, 3), (6.4, 3), "c", (0, -0.45))
    _side_distance(axes, THICKNESS)


def _from_side(axes: Axes) -> None:
    _section(axes, "Through crack from the side")
    draw_crack(axes, band(0, 3.6))
    draw_tips(axes, (3.6, 0), (3.6, THICKNESS))
    draw_length(axes, (0, 3), (3.6, 3), "c", (0, -0.45))


def _from_front(axes: Axes) -> None:
    _section(axes, "Through crack from the front")
    crack = band(0, WIDTH)
    crack.set(height=2.4)
    draw_crack(axes, crack)
    draw_tips(axes, (0, 2.4), (WIDTH, 2.4))
    draw_length(axes, (5, 0), (5, 2.4), "a", (-0.45, 0))


def draw() -> Figure:
    figure = new_figure(8.6, 4.7)
    sketches = (_embedded, _surface, _corner, _through, _from_side, _from_front)
    for axes, sketch in zip(figure.subplots(2, 3).flat, sketches, strict=True):
        sketch(axes)
    return figure
