"""The stress that each tip feels, tabulated against the crack's size.

K at a tip is its K under uniform stress, times a weighted mean of the uncracked stress over the
crack's face. That mean is linear in the stress, so a table holds it for each field, at semi-axes
that rise by constant ratios. It is stored less the stress at the centre of the ellipse.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm import quads
from probfm.arrays import Floats, Ints, Singles
from probfm.fracture.model import TIPS
from probfm.jit import hot_kernel

NO_TABLE = -1

# A table's row in `layout`: where it starts in `values`, and then these for a and again for c.
_START = 0
_LEVELS, _LOG_FIRST, _LOG_RATIO = range(3)
_A, _C = 1, 4

_NO_FIRST = -100.0  # the logarithm that stands in on an axis with one level
_LOG_TWO = math.log(2.0)


class Faces(NamedTuple):
    layout: Floats = np.zeros((0, 7))
    values: Singles = np.zeros(0, dtype=np.float32)  # each table as (a, c, fields, tips)


class FaceTables:
    """Collects tables, and numbers them."""

    def __init__(self) -> None:
        self._layouts: list[Floats] = [Faces().layout]
        self._values: list[Singles] = [Faces().values]
        self._count = self.size = 0

    def add(self, values: Singles | Floats, a: Floats, c: Floats) -> Ints:
        """`values` is (tables, a, c, fields, tips), and `a` and `c` have each table's levels."""
        count, layout = len(values), np.empty((len(values), 7))
        layout[:, _START] = self.size + values[0].size * np.arange(count)
        for column, levels in ((_A, a), (_C, c)):
            several = levels.shape[1] > 1
            layout[:, column + _LEVELS] = levels.shape[1]
            layout[:, column + _LOG_FIRST] = np.log(levels[:, 0]) if several else _NO_FIRST
            layout[:, column + _LOG_RATIO] = np.log(levels[:, 1] / levels[:, 0]) if several else 1
        self._layouts.append(layout)
        self._values.append(values.astype(np.float32, copy=False).ravel())
        self._count, self.size = self._count + count, self.size + values.size
        return np.arange(self._count - count, self._count)

    def build(self) -> Faces:
        return Faces(np.concatenate(self._layouts), np.concatenate(self._values))


def table_values(faces: Faces, table: int, fields: int) -> Singles:
    """One table, as (cracks, fields, tips)."""
    layout = faces.layout[table]
    size = int(layout[_A + _LEVELS] * layout[_C + _LEVELS]) * fields * TIPS
    return faces.values[int(layout[_START]) :][:size].reshape(-1, fields, TIPS)


def table_depths(faces: Faces, table: int) -> Floats:
    """The levels of a."""
    levels, first, ratio = faces.layout[table, _A:_C]
    return np.exp(first + ratio * np.arange(levels))


@hot_kernel
def _bracket(layout: Floats, table: int, axis: int, log_size: float) -> tuple[int, int, float]:
    """The levels on either side of a size, and the weight of the upper one. The ends are held."""
    last, ratio = int(layout[table, axis + _LEVELS]) - 1, layout[table, axis + _LOG_RATIO]
    position = min(max((log_size - layout[table, axis + _LOG_FIRST]) / ratio, 0.0), float(last))
    lower = int(position)
    # The weight is linear in the size: expm1(x) / expm1(ratio), by three terms of each series.
    x = (position - lower) * ratio
    weight = x * (6.0 + x * (3.0 + x)) / (ratio * (6.0 + ratio * (3.0 + ratio)))
    return lower, min(lower + 1, last), weight


@hot_kernel
def add_face_stress(
    faces: Faces, table: int, log_a: float, log_c: float, runs_on: bool, means: Floats
) -> None:
    """Add a table's values to `means`, which is (fields, tips).

    The stress is nearly linear over a crack below the first level, so that crack takes a share of
    the value of a larger one of its shape. With `runs_on` the same holds for one doubling beyond
    the last level of a.
    """
    layout = faces.layout
    first_a, levels_a = layout[table, _A + _LOG_FIRST], layout[table, _A + _LEVELS]
    shift = max(first_a - log_a, layout[table, _C + _LOG_FIRST] - log_c, 0.0)
    if levels_a > 1.0:
        room = first_a + (levels_a - 1.0) * layout[table, _A + _LOG_RATIO] - log_a
        shift = min(shift, max(room, -_LOG_TWO if runs_on else 0.0))
    scale = 1.0 if shift == 0.0 else math.exp(-shift)
    low_a, high_a, down = _bracket(layout, table, _A, log_a + shift)
    low_c, high_c, across = _bracket(layout, table, _C, log_c + shift)

    size, start = len(means) * TIPS, int(layout[table, _START])
    columns, values = int(layout[table, _C + _LEVELS]), faces.values
    at_00, at_01 = (
        start + (low_a * columns + low_c) * size,
        start + (low_a * columns + high_c) * size,
    )
    at_10, at_11 = (
        start + (high_a * columns + low_c) * size,
        start + (high_a * columns + high_c) * size,
    )
    upper, lower = scale * down, scale * (1.0 - down)
    w_00, w_01 = lower * (1.0 - across), lower * across
    w_10, w_11 = upper * (1.0 - across), upper * across
    for field in range(len(means)):
        at = TIPS * field
        near = w_00 * quads.load(values, at_00 + at) + w_01 * quads.load(values, at_01 + at)
        far = w_10 * quads.load(values, at_10 + at) + w_11 * quads.load(values, at_11 + at)
        quads.store(means, at, quads.load(means, at) + near + far)
