"""The failure assessment diagram (FAD) of SINTAP (1999), as in Amann (2017), eq. 2.20.

A crack fails when Kr = K / K_Ic reaches f(Lr), or at once when Lr passes the limit of plastic
collapse. The load ratio Lr is a stress over the yield strength σ_y. σ_u is the ultimate strength,
and E is Young's modulus. The curve is that for a material without a yield plateau.
"""

import math

from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import some

LARGEST_MU = 0.6


@hot_kernel
def contained_yielding_curve(lr: float, mu: float) -> float:
    """f(Lr) = (0.3 + 0.7 exp(−μ Lr⁶)) / √(1 + Lr² / 2), for 0 ≤ Lr ≤ 1."""
    return (0.3 + 0.7 * math.exp(-mu * lr**6)) / math.sqrt(1.0 + 0.5 * lr * lr)


@kernel
def assessment_curve(lr: float, yield_strength: float, ultimate: float, modulus: float) -> float:
    """f(Lr), the largest safe K / K_Ic. It holds up to the `collapse_limit`.

        Lr ≤ 1:  `contained_yielding_curve`,    μ = min(0.001 E / σ_y, 0.6)
        Lr > 1:  f(1) Lr^((N − 1) / 2N),        N = 0.3 (1 − σ_y / σ_u)

    The two strengths and the modulus share one unit.
    """
    mu = min(0.001 * modulus / yield_strength, LARGEST_MU)
    contained = contained_yielding_curve(min(max(lr, 0.0), 1.0), mu)
    if not some(lr > 1.0):
        return contained
    hardening = max(0.3 * (1.0 - yield_strength / ultimate), 1e-3)
    beyond = math.exp((hardening - 1.0) / (2.0 * hardening) * math.log(max(lr, 1.0)))
    return contained * max(beyond, 1e-6)


@hot_kernel
def collapse_limit(yield_strength: float, ultimate: float) -> float:
    """The Lr at plastic collapse, (σ_y + σ_u) / 2σ_y, and at least 1."""
    return max(0.5 * (yield_strength + ultimate) / yield_strength, 1.0)
