"""Damage at a critical area, in reference cycles (Broede and Köhl, sections 9 and 10).

Cycles are rows of peak, valley, temperature and count.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from probfm.lifing.crack_path import COUNT, PEAK, TEMPERATURE, VALLEY, PathCrack
from probfm.material.growth import CONSTANTS, Growth, growth_rate, set_law
from probfm.material.properties import property_at
from probfm.numerics.arrays import Floats

RELEASED_SHARE = 2 / 3  # of the life to dysfunction


@dataclass(frozen=True)
class Initiation:
    """A power-law S-N curve with Walker's mean stress correction, under Miner's rule."""

    exponent: float
    gamma: float
    strength: Floats  # against temperature; only its ratios matter
    endurance: float  # the share of the reference cycle's stress below which none does harm

    def _stress(self, cycles: Floats) -> Floats:
        peak = np.maximum(cycles[:, PEAK], 0)
        span = cycles[:, PEAK] - cycles[:, VALLEY]
        strength = property_at(self.strength, cycles[:, TEMPERATURE])
        return peak ** (1 - self.gamma) * span**self.gamma / strength

    def damage(self, cycles: Floats, reference: Floats) -> float:
        relative = self._stress(cycles) / self._stress(reference)
        return float(cycles[:, COUNT] @ (relative**self.exponent * (relative >= self.endurance)))


@dataclass(frozen=True)
class Propagation:
    crack: PathCrack
    cycles: Floats  # reference cycles since the first crack, in the weakest part
    depths: Floats

    def depth_after(self, cycles: float) -> float:
        return float(np.interp(cycles, self.cycles, self.depths))

    def damage(self, cycles: Floats, reference: Floats, so_far: float) -> tuple[float, float]:
        """Also the share of the toughness that is used. The depth is held through a flight."""
        depth = self.depth_after(so_far)
        growth, used = self.crack.advance_in(cycles, depth)
        return growth / self.crack.advance_in(reference, depth)[0], used


def intensity_for(growth: Growth, rate: float, ratio: float, temperature: float) -> float:
    """The largest K of the cycle that grows a crack at this rate, or NaN if none does."""
    law = np.empty(CONSTANTS)
    set_law(growth, temperature, law)

    def excess(log_range: float) -> float:
        return growth_rate(growth, law, math.exp(log_range), ratio)[0] - rate

    low = math.log(1e4)
    high = math.log(1e9)
    if not excess(low) < 0 < excess(high):
        return math.nan
    return math.exp(brentq(excess, low, high)) / (1 - ratio)
