"""The style that all figures share, and their conversion to PNG or SVG."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with any kind of colour vision can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
LIMIT, QUIET = "#b00020", "#666666"

_STYLE: Any = {
    "axes.prop_cycle": cycler(color=3 * COLOURS)
    + cycler(linestyle=[style for style in ("-", "--", "-.") for _ in COLOURS]),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-4, 6),
    "figure.constrained_layout.h_pad": 0.09,  # a browser's fonts may be taller
    "figure.constrained_layout.w_pad": 0.07,
    "grid.color": "#e4e4e4",
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.fonttype": "none",  # text stays text
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "svg.hashsalt": "probfm",
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save figures within this context. It silences warnings of letters the font lacks."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


def new_figure(width: float = 7.5, height: float = 3.9) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def literal(text: str, most: int = 48) -> str:
    """Make a user's text safe as a label.

    Matplotlib would take text between dollar signs for mathematics, and would leave a label that
    starts with an underscore out of the legend.
    """
    text = "".join(c if c.isprintable() else " " for c in text)
    text = text if len(text) <= most else text[: most - 1] + "…"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def encoded(figure: Figure, kind: str, dpi: int = 130) -> bytes:
    stream = io.BytesIO()
    blank = {
        "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
        "png": {"Software": None},
    }[kind]
    figure.savefig(stream, format=kind, dpi=dpi, metadata=blank)
    return stream.getvalue()
