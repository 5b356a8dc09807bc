"""How likely two flaws are to lie close enough to interact (Amann 2017, 2.8.7)."""

import math

import numpy as np

from probfm.numerics.distributions import Distribution

_POINTS = 20_000


def interaction_probability(
    diameter: Distribution, pairs: float, critical_diameter: float, spacing: float
) -> float:
    """An upper bound on that probability, as if every flaw grew to the critical diameter.

        P = 1 − exp(−∫ρ² dV ∫ F(d) (4/3) π r³ dF(d)),  r = max(d, d_critical) (2 + g) / 2

    ρ is the number of flaws per volume, and `pairs` is ∫ρ² dV over the component. F is the
    distribution function of the diameter d. A flaw interacts with a smaller one within the radius
    r, where the `spacing` g is the gap between them over the larger flaw's radius. These are
    eqs. 2.68 to 2.71, of which 2.69 is printed without the cube on r.
    """
    edges = np.geomspace(1, 1e-15, _POINTS + 1)
    exceedance = np.sqrt(edges[1:] * edges[:-1])
    radius = np.maximum(diameter.above(exceedance), critical_diameter) * (2 + spacing) / 2
    with_smaller_neighbour = -np.diff(edges) * (1 - exceedance) * 4 / 3 * math.pi * radius**3
    return -math.expm1(-pairs * float(with_smaller_neighbour.sum()))
