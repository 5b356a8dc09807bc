"""The linear elastic criterion: a crack fails when K at a tip reaches the toughness."""

from probfm.numerics.compiled.jit import hot_kernel


@hot_kernel
def utilisation(k: float, inverse_toughness: float) -> float:
    """K / K_Ic, which is 1 at failure. K is in Pa√m.

    The criterion holds while the plastic zone is small against the crack and its ligament.
    """
    return k * inverse_toughness
