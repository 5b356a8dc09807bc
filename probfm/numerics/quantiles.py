"""The quantile tables from which kernels draw random inputs.

A random number is held as a signed *tail* probability: −p stands for the value that the input falls
below with probability p, and +p for the value that it exceeds with probability p. A table holds
each tail at 128 points per halving of p, down to 2^-64. The bits of p are then the row number, so a
draw costs one interpolation whatever the distribution, and the far tails are as accurate as the
middle. A *score* is the standard normal variable with the same tail.
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.distributions import Distribution
from probfm.numerics.lookup import locate_by_bits, spaced_by_bits

SMALLEST_TAIL = 2.0**-64
MEDIAN = -0.5

_BITS = 7
_TAILS = spaced_by_bits(SMALLEST_TAIL, 0.5, _BITS)
_SCORES = np.stack([ndtri(_TAILS), -ndtri(_TAILS)])


def quantile_table(distribution: Distribution) -> Floats:
    """The table for `draw`: the lower tail in row 0, the upper tail in row 1."""
    return np.stack([distribution.below(_TAILS), distribution.above(_TAILS)])


def varies(table: Floats) -> bool:
    return bool(table[0, 0] != table[1, 0])


@hot_kernel
def tail_of(word: np.uint64) -> float:
    """The tail for 64 random bits. The top bit picks its side."""
    size = (np.int64(word & np.uint64(0x7FFFFFFFFFFFFFFF)) + 1.0) * SMALLEST_TAIL
    return size * (2.0 * np.int64(word >> np.uint64(63)) - 1.0)


@hot_kernel
def draw(table: Floats, tail: float) -> float:
    side = int(tail > 0.0)
    row, weight = locate_by_bits(abs(tail), SMALLEST_TAIL, _BITS)
    return table[side, row] + weight * (table[side, row + 1] - table[side, row])


def draw_many(table: Floats, tails: Floats) -> Floats:
    lower, upper = (np.interp(np.abs(tails), _TAILS, side) for side in table)
    return np.where(tails > 0, upper, lower)


def upper_tails(larger: Floats) -> Floats:
    """The tails of the values that are exceeded with these chances."""
    size = np.maximum(np.minimum(larger, 1 - larger), SMALLEST_TAIL)
    return np.where(larger <= 0.5, size, -size)


def tails_at(scores: Floats) -> Floats:
    return np.copysign(np.maximum(ndtr(-np.abs(scores)), SMALLEST_TAIL), scores)


def exceeded(table: Floats, values: Floats, or_equal: bool) -> Floats:
    """The chance that a draw is above each value. `or_equal` matters only for a constant."""
    if not varies(table):
        return (table[0, 0] >= values if or_equal else table[0, 0] > values).astype(float)
    knots = np.concatenate([table[0, :-1], table[1, -2::-1]])
    chances = np.concatenate([1 - _TAILS[:-1], _TAILS[-2::-1]])
    return np.interp(values, knots, chances, left=1.0, right=0.0)


def scores_of(tails: Floats) -> Floats:
    return draw_many(_SCORES, tails)


@kernel
def score_of(tail: float) -> float:
    """The standard normal variable with that tail."""
    return draw(_SCORES, tail)


@kernel
def tail_at(score: float) -> float:
    size = max(0.5 * math.erfc(abs(score) / math.sqrt(2.0)), SMALLEST_TAIL)
    return size if score > 0.0 else -size


@hot_kernel
def correlated(table: Floats, tail: float, other: float, correlation: float) -> float:
    """Draw an input that is correlated with another, by a Gaussian copula.

    Its normal score is z = ρ z_other + √(1 − ρ²) z_independent, from the two tails.
    """
    if correlation != 0.0:
        rest = math.sqrt(1.0 - correlation**2)
        tail = tail_at(correlation * score_of(other) + rest * score_of(tail))
    return draw(table, tail)
