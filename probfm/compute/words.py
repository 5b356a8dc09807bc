"""Which random words give which of a direct sample's inputs."""

import numpy as np

from probfm.compute import inputs as i
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.wide_product import Word
from probfm.numerics.quantiles import MEDIAN, tail_of
from probfm.numerics.streams import random_words, uniform

# The quick screen needs only the top 16 bits of the yield strength and the stress. They are the
# last 16 of the toughness and the growth, which tell only in tails beyond 2^-48.
LENT = np.uint64(48)
_KEPT = np.uint64(16)

_WORDS = np.array([own.word for own in i.INPUTS])
_PURPOSES = 1 << 8  # of each stream
_PLACE_PURPOSE = i.PLACE_WORD // 4


@hot_kernel
def voxel_words(random: tuple[int, int], sample: int) -> tuple[Word, Word, Word, Word]:
    """Those of the voxel, the size, the toughness and the growth. `random` is seed and stream."""
    return random_words(random[0], sample, _PURPOSES * random[1])


@hot_kernel
def draw_flaw(
    random: tuple[int, int], tables: Floats, sample: int, uniforms: Floats, tails: Floats
) -> None:
    """Fill in its place within its voxel, and the tail of each input."""
    seed, stream = random
    first = voxel_words(random, sample)
    words = place = random_words(seed, sample, _PURPOSES * stream + _PLACE_PURPOSE)
    uniforms[0], uniforms[1], uniforms[2] = uniform(place[0]), uniform(place[1]), uniform(place[2])
    latest = _PLACE_PURPOSE
    for which in range(len(_WORDS)):
        tails[which], purpose = MEDIAN, _WORDS[which] // 4
        # Others may be correlated with the yield strength's draw, even where it is constant.
        varies = tables[which, 0, 0] != tables[which, 1, 0]
        if which == i.YIELD:
            varies |= tables[i.ULTIMATE, 0, 0] != tables[i.ULTIMATE, 1, 0]
            varies |= tables[i.MODULUS, 0, 0] != tables[i.MODULUS, 1, 0]
        if not varies:
            continue
        if purpose > _PLACE_PURPOSE and purpose != latest:
            words = random_words(seed, sample, _PURPOSES * stream + purpose)
            latest = purpose
        word = (first if purpose == 0 else place if purpose == _PLACE_PURPOSE else words)[
            _WORDS[which] % 4
        ]
        if which in (i.YIELD, i.STRESS):
            word = first[2 if which == i.YIELD else 3] << LENT | word >> _KEPT
        tails[which] = tail_of(word)
