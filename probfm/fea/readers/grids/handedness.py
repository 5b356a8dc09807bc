"""Reorient the elements of a writer that lists their nodes in either direction."""

from dataclasses import replace

import numpy as np

from probfm.fea.readers.contents import Cells, Contents
from probfm.fea.readers.grids.kinds import KINDS
from probfm.numerics.arrays import Flags, Floats, Ints

_FEW = 0.1  # a smaller share of inverted elements is a fault of the mesh, and stays


def reorient(contents: Contents, labels: Ints, points: Floats) -> None:
    """Mirror the inverted elements of each type, unless they are few. `labels` must be sorted."""
    mixed = 0
    for index, cells in enumerate(contents.cells):
        if cells.type not in KINDS:
            continue
        kind = KINDS[cells.type]
        rows = np.searchsorted(labels, cells.nodes[:, : kind.corners]).clip(max=len(labels) - 1)
        natural = kind.nodes[: kind.corners, : kind.dimension]
        slopes = np.linalg.pinv(natural - natural.mean(axis=0))
        with np.errstate(invalid="ignore"):
            is_inverted = np.linalg.det(slopes @ points[rows, : kind.dimension]) < 0
        if is_inverted.mean() < _FEW:
            continue
        contents.cells[index] = _mirrored(cells, is_inverted)
        mixed += 0 if is_inverted.all() else int(is_inverted.sum())
    if mixed:
        contents.assumptions.append(
            f"{contents.file}: the nodes of {mixed:,} elements run the other way round, which is "
            "taken as the writer's habit and not as a tangled mesh."
        )


def _mirrored(cells: Cells, which: Flags) -> Cells:
    nodes = KINDS[cells.type].nodes
    columns = (nodes[:, None, [1, 0, 2]] == nodes).all(axis=2).argmax(axis=1)
    return replace(cells, nodes=np.where(which[:, None], cells.nodes[:, columns], cells.nodes))
