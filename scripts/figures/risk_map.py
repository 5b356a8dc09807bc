"""The risk map of the example disk."""

from matplotlib.figure import Figure

from figures._report import report_figure


def draw() -> Figure:
    return report_figure("disk.yaml", "map-risk", settings={})
