"""The columns of the table of flaws that `probfm.fracture.vector.lives` grows.

There is no factor on the growth rate. It only scales a life, and so is left to the caller.
"""

(
    SITE,  # this and the next three are the flaw's `Place`
    U,
    V,
    W,
    A,  # its semi-axes, in metres
    C,
    HORIZON,  # the cycles for which to grow it
    STRESS_FACTOR,  # its random factors on the load and on the material's properties
    TOUGHNESS_FACTOR,
    YIELD_FACTOR,
    ULTIMATE_FACTOR,
    MODULUS_FACTOR,
) = range(12)
COUNT = 12
