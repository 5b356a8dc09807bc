"""The material of a deterministic crack: its toughness and growth rate at chosen quantiles."""

from probfm.io.deck.material import MaterialSection
from probfm.material.properties import Factors
from probfm.numerics.distributions import median, quantile


def factors_at(
    material: MaterialSection, toughness_quantile: float, growth_quantile: float
) -> Factors:
    """The factors on the nominal properties. The tensile ones are at their medians."""
    toughness, growth, *tensile = material.scatter()
    return Factors(
        quantile(toughness, toughness_quantile),
        quantile(growth, growth_quantile),
        *map(median, tensile),
    )
