"""Random numbers that depend on the seed, the sample's number and their purpose alone.

The generator is Philox4x64-10 (Salmon et al. 2011), the same as `numpy.random.Philox`. It keeps
no state, so any thread or rank can draw any sample.
"""

import numpy as np

from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.wide_product import Word, wide_product

_MULTIPLIERS = (Word(0xD2E7470EE14C6C93), Word(0xCA5A826395121157))
_KEY_STEPS = (Word(0x9E3779B97F4A7C15), Word(0xBB67AE8584CAA73B))


@hot_kernel
def random_words(seed: int, sample: int, purpose: int) -> tuple[Word, Word, Word, Word]:
    """Four independent 64-bit words."""
    a = Word(sample)
    b = Word(purpose)
    c = Word(0)
    d = Word(0)
    key_a = Word(seed)
    key_b = Word(0)
    for _ in range(10):
        high_a, low_a = wide_product(_MULTIPLIERS[0], a)
        high_c, low_c = wide_product(_MULTIPLIERS[1], c)
        a = high_c ^ b ^ key_a
        b = low_c
        c = high_a ^ d ^ key_b
        d = low_a
        key_a = np.add(key_a, _KEY_STEPS[0])
        key_b = np.add(key_b, _KEY_STEPS[1])
    return a, b, c, d


@hot_kernel
def uniform(word: Word) -> float:
    """A number strictly between 0 and 1."""
    return (float(np.int64(word >> Word(12))) + 0.5) * 2.0**-52
