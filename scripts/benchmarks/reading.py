"""How reading and voxelising scale with the size of a model."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import ROOT, command, row
from probfm.fea.ring import Ring
from ring_model import ring_mesh

_STEPS = 10
_FRD_ORDER = [*range(12), *range(16, 20), *range(12, 16)]


def _write_ring(path: Path, cells: tuple[int, ...]) -> None:
    """The whole ring in 20-node bricks, with stress and temperature, as CalculiX writes it."""
    points, elements = ring_mesh("brick20", cells)
    radius = np.hypot(points[:, 0], points[:, 1])
    radial, hoop = Ring(0.1, 1, 0.3, 7824, 0.285, 50, None, 0).stresses(radius / 1e3)
    c, s = points.T[:2] / radius
    zero = 0 * radius
    tensor = [radial * c * c + hoop * s * s, radial * s * s + hoop * c * c, zero]
    stress = np.column_stack([*tensor, (radial - hoop) * c * s, zero, zero]) / 1e6

    def block(heading: str, values: np.ndarray) -> str:
        form = " -1%10d" + "%12.5E" * values.shape[1] + "\n"
        table = np.column_stack([np.arange(len(values)) + 1, values])
        return f"{heading}\n{form * len(values) % tuple(table.ravel().tolist())} -3\n"

    with path.open("w") as file:
        file.write("    1C\n" + block(f"    2C{len(points):30d}{1:38d}", points))
        file.write(f"    3C{len(elements):30d}{1:38d}\n")
        form = " -1%10d    4    0    1\n" + 2 * (" -2" + "%10d" * 10 + "\n")
        file.writelines(
            form % (n, *nodes) for n, nodes in enumerate(elements[:, _FRD_ORDER] + 1, 1)
        )
        file.write(" -3\n")
        names = "".join(f"\n -5  S{name}" for name in ("XX", "YY", "ZZ", "XY", "YZ", "ZX"))
        for step in range(_STEPS):
            heading = f"  100CL  101{step:12.5f}{len(points):12d}{0:22d}{step + 1:5d}{1:12d}"
            file.write(block(f"{heading}\n -4  STRESS  {names}", stress * step / (_STEPS - 1)))
            file.write(block(f"{heading}\n -4  NDTEMP  \n -5  T", 20 + step * radius[:, None] / 99))
        file.write(" 9999\n")


def large_model() -> None:
    runs: list[dict[str, Any]] = []
    for cells in ((24, 96, 10), (52, 211, 22)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "ring.frd"
            _write_ring(path, cells)
            settings = (f"component.fe.file={path}", "component.fe.geometry=solid")
            deck = ROOT / "testcases" / "ring-frd.yaml"
            tries = [command("check", deck, *settings) for _ in range(1 if runs else 3)]
            runs.append(run := min(tries, key=lambda run: run["wall"]))
            size = f"{path.stat().st_size / 1e6:,.0f} MB, {run['voxels']:,} voxels"
        row(f"{run['nodes']:,} nodes, {_STEPS} steps, {size}", run["wall"], "s")
    row("  the larger over the smaller", runs[1]["wall"] / runs[0]["wall"], "times", most=13)
    row("  its peak memory", runs[1]["megabytes"], "MB", most=6000)
