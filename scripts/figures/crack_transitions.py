"""A sketch of the crack just before and just after each transition, by the default rules."""

from matplotlib.figure import Figure

from figures._sketch import band, draw_crack, draw_section, ellipse
from probfm.report.canvas import new_figure


def draw() -> Figure:
    transitions = {
        "Embedded → surface\nat a = 0.9 D": (
            ellipse((5, 1.6), a=1.44, c=2.6),
            ellipse((5, 0), a=2.88, c=2.6),
        ),
        "Embedded → corner\nat c = 0.9 E": (
            ellipse((2.6, 2), a=1.2, c=2.34),
            ellipse((0, 0), a=3.0, c=4.68),
        ),
        "Surface → corner\nat c = 0.9 E": (
            ellipse((3, 0), a=2.4, c=2.7),
            ellipse((0, 0), a=2.4, c=5.4),
        ),
        "Surface → through\nat a = 0.9 t": (ellipse((5, 0), a=5.4, c=3.5), band(1.5, 7)),
        "Corner → through\nat a = 0.9 t": (ellipse((0, 0), a=5.4, c=5.5), band(0, 5.5)),
        "Two ends → one end\nat c = 0.9 E": (band(0.35, 6.3), band(0, 6.3)),
    }
    figure = new_figure(8.6, 4.7)
    panels = figure.subplots(2, 3).flat
    for axes, (title, (before, after)) in zip(panels, transitions.items(), strict=True):
        draw_section(axes, title, margin=0.4)
        draw_crack(axes, after)
        draw_crack(axes, before, earlier=True)
    figure.legend([before, after], ["before", "after"], loc="outside lower center", ncols=2)
    return figure
