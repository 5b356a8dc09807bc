"""Write CalculiX input for the ring of testcases/ring-frd.yaml in any kind of element.

    python scripts/ring_model.py tet10 --sectors 12 --cells 16 2 4 > ring.inp && ccx ring

Solid models turn about z. Units are mm, N, MPa and tonne. The tests use the same meshes.
"""

import argparse
import math
from itertools import permutations, product

import numpy as np

from probfm.fea.elements import TYPES
from probfm.numerics.arrays import Floats, Ints

INNER = 100.0
OUTER = 1000.0
THICKNESS = 300.0


def _cell_elements(shape: str) -> list[Floats]:
    """The corners of the elements that fill a unit square or cube, all right-handed."""
    if shape in ("quad", "brick"):
        return [TYPES["quad4" if shape == "quad" else "brick8"].vertices]
    if shape == "pyramid":  # one on each face, as a brick whose top is the cube's centre
        cube = TYPES["brick8"]
        bases = [cube.vertices[face] for face in cube.faces]
        bases = [base if np.linalg.det(base[:3] - 0.5) < 0 else base[::-1] for base in bases]
        return [np.vstack([base, np.full((4, 3), 0.5)]) for base in bases]
    triangles = np.array([[[0, 0, 0], [1, 0, 0], [1, 1, 0]], [[0, 0, 0], [1, 1, 0], [0, 1, 0]]])
    if shape == "tri":
        return list(triangles.astype(float))
    if shape == "wedge":
        return [np.vstack([triangle, triangle + np.eye(3)[2]]) for triangle in triangles]
    paths = [np.eye(3)[list(order)] for order in permutations(range(3))]
    tets = [np.vstack([np.zeros(3), path.cumsum(axis=0)]) for path in paths]
    return [tet if np.linalg.det(tet[1:]) > 0 else tet[[0, 2, 1, 3]] for tet in tets]


def grid_mesh(name: str, cells: tuple[int, ...], closed: bool = False) -> tuple[Floats, Ints]:
    """Nodes in the unit square or cube, and elements. `closed` makes the second axis a loop."""
    kind = TYPES[name]
    counts = np.array([*cells, 1][:3])
    linear = next(t for t in TYPES.values() if t.vertices is kind.vertices)
    weights = np.prod(kind.nodes[:, None] ** linear.exponents, axis=2) @ linear.coefficients
    one_cell = np.array(
        [weights @ corners for corners in _cell_elements(name.rstrip("0123456789"))]
    )
    origins = np.array(list(product(*map(range, counts))))
    quarters = np.rint(4 * (origins[:, None, None] + one_cell)).astype(np.int64)
    if closed:
        quarters[..., 1] %= 4 * counts[1]
    nodes, elements = np.unique(quarters.reshape(-1, 3), axis=0, return_inverse=True)
    return nodes / (4 * counts), elements.reshape(-1, len(kind.nodes))


def ring_mesh(name: str, cells: tuple[int, ...], sectors: int = 1) -> tuple[Floats, Ints]:
    """`cells` counts radial, circumferential (solid only) and axial. The bore is finest."""
    solid = TYPES[name].dimension == 3
    unit, elements = grid_mesh(name, cells, closed=solid and sectors == 1)
    radius = INNER * (OUTER / INNER) ** unit[:, 0]
    if not solid:
        return np.column_stack([radius, THICKNESS * unit[:, 1], 0 * radius]), elements
    angle = 2 * math.pi / sectors * unit[:, 1]
    points = [radius * np.cos(angle), radius * np.sin(angle), THICKNESS * unit[:, 2]]
    return np.column_stack(points), elements


def calculix_input(name: str, cells: tuple[int, ...], sectors: int) -> str:
    points, elements = ring_mesh(name, cells, sectors)
    solid = TYPES[name].dimension == 3
    axis = 2 if solid else 1
    lines = ["*HEADING", f"Rotating ring of {name}", "*NODE,NSET=NALL"]
    lines += [f"{n},{x:.8f},{y:.8f},{z:.8f}" for n, (x, y, z) in enumerate(points, start=1)]
    lines.append(f"*ELEMENT,TYPE={'C3D' if solid else 'CAX'}{elements.shape[1]},ELSET=EALL")
    for number, nodes in enumerate(elements + 1, start=1):
        fields = [str(field) for field in (number, *nodes)]
        lines.append(",\n".join(",".join(fields[i : i + 16]) for i in range(0, len(fields), 16)))

    held = {axis + 1: np.abs(points[:, axis] - THICKNESS / 2) < 1e-6}
    if solid:  # the planes of the cuts, or of two right angles, cannot turn
        lines += ["*TRANSFORM,NSET=NALL,TYPE=C", "0,0,0,0,0,1"]
        turns = (
            np.arctan2(points[:, 1], points[:, 0]) / (2 * math.pi) * (sectors if sectors > 1 else 4)
        )
        held[2] = np.abs(turns - turns.round()) < 1e-9
    lines.append("*BOUNDARY")
    lines += [f"{n + 1},{dof},{dof}" for dof, nodes in held.items() for n in np.flatnonzero(nodes)]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "209900,0.285", "*DENSITY", "7.824E-9"]
    lines += ["*SOLID SECTION,ELSET=EALL,MATERIAL=STEEL", "*STEP", "*STATIC", "*DLOAD"]
    lines.append(f"EALL,CENTRIF,{(100 * math.pi) ** 2:.4f},0,0,0,{'0,0,1' if solid else '0,1,0'}")
    return "\n".join([*lines, "*EL FILE,GLOBAL=YES", "S,NOE", "*END STEP"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("element", choices=[name for name in TYPES if "pyramid" not in name])
    parser.add_argument("--cells", type=int, nargs="+", required=True, help=ring_mesh.__doc__)
    parser.add_argument("--sectors", type=int, default=1)
    arguments = parser.parse_args()
    print(calculix_input(arguments.element, tuple(arguments.cells), arguments.sectors))


if __name__ == "__main__":
    main()
