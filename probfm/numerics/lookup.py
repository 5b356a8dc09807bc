"""Interpolation in look-up tables, for kernels."""

import numpy as np

from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, take, where


@hot_kernel
def interpolate(table: Floats, column: int, x: float) -> float:
    """Interpolate a column linearly over column 0, which ascends. The ends are held.

    A table of one row is a constant, whatever `x` is.
    """
    value = like(x, table[0, column])
    for row in range(1, len(table)):
        start = table[row - 1, 0]
        below = table[row - 1, column]
        weight = min((x - start) * (1.0 / (table[row, 0] - start)), 1.0)
        value = where(x > start, below + weight * (table[row, column] - below), value)
    return value


@kernel
def least_between(table: Floats, column: int, low: float, high: float) -> float:
    """The least value that `interpolate` gives for `x` from `low` to `high`."""
    least = min(interpolate(table, column, low), interpolate(table, column, high))
    for row in range(table.shape[0]):
        if low < table[row, 0] < high:
            least = min(least, table[row, column])
    return least


@hot_kernel
def last_at_or_below(values: Floats | Singles | Ints, x: float) -> int:
    """The last index whose value is at most `x`, or 0. The values ascend."""
    low = 0
    count = len(values)
    while count > 1:
        half = count // 2
        low = low + half if values[low + half] <= x else low
        count -= half
    return low


@hot_kernel
def bracket(knots: Floats, x: float) -> tuple[float, float]:
    """Return the interval of a few knots nearest to `x`, and how far along it `x` lies."""
    row = like(x, 0.0)
    low = like(x, knots[0])
    high = like(x, knots[1])
    for index in range(1, len(knots) - 1):
        past = x >= knots[index]
        row = where(past, index, row)
        low = where(past, knots[index], low)
        high = where(past, knots[index + 1], high)
    return row, (x - low) / (high - low)


@hot_kernel
def held_bracket(knots: Floats, x: float) -> tuple[float, float]:
    """Return `bracket` without extrapolation beyond the first and last knots."""
    row, weight = bracket(knots, x)
    return row, min(max(weight, 0.0), 1.0)


@hot_kernel
def bilinear(table: Floats, row: float, down: float, column: float, across: float) -> float:
    """Interpolate from one entry, `down` to the next row and `across` to the next column.

    In a table with more axes, the rows of one sheet follow those of the sheet before.
    """
    first = row * table.shape[-1] + column
    second = first + table.shape[-1]
    upper = take(table, first)
    lower = take(table, second)
    upper += across * (take(table, first + 1) - upper)
    lower += across * (take(table, second + 1) - lower)
    return upper + down * (lower - upper)


def spaced_by_bits(low: float, high: float, bits: int) -> Floats:
    """Return knots with 2^bits even steps per doubling, from `low` to one step beyond `high`.

    Both are powers of two. The leading bits of a float are then the number of its interval.
    """
    first, last = np.array([low, high]).view(np.int64) >> (52 - bits)
    return (np.arange(first, last + 2) << (52 - bits)).view(np.float64)


@hot_kernel
def locate_by_bits(x: float, low: float, bits: int) -> tuple[int, float]:
    """Return `bracket` for the knots of `spaced_by_bits`, among which `x` must lie."""
    pattern = np.float64(x).view(np.int64) - np.float64(low).view(np.int64)
    shift = 52 - bits
    return int(pattern >> shift), (pattern & ((1 << shift) - 1)) / (1 << shift)


def two_or_more(knots: Floats) -> Floats:
    """The distinct knots in order. A lone one gains a neighbour, so that it can be bracketed."""
    knots = np.unique(knots)
    return knots if len(knots) > 1 else np.append(knots, knots + 1)
