"""Deal the samples to strata, and give those of each stratum evenly spread random numbers.

A stratum's share is a power of two, 2^-level. It gets every 2^level-th sample from a random first
one, so any number of samples is an unbiased and nearly exact allocation, and a run can stop or be
resumed anywhere.

A stratum's samples alternate between two Sobol nets of 32 points, each scrambled at random, and
then go on to a new pair. The difference between the two nets of a pair measures the error.
"""

from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats, Ints, Words
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.compiled.wide_product import Word
from probfm.numerics.streams import random_words

# The first direction numbers of Joe and Kuo (2008) for each dimension, in 32nds.
_DIRECTIONS = np.array(
    [
        [16, 8, 4, 2, 1],
        [16, 24, 20, 30, 17],
        [16, 24, 12, 18, 29],
        [16, 24, 4, 10, 31],
        [16, 8, 4, 22, 31],
        [16, 8, 12, 6, 25],
        [16, 24, 20, 26, 11],
        [16, 8, 20, 10, 17],
        [16, 8, 20, 10, 5],
        [16, 8, 28, 22, 19],
        [16, 8, 20, 2, 1],
        [16, 8, 4, 6, 11],
        [16, 24, 20, 10, 31],
        [16, 24, 12, 18, 7],
        [16, 8, 4, 30, 21],
        [16, 24, 4, 26, 27],
    ]
)
_BITS = _DIRECTIONS.shape[1]
NET = np.bitwise_xor.reduce(
    (np.arange(1 << _BITS)[:, None, None] >> np.arange(_BITS) & 1) * _DIRECTIONS, axis=2
).astype(np.uint64)

_DEEPEST = 40  # level
_FIRST_PURPOSE = 1 << 62
_OFFSET, _PAIR, _NET, _POINT = range(4)  # the purposes of a stratum's words; a point takes two
_LARGEST_GROUP = Word(2**31 - 1)


class Strata(NamedTuple):
    """Each array has one row per stratum."""

    levels: Ints
    names: Ints  # they key its random numbers, so that similar problems draw the same ones
    order: Ints  # the strata, by rising level
    starts: Words  # in that order, of each one's part of the unit interval, times 2^63


class Dealt(NamedTuple):
    """Samples, about in the order of their strata."""

    numbers: Ints
    strata: Ints
    turns: Ints  # how many samples of its stratum come before each
    groups: Ints  # even for one net of a pair, and the next odd number for the other
    uniforms: Floats  # (dimensions, samples)


def strata_of(wanted: Floats, names: Ints) -> Strata:
    """No stratum gets less than half of its `wanted` share, nor less than a power of two in it."""
    wanted = wanted / wanted.sum()
    levels = np.minimum(np.ceil(-np.log2(wanted) - 1e-9), _DEEPEST).astype(np.int64)
    while (left := (1 << _DEEPEST) - (1 << (_DEEPEST - levels)).sum()) != 0:
        sizes = 1 << (_DEEPEST - levels)
        if left < 0:  # the least shares were rounded up
            levels[levels.argmin()] += 1
            continue
        poorest = np.flatnonzero(sizes <= left)
        poorest = poorest[np.argsort(sizes[poorest] / wanted[poorest], kind="stable")]
        levels[poorest[sizes[poorest].cumsum() <= left]] -= 1
    order = levels.argsort(kind="stable")
    sizes = Word(1) << (63 - levels[order]).astype(np.uint64)
    return Strata(levels, names, order, sizes.cumsum() - sizes)


def order_of(keys: Ints, end: int) -> Ints:
    """Sorts keys from 0 to before `end` by their first 16 bits, which is quick and near enough."""
    return (keys >> max(end.bit_length() - 16, 0)).astype(np.uint16).argsort(kind="stable")


def deal(random: tuple[int, int], strata: Strata, numbers: Ints, dimensions: int) -> Dealt:
    """`random` is the seed and the stream."""
    places = np.empty(len(numbers), dtype=np.uint64)
    _set_places(random, numbers, places)
    order = order_of(places.view(np.int64), 2**63 - 1)
    own = strata.order[np.searchsorted(strata.starts, places[order], side="right") - 1]
    order = order[again := order_of(own, len(strata.order))]
    own = own[again]
    numbers = numbers[order]
    turns = numbers >> strata.levels[own]
    uniforms = np.empty((dimensions, len(numbers)))
    groups = np.empty_like(numbers)
    _set_points(random, strata.names[own], turns, groups, uniforms)
    return Dealt(numbers, own, turns, groups, uniforms)


@hot_kernel
def _words(random: tuple[int, int], name: int, purpose: int, count: int) -> tuple[Word, ...]:
    return random_words(random[0], count, _FIRST_PURPOSE + (random[1] << 44) + 8 * name + purpose)


@entry_kernel
def _set_places(random: tuple[int, int], numbers: Ints, out: Words) -> None:
    """Van der Corput's sequence: each number's bits in reverse, with a random set flipped."""
    offset = _words(random, 0, _OFFSET, 0)[0]
    for index in range(len(numbers)):
        word = Word(numbers[index]) ^ offset
        mask = Word(2**64 - 1)
        shift = Word(32)
        for _ in range(6):
            mask ^= mask << shift
            word = (word >> shift) & mask | (word & mask) << shift
            shift >>= Word(1)
        out[index] = word >> Word(1)


@entry_kernel
def _set_points(
    random: tuple[int, int], names: Ints, turns: Ints, groups: Ints, uniforms: Floats
) -> None:
    """A point's first bits are the net's, with a random set flipped. Its other 32 are random."""
    for index in range(len(names)):
        name = names[index]
        turn = turns[index]
        pair = turn >> (_BITS + 1)
        half = turn & 1
        point = (turn >> 1) & (len(NET) - 1)
        groups[index] = np.int64(_words(random, name, _PAIR, pair)[0] & _LARGEST_GROUP) ^ half
        flips = own = _words(random, name, _NET, 2 * pair + half)
        for axis in range(len(uniforms)):
            if axis % 8 == 0:
                own = _words(random, name, _POINT + axis // 8, turn)
            first = NET[point, axis] ^ flips[axis // 4] >> Word(16 * (axis % 4)) & Word(
                len(NET) - 1
            )
            rest = own[axis % 8 // 2] >> Word(32 * (axis % 2)) & Word(2**32 - 1)
            whole = np.int64(first << Word(32) | rest)
            uniforms[axis, index] = (whole + 0.5) * 2.0 ** -(32 + _BITS)
