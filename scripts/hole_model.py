"""Write the CalculiX input of the ring with 40 holes of FAA AC 33.70-2, appendix 1.

    python scripts/hole_model.py > hole-ring.inp && ccx hole-ring

This gives testcases/hole-ring.frd, in binary. The ring turns about z. The mesh is the part above
z = 0 of half a sector, from the plane y = 0 through a hole's centre to the plane midway to the next
hole. `--tetrahedra` gives tests/data/hole_tet10.frd, which is a whole sector through the whole
thickness, and turns about x. Units are mm, N, MPa, tonne and s.
"""

import argparse
import math

import numpy as np

from cracked.calculix import mesh_cards
from cracked.elements import Floats, extrude
from cracked.focused import rectangles
from cracked.mesh import Mesh, join
from disk_sectors import polar
from ring_model import grid_mesh

BORE = 300.0
RIM = 425.0
THICKNESS = 25.4
HOLES = 40
PITCH_RADIUS = 362.458
HOLE_RADIUS = 6.35
SPEED, RIM_PULL = 5700, 33.0  # rpm, and MPa outwards
YOUNG = 120_000
POISSON = 0.361
DENSITY = 4.45e-9

HALF_SECTOR = math.pi / HOLES
PATCH = 28.0  # half the radial extent of the elements that circle the hole
ACROSS, RINGS, BEYOND = 4, 8, 3  # elements across the half sector, from the hole, past the patch
LAYERS = [0, 0.35, 0.65, 0.85, 0.95, 1]  # of the half thickness
# The corners of each face, in CalculiX's order, by the number of an element's nodes.
FACES: dict[int, list[tuple[int, ...]]] = {
    10: [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)],
    20: [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)],
}


def ring_mesh(refinement: float) -> Mesh:
    """`refinement` multiplies the number of elements along each direction."""

    def steps(count: int) -> Floats:
        return np.linspace(0, 1, round(count * refinement) + 1)

    across = steps(ACROSS)
    inner = PITCH_RADIUS - PATCH
    outer = PITCH_RADIUS + PATCH
    plans = []
    for start, end in ((BORE, inner), (outer, RIM)):
        cells = rectangles(start + (end - start) * steps(BEYOND), HALF_SECTOR * across)
        plans.append(polar(cells[..., 0], cells[..., 1]))

    cells = rectangles(steps(RINGS), np.linspace(0, 4, 4 * len(across) - 3))
    outwards = cells[..., 0]
    around = cells[..., 1]
    patch = polar(
        np.interp(around, [0, 1, 3, 4], [outer, outer, inner, inner]),
        np.interp(around, [0, 1, 3, 4], [0, HALF_SECTOR, HALF_SECTOR, 0]),
    )
    wall = polar(HOLE_RADIUS, around * math.pi / 4) + np.array([PITCH_RADIUS, 0])
    grading = np.expm1(3 * outwards) / math.expm1(3)
    plans.append(wall + (patch - wall) * grading[..., None])

    levels = np.interp(steps(len(LAYERS) - 1), np.linspace(0, 1, len(LAYERS)), LAYERS)
    return join([extrude(np.concatenate(plans), levels * THICKNESS / 2)])[0]


def tetrahedral_mesh() -> Mesh:
    """One grid runs from the hole to the outline of its sector."""
    unit, elements = grid_mesh("tet10", (7, 24, 4), closed=True)
    outwards, around, height = unit.T
    corners = np.array([0, 2, 10, 14, 22, 24]) / 24
    outline = polar(
        np.interp(around, corners, [RIM, RIM, BORE, BORE, RIM, RIM]),
        np.interp(around, corners, HALF_SECTOR * np.array([0, 1, 1, -1, -1, 0])),
    )
    wall = polar(HOLE_RADIUS, 2 * math.pi * around) + np.array([PITCH_RADIUS, 0])
    # Nodes midway along an edge lie midway between the rings of the grid.
    rings = np.linspace(0, 1, 8)
    grading = np.interp(outwards, rings, np.expm1(4.5 * rings) / math.expm1(4.5))
    plan = wall + (outline - wall) * grading[:, None]
    return Mesh(np.column_stack([plan, THICKNESS * (height - 0.5)]), [elements])


def calculix_input(mesh: Mesh, axis: str) -> str:
    """The mesh is given about z, and is turned so that this becomes `axis`."""
    x, y, _ = mesh.points.T
    angle = np.abs(np.arctan2(y, x))
    elements = mesh.blocks[0]
    on_cut = np.isclose(angle, HALF_SECTOR) | (mesh.on(1, 0) & (y.min() > -1))
    on_rim = np.isclose(np.hypot(x, y), RIM)[elements[:, FACES[elements.shape[1]]]].all(axis=2)
    turned = Mesh(np.roll(mesh.points, "zxy".index(axis), axis=1), mesh.blocks)
    direction = ",".join(str(int(name == axis)) for name in "xyz")
    return "\n".join(
        [
            "*HEADING\nRing with holes, AC 33.70-2, appendix 1",
            *mesh_cards(turned),
            f"*TRANSFORM,NSET=NALL,TYPE=C\n0,0,0,{direction}\n*BOUNDARY",
            *(f"{node},2,2" for node in np.flatnonzero(on_cut) + 1),
            *(f"{node},3,3" for node in np.flatnonzero(mesh.on(2, 0)) + 1),
            f"*MATERIAL,NAME=TITANIUM\n*ELASTIC\n{YOUNG},{POISSON}\n*DENSITY\n{DENSITY}",
            "*SOLID SECTION,ELSET=EALL,MATERIAL=TITANIUM\n*STEP\n*STATIC\n*DLOAD",
            f"EALL,CENTRIF,{(SPEED * math.pi / 30) ** 2:.3f},0,0,0,{direction}",
            *(f"{element},P{face},{-RIM_PULL}" for element, face in np.argwhere(on_rim) + 1),
            "*ELEMENT OUTPUT,GLOBAL=YES\nS,NOE\n*END STEP",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refinement", type=float, default=1, help=ring_mesh.__doc__)
    parser.add_argument("--tetrahedra", action="store_true", help=tetrahedral_mesh.__doc__)
    arguments = parser.parse_args()
    if arguments.tetrahedra:
        print(calculix_input(tetrahedral_mesh(), "x"))
    else:
        print(calculix_input(ring_mesh(arguments.refinement), "z"))


if __name__ == "__main__":
    main()
