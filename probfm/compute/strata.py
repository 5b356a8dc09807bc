"""Assign the samples to strata, and give those of each stratum quasi-random numbers.

A stratum's share of the samples is a power of two, 2^-level. It gets every 2^level-th sample from a
random first one. Any number of samples is therefore an unbiased and nearly exact allocation, and a
run can stop or be resumed anywhere.

A stratum's samples alternate between two nets of 32 points (Sobol 1967), and then go on to a new
pair of nets. Each net has its own random digital shift, so the two of a pair are independent
replicates, and their difference measures the sampling error.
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

_MAX_LEVEL = 40
_FIRST_PURPOSE = 1 << 62
# The purposes of a stratum's random words. `_POINT` takes the next number too.
_OFFSET, _PAIR, _NET, _POINT = range(4)
_LARGEST_GROUP = Word(2**31 - 1)


class Strata(NamedTuple):
    """Each array has one entry for each stratum."""

    levels: Ints
    keys: Ints  # select its random numbers, so that similar problems draw the same ones
    order: Ints  # the strata, by rising level
    starts: Words  # in that order, where each one's part of the unit interval starts, times 2^63


class StratifiedSamples(NamedTuple):
    """Samples with their quasi-random numbers, roughly sorted by stratum."""

    numbers: Ints
    strata: Ints
    indices: Ints  # of each sample within its stratum, from 0
    groups: Ints  # even for one net of a pair, and the next odd number for the other
    uniforms: Floats  # (dimensions, samples)


def strata_of(wanted: Floats, keys: Ints) -> Strata:
    """Round the `wanted` shares to powers of two that add up to 1.

    Each is first rounded down, so it keeps at least half of its share. What is left over then
    doubles the shares that lost the most.
    """
    wanted = wanted / wanted.sum()
    levels = np.minimum(np.ceil(-np.log2(wanted) - 1e-9), _MAX_LEVEL).astype(np.int64)
    while (spare := (1 << _MAX_LEVEL) - (1 << (_MAX_LEVEL - levels)).sum()) != 0:
        sizes = 1 << (_MAX_LEVEL - levels)
        if spare < 0:  # shares below 2^-_MAX_LEVEL were rounded up
            levels[levels.argmin()] += 1
            continue
        candidates = np.flatnonzero(sizes <= spare)
        candidates = candidates[np.argsort(sizes[candidates] / wanted[candidates], kind="stable")]
        levels[candidates[sizes[candidates].cumsum() <= spare]] -= 1
    order = levels.argsort(kind="stable")
    sizes = Word(1) << (63 - levels[order]).astype(np.uint64)
    return Strata(levels=levels, keys=keys, order=order, starts=sizes.cumsum() - sizes)


def rough_order(values: Ints, end: int) -> Ints:
    """The order that sorts values below `end` by their top 16 bits, which is quick to find."""
    return (values >> max(end.bit_length() - 16, 0)).astype(np.uint16).argsort(kind="stable")


def assign_to_strata(
    random: tuple[int, int], strata: Strata, numbers: Ints, dimensions: int
) -> StratifiedSamples:
    """Give each sample number its stratum and its point. `random` is the seed and the stream."""
    positions = np.empty(len(numbers), dtype=np.uint64)
    _van_der_corput(random, numbers, positions)
    order = rough_order(positions.view(np.int64), 2**63 - 1)
    assigned = strata.order[np.searchsorted(strata.starts, positions[order], side="right") - 1]
    by_stratum = rough_order(assigned, len(strata.order))
    assigned = assigned[by_stratum]
    numbers = numbers[order[by_stratum]]
    indices = numbers >> strata.levels[assigned]
    uniforms = np.empty((dimensions, len(numbers)))
    groups = np.empty_like(numbers)
    _sobol_points(random, strata.keys[assigned], indices, groups, uniforms)
    return StratifiedSamples(
        numbers=numbers, strata=assigned, indices=indices, groups=groups, uniforms=uniforms
    )


@hot_kernel
def _words(random: tuple[int, int], key: int, purpose: int, counter: int) -> tuple[Word, ...]:
    seed, stream = random
    return random_words(seed, counter, _FIRST_PURPOSE + (stream << 44) + 8 * key + purpose)


@entry_kernel
def _van_der_corput(random: tuple[int, int], numbers: Ints, out: Words) -> None:
    """Each number's position in the unit interval, times 2^63.

    That is its bits in reverse order, after a random set of them has been flipped.
    """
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
def _sobol_points(
    random: tuple[int, int], keys: Ints, indices: Ints, groups: Ints, uniforms: Floats
) -> None:
    """Fill in each sample's group and point.

    The top 5 bits of a coordinate are those of the digitally shifted net. The next 32 are random.
    """
    for sample in range(len(keys)):
        key = keys[sample]
        index = indices[sample]
        pair = index >> (_BITS + 1)
        half = index & 1
        point = (index >> 1) & (len(NET) - 1)
        groups[sample] = np.int64(_words(random, key, _PAIR, pair)[0] & _LARGEST_GROUP) ^ half
        shifts = jitter = _words(random, key, _NET, 2 * pair + half)
        for axis in range(len(uniforms)):
            if axis % 8 == 0:
                jitter = _words(random, key, _POINT + axis // 8, index)
            shift = shifts[axis // 4] >> Word(16 * (axis % 4)) & Word(len(NET) - 1)
            high_bits = NET[point, axis] ^ shift
            low_bits = jitter[axis % 8 // 2] >> Word(32 * (axis % 2)) & Word(2**32 - 1)
            bits = np.int64(high_bits << Word(32) | low_bits)
            uniforms[axis, sample] = (bits + 0.5) * 2.0 ** -(32 + _BITS)
