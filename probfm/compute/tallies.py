"""Tallies are whole numbers, so their sum does not depend on the order of adding.

A tally's name says how two of them merge. One that ends in `_sums` holds sums of real numbers,
exactly, as digits along its last axis. One that ends in `_least` keeps the least value. The rest
are counts.
"""

import numpy as np

from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import hot_kernel, kernel

Tallies = dict[str, Ints]

NOTHING = np.iinfo(np.int64).max  # what a `_least` tally starts at
DIGITS = 5  # a whole part and four fractional digits, which resolve 10^-57
_BITS = 48  # leaves room to add the digits of 30,000 ranks before carrying
_BASE = float(1 << _BITS)
_DIGIT = (1 << _BITS) - 1
_FRACTION_BITS = (DIGITS - 1) * _BITS
LARGEST = _BASE / 2  # the largest number that can be added
_FULL = 1 << 60  # a digit is carried when it gets this far


def empty_sums(*shape: int) -> Ints:
    return np.zeros((*shape, DIGITS), dtype=np.int64)


@hot_kernel
def add(digits: Ints, value: float) -> None:
    """Add a number from 0 to `LARGEST`. Its 53 bits fall into three digits at most."""
    if value == 0.0 or value == 1.0:  # as for every direct sample
        digits[0] += int(value)
        return
    bits = int(np.float64(value).view(np.int64))
    mantissa = bits & (1 << 52) - 1 | 1 << 52
    position = (bits >> 52) - 1075 + _FRACTION_BITS
    if position < 0:
        mantissa = mantissa >> min(-position, 63)
        position = 0
    last = DIGITS - 1 - position // _BITS
    shift = position % _BITS
    above = mantissa >> _BITS - shift
    digits[last] += (mantissa & _DIGIT >> shift) << shift
    digits[last - 1] += above & _DIGIT
    digits[max(last - 2, 0)] += above >> _BITS
    if digits[last] | digits[last - 1] >= _FULL:
        _carry(digits)


@kernel
def _carry(digits: Ints) -> None:
    for place in range(DIGITS - 1, 0, -1):
        digits[place - 1] += digits[place] >> _BITS
        digits[place] &= _DIGIT


def totals(sums: Ints) -> Floats:
    """The sums as floating-point numbers."""
    total = np.zeros(sums.shape[:-1])
    for place in reversed(range(DIGITS)):
        total = total / _BASE + sums[..., place]
    return total


def keeps_least(name: str) -> bool:
    return name.endswith("_least")


def carry(name: str, tally: Ints) -> None:
    """Carry between the digits of a sum, so that equal sums have equal digits."""
    if name.endswith("_sums"):
        _carry(np.moveaxis(tally, -1, 0))


def merge(total: Tallies, more: Tallies) -> Tallies:
    """Add to `total` in place."""
    for name, tally in total.items():
        (np.minimum if keeps_least(name) else np.add)(tally, more[name], out=tally)
        carry(name, tally)
    return total


def prefixed(prefix: str, tallies: Tallies) -> Tallies:
    return {prefix + name: tally for name, tally in tallies.items()}


def part(prefix: str, tallies: Tallies) -> Tallies:
    """The same arrays, under the names that they had before `prefixed`."""
    return {n.removeprefix(prefix): tally for n, tally in tallies.items() if n.startswith(prefix)}
