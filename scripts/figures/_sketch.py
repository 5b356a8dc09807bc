"""Drawing tools for sketches of a crack in its section.

The origin is the corner where the front meets the nearer side. The front is at the top, so the
second coordinate is the depth, and it runs downwards.
"""

from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Patch, Rectangle

from probfm.report.canvas import COLOURS, QUIET

WIDTH = 10.0
THICKNESS = 6.0

Point = tuple[float, float]


def draw_section(axes: Axes, title: str, margin: float) -> None:
    axes.add_patch(Rectangle((0, 0), WIDTH, THICKNESS, facecolor="#f0f0f0", edgecolor="black"))
    axes.set(xlim=(-margin, WIDTH + margin), ylim=(THICKNESS + margin, -margin), aspect="equal")
    axes.set_title(title, fontsize=10)
    axes.set_axis_off()


def ellipse(centre: Point, a: float, c: float) -> Patch:
    return Ellipse(centre, 2 * c, 2 * a)


def band(start: float, length: float) -> Patch:
    """A crack through the whole thickness."""
    return Rectangle((start, 0), length, THICKNESS)


def draw_crack(axes: Axes, crack: Patch, earlier: bool = False) -> None:
    """Draw the part of a crack that lies within the section. An `earlier` one is an outline."""
    if earlier:
        crack.set(fill=False, edgecolor="black", linestyle="--", zorder=3)
    else:
        crack.set(facecolor="#bfe0f5", edgecolor=COLOURS[0], linewidth=1.5)
    axes.add_patch(crack)
    crack.set_clip_path(Rectangle((0, 0), WIDTH, THICKNESS, transform=axes.transData))


def draw_tips(axes: Axes, *tips: Point) -> None:
    axes.plot(*zip(*tips, strict=True), "o", color=COLOURS[1], markersize=5, zorder=5)


def draw_length(axes: Axes, start: Point, end: Point, label: str, offset: Point) -> None:
    """A dimension arrow, with its label at an `offset` from its middle."""
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    axes.annotate("", end, start, arrowprops=arrow)
    across, down = ((p + q) / 2 + shift for p, q, shift in zip(start, end, offset, strict=True))
    axes.text(across, down, label, ha="center", va="center", style="italic", fontsize=11)


def draw_guide(axes: Axes, start: Point, end: Point) -> None:
    axes.plot(*zip(start, end, strict=True), ":", color=QUIET, linewidth=0.9)
