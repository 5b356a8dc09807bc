"""The stress and the temperature of all pieces that share a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from probfm.errors import InputError
from probfm.fea.readers.contents import Request
from probfm.fea.readers.grids.arrays import Names, assumed_order, stress_of
from probfm.fea.readers.grids.overlay import Overlay
from probfm.fea.readers.grids.pieces import Piece
from probfm.fea.readers.grids.seams import Field


@dataclass(frozen=True)
class Frame:
    where: str
    stress: Field | None
    temperature: Field | None
    assumed_order: Sequence[str]


def frames_of(
    file: str, overlay: Overlay, pieces: Sequence[Piece], names: Names, request: Request
) -> list[Frame]:
    times = sorted({piece.time for piece in pieces if piece.time}) or [(0.0, 0)]
    return [
        _frame(file, overlay, [p for p in pieces if p.time in (time, None)], names, request)
        for time in times
    ]


def _frame(
    file: str, overlay: Overlay, pieces: Sequence[Piece], names: Names, request: Request
) -> Frame:
    with_stress = _one_for_each_grid(file, pieces, [names.tensor or "", *names.components])
    with_temperature = _one_for_each_grid(file, pieces, [names.temperature or ""])
    stress = partial(
        overlay.at_points,
        with_stress,
        lambda part: stress_of(part.file, part.point_data, names, request),
    )
    temperature = partial(
        overlay.at_points,
        with_temperature,
        lambda part: part.point_data[names.temperature or ""].load(),
    )
    files = {piece.file for piece in with_stress or with_temperature}
    return Frame(
        files.pop() if len(files) == 1 else file,
        stress if with_stress else None,
        temperature if with_temperature else None,
        assumed_order(with_stress[0].point_data, names, request) if with_stress else (),
    )


def _one_for_each_grid(file: str, pieces: Sequence[Piece], wanted: Sequence[str]) -> list[Piece]:
    """Pieces with only the wanted arrays, which may each have come in a piece of its own."""
    joined: dict[object, Piece] = {}
    for piece in pieces:
        arrays = {
            name: array for name, array in piece.point_data.items() if name and name in wanted
        }
        before = joined[piece.grid].point_data if piece.grid in joined else {}
        for name in arrays.keys() & before.keys():
            raise InputError(
                f"{file}: '{name}' is given twice for one mesh and time; give each step a time "
                "of its own"
            )
        if arrays:
            joined[piece.grid] = Piece(piece.file, piece.grid, {**before, **arrays}, {})
    return list(joined.values())
