"""Print the table of docs/verification.md: probfm's K against the cracked FE models.

python scripts/cracked_errors.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from probfm.analyses.cracks.options import crack_rules
from probfm.fracture.faces import FaceTables, add_face_stress
from probfm.fracture.geometry import catalogue
from probfm.fracture.geometry.hole import curvature_relief
from probfm.fracture.integrator import FINE
from probfm.fracture.model import KINDS, TIPS, Crack, Section
from probfm.fracture.weighing import SINGLE, Grid, Resolution, tabulate
from probfm.io.deck.fracture import FractureSection
from probfm.material.growth import CONSTANTS, POWER, Growth
from probfm.numerics.arrays import Floats

Case = dict[str, Any]

FOLDER = Path(__file__).parents[1] / "tests" / "data" / "cracked"
CASES: list[Case] = json.loads((FOLDER / "cases.json").read_text())
TIP_NAMES = ("a", "a_far", "c", "c_far")

_DOUBLINGS = 12
_BEYOND = 1.3  # the tables reach this far past the crack, so that it lies between their levels


def our_k(case: Case, resolution: Resolution = SINGLE) -> dict[str, float]:
    """K in MPa√m at each tip, from the case's uncracked stress."""
    kind = KINDS.index(case["kind"])
    lengths = {k: x for k, x in case.items() if k.endswith("_mm")}
    metres = {key.removesuffix("_mm"): np.divide(x or 0, 1000) for key, x in lengths.items()}
    a, c, x, y = (float(metres[key]) for key in ("a", "c", "centre_x", "centre_y"))
    thickness = float(metres["thickness"])
    width = float(metres["width"])

    down, across = (1 + _DOUBLINGS * spacing.per_doubling for spacing in resolution[kind])
    grid = Grid.of(kind, resolution, (down, across))
    largest = _BEYOND * np.array([[a, c]])
    points = np.meshgrid(
        (x + largest[0, 0] * grid.x.lines).clip(0, thickness),
        (y + largest[0, 1] * grid.y.lines).clip(0, width),
        indexing="ij",
    )
    stress = RegularGridInterpolator((metres["x"], metres["y"]), case["stress_mpa"])(tuple(points))

    def relief(kind: int, a: Floats, c: Floats) -> Floats:
        in_bore = case["hole_radius_mm"] and not case["name"].startswith("hole-face")
        return curvature_relief(kind, a, c, float(metres["hole_radius"]) if in_bore else np.inf)

    tables = FaceTables()
    plate = np.array([[thickness, width]])
    table = tabulate(tables, grid, stress[None, :, :, None], largest, plate, relief)[kind][0]
    means = np.full((1, TIPS), stress[grid.x.centre, grid.y.centre])
    add_face_stress(tables.build(), table, np.log(a), np.log(c), False, means)
    no_growth = Growth(POWER, np.zeros((1, CONSTANTS)))
    rules = crack_rules(FractureSection.model_validate({}), no_growth, FINE)
    section = Section(x, thickness, min(y, width - y), width)
    units = catalogue.solution(rules, Crack(kind, a, c), np.log(a / c), section).tips
    return dict(zip(TIP_NAMES, (means[0] * units).tolist(), strict=True))


def errors(case: Case, resolution: Resolution = SINGLE) -> dict[str, float]:
    """In percent. A positive one overstates K, and so is on the safe side."""
    ours = our_k(case, resolution)
    return {tip: 100 * (ours[tip] - k) / abs(k) for tip, k in case["k"].items()}


def table() -> str:
    lines = ["| case | a/c | a | far a | c | far c |", "| --- " * 6 + "|"]
    for case in CASES:
        found = errors(case)
        cells = [
            f"{found[tip]:+.1f}".replace("-", "−") if tip in found else "" for tip in TIP_NAMES
        ]
        aspect = f"{case['a_mm'] / case['c_mm']:.2g}"
        lines.append(" ".join(f"| `{case['name']}` | {aspect} | {' | '.join(cells)} |".split()))
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
