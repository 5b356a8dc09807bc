"""Look up a deck's numbers by their dotted keys, and write other values for those keys."""

import math
import re
from dataclasses import dataclass
from typing import Any

from probfm import units
from probfm.io.deck.common import Deck
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source
from probfm.units import Dimension, Unit

_DIMENSIONS = {
    dimension.si: dimension
    for dimension in vars(units).values()
    if isinstance(dimension, Dimension)
}
_QUANTITY = re.compile(rf"({units.NUMBER})\s*(.*)", re.DOTALL)
_NO_UNIT = Unit("", 1.0, 0.0)


@dataclass(frozen=True)
class Number:
    key: str
    value: float  # in SI
    dimension: Dimension | None
    is_whole: bool

    def text(self, value: float) -> str:
        """A value in SI, exactly as a deck would have it."""
        if self.is_whole:
            return str(round(value))
        return f"{float(value)!r} {self.dimension.si if self.dimension else ''}".strip()

    def unit_of(self, typed: str) -> Unit:
        """The unit in which a valid value of this key was typed."""
        match = _QUANTITY.fullmatch(units.tidy(typed))
        return units.parse_unit(match[2], self.dimension) if match and self.dimension else _NO_UNIT


def value_at(deck: Deck, key: str) -> Any:
    """What the deck has at a key, with its defaults and in SI, or None."""
    value: Any = deck.model_dump(exclude_none=True)
    for step in key.split("."):
        if isinstance(value, list) and step.isdecimal():
            value = value[int(step)] if int(step) < len(value) else None
        else:
            inner = _unwrapped(value)
            value = inner.get(step) if isinstance(inner, dict) else None
    return value


def _unwrapped(value: Any) -> Any:
    """The only entry of a list of one, which a deck may give without its brackets."""
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def number_at(deck: Deck, key: str, source: Source, named_at: Location) -> Number:
    """The number at a key. If there is none, the deck is refused at `named_at`."""
    value = _unwrapped(value_at(deck, key))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Number(key, value, None, isinstance(value, int))
    match = _QUANTITY.fullmatch(value) if isinstance(value, str) else None
    if match and (match[2] in _DIMENSIONS or not match[2]):
        return Number(key, float(match[1]), _DIMENSIONS.get(match[2]), False)
    if value is None:
        problem = f"the deck has no value at {key}; check the key, or give it one"
    elif isinstance(value, dict | list):
        inner = ", ".join(value) if isinstance(value, dict) else f"0 to {len(value) - 1}"
        problem = f"{key} is not a single number; name one within it, from: {inner}"
    else:
        problem = f"{key} is not a number; compare its choices in a study"
    source.refuse([(named_at, problem)])
    return Number(key, math.nan, None, False)  # not reached
