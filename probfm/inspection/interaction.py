"""How likely two flaws are to lie close enough to interact (Amann 2017, 2.8.7)."""

import math

import numpy as np

from probfm.numerics.distributions import Distribution

_POINTS = 20_000


def interaction_probability(
    diameter: Distribution, pairs: float, critical_diameter: float, spacing: float
) -> float:
    """An upper bound, as if every flaw grew to the critical diameter: eqs. 2.68 to 2.71.

    `pairs` is the integral of the square of the flaw density over the component. Equation 2.69
    is printed without the cube on the sphere's radius.
    """
    edges = np.geomspace(1, 1e-15, _POINTS + 1)
    larger = np.sqrt(edges[1:] * edges[:-1])
    radius = np.maximum(diameter.above(larger), critical_diameter) * (2 + spacing) / 2
    with_smaller_neighbour = -np.diff(edges) * (1 - larger) * 4 / 3 * math.pi * radius**3
    return -math.expm1(-pairs * float(with_smaller_neighbour.sum()))
