"""The uncracked normal stress on a grid over a crack's plane."""

import numpy as np

from probfm.arrays import Floats
from probfm.fea.field import Field
from probfm.fea.sections import Sections

_STEEPEST = 0.5  # the most that a front is followed away from its tangent, per distance along it


def stress_on_grid(
    field: Field, sections: Sections, x: Floats, y: Floats, at_front: bool
) -> Floats:
    """(places, x, y, fields), at the lines `x` and `y` from each section's centre.

    If the centres are `at_front`, the lines of x follow that surface where it curves. A point
    outside the material has the stress of the nearest one within it along x, or else along y.
    """
    across = np.broadcast_to(y[:, None], (*x.shape, y.shape[1]))
    down = np.broadcast_to(x[:, :, None], across.shape)
    if at_front:
        fading = 1 - down / down[:, -1:]
        down = down + _front_offsets(field, sections, y)[:, None] * fading
    stress = field.normal_stress(sections.point(down, across), sections.normal)
    holed = np.isnan(stress[..., 0]).any(axis=(1, 2))
    stress[holed] = _filled(_filled(stress[holed], 1), 2)
    return stress


def _front_offsets(field: Field, sections: Sections, y: Floats) -> Floats:
    """The x of the free surface at each y."""
    inset = _STEEPEST * np.abs(y)
    start = sections.point(inset, y).reshape(-1, 3)
    chord = field.surface.chord(start, -sections.inward.repeat(y.shape[1], axis=0)).reshape(y.shape)
    return np.where(chord < 2 * inset, inset - chord, 0.0)


def _filled(stress: Floats, axis: int) -> Floats:
    known = np.moveaxis(~np.isnan(stress[..., 0]), axis, -1)
    count = known.shape[-1]
    index = np.arange(count)
    before = np.maximum.accumulate(np.where(known, index, -2 * count), axis=-1)
    after = np.minimum.accumulate(np.where(known, index, 3 * count)[..., ::-1], axis=-1)[..., ::-1]
    nearest = np.where(index - before <= after - index, before, after).clip(0, count - 1)
    return np.take_along_axis(stress, np.moveaxis(nearest, -1, axis)[..., None], axis)
