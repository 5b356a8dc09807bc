"""The FAA's calibration cases, and how they change with the mesh and with the assumptions."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import hole_model
from probfm.analyses.calibration import SLOT_MEANS
from slot_stress import Slot
from verification.running import (
    DATA,
    TESTCASES,
    Settings,
    Summary,
    command,
    solve_with_calculix,
    summary_of,
)
from verification.table import Table, number, percent, verdict

AS_SHIPPED = "as shipped"
NAMED_LOCATIONS = "the worst of the locations that the circular names"
NO_CLOSURE = "no closure at free surfaces"
TETRAHEDRA = "coarse ten-node tetrahedra, by `--tetrahedra`"

_HOLE_DECK = TESTCASES / "hole-ring.yaml"
_MESH_AIM = 0.05  # AC 33.70-2 asks that a finer mesh change the POF by less than this
_SOLID = {"geometry": "solid", "units": {"length": "mm", "stress": "MPa"}, "from_rest": True}


def results() -> Table:
    rows = []
    for case in command("calibrate")["cases"]:
        band = " to ".join(number(case[end], ".2e") for end in ("low", "high"))
        rows.append(
            [
                case["name"],
                number(case["value"], ".2e"),
                verdict(band, case["passed"]),
                case["units"].removeprefix("events per "),
                case["basis"].replace("fitted, on", "**fitted**, on"),
            ]
        )
    return Table(("case", "probfm", "band", "events per", "basis"), rows)


def _named_locations() -> list[Settings]:
    """The circular's four: a surface crack and a corner crack, on either side of the hole."""
    half = {"sectors": 40, "axis": "z", "symmetry_planes": [{"normal": "z"}, {"normal": "y"}]}
    sides = [hole_model.PITCH_RADIUS + side * hole_model.HOLE_RADIUS for side in (-1, 1)]
    return [
        {
            "crack": crack,
            "fe": _SOLID | half | {"file": "hole-ring.frd", "at": [f"{x} mm", "0 mm", f"{z} mm"]},
        }
        for crack, z in (("surface", 0), ("corner", hole_model.THICKNESS / 2))
        for x in sides
    ]


@cache
def hole_summary(change: str) -> Summary:
    """The ring with holes after one change. The tests of the search share these runs."""
    tetrahedra = _SOLID | {"file": DATA / "hole_tet10.frd", "sectors": 40, "axis": "x"}
    settings: dict[str, Settings] = {
        AS_SHIPPED: {},
        NAMED_LOCATIONS: {"locations": _named_locations()},
        NO_CLOSURE: {"fracture.surface_closure": False},
        TETRAHEDRA: {"locations": [{"fe": tetrahedra}]},
    }
    return summary_of(_HOLE_DECK, settings[change])


def _risks(summary: Summary) -> tuple[float, float]:
    """The POF without inspection and with it."""
    return summary["pof_uninspected"], summary["pof"]


def hole_choices() -> Table:
    rows = [
        [change, *(number(pof, ".3e") for pof in _risks(hole_summary(change)))]
        for change in (AS_SHIPPED, NAMED_LOCATIONS, NO_CLOSURE, TETRAHEDRA)
    ]
    return Table(("change", "uninspected", "inspected"), rows)


def hole_meshes() -> Table:
    standard = _risks(hole_summary(AS_SHIPPED))
    rows = []
    for refinement in (0.5, 1.5, 2):
        mesh = hole_model.ring_mesh(refinement)
        with tempfile.TemporaryDirectory() as folder:
            result = solve_with_calculix(hole_model.calculix_input(mesh, "z"), Path(folder))
            risks = _risks(summary_of(_HOLE_DECK, {"locations.0.fe.file": result}))
        changes = [pof / usual - 1 for pof, usual in zip(risks, standard, strict=True)]
        cells = [f"`--refinement {refinement}`", f"{sum(map(len, mesh.blocks)):,}"]
        for pof, change in zip(risks, changes, strict=True):
            cells += [number(pof, ".3e"), percent(change)]
        is_within = all(abs(change) < _MESH_AIM for change in changes)
        rows.append([*cells, verdict(f"{_MESH_AIM:.0%}", is_within)])
    headings = ("mesh", "elements", "uninspected", "change", "inspected", "change", "allowed")
    return Table(headings, rows)


def slot_assumptions() -> Table:
    shipped = Slot().fitted()

    def with_setting(setting: str) -> Slot:
        return replace(shipped, settings=(setting,))

    slots = {AS_SHIPPED: shipped}
    slots |= {f"peak {peak} ksi": replace(shipped, peak=peak) for peak in (172, 177.1)}
    slots |= {f"thermal share {x:.0%}": replace(shipped, thermal=x) for x in (0.35, 0.4)}
    slots |= {
        "exponential decay": replace(shipped, hole=False),
        "no shakedown": with_setting("fracture.shakedown=false"),
        "no surface closure": with_setting("fracture.surface_closure=false"),
        "fixed shape": with_setting("fracture.shape=fixed"),
    }
    slots |= {
        f"plate {key} {inches} in": with_setting(f"locations.0.plate.{key}={inches} in")
        for key, inches in (("thickness", 2), ("width", 0.5), ("width", 2))
    }
    slots["POD by the sum of a corner crack's lengths"] = with_setting(
        "inspections.0.corner_length=sum"
    )
    rows = []
    for change, slot in slots.items():
        refitted = slot.fitted()
        rows.append(
            [
                change,
                *(f"{1e5 * risk:.2f}" for place in SLOT_MEANS for risk in slot.risks(place)),
                f"{refitted.radius:.2f}",
                f"{refitted.edge_peak:.0f}",
                *(f"{1e5 * refitted.risks(place)[1]:.2f}" for place in SLOT_MEANS),
            ]
        )
    held = ("surface", "inspected", "edge", "inspected")
    again = ("radius, in", "edge peak, ksi", "surface inspected", "edge inspected")
    return Table(("change", *held, *again), rows)
