"""Read the distributions of a flaw's random inputs from a deck, by the keys in their table."""

from typing import Any

from probfm.compute.inputs import INPUTS, RandomInput
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.section import Section
from probfm.numerics.distributions import Constant, Distribution


def volume_distributions(deck: Section) -> list[Distribution]:
    """The distribution of each of `INPUTS` in a volume deck. The size gets a placeholder."""
    return [_distribution(dict(deck), entry.volume_key, entry) for entry in INPUTS]


def surface_distributions(deck: Section, location: Section) -> list[Distribution]:
    """The distribution of each of `INPUTS` at one location. The size gets a placeholder."""
    sections = dict(deck) | {"location": location}
    return [_distribution(sections, entry.surface_key, entry) for entry in INPUTS]


def has_random_input(deck: Section, location: Section, is_lefm: bool) -> bool:
    """Whether any input but the size is drawn at a location of a surface deck."""
    return any(
        not isinstance(distribution, Constant) and (entry.affects_lefm or not is_lefm)
        for entry, distribution in zip(INPUTS, surface_distributions(deck, location), strict=True)
    )


def _distribution(sections: dict[str, Any], key: str | None, entry: RandomInput) -> Distribution:
    """The distribution at a dotted key, or the input's default if the deck leaves the key out.

    A key that the schema lacks raises an error, so that a misspelt one cannot pass unnoticed.
    """
    value = None
    if key:
        first, *names = key.split(".")
        value = sections[first]
        for name in names:
            value = None if value is None else getattr(value, name)
    return distribution_of(entry.default if value is None else value)
