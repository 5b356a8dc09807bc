"""Products of powers of units: how to read them, and their size in other units."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

Powers = dict[str, float]  # of each unit in a product

_TOKEN = re.compile(r"\^(?:\([^)]*\)|[-+.\d]+)|[*/()]|\w+")


class Definition(NamedTuple):
    """A unit is `size` times a product of others. A base unit has none, and `1` is a number."""

    size: float = 1.0
    product: str = ""
    spellings: str = ""  # besides its name
    zero: float = 0.0  # of a scale of temperature, in that product


def powers_of(expression: str) -> Powers:
    """Read a well-formed expression, such as `1/(kg*m^2)^(1/2)`."""
    return _product(_TOKEN.findall(expression)[::-1])


def _product(tokens: list[str]) -> Powers:
    """Take the tokens from the end of the list, up to a closing bracket."""
    powers: Powers = {}
    operator = "*"
    while operator != ")":
        token = tokens.pop()
        factor = _product(tokens) if token == "(" else {} if token == "1" else {token: 1.0}
        exponent = _exponent(tokens.pop()) if tokens and tokens[-1][0] == "^" else 1.0
        powers = _times(powers, factor, -exponent if operator == "/" else exponent)
        operator = tokens.pop() if tokens else ")"
    return powers


def _exponent(token: str) -> float:
    numerator, _, denominator = token.strip("^()").partition("/")
    return float(numerator) / float(denominator or 1)


def _times(powers: Powers, factor: Powers, exponent: float) -> Powers:
    total = {name: powers.get(name, 0) + exponent * factor.get(name, 0) for name in powers | factor}
    return {name: power for name, power in total.items() if power}


def size_in(powers: Powers, other: Powers, units: Mapping[str, Definition]) -> float | None:
    """How many of the `other` product make the first, or None if their dimensions differ.

    Equal factors cancel before any are multiplied, so that one ksi is exactly 1000 psi.
    """
    bases: Powers = {}
    above: dict[float, float] = {}
    below: dict[float, float] = {}
    for name, power in _expanded(_times(powers, other, -1.0), 1.0, units):
        if units[name].product:
            side = above if power > 0 else below
            factor = units[name].size
            side[factor] = side.get(factor, 0) + abs(power)
        else:
            bases[name] = bases.get(name, 0) + power
    if any(abs(power) > 1e-12 for power in bases.values()):
        return None
    size = 1.0
    for sign, side, opposite in ((1, above, below), (-1, below, above)):
        for factor, power in side.items():
            size *= factor ** (sign * max(power - opposite.get(factor, 0), 0))
    return size


def _expanded(
    powers: Powers, exponent: float, units: Mapping[str, Definition]
) -> Iterator[tuple[str, float]]:
    """Each unit with its power, followed by those that define it."""
    for name, power in powers.items():
        yield name, exponent * power
        if units[name].product:
            yield from _expanded(powers_of(units[name].product), exponent * power, units)
