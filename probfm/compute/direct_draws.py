"""Draw a direct sample's inputs from the 64-bit words of the random number generator.

One call of the generator gives four words for one purpose. The first call gives all that the first
stage of the screen needs, so most samples cost no second one.
"""

import numpy as np

from probfm.compute import inputs as i
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.wide_product import Word
from probfm.numerics.quantiles import MEDIAN, tail_of
from probfm.numerics.streams import random_words, uniform

# The screen needs only the top 16 bits of the words of the yield strength and of the stress. They
# are taken from the bottom of the words of the toughness and of the growth factor, where they
# matter only to tail probabilities below 2^-48.
SHARED_BITS_SHIFT = np.uint64(48)
_SHARED_BITS = np.uint64(16)

_WORDS = np.array([entry.word for entry in i.INPUTS])
_PURPOSES = 1 << 8  # of each stream
_PLACE_PURPOSE = i.PLACE_WORD // 4


@hot_kernel
def first_words(random: tuple[int, int], sample: int) -> tuple[Word, Word, Word, Word]:
    """The words of the voxel, the size, the toughness and the growth factor.

    `random` is the seed and the stream.
    """
    seed, stream = random
    return random_words(seed, sample, _PURPOSES * stream)


@hot_kernel
def draw_flaw(
    random: tuple[int, int], tables: Floats, sample: int, uniforms: Floats, tails: Floats
) -> None:
    """Fill `uniforms` with a sample's place in its voxel, and `tails` with its inputs' draws."""
    seed, stream = random
    first = first_words(random, sample)
    _, _, toughness_word, growth_word = first
    words = place = random_words(seed, sample, _PURPOSES * stream + _PLACE_PURPOSE)
    uniforms[0], uniforms[1], uniforms[2] = uniform(place[0]), uniform(place[1]), uniform(place[2])
    latest_purpose = _PLACE_PURPOSE
    for which in range(len(_WORDS)):
        tails[which] = MEDIAN
        purpose = _WORDS[which] // 4
        is_drawn = tables[which, 0, 0] != tables[which, 1, 0]
        if which == i.YIELD_SCATTER:
            # These two may be correlated with its draw, even where its value is constant.
            is_drawn |= tables[i.ULTIMATE_SCATTER, 0, 0] != tables[i.ULTIMATE_SCATTER, 1, 0]
            is_drawn |= tables[i.MODULUS_SCATTER, 0, 0] != tables[i.MODULUS_SCATTER, 1, 0]
        if not is_drawn:
            continue
        if purpose > _PLACE_PURPOSE and purpose != latest_purpose:
            words = random_words(seed, sample, _PURPOSES * stream + purpose)
            latest_purpose = purpose
        word = (first if purpose == 0 else place if purpose == _PLACE_PURPOSE else words)[
            _WORDS[which] % 4
        ]
        if which in (i.YIELD_SCATTER, i.STRESS):
            shared = toughness_word if which == i.YIELD_SCATTER else growth_word
            word = shared << SHARED_BITS_SHIFT | word >> _SHARED_BITS
        tails[which] = tail_of(word)
