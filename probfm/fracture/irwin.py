"""Irwin's criterion: the plastic zone makes a crack act as a longer one."""

import math

from probfm.numerics.compiled.jit import hot_kernel


@hot_kernel
def plastic_zone_factor(stress_over_yield: float, q: float) -> float:
    """Effective over elastic K: √(Q / (Q − 0.212 (σ / σ_y)²)) (Amann 2017, eq. 2.7).

    It is huge once the plastic zone has no bound.
    """
    return 1.0 / math.sqrt(max(1.0 - 0.212 * max(stress_over_yield, 0.0) ** 2 / q, 1e-12))
