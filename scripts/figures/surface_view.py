"""The risk map of a solid model: the example sector with its bolt hole."""

from matplotlib.figure import Figure

from figures._report import report_figure


def draw() -> Figure:
    settings = {"sampling": {"samples": 1_000_000}, "deterministic": None}
    return report_figure("sector.yaml", "map-risk", settings)
