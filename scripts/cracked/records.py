"""A solved case as a JSON record, with its uncracked stress on a grid."""

import json
from pathlib import Path

import numpy as np

from cracked.elements import Floats
from cracked.front import Case, Front
from cracked.geometry import HoledPlate

Record = dict[str, object]

# The error allowed in linear interpolation along each axis, over the crack and away from it. It is
# relative to the local stress, or to FLOOR times the peak where the stress is less than that.
NEAR = 0.001
FAR = 0.01
FLOOR = 0.05


def rounded(value: float) -> float:
    return float(f"{value:.5g}")


def record(front: Front) -> Record:
    case = front.case
    crack = front.case.crack
    x, y = _grid(case)
    stress = case.stress(*np.meshgrid(x, y, indexing="ij")).round(3)
    return {
        "name": case.name,
        "description": case.description,
        "kind": crack.kind,
        "a_mm": crack.a,
        "c_mm": crack.c,
        "centre_x_mm": crack.x,
        "centre_y_mm": crack.y,
        "thickness_mm": case.body.thickness,
        "width_mm": case.body.width,
        "hole_radius_mm": case.body.radius if isinstance(case.body, HoledPlate) else None,
        "k": {tip: rounded(k) for tip, k in front.tips().items()},
        "front": {"angle_deg": front.angle.round(2).tolist(), "k": [rounded(k) for k in front.k]},
        "x_mm": x.tolist(),
        "y_mm": y.tolist(),
        "stress_mpa": [[rounded(value) for value in row] for row in stress],
    }


def write_cases(path: Path, fronts: list[Front]) -> None:
    """Write one record a line."""
    lines = [json.dumps(record(front), separators=(",", ":")) for front in fronts]
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def _grid(case: Case) -> list[Floats]:
    """Halve the intervals of each axis until the stress is nearly linear over each."""
    crack = case.crack
    extent = (case.body.thickness, case.body.width)
    box = np.array([[crack.x], [crack.y]]) + np.outer([crack.a, crack.c], [-1, 1])
    box = box.clip(0, np.array(extent)[:, None])
    floor = (
        FLOOR * np.abs(case.stress(*np.meshgrid(*np.linspace(box[:, 0], box[:, 1], 41).T))).max()
    )
    fractions = np.linspace(0, 1, 9)[:, None]
    axes = []
    for axis in (0, 1):
        lines = np.unique([0, *box[axis], extent[axis]])
        across = np.linspace(box[1 - axis, 0], box[1 - axis, 1], 41)
        while True:
            along = lines[:-1, None, None] + np.diff(lines)[:, None, None] * fractions
            stress = case.stress(*np.broadcast_arrays(along, across)[:: 1 - 2 * axis])
            chord = stress[:, :1] + (stress[:, -1:] - stress[:, :1]) * fractions
            error = (np.abs(chord - stress) / np.maximum(np.abs(stress), floor)).max(axis=(1, 2))
            middles = (lines[1:] + lines[:-1]) / 2
            coarse = error > np.where(
                (box[axis, 0] < middles) & (middles < box[axis, 1]), NEAR, FAR
            )
            if not coarse.any():
                break
            lines = np.union1d(lines, middles[coarse].round(4))
        axes.append(lines.round(4))
    return axes
