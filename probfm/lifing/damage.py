"""Damage at a critical area, in reference cycles (Broede and Köhl, sections 9 and 10).

The damage of a cycle is the life that it uses, over that which the reference cycle uses.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.lifing.crack_path import PathCrack
from probfm.lifing.cycles import Cycles
from probfm.lifing.spin_tests import WEAKEST_SHARE
from probfm.material.properties import Factors, property_at
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Distribution, median, quantile


@dataclass(frozen=True)
class Initiation:
    """The damage until there is a crack, from an S-N curve on which N S^k is constant."""

    exponent: float  # k
    gamma: float  # Walker's exponent
    strength: Floats  # a table against temperature; only its ratios matter
    endurance: float  # the S / S_reference below which a cycle does no damage

    def _equivalent_stress(self, cycles: Cycles) -> Floats:
        """Walker's stress over the strength at its temperature: S = σ_max^(1 − γ) Δσ^γ / s(T)."""
        peak = np.maximum(cycles.peak, 0)
        stress_range = cycles.peak - cycles.valley
        strength = property_at(self.strength, cycles.temperature)
        return peak ** (1 - self.gamma) * stress_range**self.gamma / strength

    def damage(self, cycles: Cycles, reference: Cycles) -> float:
        """The damage by Miner's rule.

            D = Σ n N_reference / N = Σ n (S / S_reference)^k

        n is the count of each cycle, N its life to first crack and S its equivalent stress.
        """
        relative = self._equivalent_stress(cycles) / self._equivalent_stress(reference)
        return float(cycles.count @ (relative**self.exponent * (relative >= self.endurance)))


class PropagationDamage(NamedTuple):
    damage: float
    utilisation: float  # the largest share of the toughness that is used; 1 is a burst


@dataclass(frozen=True)
class Propagation:
    """The damage once there is a crack, which is that of the weakest part."""

    crack: PathCrack
    cycles: Floats  # reference cycles since the first crack
    depths: Floats  # the crack's depth after those cycles

    @property
    def life(self) -> float:
        return float(self.cycles[-1])

    def depth_after(self, cycles: float) -> float:
        return float(np.interp(cycles, self.cycles, self.depths))

    def damage(self, cycles: Cycles, reference: Cycles, since_crack: float) -> PropagationDamage:
        """The damage of one flight, which starts so many reference cycles after the first crack.

            D = Σ n (da/dN) / (da/dN)_reference

        n is the count of each cycle. The rates are those at the depth at the flight's start.
        """
        depth = self.depth_after(since_crack)
        flight = self.crack.advance_in(cycles, depth)
        damage = flight.growth / self.crack.advance_in(reference, depth).growth
        return PropagationDamage(damage, flight.utilisation)


def weakest_factors(scatter: list[Distribution]) -> Factors:
    """The factors of the weakest part, from their distributions in the order of `Factors`.

    Its toughness is the lowest of 750 parts, and its growth is the fastest.
    """
    toughness, growth, *tensile = scatter
    return Factors(
        quantile(toughness, WEAKEST_SHARE),
        quantile(growth, 1 - WEAKEST_SHARE),
        *map(median, tensile),
    )
