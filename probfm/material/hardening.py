"""The Ramberg-Osgood stress-strain curve, ε = σ / E + (σ / K)^(1 / n), against temperature."""

from probfm.material.properties import property_table
from probfm.numerics.arrays import Floats

_PROOF_STRAIN = 0.002


def proof_strength(strength: Floats, exponent: Floats) -> Floats:
    """The stress at 0.2% plastic strain, R_p0.2 = K 0.002^n, in the unit of K."""
    return strength * _PROOF_STRAIN**exponent


def proof_strength_table(hardening: Floats) -> Floats:
    """The table of the proof strength, from rows of temperature, E, K and n."""
    temperatures, _, strength, exponent = hardening.T
    return property_table(temperatures, proof_strength(strength, exponent))
