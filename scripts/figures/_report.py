"""A figure of the report on a shipped deck."""

import tempfile
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import probfm
from probfm.report.display import SI
from probfm.report.figures.panel import View
from probfm.report.panels import panels
from probfm.shipped import shipped


def report_figure(deck: str, name: str, settings: dict[str, Any]) -> Figure:
    """Run the deck, and give the figure that `probfm export` would write under this name."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "result.h5"
        probfm.run(shipped("decks") / deck, output, settings=settings)
        view = View(probfm.open_result(output), SI)
    return next(panel.figure for panel in panels([view]) if panel.name == name)
