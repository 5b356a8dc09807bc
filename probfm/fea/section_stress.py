"""The uncracked normal stress on a grid over a crack's plane."""

import math

import numpy as np

from probfm.fea.field import Field
from probfm.fea.sections import Sections
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, kernel

_STEEPEST = 0.5  # the most that a front is followed away from its tangent, per distance along it


def stress_on_grid(
    field: Field, sections: Sections, x: Floats, y: Floats, at_front: bool
) -> Floats:
    """Return the normal stress of each field on a grid, as (places, x, y, fields).

    `x` and `y` are the grid's lines, measured from each section's centre. If the centres are
    `at_front`, the grid bends to follow that surface. A point outside the material takes the stress
    of the nearest point within it along x, or else along y.
    """
    return stress_in_fours(field, sections, x, y, at_front)[..., : field.fields]


def stress_in_fours(
    field: Field, sections: Sections, x: Floats, y: Floats, at_front: bool
) -> Floats:
    """Return `stress_on_grid` with empty fields added to make a multiple of four."""
    down = x[:, :, None]
    if at_front:
        fading = 1 - down / down[:, -1:]
        down = down + _front_offsets(field, sections, y)[:, None] * fading
    stress = field.normal_stress_in_fours(sections.point(down, y[:, None]), sections.normal)
    _fill_holes(stress.reshape(-1), *stress.shape[1:])
    return stress


def _front_offsets(field: Field, sections: Sections, y: Floats) -> Floats:
    """The x of the free surface at each y."""
    inset = _STEEPEST * np.abs(y)
    start = sections.point(inset, y).reshape(-1, 3)
    chord = field.surface.chord(start, -sections.inward.repeat(y.shape[1], axis=0)).reshape(y.shape)
    return np.where(chord < 2 * inset, inset - chord, 0.0)


@kernel
def _fill_line(stress: Floats, first: int, step: int, count: int, width: int) -> None:
    """Give each NaN the nearest value on its line, or the earlier of two. `stress` is flat."""
    known = -1
    for point in range(count + 1):
        if point < count and math.isnan(stress[first + point * step]):
            continue
        for hole in range(known + 1, point if known >= 0 or point < count else 0):
            earlier = known >= 0 and (point == count or hole - known <= point - hole)
            source = first + (known if earlier else point) * step
            for column in range(0, width, 4):
                quads.store(
                    stress, first + hole * step + column, quads.load(stress, source + column)
                )
        known = point


@entry_kernel
def _fill_holes(stress: Floats, rows: int, columns: int, width: int) -> None:
    row = columns * width
    for start in range(0, len(stress), rows * row):
        for column in range(columns):
            _fill_line(stress, start + column * width, row, rows, width)
        for first in range(start, start + rows * row, row):
            _fill_line(stress, first, width, columns, width)
