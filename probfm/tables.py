"""Look-up tables for kernels (Amann 2017, 4.1)."""

import numpy as np

from probfm.arrays import Floats, Ints, Singles
from probfm.jit import hot_kernel, kernel


@hot_kernel
def interpolate(table: Floats, column: int, x: float) -> float:
    """Interpolate a column linearly over column 0, which ascends. The ends are held.

    A table of one row is a constant, whatever `x` is.
    """
    last = table.shape[0] - 1
    if last == 0 or x <= table[0, 0]:
        return table[0, column]
    if x >= table[last, 0]:
        return table[last, column]
    row = 0
    while table[row + 1, 0] < x:
        row += 1
    weight = (x - table[row, 0]) / (table[row + 1, 0] - table[row, 0])
    return table[row, column] + weight * (table[row + 1, column] - table[row, column])


@kernel
def least_between(table: Floats, column: int, low: float, high: float) -> float:
    """The least value that `interpolate` gives for `x` from `low` to `high`."""
    least = min(interpolate(table, column, low), interpolate(table, column, high))
    for row in range(table.shape[0]):
        if low < table[row, 0] < high:
            least = min(least, table[row, column])
    return least


@hot_kernel
def locate(x: float, start: float, spacing: float, rows: int) -> tuple[int, float]:
    """The row below `x` in an evenly spaced table, and the weight of the row above it."""
    position = min(max((x - start) / spacing, 0.0), rows - 1.0)
    row = min(int(position), rows - 2)
    return row, position - row


@hot_kernel
def blend(table: Floats, row: int, weight: float, column: int) -> float:
    """A column's value at the place that `locate` found."""
    return table[row, column] + weight * (table[row + 1, column] - table[row, column])


@hot_kernel
def last_at_or_below(values: Floats | Singles | Ints, x: float) -> int:
    """The last index whose value is at most `x`, or 0. The values ascend."""
    low, count = 0, len(values)
    while count > 1:
        half = count // 2
        low = low + half if values[low + half] <= x else low
        count -= half
    return low


@hot_kernel
def bracket(knots: Floats, x: float) -> tuple[int, float]:
    """The interval of two or more knots that is nearest to `x`, and how far along it `x` lies."""
    row = min(last_at_or_below(knots, x), len(knots) - 2)
    return row, (x - knots[row]) / (knots[row + 1] - knots[row])


@hot_kernel
def held_bracket(knots: Floats, x: float) -> tuple[int, float]:
    row, weight = bracket(knots, x)
    return row, min(max(weight, 0.0), 1.0)


@hot_kernel
def bilinear(table: Floats, row: int, down: float, column: int, across: float) -> float:
    upper = table[row, column] + across * (table[row, column + 1] - table[row, column])
    lower = table[row + 1, column] + across * (table[row + 1, column + 1] - table[row + 1, column])
    return upper + down * (lower - upper)


def spaced_by_bits(low: float, high: float, bits: int) -> Floats:
    """2^bits even steps per doubling, from one power of two to a step beyond another."""
    first, last = np.array([low, high]).view(np.int64) >> (52 - bits)
    return (np.arange(first, last + 2) << (52 - bits)).view(np.float64)


@hot_kernel
def locate_by_bits(x: float, low: float, bits: int) -> tuple[int, float]:
    """Like `locate`, for the knots of `spaced_by_bits`. `x` must lie among them."""
    pattern = np.float64(x).view(np.int64) - np.float64(low).view(np.int64)
    shift = 52 - bits
    return int(pattern >> shift), (pattern & ((1 << shift) - 1)) / (1 << shift)


def two_or_more(knots: Floats) -> Floats:
    """The distinct knots in order. A lone one gains a neighbour, so that it can be bracketed."""
    knots = np.unique(knots)
    return knots if len(knots) > 1 else np.append(knots, knots + 1)
