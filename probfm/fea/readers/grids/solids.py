"""Tell the cells that fill the model from the faces, lines and vertices that mark it."""

from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.contents import Cells
from probfm.fea.readers.grids.kinds import Kind
from probfm.fea.readers.grids.pieces import Grid, Group
from probfm.fea.readers.grids.places import found_among

SOLID = "solid"  # the set of all that can be read, in a file that holds more


@dataclass(frozen=True)
class SortedCells:
    solids: list[Group]
    unread: list[Cells]  # such as shells and beams, which are for the user to leave out
    markers: int  # how many lie on the solid's own nodes


def sort_cells(grid: Grid) -> SortedCells:
    filling = [group for group in grid.groups if group.kind.dimension == grid.dimension]
    is_on_solid = np.zeros(len(grid.points), dtype=bool)
    for group in filling:
        is_on_solid[group.nodes] = True
    solids = []
    unread = []
    markers = 0
    for group in grid.groups:
        cells = group.cells
        if group.kind.dimension < grid.dimension:
            others = np.unique(group.nodes[~is_on_solid[group.nodes]])
            if len(others):
                is_on_solid[others] = (
                    found_among(grid.points[others], grid.points[is_on_solid]) >= 0
                )
            is_marker = is_on_solid[group.nodes].all(axis=1) | (group.kind.dimension == 0)
            markers += int(is_marker.sum())
            cells = cells[~is_marker]
        elif isinstance(group.kind, Kind):
            solids.append(group)
            continue
        if len(cells):
            name = f"a {group.kind.name}, which the set '{SOLID}' leaves out"
            unread.append(Cells(name, cells + 1, np.empty((len(cells), 0), dtype=np.int64)))
    return SortedCells(solids, unread, markers)
