"""Recognise the bricks and wedges that CalculiX makes of beams, shells and plane elements.

The result file does not mark them. But their nodes are new, so they come after all others, and
those that stand for one old node are numbered in a row.
"""

import math

import numpy as np

from probfm.fea.readers.contents import Cells, Contents
from probfm.numerics.arrays import Flags, Ints

_CORNERS = {"brick8": 4, "brick20": 4, "wedge6": 3, "wedge15": 3}  # of the bottom face
_BEAM_ENDS = [[0, 3, 7, 4], [1, 2, 6, 5]]
_SLICES = 180  # an axisymmetric element becomes a slice of 2°


def note_expanded(contents: Contents) -> None:
    cells = contents.cells
    flags = [_is_expanded(group) for group in contents.cells]
    if not any(group.any() for group in flags):
        return
    pairs = list(zip(cells, flags, strict=True))
    new = np.unique(np.concatenate([group.nodes[flag].ravel() for group, flag in pairs]))
    highest_old = max(group.nodes[~flag].max(initial=0) for group, flag in pairs)
    if new[0] <= max(highest_old, len(new) / 8):  # no old node gives more than eight
        return
    labels = np.concatenate([group.labels for group in cells])
    expanded = np.concatenate(flags)
    if _is_slice(contents, new):
        contents.sectors = _SLICES
        contents.warnings.append(
            f"{contents.file}: CalculiX has expanded axisymmetric elements into a slice of 2°. "
            "Write them with OUTPUT=2D, and use the geometry axisymmetric."
        )
        return
    warning = (
        f"{contents.file}: {expanded.sum():,} elements seem to be beams, shells or plane elements "
        "that CalculiX has expanded. They count as solid material one element thick."
    )
    if not expanded.all():
        contents.sets["solids"] = labels[~expanded]
        warning += " The set 'solids' in fe.element_sets leaves them out."
    contents.warnings.append(warning)


def _is_expanded(cells: Cells) -> Flags:
    if cells.type not in _CORNERS:
        return np.zeros(len(cells.labels), dtype=bool)
    nodes = cells.nodes
    corners = _CORNERS[cells.type]
    sheet = np.all(nodes[:, corners : 2 * corners] - nodes[:, :corners] == 2, axis=1)
    if corners == 3:
        return np.asarray(sheet)
    return np.asarray(sheet | np.all(np.diff(nodes[:, _BEAM_ENDS]) == 1, axis=(1, 2)))


def _is_slice(contents: Contents, nodes: Ints) -> bool:
    """Whether many of these nodes lie 1° from the plane z = 0. Those of blades need not."""
    if contents.nodes is None:
        return False
    labels, points = contents.nodes.load()
    x, _, z = points[np.isin(labels, nodes)].T
    on_face = np.abs(np.abs(np.arctan2(z, x)) * _SLICES / math.pi - 1) < 1e-4
    return on_face.sum() >= max(4, 0.1 * len(x))
