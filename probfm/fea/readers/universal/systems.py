"""The units of dataset 164 and the coordinate systems of dataset 2420."""

import math

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import Contents, Request
from probfm.fea.readers.universal.datasets import Dataset, integers, reals

UNITS = 164
SYSTEMS = 2420

_CARTESIAN = 0


def check_units(contents: Contents, dataset: Dataset, request: Request) -> None:
    """Compare the file's units with the deck's. The dataset has their factors from SI."""
    length, force, degree, offset = reals(dataset.split(1)[1]).tolist()
    sizes = {"length": (1 / length, "m")}
    if any(step.stress for step in contents.steps):
        sizes["stress"] = (length**2 / force, "Pa")
    if any(step.temperature for step in contents.steps):
        sizes["temperature"] = (1 / degree, "K")
    for name, (size, si) in sizes.items():
        unit = request.units.get(name)
        if unit is None or math.isclose(unit.size, size, rel_tol=1e-3):
            continue
        problem = (
            f"{dataset.where}: the file's unit of {name} is {size:.6g} {si}, "
            f"but fe.units has {unit.text}"
        )
        if contents.steps:
            raise InputError(f"{problem}; correct fe.units or, if it is wrong, remove dataset 164")
        # Salome says metres whatever the mesh was drawn in.
        contents.warnings.append(f"{problem}, which is used. Check the size of the model.")
    unit = request.units.get("temperature")
    if "temperature" in sizes and unit and abs(unit.zero - offset / degree) > 1:
        contents.warnings.append(
            f"{dataset.where}: the file's temperatures count from {offset / degree:.5g} K, but "
            f"fe.units has {unit.text}, which is used. Check the range of temperature."
        )


def local_systems(dataset: Dataset) -> set[int]:
    """Return the labels of the systems that differ from the part's Cartesian one."""
    lines = dataset.split(2)[1].rstrip().split("\n")
    labels = set()
    for start in range(0, len(lines) - 1, 6):
        label, kind = integers(lines[start])[:2]
        matrix = reals(" ".join(lines[start + 2 : start + 6])).reshape(4, 3)
        if kind != _CARTESIAN or not np.allclose(matrix, np.eye(4, 3), atol=1e-9):
            labels.add(int(label))
    return labels
