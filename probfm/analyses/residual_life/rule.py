"""The interim rule for surfaces of AC 33.70-1, change 1, paragraph 8.d.(7)(d)."""

import numpy as np

from probfm.analyses.design_values import factors_at
from probfm.fracture.history import Scatter
from probfm.fracture.model import Crack
from probfm.fracture.spectrum import Spectrum
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.residual_life import ResidualLifeDeck
from probfm.numerics.arrays import Floats

PARAGRAPH = "AC 33.70-1, 8.d.(7)(d)"
CRACK_DEPTH = 0.015 * 0.0254  # also half a surface crack's length, and both sides of a corner's
_ENOUGH_CYCLES = 3000.0


def assumed_crack(kind: int) -> Crack:
    return Crack(kind, CRACK_DEPTH, CRACK_DEPTH)


def required_cycles(certified_life: int) -> float:
    """The rule asks for 3,000 cycles or half the certified life, whichever is less."""
    return min(_ENOUGH_CYCLES, certified_life / 2)


def scatter_of(deck: ResidualLifeDeck, material: MaterialSection) -> Scatter:
    return Scatter(factors_at(material, deck.toughness_quantile, deck.growth_quantile))


def major_cycle(spectrum: Spectrum, stress: Floats) -> Spectrum:
    """The mission with its points in the order of their `stress`, so that they make one cycle.

    Every point still has its failure check and its temperature. A crack that grows into a stress
    with another order keeps its own full range, and gains small cycles, which is the safe side.
    """
    order = np.argsort(stress, kind="stable")
    return spectrum._replace(loads=spectrum.loads[order], temperatures=spectrum.temperatures[order])
