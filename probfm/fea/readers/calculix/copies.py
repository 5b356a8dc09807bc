"""Find the one sector of a cyclic model that CalculiX has copied for display, as NGRAPH asks.

The copies follow it with all labels shifted, and share no nodes with it (see `frdcyc.c`). The
file says neither that they are copies nor how many sectors make the whole.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.readers.calculix.records import ElementTable
from probfm.fea.readers.contents import Contents, Nodal
from probfm.numerics.arrays import Floats, Ints

_ROUNDING = 1e-4  # of the largest coordinate or stress; text holds six digits


def without_copies(
    tables: list[ElementTable], contents: Contents, repeats: int
) -> list[ElementTable]:
    """Keep only the first sector, unless the deck's `repeats` of all copies make the whole."""
    stresses = [step.stress for step in contents.steps if step.stress]
    if not stresses or not tables or contents.nodes is None:
        return tables
    for copies in _divisors(math.gcd(*(len(table.labels) for table in tables))):
        nodes = _nodes_of_copies(tables, copies)
        sectors = 0 if nodes is None else _sectors(_at(contents.nodes, nodes))
        if nodes is not None and sectors >= copies and all(_alike(_at(s, nodes)) for s in stresses):
            break
    else:
        return tables
    if copies * repeats == sectors:
        contents.assumptions.append(
            f"{contents.file} shows {copies} of {sectors} sectors by NGRAPH, and all are read."
        )
        return tables
    for step in contents.steps:
        if step.stress:
            step.stress = replace(step.stress, load=partial(_below, step.stress, nodes[1, 0]))
    contents.sectors = sectors
    contents.assumptions.append(
        f"{contents.file} shows {copies} copies of one of {sectors} sectors, as NGRAPH writes "
        "them. Only the first is read."
    )
    return [table.only(slice(len(table.labels) // copies)) for table in tables]


def _divisors(number: int) -> list[int]:
    """Return the divisors from the number itself down to 2."""
    small = [n for n in range(1, math.isqrt(number) + 1) if number % n == 0]
    return sorted({*small, *(number // n for n in small)} - {1}, reverse=True)


def _nodes_of_copies(tables: list[ElementTable], copies: int) -> Ints | None:
    """Return each copy's node labels as a row, or None if the numbering is not that of copies."""
    split = [table.nodes.reshape(copies, -1) for table in tables]
    shift = split[0][1, 0] - split[0][0, 0]
    shifts = shift * np.arange(copies)[:, None]
    if shift <= max(nodes[0].max() for nodes in split) - min(nodes[0].min() for nodes in split):
        return None
    if not all(np.array_equal(nodes, nodes[0] + shifts) for nodes in split):
        return None
    return np.unique(np.concatenate([nodes[0] for nodes in split])) + shifts


def _at(field: Nodal, nodes: Ints) -> Floats:
    """Return a field at these nodes, with NaN at any that it lacks."""
    labels, values = field.load()
    if not len(labels):
        return np.full((*nodes.shape, values.shape[1]), np.nan)
    order = labels.argsort()
    rows = order[np.searchsorted(labels, nodes, sorter=order).clip(max=len(labels) - 1)]
    return np.where((labels[rows] == nodes)[..., None], values[rows], np.nan)


def _sectors(points: Floats) -> int:
    """Return the number of sectors if each copy is the last one turned by a sector, or else 0."""
    if not np.isfinite(points).all():
        return 0
    before = points[:-1].reshape(-1, 3)
    after = points[1:].reshape(-1, 3)
    before = before - before.mean(axis=0)
    after = after - after.mean(axis=0)
    left, _, right = np.linalg.svd(after.T @ before)
    matrix = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    turn = scipy.spatial.transform.Rotation.from_matrix(matrix)
    angle = float(turn.magnitude())
    tolerance = _ROUNDING * np.abs(points).max()
    if angle < _ROUNDING or np.abs(turn.apply(before) - after).max() > tolerance:
        return 0
    along_axis = (points[1] - points[0]).mean(axis=0) @ turn.as_rotvec() / angle
    sectors = 2 * math.pi / angle
    whole = abs(sectors - round(sectors)) < 10 * _ROUNDING * sectors
    return round(sectors) if whole and abs(along_axis) <= tolerance else 0


def _alike(stress: Floats) -> bool:
    """Whether all copies have the same stress invariants. A whole model under side load has not."""
    normal = stress[..., :3]
    shear = stress[..., 3:]
    size = np.sqrt((normal**2).sum(axis=2) + 2 * (shear**2).sum(axis=2))
    tolerance = _ROUNDING * np.nan_to_num(size).max()
    return not any(
        (np.abs(invariant - invariant[0]) > tolerance).any()
        for invariant in (size, normal.sum(axis=2))
    )


def _below(field: Nodal, limit: int) -> tuple[Ints, Floats]:
    labels, values = field.load()
    return labels[labels < limit], values[labels < limit]
