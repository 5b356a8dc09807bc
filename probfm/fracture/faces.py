"""Tables of each tip's effective stress against the crack's size.

K at a tip is its K under unit uniform stress, times the effective stress. That is the mean of the
uncracked stress over the crack's face, weighted by the tip's weight function. The mean is linear in
the stress, so a table holds it for each stress field. A table's levels are semi-axes that rise by a
constant ratio, and its values are the effective stress less the stress at the crack's origin.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.model import TIPS
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import like, where

NO_TABLE = -1

Four = tuple[float, float, float, float]

# The columns of `Faces.layout`: where a table starts in `values`, and then the number of levels,
# the logarithm of the first and that of their ratio, for a and again for c.
START = 0
_LEVELS, _LOG_FIRST, _LOG_RATIO = range(3)
_A = 1
_C = 4
LEVELS_C = _C + _LEVELS
_LAYOUT_COLUMNS = 7

_NO_FIRST = -100.0  # the logarithm that stands in on an axis with one level
_LOG_TWO = math.log(2.0)


class Faces(NamedTuple):
    """All the tables of a model, one after another. `layout` has a row for each."""

    layout: Floats = np.zeros((0, _LAYOUT_COLUMNS))
    values: Singles = np.zeros(0, dtype=np.float32)  # each table as (a, c, fields, tips)


class FaceTables:
    """Collects tables, and numbers them."""

    def __init__(self) -> None:
        self._layouts: list[Floats] = [Faces().layout]
        self._values: list[Singles] = [Faces().values]
        self._count = self.size = 0

    def add(self, values: Singles | Floats, a: Floats, c: Floats) -> Ints:
        """Add tables, and return their numbers.

        `values` is (tables, a, c, fields, tips), and `a` and `c` have each table's levels in m.
        """
        count = len(values)
        layout = np.empty((len(values), _LAYOUT_COLUMNS))
        layout[:, START] = self.size + values[0].size * np.arange(count)
        for column, levels in ((_A, a), (_C, c)):
            several = levels.shape[1] > 1
            layout[:, column + _LEVELS] = levels.shape[1]
            layout[:, column + _LOG_FIRST] = np.log(levels[:, 0]) if several else _NO_FIRST
            layout[:, column + _LOG_RATIO] = np.log(levels[:, 1] / levels[:, 0]) if several else 1
        self._layouts.append(layout)
        self._values.append(values.astype(np.float32, copy=False).ravel())
        self._count += count
        self.size += values.size
        return np.arange(self._count - count, self._count)

    def build(self) -> Faces:
        return Faces(np.concatenate(self._layouts), np.concatenate(self._values))


class PreallocatedTables(FaceTables):
    """For tables that were written one after another into `storage`, and so need not be copied."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self.storage = np.empty(size, dtype=np.float32)

    def build(self) -> Faces:
        assert self.size == len(self.storage)
        return Faces(np.concatenate(self._layouts), self.storage)


def table_values(faces: Faces, table: int, fields: int) -> Singles:
    """One table, as (cracks, fields, tips)."""
    layout = faces.layout[table]
    size = int(layout[_A + _LEVELS] * layout[_C + _LEVELS]) * fields * TIPS
    return faces.values[int(layout[START]) :][:size].reshape(-1, fields, TIPS)


def table_depths(faces: Faces, table: int) -> Floats:
    """A table's levels of a, in m."""
    levels, first, ratio = faces.layout[table, _A:_C]
    return np.exp(first + ratio * np.arange(levels))


@hot_kernel
def _bracket(layout: Floats, axis: int, log_size: float) -> tuple[float, float, float]:
    """The levels on either side of a size, and the weight of the upper one.

    A size outside the table takes the nearest level.
    """
    last = layout[axis + _LEVELS] - 1.0
    ratio = layout[axis + _LOG_RATIO]
    position = min(max(0.0, (log_size - layout[axis + _LOG_FIRST]) * (1.0 / ratio)), last)
    lower = like(position, math.floor(position))
    # The weight is linear in the size: expm1(x) / expm1(ratio), by three terms of each series.
    x = (position - lower) * ratio
    weight = x * (6.0 + x * (3.0 + x)) / (ratio * (6.0 + ratio * (3.0 + ratio)))
    return lower, min(lower + 1.0, last), weight


@hot_kernel
def cell_of(layout: Floats, log_a: float, log_c: float, extrapolate: bool) -> tuple[Four, Four]:
    """The numbers of the four tabulated cracks that surround a crack, and their weights.

    Over a crack below the first level the stress is nearly linear, so its value is that of a larger
    crack of the same shape, scaled by the ratio of their sizes. With `extrapolate`, the same
    scaling applies for one doubling beyond the last level of a.
    """
    first_a = layout[_A + _LOG_FIRST]
    levels_a = layout[_A + _LEVELS]
    shift = max(max(first_a - log_a, layout[_C + _LOG_FIRST] - log_c), 0.0)
    headroom = first_a + (levels_a - 1.0) * layout[_A + _LOG_RATIO] - log_a
    largest_shift = max(headroom, -_LOG_TWO if extrapolate else 0.0)
    shift = where(levels_a > 1.0, min(shift, largest_shift), shift)
    low_a, high_a, down = _bracket(layout, _A, log_a + shift)
    low_c, high_c, across = _bracket(layout, _C, log_c + shift)
    scale = math.exp(-shift)
    low_a = low_a * layout[LEVELS_C]
    high_a = high_a * layout[LEVELS_C]
    upper = scale * down
    lower = scale * (1.0 - down)
    return (
        (low_a + low_c, low_a + high_c, high_a + low_c, high_a + high_c),
        (lower * (1.0 - across), lower * across, upper * (1.0 - across), upper * across),
    )


@hot_kernel
def add_face_stress(
    faces: Faces, table: int, log_a: float, log_c: float, extrapolate: bool, means: Floats
) -> None:
    """Add a table's values to `means`, which is (fields, tips)."""
    cracks, weights = cell_of(faces.layout[table], log_a, log_c, extrapolate)
    start = int(faces.layout[table, START])
    size = len(means) * TIPS
    for at in range(0, size, TIPS):
        total = quads.load(means, at)
        for corner in range(4):
            corner_values = quads.load(faces.values, start + int(cracks[corner]) * size + at)
            total = total + weights[corner] * corner_values
        quads.store(means, at, total)
