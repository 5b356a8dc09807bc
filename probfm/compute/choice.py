"""Pick one of many weighted items in constant time, by Walker's alias method."""

from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.compiled.wide_product import Word, wide_product
from probfm.numerics.streams import uniform


class Choices(NamedTuple):
    """An alias table. An item is picked uniformly, and then either kept or replaced."""

    keep: Floats  # the probability that it is kept
    alias: Ints  # the item that replaces it otherwise


def weighted_choices(weights: Floats) -> Choices:
    choices = Choices(keep=weights / weights.mean(), alias=np.arange(len(weights)))
    _pair_up(choices, np.flatnonzero(choices.keep < 1), np.flatnonzero(choices.keep >= 1))
    return choices


@entry_kernel
def _pair_up(choices: Choices, light: Ints, heavy: Ints) -> None:
    """Give each item of less than the mean weight an alias with more.

    The alias gives up the difference. If that takes it below the mean, it gets an alias in turn.
    """
    keep, alias = choices
    donor = 0
    for item in light:
        while donor < len(heavy):
            alias[item] = heavy[donor]
            keep[heavy[donor]] -= 1.0 - keep[item]
            if keep[heavy[donor]] >= 1.0:
                break
            item = heavy[donor]
            donor += 1


@hot_kernel
def choose(choices: Choices, word: Word) -> int:
    """The item for 64 random bits. The arithmetic avoids a branch, which would be mispredicted."""
    high, low = wide_product(word, Word(len(choices.keep)))
    item = int(np.int64(high))
    alias = choices.alias[item]
    return alias + (item - alias) * int(uniform(low) < choices.keep[item])
