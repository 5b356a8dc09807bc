"""The failure assessment diagram of SINTAP (Amann 2017, eq. 2.20).

A crack fails when K / K_Ic reaches f(Lr), or at once when Lr passes the limit of plastic collapse.
Lr is a stress over the yield strength.
"""

import math

from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import some

LARGEST_MU = 0.6


@hot_kernel
def contained_yielding_curve(lr: float, mu: float) -> float:
    """f = (0.3 + 0.7 exp(−μ Lr⁶)) / √(1 + Lr² / 2), which holds up to Lr = 1."""
    return (0.3 + 0.7 * math.exp(-mu * lr**6)) / math.sqrt(1.0 + 0.5 * lr * lr)


@kernel
def assessment_curve(lr: float, yield_strength: float, ultimate: float, modulus: float) -> float:
    """f(Lr), with μ = min(0.001 E / σ_y, 0.6).

    Beyond Lr = 1 it is f(1) Lr^((N − 1) / 2N), with N = 0.3 (1 − σ_y / σ_u).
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
    """The largest Lr, (σ_y + σ_u) / 2σ_y."""
    return max(0.5 * (yield_strength + ultimate) / yield_strength, 1.0)
