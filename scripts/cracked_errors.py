"""probfm's stress intensity K against that of the cracked FE models in tests/data/cracked.

`python scripts/verification_tables.py cracked-models` writes the table into the manual.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from probfm.analyses.cracks.options import crack_rules
from probfm.fracture.face_grid import SINGLE, Grid, Resolution
from probfm.fracture.face_tabulation import tabulate
from probfm.fracture.faces import FaceTables, add_face_stress
from probfm.fracture.geometry import catalogue
from probfm.fracture.geometry.catalogue import TYPE_NAMES
from probfm.fracture.geometry.hole import curvature_relief
from probfm.fracture.integrator import FINE
from probfm.fracture.model import TIPS, Crack, Section
from probfm.io.deck.fracture import FractureSection
from probfm.material.growth import CONSTANTS, POWER, Growth
from probfm.numerics.arrays import Floats
from verification.table import Table, percent, verdict

Case = dict[str, Any]

FOLDER = Path(__file__).parents[1] / "tests" / "data" / "cracked"
CASES: list[Case] = json.loads((FOLDER / "cases.json").read_text())
TIP_NAMES = ("a", "a_far", "c", "c_far")

_AIM = 5  # percent
_KNOWN_MISSES = {
    "skin-a2-c2.5",
    "corner-two-way-a2-c3",
    "embedded-a2-c5-depth2.5",
    "hole-corner-a1.5-c3",
    "small-hole-corner-a2.4-c3",
}
_DOUBLINGS = 12  # of the crack's size, over which the weighted stress is tabulated
_BEYOND = 1.3  # the tables reach this far past the crack, so that it lies between their levels


def stress_intensities(case: Case, resolution: Resolution = SINGLE) -> dict[str, float]:
    """K in MPa√m at each tip, from the case's uncracked stress."""
    kind = TYPE_NAMES.index(case["kind"])
    lengths = {key: value for key, value in case.items() if key.endswith("_mm")}
    lengths["hole_radius_mm"] = case["hole_radius_mm"] or 0
    metres = {key.removesuffix("_mm"): np.divide(x, 1000) for key, x in lengths.items()}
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
    unit_k = catalogue.solution(rules, Crack(kind, a, c), np.log(a / c), section).tips
    return dict(zip(TIP_NAMES, (means[0] * unit_k).tolist(), strict=True))


def errors(case: Case, resolution: Resolution = SINGLE) -> dict[str, float]:
    """The error at each tip in percent. A positive one overstates K, which is on the safe side."""
    computed = stress_intensities(case, resolution)
    return {tip: 100 * (computed[tip] - k) / abs(k) for tip, k in case["k"].items()}


def comparison() -> Table:
    """Each axis of a crack is shown at whichever of its two tips has the larger error."""
    rows = []
    for case in CASES:
        computed, error = stress_intensities(case), errors(case)
        cells = [f"`{case['name']}`"]
        for axis in "ac":
            # The tips of a symmetric crack differ by rounding alone, and the first is shown.
            sizes = {tip: round(abs(error[tip]), 6) for tip in error if tip.startswith(axis)}
            tip = max(sizes, key=sizes.__getitem__)
            cells += [f"{k[tip]:.2f}".replace("-", "−") for k in (case["k"], computed)]
            cells.append(percent(error[tip] / 100))
        is_within = all(abs(value) <= _AIM for value in error.values())
        rows.append([*cells, verdict(f"{_AIM}%", is_within, case["name"] in _KNOWN_MISSES)])
    columns = [name for axis in "ac" for name in (f"FE at {axis}", "probfm", "difference")]
    return Table(["crack", *columns, "allowed"], rows)


def model_checks() -> Table:
    """The evidence for the FE values themselves, which scripts/cracked_models.py has stored."""
    checks = json.loads((FOLDER / "checks.json").read_text())

    def standard(meshes: list[Case]) -> list[Case]:
        return [mesh for mesh in meshes if mesh["refinement"] == 1]

    refined = [mesh for case in checks["convergence"] for mesh in case["meshes"]]
    rows = []
    for reference, models in (
        ("the exact K of a circle or an ellipse", standard(checks["penny"] + checks["ellipse"])),
        ("the same crack on a finer mesh", standard(refined)),
        (
            "the same crack, loaded at the plate's ends and not on its faces",
            checks["remote_loading"],
        ),
        ("Newman and Raju's equation for a surface crack in tension", checks["newman_raju"]),
    ):
        differences = [value for model in models for value in model["error_percent"].values()]
        rows.append([reference, str(len(models)), percent(max(differences, key=abs) / 100, 2)])
    return Table(["the FE models' K against", "cracks", "largest difference at a tip"], rows)
