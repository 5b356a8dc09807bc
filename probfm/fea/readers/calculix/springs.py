"""Leave out springs, dashpots and gaps, and undo what they did to the stress of solids.

CalculiX divides the sum of a node's stresses by the number of its elements, and counts these among
them though they add nothing (see `extrapolate.f`). It does not do so for two-dimensional elements.
"""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from probfm.fea.readers.calculix.records import ElementTable
from probfm.fea.readers.contents import Contents, Nodal
from probfm.numerics.arrays import Floats, Ints

_LINE, _LAST_SOLID = 11, 6  # numbers of element types
# Each gets a material of its own under such a name, which tells it from a beam.
_MATERIAL = re.compile(rb"1UMAT *(\d+)(?:SPRING|DASHPOT|GAP) *\r?\n")


def without_springs(
    tables: list[ElementTable], header: bytes, contents: Contents
) -> list[ElementTable]:
    materials = [int(number) for number in _MATERIAL.findall(header)]
    kept = []
    ends = np.empty(0, dtype=np.int64)
    for table in tables:
        spring = np.isin(table.materials, materials) & (table.type == _LINE)
        ends = np.concatenate([ends, table.nodes[spring].ravel()])
        if not spring.all():
            kept.append(table.only(~spring) if spring.any() else table)
    if len(ends) and kept:
        _mend_stress(kept, ends, contents)
    return kept


def _mend_stress(tables: list[ElementTable], ends: Ints, contents: Contents) -> None:
    nodes, springs = np.unique(ends, return_counts=True)
    solids = sum(_uses(nodes, table) * (table.type <= _LAST_SOLID) for table in tables)
    factors = np.where(solids, (solids + springs) / np.maximum(solids, 1), 1.0)
    loose = nodes[sum(_uses(nodes, table) for table in tables) == 0]

    def load(stress: Nodal) -> tuple[Ints, Floats]:
        labels, values = stress.load()
        places = np.searchsorted(nodes, labels).clip(max=len(nodes) - 1)
        values = values * np.where(nodes[places] == labels, factors[places], 1.0)[:, None]
        held = ~np.isin(labels, loose)
        return labels[held], values[held]

    for step in contents.steps:
        if step.stress:
            step.stress = replace(step.stress, load=partial(load, step.stress))
    note = f"The {len(ends) // 2:,} springs, dashpots or gaps of {contents.file} are left out."
    if diluted := np.count_nonzero(solids):
        note += (
            f" CalculiX had averaged them into the stress of {diluted:,} nodes, which is undone."
        )
    contents.assumptions.append(note)


def _uses(nodes: Ints, table: ElementTable) -> Ints:
    """Count how often each of these sorted nodes appears in the table."""
    listed = table.nodes[np.isin(table.nodes, nodes)]
    return np.bincount(np.searchsorted(nodes, listed), minlength=len(nodes))
