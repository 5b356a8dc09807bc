"""Write the CalculiX input of an invented disk with blades, at one steady speed.

    python scripts/bladed_model.py plane > disk-blades.inp && ccx disk-blades
    python scripts/bladed_model.py solid > bladed_twin.inp && ccx bladed_twin

`plane` is axisymmetric, with all the blades as plane-stress elements. `solid` is its twin: half a
sector, from the middle of a blade to midway between two. Both turn about y, and only the half above
the mid-plane is meshed. Units are mm, N, MPa and tonne.
"""

import math
import sys

import numpy as np

from probfm.numerics.arrays import Floats, Ints
from ring_model import grid_mesh

BLADES = 48
BLADE_THICKNESS = 8.0
SPEED = 2 * math.pi * 160  # radians a second
# The radii of the elements' borders, and the half width of the section there.
RADII = [60, 66, 74, 85, 100, 120, 145, 175, 205, 235, 260, 280, 292, 300, 308, 322, 345, 380, 420]
WIDTHS = [40, 40, 40, 40, 37, 31, 24, 18, 15, 15, 18, 22, 24, 24, 24, 24, 24, 24, 24]
BORE, RIM = 145, 300  # where the sets end
AXIAL = 3  # elements


def _section(unit: Floats) -> tuple[Floats, Floats]:
    """The radius and the axial coordinate of a grid's nodes."""
    radius = np.interp(unit[:, 0], np.linspace(0, 1, len(RADII)), RADII)
    return radius, np.interp(radius, RADII, WIDTHS) * unit[:, 1]


def plane_mesh() -> tuple[Floats, Ints]:
    unit, elements = grid_mesh("quad8", (len(RADII) - 1, AXIAL))
    return np.column_stack([*_section(unit), 0 * unit[:, 0]]), elements


def solid_mesh() -> tuple[Floats, Ints]:
    """The first of three layers of elements round the axis carries the blade."""
    unit, elements = grid_mesh("brick20", (len(RADII) - 1, AXIAL, 3))
    radius, axial = _section(unit)
    of_blade = np.arcsin(BLADE_THICKNESS / 2 / np.maximum(radius, RIM))
    layers = 3 * unit[:, 2]
    angle = of_blade * layers.clip(max=1) + (math.pi / BLADES - of_blade) * (layers - 1).clip(0) / 2
    points = np.column_stack([radius * np.cos(angle), axial, radius * np.sin(angle)])
    is_material = (radius[elements].mean(axis=1) < RIM) | (layers[elements].mean(axis=1) < 1)
    nodes, elements = np.unique(elements[is_material], return_inverse=True)
    return points[nodes], elements.reshape(-1, 20)


def calculix_input(solid: bool) -> str:
    points, elements = solid_mesh() if solid else plane_mesh()
    lines = ["*HEADING", "Example disk with blades, not for design", "*NODE,NSET=NALL"]
    lines += [f"{n},{x:.7f},{y:.7f},{z:.7f}" for n, (x, y, z) in enumerate(points, start=1)]
    radius = np.hypot(points[:, 0], points[:, 2])[elements].mean(axis=1)
    for index, name in enumerate(("BORE", "WEB", "BLADES")):
        kind = "C3D20" if solid else "CPS8" if name == "BLADES" else "CAX8"
        lines.append(f"*ELEMENT,TYPE={kind},ELSET={name}")
        for element in np.flatnonzero(np.searchsorted([BORE, RIM], radius) == index):
            fields = [str(number + 1) for number in (element, *elements[element])]
            lines.append(
                ",\n".join(",".join(fields[i : i + 16]) for i in range(0, len(fields), 16))
            )
    lines += ["*ELSET,ELSET=DISK", "BORE,WEB", "*ELSET,ELSET=EALL", "DISK,BLADES"]

    held = {3 if solid else 2: points[:, 1] == 0}
    if solid:  # neither cut can turn
        lines += ["*TRANSFORM,NSET=NALL,TYPE=C", "0,0,0,0,1,0"]
        halves = np.arctan2(points[:, 2], points[:, 0]) * BLADES / math.pi
        held[2] = np.abs(halves - halves.round()) < 1e-9
    lines.append("*BOUNDARY")
    lines += [f"{n + 1},{dof},{dof}" for dof, nodes in held.items() for n in np.flatnonzero(nodes)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "210000,0.3", "*DENSITY", "7.8E-9"]
    lines += [f"*SOLID SECTION,ELSET={name},MATERIAL=STEEL" for name in ("DISK", "BLADES")]
    lines += [] if solid else [f"{BLADES * BLADE_THICKNESS:g}"]
    lines += ["*STEP", "*STATIC", "*DLOAD", f"EALL,CENTRIF,{SPEED**2:.2f},0,0,0,0,1,0"]
    output = "*ELEMENT OUTPUT,GLOBAL=YES" if solid else "*EL FILE,OUTPUT=2D"
    return "\n".join([*lines, output, "S,NOE", "*END STEP"])


if __name__ == "__main__":
    print(calculix_input({"plane": False, "solid": True}[sys.argv[1]]))
