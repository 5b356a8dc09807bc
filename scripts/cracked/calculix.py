"""Solve a mesh with CalculiX."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from cracked.elements import Flags, Floats
from cracked.mesh import Mesh

YOUNG = 200_000.0
POISSON = 0.3


def mesh_cards(mesh: Mesh) -> list[str]:
    """The nodes and elements, as the sets NALL and EALL."""
    lines = ["*NODE,NSET=NALL"]
    lines += [f"{n},{x:.10f},{y:.10f},{z:.10f}" for n, (x, y, z) in enumerate(mesh.points, 1)]
    number = 0
    for block in mesh.blocks:
        lines.append(f"*ELEMENT,TYPE=C3D{block.shape[1]},ELSET=EALL")
        for nodes in block + 1:
            number += 1
            fields = [str(field) for field in (number, *nodes)]
            lines.append(
                ",\n".join(",".join(fields[i : i + 16]) for i in range(0, len(fields), 16))
            )
    return lines


def displacements(mesh: Mesh, held: Flags, loads: list[Floats]) -> Floats:
    """The displacements [load, node, axis] under each set of nodal forces along z."""
    text = _run(_input(mesh, held, loads, "*NODE PRINT,NSET=NALL\nU"), "dat")
    rows = [fields[1:] for line in text.splitlines() if len(fields := line.split()) == 4]
    return np.array(rows, dtype=float).reshape(len(loads), -1, 3)


def normal_stress(mesh: Mesh, held: Flags, load: Floats) -> Floats:
    """The stress along z at each node."""
    text = _run(_input(mesh, held, [load], "*EL FILE\nS,NOE"), "frd")
    lines = text.partition(" -4  STRESS")[2].splitlines()
    return np.array([float(line[37:49]) for line in lines if line.startswith(" -1")])


def _input(mesh: Mesh, held: Flags, loads: list[Floats], output: str) -> str:
    """`held` says along which axes each node is fixed."""
    lines = [*mesh_cards(mesh), "*BOUNDARY"]
    lines += [f"{node},{axis},{axis}" for node, axis in np.argwhere(held) + 1]
    lines += ["*MATERIAL,NAME=METAL", "*ELASTIC", f"{YOUNG},{POISSON}"]
    lines.append("*SOLID SECTION,ELSET=EALL,MATERIAL=METAL")
    for forces in loads:
        lines += ["*STEP", "*STATIC", "*CLOAD,OP=NEW"]
        lines += [f"{n + 1},3,{forces[n]:.9e}" for n in np.flatnonzero(forces * ~held[:, 2])]
        lines += [output, "*END STEP"]
    return "\n".join([*lines, ""])


def _run(deck: str, suffix: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck)
        done = subprocess.run(
            ["ccx", "job"],
            cwd=folder,
            env={"OMP_NUM_THREADS": "1", **os.environ},
            capture_output=True,
            text=True,
        )
        if done.returncode or "*ERROR" in done.stdout:
            raise RuntimeError(f"CalculiX failed:\n{done.stdout[-2000:]}{done.stderr}")
        return Path(folder, f"job.{suffix}").read_text()
