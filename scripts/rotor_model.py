"""Write the CalculiX input of the example compressor disk, with a bore, bolt holes and slots.

    python scripts/rotor_model.py > disk.inp && ccx disk

This gives decks/rotor/disk.frd, in binary. The disk and its flight are invented. It turns about z,
and has 36 bolt holes and 36 axial slots with round bottoms. The blades pull on the posts between
the slots. The mesh is the part above z = 0 of half a sector, from the plane y = 0 through a hole
and a slot to the plane midway to the next. Units are mm, N, MPa, tonne, s and °C.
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

SECTORS = 36
BORE = 70.0
RIM = 250.0
BOLT_CIRCLE = 160.0
HOLE_RADIUS = 4.0
SLOT_CENTRE, SLOT_RADIUS = 234.0, 7.0  # of the arc that is its bottom
HALF_THICKNESS = PchipInterpolator([BORE, 90, 140, 185, 210, RIM], [22, 22, 8, 8, 12, 12])
HALF_SECTOR = math.pi / SECTORS
# The radii between elements, inboard of the hole and between it and the slot.
HUB = [BORE, 76, 90, 107, 124, 145]
WEB = [175.0, 187, 199, 212]
ACROSS, RINGS = 3, 5  # elements across the half sector, and outwards from the hole or the slot
LAYERS = [0, 0.55, 0.87, 1]  # of the half thickness

FULL_SPEED, BLADE_PULL = 11_800, 135  # rpm, and MPa on the posts at that speed
# The fraction of full speed, and the metal's temperature at the bore and at the rim.
FLIGHT = {
    "rest": (0, 20, 20),
    "take-off": (1, 120, 200),
    "cruise": (0.9, 190, 220),
    "approach": (0.55, 170, 130),
    "thrust reverse": (0.9, 150, 180),
    "shutdown": (0, 130, 80),
}


def disk_mesh(refinement: int) -> Mesh:
    """Each element of the standard mesh is divided `refinement` times along each edge."""
    divided = partial(subdivided, refinement)

    def cells(first: Floats, second: Floats) -> Floats:
        return np.moveaxis(rectangles(first, second), 2, 0)

    angles = divided(range(ACROSS + 1)) * HALF_SECTOR / ACROSS
    outwards = divided(range(RINGS + 1)) / RINGS
    plans = [polar(*cells(divided(radii), angles)) for radii in (HUB, WEB)]
    plans.append(_around_hole(*cells(outwards, divided(range(4 * ACROSS + 1)) / ACROSS)))
    along_slot = divided([*np.arange(2 * ACROSS + 1) / ACROSS, 2.3, 3])
    plans.append(_around_slot(*cells(outwards, along_slot)))
    solids = extrude(np.concatenate(plans), divided(LAYERS))
    solids[..., 2] *= HALF_THICKNESS(np.hypot(solids[..., 0], solids[..., 1]))
    return join([solids])[0]


def _around_hole(outwards: Floats, around: Floats) -> Floats:
    """`around` runs from outboard (0) to inboard (4)."""
    edge = patch_edge(around, HUB[-1], WEB[0], HALF_SECTOR)
    wall = polar(HOLE_RADIUS, around * math.pi / 4) + np.array([BOLT_CIRCLE, 0])
    return graded(wall, edge, outwards)


def _around_slot(outwards: Floats, along: Floats) -> Floats:
    """`along` runs from the slot's bottom (0) to the end of its arc (2), and up to the rim (3)."""
    stops = [0, 1, 2, 3]
    edge = polar(
        np.interp(along, stops, [WEB[-1], WEB[-1], SLOT_CENTRE, RIM]),
        np.interp(along, stops, [0, HALF_SECTOR, HALF_SECTOR, HALF_SECTOR]),
    )
    wall = polar(SLOT_RADIUS, math.pi * (1 - along.clip(max=2) / 4))
    wall[..., 0] += np.interp(along, [2, 3], [SLOT_CENTRE, RIM * math.cos(HALF_SECTOR)])
    return graded(wall, edge, outwards)


def _post_faces(mesh: Mesh) -> list[str]:
    """The element and the name of each face on top of the post."""
    top = mesh.on(0, RIM * math.cos(HALF_SECTOR))
    corners = {"P3": [0, 1], "P4": [1, 2], "P5": [2, 3], "P6": [3, 0]}
    return [
        f"{element + 1},{face}"
        for face, pair in corners.items()
        for element in np.flatnonzero(top[mesh.blocks[0][:, pair]].all(axis=1))
    ]


def calculix_input(mesh: Mesh) -> str:
    x, y, _ = mesh.points.T
    radius = np.hypot(x, y)
    lines = ["*HEADING", "Example compressor disk, not for design", *mesh_cards(mesh)]
    lines += symmetry_cards(mesh, HALF_SECTOR)
    lines += ["*MATERIAL,NAME=TITANIUM", "*ELASTIC", "115000,0.34", "*DENSITY", "4.45E-9"]
    lines += ["*EXPANSION,ZERO=20", "9E-6", "*SOLID SECTION,ELSET=EALL,MATERIAL=TITANIUM"]
    lines += ["*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,20"]
    for name, (speed, bore, rim) in FLIGHT.items():
        temperature = bore + (rim - bore) * ((radius - BORE) / (RIM - BORE)) ** 2
        lines += [f"** {name}", "*STEP", "*STATIC", "*DLOAD,OP=NEW"]
        lines.append(f"EALL,CENTRIF,{(speed * FULL_SPEED * math.pi / 30) ** 2:.3f},0,0,0,0,0,1")
        lines += [f"{face},{-BLADE_PULL * speed**2:.4f}" for face in _post_faces(mesh)]
        lines.append("*TEMPERATURE")
        lines += [f"{node},{value:.4f}" for node, value in enumerate(temperature, start=1)]
        lines += ["*NODE OUTPUT", "NT", "*ELEMENT OUTPUT,GLOBAL=YES", "S,NOE", "*END STEP"]
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refinement", type=int, default=1, help=disk_mesh.__doc__)
    print(calculix_input(disk_mesh(parser.parse_args().refinement)))


if __name__ == "__main__":
    main()
