"""Sets and bodies, from whole-numbered cell arrays and from the names of blocks."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from probfm.fea.readers.grids.arrays import with_real_parts
from probfm.fea.readers.grids.overlay import Overlay
from probfm.fea.readers.grids.pieces import Piece
from probfm.numerics.arrays import Floats, Ints

_MOST_SETS = 1000
_MOST_GUESSED_BODIES = 50
_BODY = re.compile(
    r"(ansys|cell|element|elem|mesh)?(material|mat|section|region|body|property)s?"
    r"(id|number|num|no|index|tag|marker|type)?s?"
)


def tags_of(overlay: Overlay, pieces: Sequence[Piece]) -> dict[str, Floats]:
    """Each whole-numbered array at all cells, NaN where it is not given."""
    tags: dict[str, Floats] = {}
    seen = set()
    for piece in pieces:
        cells = overlay.placements[piece.grid].cells
        for name, array in with_real_parts(piece.file, piece.cell_data).items():
            if array.width == 1 and (piece.grid, name) not in seen:
                seen.add((piece.grid, name))
                whole = tags.setdefault(name, np.full(overlay.whole.size, np.nan))
                whole[cells[cells >= 0]] = array.load()[cells >= 0, 0]
    return {name: values for name, values in tags.items() if _are_tags(values[~np.isnan(values)])}


def _are_tags(values: Floats) -> bool:
    are_whole = (np.abs(values) < 1e15).all() and (values == np.rint(values)).all()
    return bool(are_whole) and 0 < len(np.unique(values)) <= _MOST_SETS


def sets_of(
    overlay: Overlay, pieces: Sequence[Piece], tags: Mapping[str, Floats]
) -> dict[str, Ints]:
    sets = {
        f"{name} {int(value)}": np.flatnonzero(values == value)
        for name, values in tags.items()
        for value in np.unique(values[~np.isnan(values)])
    }
    named: dict[str, dict[object, Ints]] = {}
    for piece in pieces:
        cells = overlay.placements[piece.grid].cells
        for name, members in {piece.name: np.arange(len(cells)), **piece.sets}.items():
            named.setdefault(name, {})[piece.grid] = cells[members]
    return sets | {
        name: np.concatenate([*by_grid.values()]) for name, by_grid in named.items() if name
    }


def bodies_of(
    overlay: Overlay,
    pieces: Sequence[Piece],
    tags: Mapping[str, Floats],
    stress_jumps: bool,
    is_discontinuous: bool,
) -> dict[str, Ints]:
    """Return the bodies, from the cell arrays that are named like a material or a region.

    If there are none and the stress jumps, the blocks are the bodies, or else the values of any
    other whole-numbered array. A jump is then never averaged away.
    """
    named = [name for name in tags if _BODY.fullmatch(re.sub(r"[\W_]", "", name.lower()))]
    bodies = _combinations(tags, named)
    if len(bodies) > 1 or not stress_jumps:
        return bodies
    # Unnamed pieces of discontinuous output are only the shares of a parallel run.
    are_blocks = any(piece.name for piece in pieces) or not is_discontinuous
    if are_blocks and len(overlay.point_starts) > 1:
        return _parts_as_bodies(overlay, pieces)
    few = [name for name in tags if 1 < len(np.unique(tags[name])) <= _MOST_GUESSED_BODIES]
    return _combinations(tags, few) or bodies


def _combinations(tags: Mapping[str, Floats], names: Sequence[str]) -> dict[str, Ints]:
    if not names:
        return {}
    table = np.nan_to_num(np.column_stack([tags[name] for name in names]), nan=np.inf)
    rows, bodies = np.unique(table, axis=0, return_inverse=True)
    return {
        ", ".join(
            f"{name} {int(value)}" if np.isfinite(value) else f"no {name}"
            for name, value in zip(names, row, strict=True)
        ): np.flatnonzero(bodies == index)
        for index, row in enumerate(rows)
    }


def _parts_as_bodies(overlay: Overlay, pieces: Sequence[Piece]) -> dict[str, Ints]:
    """The blocks by their names, or else the pieces by their numbers."""
    bodies: dict[str, list[Ints]] = {}
    names = {piece.grid: piece.name for piece in pieces}
    for number, grid in enumerate(list(overlay.placements)[: len(overlay.point_starts)], 1):
        bodies.setdefault(names[grid] or f"piece {number}", []).append(
            overlay.placements[grid].cells
        )
    return {name: np.concatenate(cells) for name, cells in bodies.items()}
