"""Fit Virkler's odd-numbered panels, and predict the lives of the even-numbered ones.

    python scripts/verification_tables.py virkler     writes the comparison into the manual
    python scripts/virkler.py FIGURE.png              draws docs/figures/virkler.png

Both read virkler-1979.csv from the folder that PROBFM_PUBLIC_DATA names.

The file has a column a_mm, and the cycles to each half length in columns n1 to n68. It is the data
set Virkler of the CRAN package BaPreStoPro (Virkler, Hillberry and Goel 1979). The panels' size and
load are not in it, and are those that secondary sources give.
"""

import math
import os
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from probfm import open_result
from probfm.numerics.arrays import Floats
from probfm.report.canvas import COLOURS, QUIET, encoded, new_figure, styled
from verification.running import ROOT, command

FOLDER = Path(os.environ.get("PROBFM_PUBLIC_DATA", ROOT.parent / "shared" / "data" / "public"))
FILE = FOLDER.absolute() / "virkler-1979.csv"
WIDTH, THICKNESS = 152.4, 2.54  # mm
STRESS_RANGE, RATIO = 48.28, 0.2  # MPa
FIRST, LAST = 9.0, 49.8  # half lengths in mm

Command = Callable[..., dict[str, Any]]  # runs probfm with these arguments, and gives its JSON


@dataclass(frozen=True)
class Prediction:
    fit: dict[str, Any]
    median: float  # of the predicted lives
    sigma: float  # of their logarithms
    measured_median: float
    measured_sigma: float
    final_length: float  # at which the predicted crack ends, in mm
    cycles: Floats  # along the median prediction
    lengths: Floats  # the half lengths at those cycles, in mm


def panels(file: Path) -> tuple[Floats, Floats]:
    """The half lengths, and a column of cycles for each panel."""
    lines = [line for line in file.read_text().splitlines() if not line.startswith("#")]
    table = np.loadtxt(lines[1:], delimiter=",")
    return table[:, 0], table[:, 1:]


def _deck(growth: str, length: float) -> str:
    """A deck whose toughness is the K at this half length, so that the life ends there."""
    peak = STRESS_RANGE / (1 - RATIO)
    toughness = peak * math.sqrt(math.pi * length / 1000 / math.cos(math.pi * length / WIDTH))
    material = "\n  ".join(
        ["", f"toughness: {{value: {toughness} MPa*m^0.5}}", *growth.splitlines()]
    )
    return f"""\
format: 1
analysis: crack
crack: {{type: through, a: {FIRST} mm}}
load: {{max_stress: {peak} MPa, min_stress: {RATIO * peak} MPa}}
fracture: {{plate: {{thickness: {THICKNESS} mm, width: {WIDTH} mm}}, surface_toughness_factor: 1}}
material:{material}
"""


def compare(
    file: Path, folder: Path, probfm: Command, method: str = "polynomial", length: float = LAST
) -> Prediction:
    lengths, cycles = panels(file)
    odd = folder / "odd.csv"
    deck = folder / "even.yaml"
    result = folder / "even.h5"
    heading = ",".join(["a [mm]", *(f"panel {n}" for n in range(1, cycles.shape[1], 2))])
    np.savetxt(
        odd, np.column_stack([lengths, cycles[:, ::2]]), "%g", ",", header=heading, comments=""
    )
    fit = probfm(
        *("fit", odd, "--growth", "paris", "--geometry", "mt", "--method", method),
        *("--width", f"{WIDTH} mm", "--stress-range", f"{STRESS_RANGE} MPa"),
        *("--stress-ratio", RATIO, "-o", folder / "odd.png"),
    )
    deck.write_text(_deck(fit["fragment"], length))
    # A crack analysis takes the growth factor at its median, so two more runs give the scatter.
    sigma = fit["fits"][0]["parameters"]["sigma"]
    slow, fast = (
        probfm("run", deck, "-o", result, "--set", f"material.growth.scatter={math.exp(x)}")
        for x in (-sigma, sigma)
    )
    middle = probfm("run", deck, "-o", result)
    stored = open_result(result)
    lives = cycles[np.abs(lengths - length).argmin(), 1::2]
    return Prediction(
        fit=fit,
        median=middle["life_cycles"],
        sigma=math.log(slow["life_cycles"] / fast["life_cycles"]) / 2,
        measured_median=float(np.median(lives)),
        measured_sigma=float(np.log(lives).std(ddof=1)),
        final_length=1e3 * middle["final_a_m"],
        cycles=stored["history/cycles"],
        lengths=1e3 * stored["history/a"],
    )


def figure(file: Path, prediction: Prediction) -> bytes:
    lengths, cycles = panels(file)
    with styled():
        drawing = new_figure(6.4, 3.6)
        axes = drawing.subplots()
        tests = axes.plot(cycles[:, 1::2] / 1e3, lengths, color=QUIET, linewidth=0.5, linestyle="-")
        tests[0].set_label("the 34 even-numbered panels")
        for score, style, label in (
            (0, "-", "predicted median"),
            (1.645, "--", "5% and 95%"),
            (-1.645, "--", None),
        ):
            factor = math.exp(score * prediction.sigma)
            axes.plot(
                factor * prediction.cycles / 1e3,
                prediction.lengths,
                style,
                color=COLOURS[1],
                label=label,
            )
        axes.set(xlabel="thousand cycles", ylabel="half length of the crack [mm]")
        axes.legend()
        return encoded(drawing, "png", dpi=100)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        Path(sys.argv[1]).write_bytes(figure(FILE, compare(FILE, Path(scratch), command)))
