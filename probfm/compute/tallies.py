"""Tallies are whole numbers, so their sum does not depend on the order of adding.

A tally's name says how two of them merge. One that ends in `_sums` holds sums of real numbers,
exactly, as digits along its last axis. One that ends in `_least` keeps the least value. The rest
are counts.
"""

import math

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.jit import hot_kernel, kernel

Tallies = dict[str, Ints]

NOTHING = np.iinfo(np.int64).max  # what a `_least` tally starts at
DIGITS = 5  # a whole part and four fractional digits, which resolve 10^-57
_BITS = 48  # leaves room to add the digits of 30,000 ranks before carrying
_BASE = float(1 << _BITS)


def empty_sums(*shape: int) -> Ints:
    return np.zeros((*shape, DIGITS), dtype=np.int64)


@hot_kernel
def add(digits: Ints, value: float) -> None:
    if value == 1.0:  # the weight of every direct sample
        digits[0] += 1
    elif value != 0.0:
        _add_digits(digits, value)


@kernel
def _add_digits(digits: Ints, value: float) -> None:
    for place in range(DIGITS):
        whole = math.floor(value)
        digits[place] += whole
        value = (value - whole) * _BASE
    for place in range(DIGITS - 1, 0, -1):
        digits[place - 1] += digits[place] >> _BITS
        digits[place] &= (1 << _BITS) - 1


def totals(sums: Ints) -> Floats:
    total = np.zeros(sums.shape[:-1])
    for place in reversed(range(DIGITS)):
        total = total / _BASE + sums[..., place]
    return total


def keeps_least(name: str) -> bool:
    return name.endswith("_least")


def carry(name: str, tally: Ints) -> None:
    """Give a sum the one form that it has, after digits were added to it."""
    for place in range(DIGITS - 1, 0, -1) if name.endswith("_sums") else ():
        tally[..., place - 1] += tally[..., place] >> _BITS
        tally[..., place] &= (1 << _BITS) - 1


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
