"""The linear elastic criterion: a crack fails when K at a tip reaches the toughness."""

from probfm.numerics.compiled.jit import hot_kernel


@hot_kernel
def toughness_used(k: float, inverse_toughness: float) -> float:
    """K / K_Ic, which is 1 at failure."""
    return k * inverse_toughness
