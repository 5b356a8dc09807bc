"""Irwin's criterion: the plastic zone makes a crack act as a longer one."""

import math

from probfm.numerics.compiled.jit import hot_kernel


@hot_kernel
def plastic_zone_factor(stress_over_yield: float, q: float) -> float:
    """The effective K over the elastic one (Irwin 1962, as in Amann 2017, eq. 2.7).

        K_eff / K = √(Q / (Q − 0.212 (σ / σ_y)²))

    Q is the shape factor, σ the tensile stress and σ_y the yield strength. It is meant for
    small-scale yielding, with σ below σ_y. Where the denominator vanishes the result is 10⁶, which
    fails the crack.
    """
    return 1.0 / math.sqrt(max(1.0 - 0.212 * max(stress_over_yield, 0.0) ** 2 / q, 1e-12))
