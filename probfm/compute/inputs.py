"""The one table of a flaw's random inputs.

Every sampler draws whatever is listed here. A new input needs a row, its distribution from the
deck, and its use in `probfm.compute.flaws`.
"""

from typing import NamedTuple

LOW = -1
EITHER = 0
HIGH = 1


class RandomInput(NamedTuple):
    name: str
    adverse: int  # the side of its distribution on which a flaw fails sooner
    usual: float  # its value where a deck has no distribution for it
    # Where direct sampling finds its random bits, as 4 × purpose + word. This fixes the results for
    # a seed: add, never renumber.
    word: int


INPUTS = (
    RandomInput("toughness", LOW, 1.0, 2),
    RandomInput("growth", HIGH, 1.0, 3),
    RandomInput("yield_strength", LOW, 1.0, 8),
    RandomInput("ultimate_strength", EITHER, 1.0, 9),
    RandomInput("youngs_modulus", EITHER, 1.0, 10),
    RandomInput("stress", HIGH, 1.0, 11),
    RandomInput("nucleation", LOW, 0.0, 12),
    RandomInput("aspect_ratio", EITHER, 1.0, 7),
    RandomInput("diameter", HIGH, 0.0, 1),  # or the depth, of an anomaly in a surface
)
TOUGHNESS, GROWTH, YIELD, ULTIMATE, MODULUS, STRESS, NUCLEATION, ASPECT, SIZE = range(len(INPUTS))

VOXEL_WORD, PLACE_WORD = 0, 4  # the place within a voxel takes three words
