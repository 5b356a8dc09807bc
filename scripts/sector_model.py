"""Write the CalculiX input of the example engine disk through one flight.

    python scripts/sector_model.py > sector.inp && ccx sector

This gives decks/sector.frd. The disk and the flight are invented. The disk turns about z, and has a
hub, a web with 24 bolt holes and a rim that the blades pull on. The mesh is the part above z = 0 of
half a sector, from the plane y = 0 through a hole's centre to the plane midway to the next hole.
Units are mm, N, MPa, tonne, s and °C.
"""

import argparse
import math
from functools import partial

import numpy as np
from scipy.interpolate import PchipInterpolator

from cracked.calculix import mesh_cards
from cracked.elements import Floats, extrude
from cracked.focused import rectangles
from cracked.mesh import Mesh, join
from disk_sectors import graded, patch_edge, polar, subdivided, symmetry_cards

HOLES = 24
BOLT_CIRCLE = 160.0
HOLE_RADIUS = 5.0
BORE = 60.0
RIM = 250.0
HALF_THICKNESS = PchipInterpolator([BORE, 85, 140, 205, 235, RIM], [26, 26, 10, 10, 14, 14])
HALF_SECTOR = math.pi / HOLES
# The radii between elements inboard and outboard of the patch around the hole.
INBOARD = [BORE, 63, 68, 75, 85, 96, 107, 118, 129, 140]
OUTBOARD = [180, 192, 205, 215, 225, 235, 243, RIM]
ACROSS, RINGS = 3, 6  # elements across the half sector, and outwards from the hole
LAYERS = [0, 0.5, 0.83, 1]  # of the half thickness

FULL_SPEED, BLADE_PULL = 10_150, 98  # rpm, and MPa on the rim at that speed
# The fraction of full speed, and the metal's temperature at the bore and at the rim.
MISSION = {
    "rest": (0, 20, 20),
    "take-off": (1, 250, 480),
    "climb": (0.96, 400, 580),
    "cruise": (0.88, 420, 520),
    "descent idle": (0.55, 380, 340),
    "approach": (0.72, 330, 380),
    "go-around": (0.98, 340, 520),
    "landing": (0.5, 340, 370),
    "thrust reverse": (0.88, 330, 460),
    "shutdown": (0, 280, 230),
}


def sector_mesh(refinement: int) -> Mesh:
    """Each element of the standard mesh is divided `refinement` times along each edge."""
    divided = partial(subdivided, refinement)

    angles = divided(range(ACROSS + 1)) * HALF_SECTOR / ACROSS
    plans = [
        polar(*np.moveaxis(rectangles(divided(radii), angles), 2, 0))
        for radii in (INBOARD, OUTBOARD)
    ]
    cells = rectangles(divided(range(RINGS + 1)) / RINGS, divided(range(4 * ACROSS + 1)) / ACROSS)
    plans.append(_around_hole(cells[..., 0], cells[..., 1]))
    solids = extrude(np.concatenate(plans), divided(LAYERS))
    solids[..., 2] *= HALF_THICKNESS(np.hypot(solids[..., 0], solids[..., 1]))
    return join([solids])[0]


def _around_hole(outwards: Floats, around: Floats) -> Floats:
    """Points from the hole (0) to its patch's edge (1), and from outboard (0) to inboard (4)."""
    edge = patch_edge(around, INBOARD[-1], OUTBOARD[0], HALF_SECTOR)
    hole = polar(HOLE_RADIUS, around * math.pi / 4) + np.array([BOLT_CIRCLE, 0])
    return graded(hole, edge, outwards)


def calculix_input(mesh: Mesh) -> str:
    x, y, _ = mesh.points.T
    radius = np.hypot(x, y)
    lines = ["*HEADING", "Example engine disk, not for design", *mesh_cards(mesh)]
    lines += symmetry_cards(mesh, HALF_SECTOR)
    lines.append("*ELSET,ELSET=RIM")
    lines += map(str, np.flatnonzero(np.isclose(radius[mesh.blocks[0]], RIM).any(axis=1)) + 1)
    lines += ["*MATERIAL,NAME=NICKEL", "*ELASTIC", "205000,0.3,20", "170000,0.3,600"]
    lines += ["*DENSITY", "8.2E-9", "*EXPANSION,ZERO=20", "13.5E-6"]
    lines += ["*SOLID SECTION,ELSET=EALL,MATERIAL=NICKEL"]
    lines += ["*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,20"]
    for name, (speed, bore, rim) in MISSION.items():
        temperature = bore + (rim - bore) * ((radius - BORE) / (RIM - BORE)) ** 2
        lines += [f"** {name}", "*STEP", "*STATIC", "*DLOAD,OP=NEW"]
        lines.append(f"EALL,CENTRIF,{(speed * FULL_SPEED * math.pi / 30) ** 2:.3f},0,0,0,0,0,1")
        lines += [f"RIM,P4,{-BLADE_PULL * speed**2:.4f}", "*TEMPERATURE"]
        lines += [f"{node},{value:.4f}" for node, value in enumerate(temperature, start=1)]
        lines += ["*NODE FILE", "NT", "*EL FILE,GLOBAL=YES", "S,NOE", "*END STEP"]
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refinement", type=int, default=1, help=sector_mesh.__doc__)
    print(calculix_input(sector_mesh(parser.parse_args().refinement)))


if __name__ == "__main__":
    main()
