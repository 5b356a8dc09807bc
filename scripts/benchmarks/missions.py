"""How a whole run scales with the number of steps in its mission."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measure import ROOT, command, row
from probfm.fea.ring import Ring
from ring_model import ring_mesh

_STEPS = (20, 200)


def _write_mission(folder: Path, steps: int) -> list[str]:
    """The ring at random speeds, under two random thermal fields. Most steps are reversals."""
    points, elements = ring_mesh("quad8", (24, 6))
    x, y = points[:, 0], points[:, 1]
    radial, hoop = Ring(0.1, 1, 0.3, 7824, 0.285, 50, None, 0).stresses(x / 1e3)
    across, near_bore = np.cos(2 * np.pi * y / 300), np.exp((100 - x) / 150)
    factors = np.random.default_rng(1).uniform([0.2, -1, -1], [1, 1, 1], (steps, 3))
    factors[:2] = [0, 0, 0], [1, 1, 0]
    rows = [
        np.column_stack(
            [
                np.arange(len(x)) + 1,
                0 * x + step,
                x,
                y,
                spin * radial / 1e6,
                0 * x,
                spin * hoop / 1e6 + 60 * bore * near_bore + 30 * faces * across,
                0 * x,
                150 - 60 * bore * near_bore - 30 * faces * across,
            ]
        )
        for step, (spin, bore, faces) in enumerate(factors, 1)
    ]
    stress, mesh = folder / "stress.csv", folder / "elements.csv"
    heading = "node,step,x,y,sxx,syy,szz,sxy,temperature"
    np.savetxt(stress, np.vstack(rows), "%.7g", ",", header=heading, comments="")
    heading = ",".join(["element", *(f"n{node}" for node in range(1, 9))])
    table = np.column_stack([np.arange(len(elements)), elements]) + 1
    np.savetxt(mesh, table, "%d", ",", header=heading, comments="")
    return [f"component.fe.file={stress}", f"component.fe.mesh={mesh}"]


def long_mission() -> None:
    """Both runs have the same number of cycles of growth, so about as many of their flaws fail."""
    times = []
    for steps in _STEPS:
        with tempfile.TemporaryDirectory() as folder:
            settings = _write_mission(Path(folder), steps)
            settings += ["sampling={samples: 1e5}", f"cycles={100_000 // steps}"]
            run = command("run", ROOT / "testcases" / "ring-surfaces.yaml", *settings)
        times.append(run["wall"])
        row(
            f"{steps} steps, {run['voxels']:,} voxels, {run['failures']:,} failures", times[-1], "s"
        )
    row("  the longer over the shorter", times[1] / times[0], "times", most=10)
