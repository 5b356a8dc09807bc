"""The map of allowable flaws in the example disk, as the tutorial computes it."""

from matplotlib.figure import Figure

from figures._report import report_figure


def draw() -> Figure:
    crack = {"type": "embedded", "diameter": "3 mm", "aspect_ratio": 1}
    settings = {"sampling": {"precision": 0.02}, "deterministic": {"crack": crack}}
    return report_figure("disk.yaml", "map-allowable-diameter", settings)
