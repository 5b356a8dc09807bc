"""Lay the pieces of a file side by side, and those with further arrays on top of them.

dolfinx, for one, writes each function and each list of tags as a grid of its own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import check_nodes
from probfm.fea.readers.grids.kinds import Kind
from probfm.fea.readers.grids.pieces import Grid, Group, Piece
from probfm.fea.readers.grids.places import found_among
from probfm.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Placement:
    """Where the points and cells of one grid are in the whole."""

    points: Ints  # the points of the whole that it has
    grid_rows: Ints  # the same points in its own numbering
    cells: Ints  # for each of its cells, or -1


@dataclass(frozen=True)
class Overlay:
    whole: Grid
    point_starts: Ints  # of each grid that is a part of the whole
    placements: dict[Grid, Placement]
    thin_cells: int  # of grids that mark only faces, edges or points of the whole
    bare: list[Grid]  # those beside the whole, which have no results

    def part_of(self, points: Ints) -> Ints:
        return np.searchsorted(self.point_starts, points, side="right") - 1

    def at_points(self, pieces: Sequence[Piece], load: Callable[[Piece], Floats]) -> Floats:
        """A field on the whole, NaN where none of the pieces has it."""
        whole = None
        for piece in pieces:
            values = load(piece)
            placement = self.placements[piece.grid]
            if whole is None:
                whole = np.full((len(self.whole.points), values.shape[1]), np.nan)
            if values.shape[1] != whole.shape[1]:
                raise InputError(f"{piece.file}: an array differs in width from piece to piece")
            empty = np.isnan(whole[placement.points]).all(axis=1)
            whole[placement.points[empty]] = values[placement.grid_rows[empty]]
        assert whole is not None
        return whole


def overlay_of(file: str, pieces: Sequence[Piece], with_results: Sequence[Piece]) -> Overlay:
    """Join the pieces into one grid. The earliest of those `with_results` make the mesh."""
    first = min((piece.time for piece in with_results if piece.time), default=None)
    parts = list(dict.fromkeys(piece.grid for piece in with_results if piece.time in (first, None)))
    for piece in (piece for piece in with_results if piece.grid not in parts):
        raise InputError(
            f"{piece.file}: the mesh changes with time; write it undeformed and divided alike"
        )
    others = [grid for grid in dict.fromkeys(piece.grid for piece in pieces) if grid not in parts]
    others.sort(key=lambda grid: (-grid.dimension, -grid.size))
    parts = parts or [others.pop(0)]
    whole = _side_by_side(file, parts)
    overlaid = {}
    bare = []
    for grid in others:
        if placement := _on_top(grid, whole):
            overlaid[grid] = placement
        elif with_results:
            bare.append(grid)
        else:
            parts.append(grid)
            whole = _side_by_side(file, parts)
    point_starts = np.cumsum([0, *(len(grid.points) for grid in parts)])[:-1]
    cell_starts = np.cumsum([0, *(grid.size for grid in parts)])[:-1]
    placements = {}
    for grid, point, cell in zip(parts, point_starts, cell_starts, strict=True):
        rows = np.arange(len(grid.points))
        placements[grid] = Placement(point + rows, rows, cell + np.arange(grid.size))
    thin = sum(grid.size for grid in overlaid if grid.dimension < whole.dimension)
    return Overlay(whole, point_starts, placements | overlaid, thin, bare)


def _side_by_side(file: str, parts: Sequence[Grid]) -> Grid:
    if len(parts) == 1:
        return parts[0]
    points = cells = 0
    by_kind: dict[object, list[Group]] = {}
    for grid in parts:
        for group in grid.groups:
            moved = replace(group, cells=group.cells + cells, nodes=group.nodes + points)
            by_kind.setdefault((group.kind, group.nodes.shape[1]), []).append(moved)
        points += len(grid.points)
        cells += grid.size
    check_nodes(file, points)
    groups = [
        Group(
            alike[0].kind,
            np.concatenate([g.cells for g in alike]),
            np.vstack([g.nodes for g in alike]),
        )
        for alike in by_kind.values()
    ]
    return Grid(file, np.vstack([grid.points for grid in parts]), groups, cells)


def _centres(grid: Grid, dimension: int) -> tuple[Ints, Floats]:
    """The cells of one dimension, and the mean of each one's corners."""
    cells = [np.empty(0, dtype=np.int64)]
    centres = [np.empty((0, 3))]
    for group in (group for group in grid.groups if group.kind.dimension == dimension):
        corners = group.kind.corners if isinstance(group.kind, Kind) else None
        cells.append(group.cells)
        centres.append(grid.points[group.nodes[:, :corners]].mean(axis=1))
    return np.concatenate(cells), np.vstack(centres)


def _on_top(grid: Grid, whole: Grid) -> Placement | None:
    """Return where a grid lies on the whole, or None if it has cells that the whole lacks."""
    cells = np.full(grid.size, -1)
    nowhere = np.empty(0, dtype=np.int64)
    if grid.dimension > whole.dimension:
        return None
    if grid.dimension < whole.dimension:
        used = np.concatenate([nowhere, *(group.nodes.ravel() for group in grid.groups)])
        is_on = (found_among(grid.points[np.unique(used)], whole.points) >= 0).all()
        return Placement(nowhere, nowhere, cells) if is_on else None
    grid_cells, grid_centres = _centres(grid, whole.dimension)
    all_cells, all_centres = _centres(whole, whole.dimension)
    matches = found_among(grid_centres, all_centres)
    if (matches < 0).any():
        return None
    cells[grid_cells] = all_cells[matches]
    if np.array_equal(grid.points, whole.points):
        rows = np.arange(len(grid.points))
    else:
        rows = found_among(whole.points, grid.points)
    return Placement(np.flatnonzero(rows >= 0), rows[rows >= 0], cells)
